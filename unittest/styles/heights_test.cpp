// Walkers that climb: F over a whole range, and what the tolerance covers.
#include "support/inputs.h"

namespace {

class Heights : public StyleTest {
 protected:
  // A Morse bond that breaks at 80 kT.
  void run_bond(const std::string &keywords) {
    lammps.run("boundary f f f\n" + atoms_at({{0, 0, 0}, {1, 0, 0}}) +
               "bond_style morse\nbond_coeff * 80 1.5 1\ncreate_bonds single/bond 1 1 2\n"
               "compute y all cv distance 1 2\nfix fe all fesfm 1 5 y tolerance 0.1 fes f prior " +
               keywords + "\nrun 1000 post no");
  }
  static double bond(const double *r) {
    return 80 * std::pow(1 - std::exp(-1.5 * (*r - 1)), 2) - 2 * std::log(*r);
  }
  // The number that follows a phrase in the log.
  double logged(const std::string &before) {
    const std::string log = lammps.log();
    const size_t at = log.rfind(before);
    return at == std::string::npos ? NAN : std::stod(log.substr(at + before.size()));
  }
};

struct Climb {
  const char *name, *keywords;
};

class BrokenBond : public Heights, public testing::WithParamInterface<Climb> {};

TEST_P(BrokenBond, IsRightAtEveryPointOfItsRange) {
  run_bond(GetParam().keywords);
  const Misfit found = misfit("f", 1, bond, 100);
  EXPECT_EQ(found.points, 180);
  EXPECT_HONEST(found, (Cap{0.1, 0}));
  EXPECT_CONTAINS(read_file("f"), "# 0 of 180 points are left out");
  EXPECT_CONTAINS(lammps.log(), "the tolerance of 0.1 kT is reached");
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm")) << lammps.log();
}

INSTANTIATE_TEST_SUITE_P(Heights, BrokenBond,
                         testing::Values(Climb{"NoAnnealing", "temper 1 range 0.6 5"},
                                         Climb{"Hot", "temper 3 range 0.6 5"},
                                         Climb{"Hessian", "hessian range 0.6 5"},
                                         Climb{"Lammps", "temper 1 engine lammps range 0.6 5"},
                                         Climb{"WithoutItsWell", "temper 1 range 1.8 5"}),
                         [](const auto &info) { return info.param.name; });

TEST_F(Heights, WhatLiesAboveTheHeightIsLeftOutAndCounted) {
  run_bond("temper 1 range 0.6 5 height 30");
  EXPECT_HONEST(misfit("f", 1, bond, 30), ONE_PERCENT);
  int left_out = 0;
  for (const Numbers &row : read_rows("f")) left_out += std::isnan(row[1]);
  EXPECT_GT(left_out, 90);
  const std::string count = fmt::format("{} of 180 points are left out", left_out);
  EXPECT_CONTAINS(read_file("f"), count);
  EXPECT_CONTAINS(lammps.log(), count + ", of which 0 may lie under 30 kT");
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm")) << lammps.log();
}

// The range ends 20 kT above the second well, on the way down to it.
TEST_F(Heights, AWellJustBeyondTheRangeDoesNotSwallowTheWalkers) {
  const Torsion wells = {{20, 2, 0}};
  lammps.run(chain({wells}) +
             "compute y all cv dihedral 1 2 3 4\nfix fe all fesfm 300 5 y prior temper 300 "
             "range 60 225 tolerance 0.1 fes f\nrun 1000 post no");
  EXPECT_HONEST(misfit(
                    "f", KT_300, [&](const double *y) { return torsion_energy(wells, *y); }, 100),
                ONE_PERCENT);
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm")) << lammps.log();
}

TEST_F(Heights, AHeightWithoutARangeTakesAnOpenCvThatFar) {
  lammps.run(diatomic() +
             "fix fe all fesfm 0.25 5 y prior temper 0.25 height 60 tolerance 0.05 fes f\nrun 1000 "
             "post no");
  const auto exact = [](const double *r) { return 80 * std::pow(*r - 1.5, 2) - 2 * std::log(*r); };
  EXPECT_HONEST(misfit("f", 0.25, exact, 60), ONE_PERCENT);
  EXPECT_GT(exact(read_rows("f").back().data()), 55);
}

TEST_F(Heights, TwoTorsionsAreFoundUpToSeventyKT) {
  const Torsion first = {{14, 1, 20}, {6, 3, 0}}, second = {{12, 1, -60}, {5, 2, 0}};
  lammps.run(chain({first, second}) +
             "compute y all cv dihedral 1 2 3 4 dihedral 2 3 4 5\nfix fe all fesfm 300 5 y prior "
             "temper 600 range -180 180 -180 180 tolerance 0.1 fes f\nrun 1000 post no");
  const Misfit found = misfit(
      "f", KT_300,
      [&](const double *y) { return torsion_energy(first, y[0]) + torsion_energy(second, y[1]); },
      100);
  EXPECT_EQ(found.points, 72 * 72);
  EXPECT_HONEST(found, asked(0.1));
}

// LAMMPS ends a FENE bond at 0.95 of its length, where this one has risen by 12 kT.
TEST_F(Heights, PointsOutOfReachEndTheJobWithAWarning) {
  lammps.run("boundary f f f\n" + atoms_at({{0, 0, 0}, {1, 0, 0}}) +
             "bond_style fene\nspecial_bonds fene\nbond_coeff * 5 1.5 1 1\ncreate_bonds "
             "single/bond 1 1 2\n"
             "compute y all cv distance 1 2\nfix fe all fesfm 1 5 y prior temper 1 range 0.9 1.6 "
             "tolerance 0.1 fes f\nrun 1000 post no");
  EXPECT_LT(lammps.value("step"), 1000);
  EXPECT_CONTAINS(read_file("f"), "F is missing at");
  for (const Numbers &row : read_rows("f"))
    if (std::abs(row[0] - 1.423) > 0.01) EXPECT_EQ(std::isnan(row[1]), row[0] > 1.423) << row[0];
}

// Pair forces make the mean force noisy.
TEST_F(Heights, TheToleranceHoldsOnAPassAboveEightKT) {
  lammps.run(chain({{{6.5, 2, 0}, {0.5, 1, 30}}, SOFT}) +
             "pair_style lj/cut 12\npair_coeff * * 0.4 3.0\ncompute y all cv dihedral 1 2 3 4\n"
             "fix fe all fesfm 300 5 y prior temper 900 tolerance 0.004 fes f\nrun 1000 post no");
  EXPECT_CONTAINS(lammps.log(), "is reached");
  EXPECT_LT(logged("the error is at most "), 0.004);
}

TEST_F(Heights, ThreeTorsionsHaveNoHoleUnderEightKTAtALooseTolerance) {
  const Torsion high = {{7.5, 3, 0}, {1, 1, 40}};
  lammps.run(chain({high, SOFT, high}) +
             "compute y all cv dihedral 1 2 3 4 dihedral 2 3 4 5 dihedral 3 4 5 6\n"
             "fix fe all fesfm 300 5 y prior temper 900 tolerance 0.5 fes f\nrun 1000 post no");
  EXPECT_HONEST(misfit(
                    "f", KT_300,
                    [&](const double *y) {
                      return torsion_energy(high, y[0]) + torsion_energy(SOFT, y[1]) +
                             torsion_energy(high, y[2]);
                    },
                    8),
                asked(0.1));
}

} // namespace
