#include "support/inputs.h"

namespace {

class Gbsa : public StyleTest {
 protected:
  void SetUp() override { example("ala2"); }
};

TEST_F(Gbsa, MatchesOpenMM) {
  lammps.run(
      "include in.forcefield\nfix water all gbsa gb_radii.dat\nthermo_style custom pe f_water\n");
  const Rows rows = read_rows(SOURCE_DIR "/unittest/reference/single_points.dat");
  ASSERT_EQ(rows.size(), 8 * 23);
  for (size_t frame = 0; frame < rows.size(); frame += 23) {
    Numbers x, expected, gradient;
    for (size_t i = 1; i <= 22; i++) {
      x.insert(x.end(), &rows[frame + i][1], &rows[frame + i][4]);
      expected.insert(expected.end(), rows[frame + i].begin() + 7, rows[frame + i].end());
    }
    lammps.place(x);
    lammps.run("run 0 post no");
    EXPECT_NEAR(lammps.value("pe"), rows[frame][1], 1e-3);
    EXPECT_NEAR(lammps.value("f_water"), rows[frame][1] - rows[frame][0], 1e-3);
    const Numbers forces = lammps.forces();
    for (size_t i = 0; i < 66; i++) EXPECT_NEAR(forces[i], expected[i], 1e-3);
    EXPECT_NEAR(Batched(lammps).energies(backend_vector(0), x, &gradient)[0], rows[frame][1], 1e-3);
    for (size_t i = 0; i < 66; i++) EXPECT_NEAR(-gradient[i], expected[i], 1e-3);
  }
}

TEST_F(Gbsa, ServesMinimizationAndConservesEnergyInDynamics) {
  lammps.run(
      "include in.forcefield\nfix water all gbsa gb_radii.dat\nthermo_style custom etotal "
      "fmax\nminimize 0 1e-4 5000 20000\n");
  EXPECT_LT(lammps.value("fmax"), 1e-3);
  lammps.run("velocity all create 300 5 mom yes\nfix move all nve\ntimestep 0.1\nrun 0 post no\n");
  const double before = lammps.value("etotal");
  lammps.run("run 3000 post no");
  EXPECT_NEAR(lammps.value("etotal"), before, 0.01);
}

// Born's formula and the surface term, for ions too far apart to screen each other. Above 512
// atoms the kernel takes its other path.
TEST_F(Gbsa, GivesTheBornEnergyOfDistantIonsInMetalUnits) {
  write_file("radii", "1 2.0 0.8");
  lammps.run(
      "units metal\natom_style charge\nboundary f f f\nlattice sc 300\nregion box block -0.5 8.5 "
      "-0.5 8.5 -0.5 8.5\ncreate_box 1 box\n"
      "create_atoms 1 box\nmass 1 1\nset atom 1 charge 1\nset atom 2 charge -1\nfix water all gbsa "
      "radii solvent 40\n"
      "thermo_style custom pe\nrun 0 post no\n");
  const double coulomb = 14.399645 * (1 - 1 / 40.0),
               surface = 4 * M_PI * 0.0054 * 0.0433641 * 3.4 * 3.4 * std::pow(2 / 1.91, 6);
  EXPECT_NEAR(lammps.value("pe"), -coulomb / 1.91 + coulomb / 300 + 729 * surface, 1e-3);
  EXPECT_NEAR(lammps.forces()[0], -coulomb / (300 * 300), 1e-7);
}

TEST_F(Gbsa, NamesWhatIsWrongWithTheRadii) {
  lammps.run("include in.forcefield");
  const std::string good = read_file("gb_radii.dat");
  for (const auto &[text, message] : std::vector<std::pair<std::string, std::string>>{
           {good.substr(0, good.find("5 1.55")), "missing atom type 5"},
           {good + "2 1.7 0.72", "type 2 is given twice"},
           {"1 0.05 0.8", "line 1: the radius is 0.05"},
           {"1.5 1 1", "no atom type"},
           {"", "no rows"}}) {
    write_file("radii", text);
    EXPECT_CONTAINS(lammps.attempt("fix water all gbsa radii"), message);
  }
  EXPECT_CONTAINS(lammps.attempt("fix water all gbsa absent.dat"), "absent.dat");
  EXPECT_CONTAINS(lammps.attempt("fix water all gbsa gb_radii.dat salt 1"),
                  "Unknown keyword 'salt'");
}

} // namespace
