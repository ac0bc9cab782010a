// Inputs that make the warnings of the manual fire. Others are beside the tests of what they warn
// of.
#include "support/dynamics.h"

namespace {

class Warnings : public StyleTest {
 protected:
  // In the log and in the file f.
  void expect(const std::string &warning) {
    EXPECT_CONTAINS(lammps.log(), warning);
    EXPECT_CONTAINS(read_file("f"), warning);
  }
};

// The second bond has two wells, with 125 kT between them.
TEST_F(Warnings, OfHotWalkersThatKeepABondAsItWas) {
  lammps.run(
      "boundary f f f\n" + atoms_at({{0, 0, 0}, {1.5, 0, 0}, {1.5, 2.9, 0}}) +
      "bond_style class2\nbond_coeff * 1.5 20 0 0\nbond_coeff 2 2.4 2000 -4000 2000\n"
      "create_bonds single/bond 1 1 2\ncreate_bonds single/bond 2 2 3\n"
      "compute y all cv distance 1 2\nfix fe all fesfm 1 5 y prior temper 1 walkers 64 fes f\n"
      "run 4 post no");
  expect("not in equilibrium: they are slow in the length of bond 2-3");
}

// Ten torsions that are no CV, each of which turns about once in the run.
TEST_F(Warnings, OfAChainThatRemembersItsTorsions) {
  std::vector<Torsion> torsions(11, {{3.3, 2, 180}, {0.5, 1, 0}});
  torsions[0] = SOFT;
  lammps.run(chain(torsions) + "compute y all cv dihedral 1 2 3 4\n");
  for (int seed = 1; seed <= 20 && !contains(read_file("f"), "remember"); seed++)
    lammps.run(fmt::format(
        "fix fe all fesfm 300 {} y prior temper 300 walkers 16 fes f\nrun 40 post no\nunfix fe",
        seed));
  expect("The walkers remember their torsions");
}

// Square shoulders exert no force, so no step is short enough for them.
TEST_F(Warnings, OfAGasWhoseEnergyJumps) {
  lammps.run(atoms_at({{1, 1, 1}, {2.5, 1, 1}}, "block 0 6 0 6 0 6") +
             "bond_style harmonic\nbond_coeff * 20 1.5\ncreate_bonds single/bond 1 1 2\n"
             "create_atoms 2 random 64 3 NULL\npair_style gauss 1.5\npair_coeff * * 0 0\n"
             "pair_coeff 2 2 -1 0\ncompute y all cv distance 1 2\n");
  for (int seed = 5; seed < 13 && !contains(read_file("f"), "populations disagree"); seed++)
    lammps.run(fmt::format(
        "fix fe all fesfm 1 {} y prior temper 1 walkers 2 fes f\nrun 60 post no\nunfix fe", seed));
  expect("The energy jumps at cutoffs");

  expect("The populations disagree");
  EXPECT_CONTAINS(lammps.log(),
                  "too few walkers or epochs to check the equilibrium of the hot walkers");
}

// The range is so wide that F rises by 100 kT within three cells, which no smooth bias follows. One
// job in twenty ends so, and the others have other warnings.
TEST_F(Warnings, OfABiasThatCannotFollowF) {
  lammps.run(diatomic() + "bond_coeff * 2000 1.5\n");
  for (int seed = 1; seed <= 200 && !contains(read_file("f"), "no good"); seed++) {
    lammps.run(
        fmt::format("fix fe all fesfm 1 {} y prior temper 1 walkers 16 range 0.5 18 fes f\nrun 600 "
                    "post no\nunfix fe",
                    seed));
    EXPECT_CONTAINS(read_file("f"), "# WARNING");
  }
  expect("The tuning found no good bias");
}

TEST_F(Warnings, OfFreeAtomsThatPartBeyondHalfTheBox) {
  lammps.run(
      atoms_at({{1, 1, 1}, {1, 1, 3}}, "block 0 6 0 6 0 6") +
      "compute y all cv distance 1 2\nfix fe all fesfm 1 5 y prior temper 1 walkers 32 fes f\n"
      "run 4 post no");
  expect("The surface is cut off at distance 1 2 = 3");
}

// At 1.2 radians a step, velocity Verlet widens the well by a quarter. The force knows nothing of
// it.
TEST_F(Warnings, OfATimeStepThatIsTooLong) {
  lammps.run(atom_in("(x^2+y^2+z^2)/2", "-x") +
             "timestep 1.2\nfix move all nve\nfix bath all langevin 1 1 12 3\n"
             "fix fe all fesfm 1 5 y flatten no fes f\nrun 50000 post no");
  expect("The estimators disagree");
}

TEST_F(Warnings, OfAFixThatDrivesTheSystem) {
  lammps.run(torsion_system() + langevin(300) +
             "fix warm all heat 10 1e-9\nfix fe all fesfm 300 5 y fes f\nrun 100 post no");
  expect("Fix warm (heat) may change or drive the system");
}

// The paper's flow cannot carry a narrow prior over two high barriers.
TEST_F(Warnings, OfABareFlowThatMisplacesItsSamples) {
  const Torsion high = {{7.5, 3, 0}, {1, 1, 40}};
  lammps.run(chain({high, high}) +
             "compute y all cv dihedral 1 2 3 4 dihedral 2 3 4 5\n"
             "fix fe all fesfm 300 5 y prior hessian flow paper model m\nrun 3 post no\n"
             "fesfm_sample m 1000 1 file s");
  EXPECT_FALSE(contains(lammps.log(), "misplaces"));
  lammps.run("fesfm_sample m 1000 1 file s correct no");
  EXPECT_CONTAINS(lammps.log(), "The bare flow misplaces");
}

} // namespace
