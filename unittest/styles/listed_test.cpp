// The batched engine in solids and liquids: tables, neighbor lists, many-body potentials and Ewald
// sums, against LAMMPS.
#include <filesystem>
#include <set>
#include <sstream>

#include "force.h"
#include "group.h"
#include "pair.h"
#include "support/engines.h"

namespace {

constexpr double KT_METAL = 0.025;

// The atoms of a lattice get their types at random. The box is tilted, if so asked.
std::string lattice_of(const std::string &lattice, const std::string &cells, int types,
                       const std::string &head = "") {
  std::string text = fmt::format(
      "units metal\natom_style charge\natom_modify map array\n{}lattice {}\nregion box {}\n"
      "create_box {} box\ncreate_atoms 1 box\nmass * 30\nneighbor 0.3 bin\nthermo_style custom "
      "pe\n",
      head, lattice, cells, types);
  for (int type = 2; type <= types; type++)
    text += fmt::format("set group all type/fraction {} {} {}\n", type, 1.0 / type, type);
  return text;
}

Trial in_bulk(double shake, int count = 3) {
  Trial trial;
  trial.shake = shake;
  trial.kt = KT_METAL;
  trial.count = count;
  trial.force_share = 2e-4; // the slope of a table is good to 1e-4 of itself, rms
  return trial;
}

// ---- Every file that LAMMPS ships ----

std::vector<std::string> potential_files() {
  std::set<std::string> names;
  for (const auto &entry : std::filesystem::directory_iterator(POTENTIALS))
    for (const std::string ending : {".eam", ".eam.alloy", ".eam.fs", ".sw", ".tersoff"}) {
      const std::string name = entry.path().filename();
      if (name.size() > ending.size() && name.substr(name.size() - ending.size()) == ending)
        names.insert(name);
    }
  return {names.begin(), names.end()};
}

// Those of a setfl file follow their number in its fourth line. Each entry of another starts with
// them.
std::vector<std::string> elements_in(const std::string &name) {
  std::istringstream file(read_file(POTENTIALS "/" + name));
  std::set<std::string> elements;
  std::string line;
  for (int row = 1; std::getline(file, line); row++) {
    const std::vector<std::string> words = LAMMPS_NS::utils::split_words(line);
    if (contains(name, ".eam") && row == 4) return {words.begin() + 1, words.end()};
    if (!contains(name, ".eam") && words.size() > 3 && std::isalpha(words[0][0]) &&
        words[0] == words[1] && words[0] == words[2])
      elements.insert(words[0]);
  }
  return {elements.begin(), elements.end()};
}

class EachFile : public StyleTest, public testing::WithParamInterface<std::string> {};

// Squeezed and stretched, in a tilted box that is shorter than twice the cutoff along one axis.
TEST_P(EachFile, MatchesLammpsWhenHotAndDistorted) {
  std::string style = GetParam().substr(GetParam().find('.') + 1), names;
  std::replace(style.begin(), style.end(), '.', '/');
  std::vector<std::string> elements =
      style == "eam" ? std::vector<std::string>{""} : elements_in(GetParam());
  if (GetParam() == "Si.tersoff" ||
      GetParam() == "SiCGe.tersoff") // they also hold rival fits, with no mixed entries
    elements = GetParam() == "Si.tersoff" ? std::vector<std::string>{"Si"}
                                          : std::vector<std::string>{"Si(D)", "C"};
  for (const std::string &element : elements) names += " " + element;
  const std::string pair = fmt::format("pair_style {}\npair_coeff * * {}/{}{}\nrun 0 post no\n",
                                       style, POTENTIALS, GetParam(), names);
  const bool is_metal = contains(style, "eam");
  lammps.run(lattice_of("fcc 4", "block 0 1 0 1 0 1", int(elements.size())) + pair);
  const double cutoff = lammps.lmp->force->pair->cutforce;
  for (const double spacing : is_metal ? Numbers{2.4, 3.3} : Numbers{0.6 * cutoff, 0.8 * cutoff}) {
    const std::string lattice = is_metal ? fmt::format("fcc {}", spacing * M_SQRT2)
                                         : fmt::format("diamond {}", spacing * 4 / std::sqrt(3));
    lammps.run("clear\n" +
               lattice_of(lattice, is_metal ? "prism 0 4 0 2 0 2 1 0 0" : "prism 0 3 0 2 0 1 1 0 0",
                          int(elements.size())) +
               pair);
    Trial trial = in_bulk(0.07 * spacing);
    trial.force_share = MOST_SPLINE_EXCESS * TABLE_SLOPE_SHARE; // at the kinks of some files
    expect_lammps_forces(lammps, lammps.positions(), trial);
  }
}

INSTANTIATE_TEST_SUITE_P(Listed, EachFile, testing::ValuesIn(potential_files()),
                         [](const auto &info) {
                           std::string name = info.param;
                           std::replace_if(
                               name.begin(), name.end(), [](char c) { return !std::isalnum(c); },
                               '_');
                           return name;
                         });

// ---- Other styles and settings ----

struct Material {
  const char *name, *lattice, *cells, *lines;
  bool has_constant = false;
};

const char *const CUBE = "block 0 3 0 3 0 3", *const TINY_BOX = "block 0 1 0 1 0 1";
#define ALLOY "pair_style eam/alloy\npair_coeff * * " POTENTIALS "/AlCu.eam.alloy Al Cu\n"
#define CARBIDE "pair_coeff * * " POTENTIALS "/SiC.tersoff Si C\n"
#define NITRIDE "pair_style sw\npair_coeff * * " POTENTIALS "/GaN.sw Ga N\n"
#define IONS "set type 1 charge 0.7\nset type 2 charge -0.7\n"
#define NEUTRAL IONS "set atom 1 charge $(q[1]-charge(all))\n"
#define MANY_CHARGES \
  "variable q atom 0.5*sin(id)\nset group all charge v_q\nset atom 1 charge $(q[1]-charge(all))\n"
#define FROZEN \
  "region low block INF INF INF INF INF 1.6\ngroup low region low\ngroup free subtract all low\n"
#define BUCKINGHAM "pair_coeff * * 1000 0.3 10\npair_coeff 1 2 1800 0.25 30\n"

const Material MATERIALS[] = {
    {"Morse", "fcc 4", CUBE,
     "pair_style morse 5.5\npair_coeff * * 0.3 1.4 2.8\npair_coeff 1 2 0.4 1.2 2.9 4.5"},
    {"LennardJonesInATinyBox", "fcc 4", TINY_BOX, "pair_style lj/cut 7\npair_coeff * * 0.1 2.5"},
    {"SoftCore", "fcc 1.5", CUBE, "pair_style soft 2\npair_coeff * * 1"},
    {"Yukawa", "bcc 3", CUBE, "pair_style yukawa 0.8 6\npair_coeff * * 20\npair_modify shift yes"},
    {"Screened", "fcc 4", CUBE,
     IONS "pair_style lj/cut/coul/debye 0.4 4.5 5.9\npair_coeff * * 0.1 2.5"},
    {"Damped", "fcc 4", CUBE,
     IONS "pair_style born/coul/dsf 0.25 5.8\npair_coeff * * 0.2 0.32 2.6 5 -6", true},
    {"ManyCharges", "fcc 4", CUBE, MANY_CHARGES "pair_style buck/coul/cut 5 7\n" BUCKINGHAM},
    {"SplineTable", "fcc 4", CUBE,
     "pair_style morse 5.5\npair_coeff * * 0.3 1.4 2.8\npair_write 1 1 900 r 1.2 5.5 table M\n"
     "pair_style table spline 900\npair_coeff * * table M"},
    {"LinearTable", "fcc 4", CUBE,
     "pair_style morse 5.5\npair_coeff * * 0.3 1.4 2.8\npair_write 1 1 900 r 1.2 5.5 table M\n"
     "pair_style table linear 1000\npair_coeff * * table M"},
    {"Hybrid", "fcc 4", CUBE,
     "pair_style hybrid morse 5 lj/cut 4.5 lj/cut 5.5\npair_coeff 1 1 morse 0.3 1.4 2.8\n"
     "pair_coeff 1 2 lj/cut 1 0.1 2.5\npair_coeff 2 2 lj/cut 2 0.2 2.4"},
    {"Overlay", "fcc 4", CUBE,
     IONS "pair_style hybrid/overlay buck 4.5 coul/wolf 0.3 5.8 zbl 2 3\npair_coeff * * coul/wolf\n"
          "pair_coeff 1 * buck 1000 0.3 10\npair_coeff * * zbl 10 10",
     true},
    {"MetalAndGas", "fcc 4", CUBE,
     "pair_style hybrid eam lj/cut 5\npair_coeff * * lj/cut 0.02 2.6\npair_coeff 1 1 "
     "eam " POTENTIALS "/Cu_u3.eam"},
    {"TwoFilesOfEam", "fcc 3.8", CUBE,
     "pair_style eam/opt\npair_coeff 1 1 " POTENTIALS "/Cu_u3.eam\npair_coeff 2 2 " POTENTIALS
     "/Ag_u3.eam"},
    {"AlloyInATinyBox", "fcc 4", TINY_BOX, ALLOY},
    {"ShiftedTersoff", "diamond 4.4", TINY_BOX, "pair_style tersoff shift 0.05\n" CARBIDE},
    {"TersoffAndPairs", "diamond 5", "block 0 2 0 2 0 2",
     "pair_style hybrid tersoff morse 4\npair_coeff * * tersoff " POTENTIALS "/Si.tersoff Si NULL\n"
     "pair_coeff * 2 morse 0.3 1.4 2.3"},
    {"Exclusions", "fcc 4", CUBE,
     "group odd id 1:108:2\nneigh_modify exclude type 2 2 exclude group odd odd\n" ALLOY},
    {"FrozenAlloy", "fcc 4", CUBE, FROZEN ALLOY, true},
    {"FrozenAndExcluded", "fcc 4", CUBE, FROZEN ALLOY "neigh_modify exclude group low low", true},
    {"FrozenTersoff", "diamond 4.4", "block 0 1 0 2 0 3", FROZEN "pair_style tersoff\n" CARBIDE,
     true},
    {"FrozenSw", "diamond 4.5", "block 0 2 0 1 0 3", FROZEN NITRIDE, true},
    {"Ewald", "fcc 4", "prism 0 3 0 2 0 2 1 0.5 -0.5",
     NEUTRAL "pair_style buck/coul/long 6\n" BUCKINGHAM "kspace_style ewald 1e-6", true},
    {"MeshAndManyCharges", "fcc 4", CUBE,
     MANY_CHARGES
     "pair_style lj/cut/coul/long 4.5 5.9\npair_coeff * * 0.1 2.5\nkspace_style pppm 1e-6",
     true},
    {"FrozenCharges", "fcc 4", CUBE,
     FROZEN NEUTRAL "pair_style buck/coul/long 6\n" BUCKINGHAM "kspace_style ewald 1e-6", true},
};

class EachMaterial : public StyleTest, public testing::WithParamInterface<Material> {};

TEST_P(EachMaterial, MatchesLammps) {
  const Material &m = GetParam();
  lammps.run(lattice_of(m.lattice, m.cells, 2) + m.lines + "\nrun 0 post no\n");
  Trial trial = in_bulk(0.15, 19);
  trial.has_constant = m.has_constant;
  if (const int free = lammps.lmp->group->find("free"); free >= 0) trial.groupbit = 1 << free;
  expect_lammps_forces(lammps, lammps.positions(), trial);
}

INSTANTIATE_TEST_SUITE_P(Listed, EachMaterial, testing::ValuesIn(MATERIALS),
                         [](const auto &info) { return info.param.name; });

class Listed : public StyleTest {};

TEST_F(Listed, SpringsAndConstantForcesMatchLammps) {
  lammps.run(
      lattice_of("fcc 4", "block 0 2 0 2 0 2", 2, "boundary f f f\n") + IONS
      "change_box all x final -5 15 y final -5 15 z final -5 15 units box\nmass 2 70\n"
      "group one type 1\ngroup two type 2\nfix a one addforce 0.1 0 -0.2\n"
      "fix b two spring/self 3 xz\nfix c all efield 0 0.3 0\nfix d two gravity 40 vector 1 0 1\n"
      "fix e one spring tether 5 1 NULL 2 0.5\nfix f one spring couple two 4 1 1 NULL 2\n");
  for (const char *id : {"a", "b", "c", "d", "e", "f"})
    lammps.run(fmt::format("fix_modify {} energy yes", id));
  Trial trial = in_bulk(0.5, 19);
  trial.has_constant = true;
  expect_lammps_forces(lammps, lammps.positions(), trial);
}

// In vacuum, and in a small box with an Ewald sum.
TEST_F(Listed, Charmm36WithItsCorrectionMapMatchesLammps) {
  example("ala2_charmm");
  std::string vacuum = read_file("in.forcefield");
  vacuum.insert(vacuum.find("charmm36.cmap"), POTENTIALS "/");
  std::string box =
      vacuum + "change_box all x final -9 9 y final -9 9 z final -9 9\nkspace_style ewald 1e-6\n";
  box.replace(box.find("f f f"), 5, "p p p").replace(box.find("charmmfsh"), 9, "long");
  for (const std::string &script : {vacuum, box}) {
    lammps.run("clear\n" + script + "thermo_style custom pe\nrun 0 post no\n");
    Trial trial = Trial().whole();
    trial.has_constant = true;
    trial.shake = 0.3; // which turns the dihedrals by some cells of the map
    trial.kt = KT_300;
    expect_lammps_forces(lammps, lammps.roster().unwrapped(), trial);
    lammps.run(
        "pair_style none\nkspace_style none\nbond_style none\nangle_style none\ndihedral_style "
        "none\nimproper_style none\ncomm_modify cutoff 9\nrun 0 post no\n");
    trial.force_share = 5e-4; // the map alone, whose angles are rounded
    expect_lammps_forces(lammps, lammps.roster().unwrapped(), trial);
  }
}

// Atoms wander by many skins, each walker in its own way, so the lists are rebuilt and overflow.
// In the last box a list comes to have every pair, and is then kept.
TEST_F(Listed, ResultsDependOnNeitherTheAgeOfAListNorTheOtherWalkers) {
  for (const auto &[cells, style] :
       {std::pair<const char *, const char *>{CUBE, ALLOY},
        {CUBE, "pair_style tersoff\n" CARBIDE},
        {"block 0 2 0 2 0 2", "pair_style soft 4.3\npair_coeff * * 0.1\n"}}) {
    lammps.run("clear\n" + lattice_of("fcc 4.4", cells, 2) + style + "run 0 post no\n");
    const backend *engine = backend_vector(0);
    Batched lasting(lammps, KT_METAL), cramped(lammps, KT_METAL), fresh(lammps, KT_METAL);
    const_cast<neighbor_term *>(cramped.layout().neighbors.terms)->near_pairs = 50;
    const Numbers start = lammps.positions();
    Numbers all, gradients, others;
    for (int w = 0; w < engine->lanes; w++) all.insert(all.end(), start.begin(), start.end());
    std::mt19937 random(3);
    for (int step = 0; step < 60; step++) {
      for (double &x : all) x += std::normal_distribution<double>(0, 0.06)(random);
      const double kept = std::exchange(all.back(), step % 7 == 3 ? NAN : all.back());
      const Numbers energies = lasting.energies(engine, all, &gradients);
      if (step % 7 != 3) {
        ASSERT_EQ(cramped.energies(engine, all, &others), energies) << step;
        ASSERT_EQ(others, gradients);
        fresh.forget();
        ASSERT_EQ(fresh.energies(engine, Numbers(all.end() - ptrdiff_t(start.size()), all.end()),
                                 &others)[0],
                  energies.back());
        ASSERT_TRUE(std::equal(others.rbegin(), others.rend(), gradients.rbegin()));
      }
      all.back() = kept;
    }
  }
}

// The whole energy is 270,000 kT, of which single precision resolves 0.03.
TEST_F(Listed, ChangesOfALargeEnergyAreRightToAHundredthOfKT) {
  lammps.run(lattice_of("fcc 3.615", "block 0 8 0 8 0 8", 1) +
             "pair_style eam\npair_coeff * * " POTENTIALS
             "/Cu_u3.eam\n"
             "displace_atoms all random 0.12 0.12 0.12 5 units box\nrun 0 post no\n");
  Batched batched(lammps, KT_METAL);
  const Numbers start = lammps.positions();
  Numbers all, exact, gradients;
  for (int k = 0; k < 8; k++) {
    Numbers x = start;
    std::mt19937 random(k);
    for (double &value : x)
      value = float(value + std::normal_distribution<double>(0, 0.03)(random));
    all.insert(all.end(), x.begin(), x.end());
    lammps.place(x);
    lammps.run("run 0 post no");
    exact.push_back(lammps.value("pe"));
  }
  const Numbers found = batched.energies(backend_vector(0), all, &gradients);
  for (int k = 1; k < 8; k++)
    EXPECT_NEAR(found[k] - found[0], exact[k] - exact[0], 0.01 * KT_METAL);
}

} // namespace
