// Each CV that Colvars has too, against that.
#include "support/liquid.h"

namespace {

struct Twin {
  const char *name, *words, *colvars;
  bool is_periodic = true;
};

const Twin TWINS[] = {
    {"DistanceZ", "distance g_head 30 along z", "distanceZ {\nref HEAD\nmain {atomNumbers 30}\n}"},
    {"DistanceXY", "distance g_head 90 across y",
     "distanceXY {\nref HEAD\nmain {atomNumbers 90}\naxis (0,1,0)\n}"},
    {"DistanceZOfTwoSites", "expr \"c_along[1]-c_along[2]/2\"",
     "distanceZ {\nref HEAD\nref2 {atomNumbers 4}\nmain {atomNumbers 5}\n}"},
    {"DistanceXYOfTwoSites", "distance g_head 5 across g_head 4",
     "distanceXY {\nref HEAD\nref2 {atomNumbers 4}\nmain {atomNumbers 5}\n}"},
    {"CoordNum", "coordination g_chain g_few 1.3 power 4 10",
     "coordNum {\ngroup1 CHAIN\ngroup2 FEW\ncutoff 1.3\nexpNumer 4\nexpDenom 10\n}", false},
    {"SelfCoordNum", "coordination g_few g_few 1.5", "selfCoordNum {\ngroup1 FEW\ncutoff 1.5\n}",
     false},
    {"SelfCoordNumInABox", "coordination g_all g_all 1.3 power 12 60",
     "selfCoordNum {\ngroup1 {atomNumbersRange 1-108}\ncutoff 1.3\nexpNumer 12\nexpDenom 60\n}"},
    {"Rmsd", "rmsd g_chain bent.xyz", "rmsd {\natoms CHAIN\nrefPositionsFile bent.xyz\n}", false},
    {"Aspath", "path g_chain path.xyz along lambda 2", "aspath {\nFRAMES\n}", false},
    {"Azpath", "path g_chain path.xyz across lambda 2", "azpath {\nFRAMES\n}", false},
    {"AspathCV", "path c_a[1] c_a[2] nodes along lambda 0.001", "aspathCV {\nNODES\n}"},
    {"AzpathCV", "path c_a[1] c_a[2] nodes across lambda 0.001", "azpathCV {\nNODES\n}"},
    {"CustomFunction", "expr \"erf(r)*exp(-p/90)+r^-1.5; r=c_a[1]; p=c_a[2]\"",
     "customFunction erf(r)*exp(-p/90)+r^-1.5\nPARTS"}};

std::string spelled_out(std::string text) {
  const std::pair<std::string, std::string> names[] = {
      {"NODES", "PARTS\npathFile nodes\nlambda 0.001"},
      {"FRAMES", "atoms CHAIN\nrefPositionsFile1 bent.xyz\nrefPositionsFile2 last.xyz\nlambda 2"},
      {"PARTS",
       "dihedral {\nname s2p\ngroup1 {atomNumbers 1}\ngroup2 {atomNumbers 2}\n"
       "group3 {atomNumbers 3}\ngroup4 {atomNumbers 4}\n}\n"
       "distance {\nname s1r\ngroup1 {atomNumbers 1}\ngroup2 {atomNumbers 3}\n}"},
      {"erf(r)*exp(-p/90)+r^", "erf(s1r)*exp(-s2p/90)+s1r^"},
      {"HEAD", "{atomNumbers 1 2}"},
      {"CHAIN", "{atomNumbersRange 1-4}"},
      {"FEW", "{atomNumbersRange 5-14}"}};
  for (const auto &[name, meaning] : names)
    if (contains(text, name)) text.replace(text.find(name), name.size(), meaning);
  return text;
}

class EachTwin : public StyleTest, public testing::WithParamInterface<Twin> {};

TEST_P(EachTwin, HasTheValueOfColvars) {
  write_file("config", "colvarsTrajFrequency 10\ncolvar {\nname y\n" +
                           spelled_out(GetParam().colvars) + "\n}\n");
  lammps.run(stocked_crystal(3, "0 0 0"));
  write_file("last.xyz", read_file("path.xyz").substr(read_file("bent.xyz").size()));
  if (!GetParam().is_periodic) lammps.run("change_box all boundary s s s\nset atom * image 0 0 0");
  lammps.run(
      fmt::format("compute along all cv distance g_head 5 along g_head 4 distance g_head 4\n"
                  "compute y all cv {}\nvelocity all create 1 5\nfix move all nve\n"
                  "fix peer all colvars config output peer\n"
                  "fix log all ave/time 10 1 10 c_y[1] file own format \" %.15g\"\nrun 40 post "
                  "no\nunfix peer\n",
                  GetParam().words));
  const Rows own = read_rows("own"), peer = read_rows("peer.colvars.traj");
  ASSERT_EQ(own.size(), 5);
  ASSERT_EQ(peer.size(), 5);
  for (size_t k = 0; k < own.size(); k++) EXPECT_NEAR(own[k][1], peer[k][1], 1e-6);
}

INSTANTIATE_TEST_SUITE_P(Colvars, EachTwin, testing::ValuesIn(TWINS),
                         [](const auto &info) { return info.param.name; });

} // namespace
