#include "support/inputs.h"

namespace {

using ComputeCV = StyleTest;

TEST_F(ComputeCV, AgreesWithLammpsAcrossTheFacesOfATiltedBox) {
  lammps.run(atoms_at({{0.2, 0.3, 0.1}, {-1, -0.5, 0.4}, {-1.2, 0.4, -0.9}, {0.1, 0.7, -1.6}},
                      "prism 0 9 0 8 0 10 3 -2 2.5") +
             R"(
comm_modify cutoff 4
bond_style zero
bond_coeff *
angle_style zero
angle_coeff *
dihedral_style zero
dihedral_coeff *
create_bonds single/bond 1 1 2
create_bonds single/angle 1 1 2 3
create_bonds single/dihedral 1 1 2 3 4
compute b all bond/local dist
compute a all angle/local theta
compute d all dihedral/local phi
compute own all reduce sum c_b c_a c_d inputs local
compute y all cv distance 1 2 angle 1 2 3 dihedral 1 2 3 4
compute z all cv cosangle 1 2 3 cosdihedral 1 2 3 4 position 3 z
thermo_style custom c_own[*] c_y[*] c_z[*]
run 0 post no
)");
  for (int a = 1; a <= 3; a++)
    EXPECT_NEAR(lammps.value(fmt::format("c_y[{0}]-c_own[{0}]", a)), 0, 1e-9);
  EXPECT_NEAR(lammps.value("c_z[1]"), std::cos(lammps.value("c_own[2]") * DEGREE), 1e-12);
  EXPECT_NEAR(lammps.value("c_z[2]"), std::cos(lammps.value("c_own[3]") * DEGREE), 1e-12);
  EXPECT_NEAR(lammps.value("c_z[3]"), 9.1, 1e-12);
}

TEST_F(ComputeCV, MeanForceOfAChainIsTheExactSlope) {
  const Torsion torsion = {{2, 3, 0}, {1, 1, 40}};
  lammps.run(chain({torsion}) +
             "displace_atoms all random 0.2 0.2 0.2 5\ncompute y all cv distance 2 3 angle 1 2 3 "
             "dihedral 1 2 3 4 temp 300\n"
             "thermo_style custom c_y[1][2]\nrun 0 post no\n");
  const double r = lammps.value("c_y[1][1]"), theta = lammps.value("c_y[2][1]"),
               phi = lammps.value("c_y[3][1]");
  EXPECT_NEAR(lammps.value("c_y[1][2]"), 600 * (r - 1.53) - 2 * KT_300 / r, 1e-8);
  EXPECT_NEAR(lammps.value("c_y[2][2]"),
              (120 * (theta - 112) * DEGREE - KT_300 / std::tan(theta * DEGREE)) * DEGREE, 1e-8);
  EXPECT_NEAR(
      lammps.value("c_y[3][2]"),
      KT_300 * (torsion_energy(torsion, phi + 1e-3) - torsion_energy(torsion, phi - 1e-3)) / 2e-3,
      1e-8);
}

// For any g, the mean of g(y) dF/dy is kT times that of g'(y).
TEST_F(ComputeCV, MeanForceIsRightOnAverageInPlainDynamics) {
  lammps.run("boundary p p p\n" + atoms_at({{0, 0, 0}, {1.5, 0, 0}, {0.7, 1.3, 0}}) + R"(
comm_modify cutoff 6
atom_modify sort 100 2
bond_style harmonic
bond_coeff * 10 1.5
create_bonds single/bond 1 1 2
create_bonds single/bond 1 2 3
create_bonds single/bond 1 1 3
compute y all cv distance 1 2 distance 2 3 distance 1 3 temp 0.3
compute z all cv cosangle 2 1 3 temp 0.3
variable r equal (c_y[1][1]-1.5)*c_y[1][2]
variable c equal (c_z[1][1]-0.5)*c_z[1][2]
fix move all nve
fix bath all langevin 0.3 0.3 5 77
fix sums all ave/time 10 2000 20000 v_r v_c file sums
timestep 0.01
run 800000 post no
)");
  Mean distance, cosine;
  for (const Numbers &row : read_rows("sums")) {
    distance.add(row[1]);
    cosine.add(row[2]);
  }
  ASSERT_EQ(distance.count, 40);
  EXPECT_NEAR(distance.value(), 0.3, 4 * distance.error());
  EXPECT_NEAR(cosine.value(), 0.3, 4 * cosine.error());
  EXPECT_LT(cosine.error(), 0.015);
}

TEST_F(ComputeCV, NamesBadInput) {
  lammps.run(diatomic("dimension 2\n") +
             "create_atoms 1 single 3 1 0\ncreate_atoms 1 single 4 3 0\n");
  for (const auto &[words, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "CV is missing"},
           {"torsion 1 2 3 4", "Unknown kind of CV 'torsion'"},
           {"angle 1 2", "missing arguments"},
           {"angle 1 2 1", "Atom 1 is repeated"},
           {"distance 1 9", "Atom 9 of CV 'distance 1 9' does not exist"},
           {"distance 1 2.5", "'2.5'"},
           {"position 1 w", "'w'"},
           {"position 1 z", "three dimensions"},
           {"dihedral 1 2 3 4", "three dimensions"},
           {"distance 1 2 3", "Unknown keyword '3'"},
           {"distance 1 2 temp -1", "temp is '-1'"},
           {"distance 1 2 temp", "temp is missing"}})
    EXPECT_CONTAINS(lammps.attempt("compute bad all cv " + words), message);
  EXPECT_CONTAINS(lammps.attempt("thermo_style custom c_y[1][2]\nrun 0"), "Add 'temp T'");
}

// The mean force must not move an atom of a body alone. A free atom is tied to the first of a rod
// by the energy r^2, and to the second too. So F = r^2 - 2 log r - log of the mean of exp(-|r +
// rod|^2).
TEST_F(ComputeCV, MeanForceKeepsRigidBodiesWhole) {
  // The own thermostat of rigid/small starts from memory that LAMMPS has not set.
  for (const std::string style :
       {"rigid single langevin 1 1 1 5", "rigid/small molecule\nfix warm rod langevin 1 1 1 5"}) {
    Session own;
    own.run(
        atoms_at({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}) +
        "set atom 1*2 mol 1\ngroup rod id 1 2\ngroup one id 3\ncomm_modify cutoff 5\ntimestep "
        "0.03\n"
        "fix tie all restrain bond 1 3 1 1 0 0 bond 2 3 1 1 0 0\nfix rod rod " +
        style +
        "\n"
        "fix move one nve\nfix bath one langevin 1 1 1 6\ncompute y all cv distance 3 1 temp 1\n"
        "variable r equal c_y[1][1]\nvariable d equal c_y[1][2]\nfix log all ave/time 50 1 50 v_r "
        "v_d file out\nrun 100000 post no");
    Mean gap;
    for (const Numbers &row : read_rows("out")) {
      const double r = row[1];
      gap.add(row[2] - (4 * r - 1 / r - 2 / std::tanh(2 * r)));
    }
    EXPECT_NEAR(gap.value(), 0, 4 * gap.error()) << style;
  }
}

} // namespace
