// Each covered style on each width of vector and on the Kokkos device, against LAMMPS's own energy
// and forces.
#include "support/engines.h"
#include "support/liquid.h"

namespace {

struct ForceField {
  const char *name, *head, *lines;
  bool is_whole = false;
};

const char *const OPEN = "boundary f f f\n";
const ForceField FORCE_FIELDS[] = {
    {"BondHarmonic", OPEN, "bond_style harmonic\nbond_coeff * 300 1.5\nbond_coeff 2 200 1.4"},
    {"BondClass2", "newton off\n", "bond_style class2\nbond_coeff * 1.5 50 -200 200"},
    {"BondMorse", OPEN, "bond_style morse\nbond_coeff * 80 2 1.45"},
    {"BondFene", OPEN, "bond_style fene\nbond_coeff * 30 2.6 1 1.35\nspecial_bonds fene"},
    {"BondHybrid", OPEN,
     "bond_style hybrid harmonic class2\nbond_coeff 1 harmonic 300 1.5\nbond_coeff 2* class2 1.5 "
     "50 -200 200"},
    {"AngleHarmonic", "newton off\n",
     "angle_style harmonic\nangle_coeff * 60 112\nangle_coeff 2 20 180"},
    {"AngleCosine", OPEN, "angle_style cosine\nangle_coeff * 7"},
    {"AngleCharmm", OPEN, "angle_style charmm\nangle_coeff * 60 112 20 2.4"},
    {"DihedralHarmonic", "newton off\n",
     "dihedral_style harmonic\ndihedral_coeff 1 2 -1 2\ndihedral_coeff 2 1 1 6\ndihedral_coeff 3 1 "
     "1 0"},
    {"DihedralFourier", OPEN,
     "dihedral_style fourier\ndihedral_coeff * 2 1.5 1 35 0.7 3 -100\ndihedral_coeff 2 1 1 4 10"},
    {"DihedralOpls", OPEN, "dihedral_style opls\ndihedral_coeff * 1.4 -0.3 3.1 0.6"},
    {"DihedralMultiHarmonic", OPEN,
     "dihedral_style multi/harmonic\ndihedral_coeff * 1 -2 3 1.5 -0.7"},
    {"ImproperHarmonic", OPEN, "improper_style harmonic\nimproper_coeff * 20 35"},
    {"ImproperCvff", OPEN, "improper_style cvff\nimproper_coeff * 10 -1 2"},
    {"PairZero", OPEN,
     "pair_style zero 5\npair_coeff * *\nbond_style harmonic\nbond_coeff * 300 1.5"},
    {"LennardJones", OPEN,
     "pair_style lj/cut 4.5\npair_coeff 1 1 0.2 2.5\npair_coeff 2 2 0.5 2 3.5\nspecial_bonds lj 0 "
     "0.1 0.5"},
    {"ShiftedAndMixed", OPEN,
     "pair_style lj/cut 4\npair_modify shift yes mix sixthpower\npair_coeff 1 1 0.2 "
     "2.5\npair_coeff 2 2 0.5 2\nspecial_bonds lj 0 0 1"},
    {"Coulomb", "",
     "pair_style lj/cut/coul/cut 4 4.4\npair_coeff * * 0.2 2.5\npair_coeff 1 2 0.4 2 3.5 "
     "4.2\nspecial_bonds amber\ndielectric 2"},
    {"Charmm", OPEN,
     "pair_style lj/charmm/coul/charmm 3 5 2.5 6\npair_coeff 1 1 0.2 2.5 0.1 2.2\npair_coeff 2 2 "
     "0.5 2\nspecial_bonds charmm\n"
     "dihedral_style charmm\ndihedral_coeff * 0.8 3 60 0.5"},
    {"BondTabulated", OPEN,
     "bond_style hybrid nonlinear gromos\nbond_coeff * nonlinear 80 1.5 "
     "1.4\nbond_coeff 2 gromos 90 1.5"},
    {"BondThatBreaks", OPEN, "bond_style lepton\nbond_coeff * 1.5 \"-40*exp(-3*r^2)\""},
    {"BondWithANarrowPole", OPEN, "bond_style nonlinear\nbond_coeff * 3 1.5 1"},
    {"BondFeneExpand", OPEN,
     "bond_style fene/expand\nbond_coeff * 30 2.2 1 1 0.5\nspecial_bonds fene"},
    {"AngleTabulated", "",
     "angle_style hybrid cosine/squared quartic\nangle_coeff 1 cosine/squared 60 112\nangle_coeff "
     "2 quartic 105 40 -10 20"},
    {"SpecialPairs", "",
     "pair_style buck/coul/cut 6 4.4\npair_coeff * * 900 0.3 2\nspecial_bonds lj 0 0.3 0.5 coul "
     "0.1 0 0.8",
     true},
    {"WallsApart", OPEN,
     "fix w all wall/lj93 xlo -1.5 2 1.5 3 xhi 6 1 1.5 3 zhi 4 1 1 2.5 units box\nfix_modify w "
     "energy yes"},
    {"WallsOfASlit", OPEN,
     "group some id 1:4\nfix w some wall/lj126 ylo -1.3 1 0.9 6 yhi 2.2 1 0.9 6 units "
     "box\nfix_modify w energy yes"},
    {"SoftWall", OPEN, "fix w all wall/harmonic zlo -1 5 0 2.5 units box\nfix_modify w energy yes"},
    {"Solvent", OPEN, "fix water all gbsa radii"},
};

class EachStyle : public StyleTest, public testing::WithParamInterface<ForceField> {};

TEST_P(EachStyle, MatchesLammpsOnEveryWidth) {
  const Rows places = {{0, 0, 0},       {1.3, 0.8, 0},   {2.6, 0, 0.3},
                       {3.3, 0.3, 1.6}, {4.2, 1.5, 1.5}, {4.4, 2.3, 2.8}};
  write_file("radii", "1 1.7 0.72\n2 3.4 0.95\n"); // the large atom swallows its neighbours
  // The molecule lies across the faces of a tilted box, where that is periodic.
  const bool open = std::string(GetParam().head) == OPEN;
  std::string script =
      std::string("units real\n") + GetParam().head +
      atoms_at(places, open ? "block -9 9 -9 9 -9 9" : "prism -8 2 -9 1 -9 1 2 -3 1");
  script +=
      "set atom 2*3 type 2\nset atom * charge 0.3\nset atom 3*5 charge -0.4\nbond_style "
      "zero\nbond_coeff *\nangle_style zero\nangle_coeff *\n"
      "dihedral_style zero\ndihedral_coeff *\nimproper_style zero\nimproper_coeff *\ncomm_modify "
      "cutoff 7\ncreate_bonds single/improper 1 2 1 3 4\n";
  for (int i = 1; i <= 5; i++)
    script += fmt::format("create_bonds single/bond {} {} {}\n", 1 + i % 2, i, i + 1);
  for (int i = 1; i <= 4; i++)
    script += fmt::format("create_bonds single/angle {} {} {} {}\n", 1 + i % 2, i, i + 1, i + 2);
  for (int i = 1; i <= 3; i++)
    script +=
        fmt::format("create_bonds single/dihedral {} {} {} {} {}\n", i, i, i + 1, i + 2, i + 3);
  lammps.run(script + GetParam().lines + "\nthermo_style custom pe\n");

  Numbers start;
  for (const Numbers &place : places) start.insert(start.end(), place.begin(), place.end());
  expect_lammps_forces(lammps, start, GetParam().is_whole ? Trial().whole() : Trial());
}

INSTANTIATE_TEST_SUITE_P(Batched, EachStyle, testing::ValuesIn(FORCE_FIELDS),
                         [](const auto &info) { return info.param.name; });

class EachKernel : public StyleTest, public testing::WithParamInterface<NamedCV> {};

// A spring on the CV is the only force.
TEST_P(EachKernel, OfACVMatchesLammpsOnEveryWidth) {
  lammps.run(stocked_crystal(2, "0 0 0") +
             "pair_style none\nbond_coeff 1 0 1\ncomm_modify cutoff 3\n" + "compute y all cv " +
             GetParam().words +
             "\nthermo_style custom pe c_y[1]\nthermo_modify norm no\nrun 0 post no\n"
             "fix pull all restrain/cv c_y spring 50 $(c_y[1]/2-1)\n");
  if (GetParam().has_kernel)
    expect_lammps_forces(lammps, lammps.roster().unwrapped(), Trial().whole());
  else
    EXPECT_CONTAINS(lammps.attempt("fix fe all fesfm 1 5 a prior temper 1 engine batched\nrun 1"),
                    "cannot find the largest cluster");
}

INSTANTIATE_TEST_SUITE_P(Batched, EachKernel, testing::ValuesIn(CRYSTAL_CVS),
                         [](const auto &info) { return info.param.name; });

} // namespace
