// Whole jobs against closed forms and quadrature.
#include "support/inputs.h"

namespace {

using Accuracy = StyleTest;

struct Route {
  const char *name, *head, *keywords;
};

class Diatomic : public StyleTest, public testing::WithParamInterface<Route> {};

TEST_P(Diatomic, HasTheExactSurfaceAndSamples) {
  const int power = contains(GetParam().head, "dimension 2") ? 1 : 2;
  const Curve exact = [power](double r) {
    return 20 * (r - 1.5) * (r - 1.5) / 0.8 - power * std::log(r);
  };
  lammps.run(
      diatomic(GetParam().head) +
      fmt::format("fix fe all fesfm 0.8 5 y prior {} model m fes f\nrun 12 post no\n",
                  GetParam().keywords) +
      "fesfm_sample m 200000 1 file s.npy\nfesfm_sample m 200000 2 file bare.npy correct no\n");
  EXPECT_HONEST(misfit("f", 0.8, [&](const double *y) { return exact(*y); }), ONE_PERCENT);
  const Wasserstein w = wasserstein(read_npy("s.npy"), exact, 0.5, 2.5);
  EXPECT_LT(w.distance, 3 * w.noise);
  EXPECT_LT(wasserstein(read_npy("bare.npy"), exact, 0.5, 2.5).distance, 0.003);
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm")) << lammps.log();
}

INSTANTIATE_TEST_SUITE_P(
    Accuracy, Diatomic,
    testing::Values(Route{"Hessian", "boundary f f f\n", "hessian"},
                    Route{"Lammps", "boundary s s s\n", "hessian engine lammps"},
                    Route{"Plane", "dimension 2\n", "hessian"},
                    Route{"Gaussian", "boundary f f f\n", "gaussian 0.4"},
                    Route{"Temper", "", "temper 2"}, Route{"NoAnnealing", "", "temper 0.8"}),
    [](const auto &info) { return info.param.name; });

// U1 = 2 |x - (1, 0, 0)|^2, from a unit Gaussian.
TEST_F(Accuracy, PathAndPartitionFunctionOfAGaussian) {
  lammps.run(
      "boundary f f f\n" + atoms_at({{1, 0, 0}}) +
      "fix well all spring/self 4\nfix_modify well energy yes\ncompute y all cv position 1 x\n"
      "fix fe all fesfm 1 5 y prior gaussian 1 mean 0 0 0 model m\nrun 30 post no\n");
  EXPECT_CONTAINS(lammps.log(), "engine batched");
  // log Z scatters by 0.4 in each of 400 populations.
  EXPECT_NEAR(lammps.value("f_fe[4]"), -1.5 * std::log(4), 0.1);
  for (const double t : {0.0, 0.37, 1.0}) {
    const double stiffness = 1 + 3 * t, centre = 4 * t / stiffness;
    const Curve exact = [=](double y) { return stiffness * (y - centre) * (y - centre) / 2; };
    lammps.run(
        fmt::format("fesfm_sample m 100000 1 time {0} file s.npy fes f\nfesfm_sample m 100000 1 "
                    "time {0} file bare.npy correct no",
                    t));
    EXPECT_HONEST(misfit(
                      "f", 1, [&](const double *y) { return exact(*y); }, 5),
                  ONE_PERCENT);
    for (const char *file : {"s.npy", "bare.npy"}) {
      const Wasserstein w = wasserstein(read_npy(file), exact, -6, 6);
      EXPECT_LT(w.distance, 3 * w.noise + 0.005) << t << file;
    }
  }
}

TEST_F(Accuracy, PositionInAPeriodicPotential) {
  lammps.run("dimension 2\natom_modify map yes\n" + atoms_at({{1, 0, 0}}, "block -1 3 -2 2 -1 1") +
             R"(
variable u atom 3*cos(PI*x)+sin(PI*x/2)+2*(1-cos(PI*y/2))
variable fx atom 3*PI*sin(PI*x)-PI/2*cos(PI*x/2)
variable fy atom -PI*sin(PI*y/2)
fix field all addforce v_fx v_fy 0 energy v_u
fix_modify field energy yes
compute y all cv position 1 x
fix fe all fesfm 1 5 y prior gaussian 1 walkers 8 steps 16 fes f bins 40
run 10 post no
)");
  EXPECT_HONEST(
      misfit(
          "f", 1, [](const double *y) { return 3 * std::cos(M_PI * *y) + std::sin(M_PI * *y / 2); },
          8),
      ONE_PERCENT);
  EXPECT_DOUBLE_EQ(read_rows("f").at(0)[0], -0.95);
}

TEST_F(Accuracy, ThreeSidesOfATriangleThatShareAtoms) { // the measure is the product of the sides
  lammps.run(atoms_at({{0, 0, 0}, {1.5, 0, 0}, {0.7, 1.3, 0}}) +
             "bond_style harmonic\nbond_coeff * 40 1.5\ncreate_bonds single/bond 1 1 2\n"
             "create_bonds single/bond 1 2 3\ncreate_bonds single/bond 1 1 3\ncompute y all cv "
             "distance 1 2 distance 2 3 distance 1 3\n"
             "fix fe all fesfm 0.5 5 y prior temper 0.5 fes f bins 20\nrun 14 post no\n");
  const auto side = [](double r) { return 80 * (r - 1.5) * (r - 1.5) - std::log(r); };
  EXPECT_HONEST(
      misfit("f", 0.5, [&](const double *y) { return side(y[0]) + side(y[1]) + side(y[2]); }),
      of_depth(0.025));
}

TEST_F(Accuracy, TheEndsOfAnIdealChainMayMeet) { // three springs of no length, each of variance 1
  lammps.run("boundary f f f\n" + atoms_at({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 1, 1}}) +
             "bond_style harmonic\nbond_coeff * 0.5 0\ncreate_bonds single/bond 1 1 2\n"
             "create_bonds single/bond 1 2 3\ncreate_bonds single/bond 1 3 4\n"
             "compute y all cv distance 1 4\nfix fe all fesfm 1 5 y prior temper 1 fes f\n"
             "run 8 post no\n");
  EXPECT_HONEST(misfit("f", 1, [](const double *r) { return *r * *r / 6 - 2 * std::log(*r); }),
                ONE_PERCENT);
  EXPECT_LT(read_rows("f").at(0)[0], 0.2);
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm")) << lammps.log();
}

// Its gradient vanishes at both ends, and a fifth of the probability lies in its first cell.
TEST_F(Accuracy, AContactThatIsMostlyOpen) {
  lammps.run(diatomic() +
             "bond_coeff * 0.5 0\ncompute n all cv coordination 1 2 0.9\n"
             "fix fe all fesfm 1 5 n prior temper 1.5 model m\nrun 12 post no\n"
             "fesfm_sample m 100000 1 file s.npy between gap NULL 0.1 0.1 NULL\n");
  const Curve density = [](double r) { return r * r * std::exp(-r * r / 2); };
  const double edge = 0.9 * std::pow(9, 1 / 6.0),
               exact = std::log(integrate(density, edge, 9) / integrate(density, 0, edge));
  EXPECT_NEAR(lammps.value("v_gap"), exact, 4 * lammps.value("v_gap_error"));
  EXPECT_LT(lammps.value("v_gap_error"), 0.1);
  for (const double n : read_npy("s.npy")) ASSERT_TRUE(n >= 0 && n <= 1) << n;
}

TEST_F(Accuracy, InnerStepsKeepAStiffBondAndASoftTorsionExact) {
  lammps.run(chain({SOFT, SOFT, SOFT}) +
             "compute y all cv distance 1 2 dihedral 3 4 5 6\n"
             "fix fe all fesfm 300 5 y prior temper 450 fes f bins 30\nrun 10 post no\n");
  EXPECT_CONTAINS(lammps.log(), "take 2 inner steps");
  EXPECT_HONEST(misfit("f", KT_300,
                       [](const double *y) {
                         return 300 * (y[0] - 1.53) * (y[0] - 1.53) / KT_300 - 2 * std::log(y[0]) +
                                torsion_energy(SOFT, y[1]);
                       }),
                ONE_PERCENT);
}

TEST_F(Accuracy, CosinesWhoseDensityDiverges) {
  const Torsion torsion = {{1, 1, 0}, {0.7, 2, 0}};
  lammps.run(chain({torsion}) +
             "compute y all cv cosdihedral 1 2 3 4\nfix fe all fesfm 300 5 y prior hessian model m "
             "fes f\nrun 12 post no\n"
             "fesfm_sample m 200000 1 file s.npy\n");
  EXPECT_HONEST(misfit("f", KT_300,
                       [&](const double *y) {
                         return torsion_energy(torsion, std::acos(*y) / DEGREE) +
                                std::log(1 - *y * *y) / 2;
                       }),
                ONE_PERCENT);
  Numbers angles = read_npy("s.npy");
  for (double &y : angles) y = std::acos(y) / DEGREE;
  const Wasserstein w = wasserstein(
      angles, [&](double phi) { return torsion_energy(torsion, phi); }, 0, 180);
  EXPECT_LT(w.distance, 3 * w.noise);
}

const Torsion HIGH[] = {{{7.5, 3, 0}, {1, 1, 40}}, {{7.5, 2, 20}, {0.8, 1, 100}}};

class Barriers : public StyleTest, public testing::WithParamInterface<const char *> {};

TEST_P(Barriers, OfFifteenKTBetweenUnequalWells) {
  lammps.run(chain({HIGH[0], HIGH[1]}) + "compute y all cv dihedral 1 2 3 4 dihedral 2 3 4 5\n" +
             fmt::format("fix fe all fesfm 300 5 y prior {} tolerance 0.05 model m fes f\nrun 1000 "
                         "post no\nfesfm_sample m 200000 1 file s.npy",
                         GetParam()));
  EXPECT_LT(lammps.value("step"), 1000);
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm")) << lammps.log();
  const Misfit found = misfit(
      "f", KT_300,
      [](const double *y) { return torsion_energy(HIGH[0], y[0]) + torsion_energy(HIGH[1], y[1]); },
      8);
  EXPECT_HONEST(found, of_depth(0.025));
  const Numbers samples = read_npy("s.npy");
  for (int a = 0; a < 2; a++) {
    Numbers column;
    for (size_t i = a; i < samples.size(); i += 2) column.push_back(samples[i]);
    const Wasserstein w = wasserstein(
        column, [a](double phi) { return torsion_energy(HIGH[a], phi); }, -180, 180);
    EXPECT_LT(w.distance, 3 * w.noise + 180 * found.stated);
  }
}

INSTANTIATE_TEST_SUITE_P(Accuracy, Barriers, testing::Values("temper 900", "hessian"));

// The second torsion is no CV, and has a barrier of 13 kT. A spring between the ends couples the
// two.
class HiddenTorsion : public StyleTest {
 protected:
  void run(const std::string &prior) {
    lammps.run(chain({first, second}) +
               "bond_coeff 1 3000 1.53\nangle_coeff * 600 112\nbond_coeff 2 0.5 2\ncreate_bonds "
               "single/bond 2 1 5\n"
               "compute y all cv dihedral 1 2 3 4\nfix fe all fesfm 300 5 y prior " +
               prior + " fes f bins 36\nrun 24 post no\n");
  }

  // For rigid bonds and angles. The ends are placed about the middle atom, in the plane of its
  // angle.
  double exact(double phi) const {
    const double b = 1.53, along = b * (1 - std::cos(112 * DEGREE)),
                 out = b * std::sin(112 * DEGREE), c = std::cos(56 * DEGREE),
                 s = std::sin(56 * DEGREE);
    return -std::log(integrate(
        [&](double psi) {
          const double p = out * std::cos(phi * DEGREE), q = out * std::cos(psi * DEGREE);
          const double r = std::hypot(2 * along * s - (p + q) * c, (p - q) * s,
                                      out * (std::sin(phi * DEGREE) + std::sin(psi * DEGREE)));
          return std::exp(-torsion_energy(first, phi) - torsion_energy(second, psi) -
                          0.5 * (r - 2) * (r - 2) / KT_300);
        },
        -180, 180, 360));
  }

  Torsion first = {{1.5, 3, 0}}, second = {{6.5, 2, 0}, {0.9, 1, 100}};
};

TEST_F(HiddenTorsion, IsRightFromAHotPrior) {
  run("temper 1000");
  EXPECT_HONEST(misfit("f", KT_300, [&](const double *y) { return exact(*y); }), of_depth(0.06));
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm")) << lammps.log();
}

// The far bond has two wells behind 15 kT, and at the top of the CV's barrier it can be in either.
TEST_F(Accuracy, AWellThatOpensLateBehindAHiddenBarrier) {
  std::string script = example("r2_3p");
  script.insert(script.find("compute "), "bond_coeff 2 2.4 492 -1400 1000\n");
  lammps.run("variable epochs index 40\n" + script);
  const auto exact = [](const double *y) {
    const auto arm = [](double r) { return r * std::exp(-5000 / 49.0 * (r - 2) * (r - 2)); };
    return std::log(1 - *y * *y) / 2 -
           std::log(integrate(
               [&](double a) {
                 return arm(a) *
                        integrate(
                            [&](double b) {
                              const double q = std::sqrt(a * a + b * b - 2 * a * b * *y) - 2.4;
                              return arm(b) * std::exp(-q * q * (492 + q * (-1400 + 1000 * q)));
                            },
                            1.6, 2.4, 80);
               },
               1.6, 2.4, 80));
  };
  EXPECT_HONEST(misfit("r2_3p.fes", 1, exact), of_depth(0.06));
}

// In a straight molecule the one nearly fixes the other, so the surface is a ridge within a cell.
// The error is always large. One epoch also names the cause nine times in ten, so under five times
// in eight has a chance of 0.5 %.
TEST_F(Accuracy, CVsThatNearlyDependOnEachOtherAreReported) {
  lammps.run(chain({}) + "angle_coeff * 60 180\ncompute y all cv gyration g_all distance 1 3\n");
  int named = 0;
  for (int seed = 1; seed <= 8; seed++) {
    lammps.run(fmt::format(
        "fix fe all fesfm 300 {} y prior temper 300 walkers 64 fes f\nrun 8 post no", seed));
    named += contains(read_file("f"), "features too narrow");
    EXPECT_GT(lammps.value("f_fe[5]"), 0.3);
    lammps.run("unfix fe");
  }
  EXPECT_GE(named, 5);
}

TEST_F(Accuracy, ATrappedTorsionIsReported) {
  lammps.run(chain({{{1.5, 3, 0}}, {{40, 2, 0}}}) +
             "compute y all cv dihedral 1 2 3 4\nfix fe all fesfm 300 5 y prior hessian fes f\nrun "
             "8 post no\n");
  EXPECT_CONTAINS(lammps.log(), "trapped: the torsion about bond 3-4");
  EXPECT_CONTAINS(read_file("f"), "# WARNING: The walkers are trapped");
}

// The mean force does not see the step of 1 kT at the cutoff.
TEST_F(Accuracy, AJumpInTheEnergyIsReported) {
  lammps.run(diatomic() +
             "special_bonds lj 1 1 1\npair_style lj/cut 1.5\npair_coeff * * 1 1.336\nfix fe all "
             "fesfm 1 5 y prior temper 2 fes f\nrun 20 post no\n");
  EXPECT_CONTAINS(read_file("f"), "# WARNING: The estimators disagree");
}

TEST_F(Accuracy, TheSameInAnyUnits) {
  lammps.run("units si\nboundary f f f\n" +
             atoms_at({{0, 0, 0}, {1.4e-10, 0, 0}}, "block -1e-9 1e-9 -1e-9 1e-9 -1e-9 1e-9") +
             "bond_style morse\nbond_coeff * 4e-19 1e10 1.5e-10\ncreate_bonds single/bond 1 1 "
             "2\ncompute y all cv distance 1 2\n"
             "fix fe all fesfm 500 5 y prior hessian engine batched fes f\nrun 12 post no\n");
  const double kt = 1.3806504e-23 * 500;
  EXPECT_HONEST(misfit("f", kt,
                       [&](const double *r) {
                         return 4e-19 / kt * std::pow(1 - std::exp(1.5 - 1e10 * *r), 2) -
                                2 * std::log(*r);
                       }),
                ONE_PERCENT);
  EXPECT_CONTAINS(read_file("f"), "F at the point [J]");
}

} // namespace
