// Means along the CVs, diffusion and the picture of convergence, as an input script asks for them.
#include "support/dynamics.h"
#include "support/parallel.h"

namespace means {

// A double well along x, in a channel whose stiffness across is exp(x). At kT = 1 the mean energy
// is well(x) + 1, the mean of y^2 is exp(-x), and F is well(x) + x / 2.
double well(double x) { return 3 * std::pow(x * x - 1, 2); }
double density(double x) { return std::exp(-well(x) - x / 2); }
std::string channel() {
  return atom_in("3*(x^2-1)^2+(exp(x)*y^2+z^2)/2", "-12*x*(x^2-1)-exp(x)*y^2/2", "-exp(x)*y", -1) +
         "fix_modify well energy yes\nvariable across equal y[1]^2\n";
}
const std::string JOB = "fix fe all fesfm 1 5 y range -1.6 1.6 model m ",
                  AVERAGE = "average c_thermo_pe v_across ";

double mean_over(const Curve &quantity, double low, double high) {
  return integrate([&](double x) { return quantity(x) * density(x); }, low, high) /
         integrate(density, low, high);
}

// Of a column whose errors are in the next, with no offset removed.
Misfit column_misfit(const std::string &path, size_t column, const Curve &exact,
                     double reach = 1.3) {
  Mean squares, variance, level;
  for (const Numbers &row : read_rows(path)) {
    if (std::abs(row[0]) > reach) continue;
    squares.add(std::pow(row.at(column) - exact(row[0]), 2));
    variance.add(std::pow(row.at(column + 1), 2));
    level.add(exact(row[0]));
  }
  return {std::sqrt(squares.value()), std::sqrt(variance.value()), int(level.count),
          level.deviation()};
}

class Means : public StyleTest {
 protected:
  void expect(const std::string &name, double exact, double most_share) {
    const double error = lammps.value("v_" + name + "_error");
    EXPECT_NEAR(lammps.value("v_" + name), exact, HONEST_SIGMAS * error) << name;
    EXPECT_LT(error, most_share * exact) << name;
  }
};

TEST_F(Means, OfDynamicsLeaveOutTheBias) {
  lammps.run(channel() + langevin(1) + JOB + AVERAGE + "\nrun 80000 post no\n");
  lammps.run(
      "fesfm_sample m 0 1 means table mean left v_across NULL 0\n"
      "fesfm_sample m 0 1 mean right c_thermo_pe 0 NULL\n");
  const Curve across = [](double x) { return std::exp(-x); },
              energy = [](double x) { return well(x) + 1; };
  expect("left", mean_over(across, -1.6, 0), 0.15);
  expect("right", mean_over(energy, 0, 1.6), 0.1);
  EXPECT_HONEST(column_misfit("table", 3, energy), of_depth(0.25));
  EXPECT_HONEST(column_misfit("table", 5, across), of_depth(0.4));
  EXPECT_HONEST(misfit("table", 1, [](const double *x) { return *x / 2; }), of_depth(0.5));
  for (const Numbers &row : read_rows("table")) {
    if (std::isnan(row.at(7))) continue;
    EXPECT_NEAR(row[7] + row.at(9), row[1], 1e-6);
  }
}

// The torsions are independent, so the second adds its own mean energy. At 500 K that would be
// 0.3 kT more.
const Torsion SECOND = {{2, 1, 60}};
std::string two_torsions(const std::string &cvs, const std::string &words) {
  return chain({SOFT, SECOND}) + "compute y all cv " + cvs +
         "\ncompute both all pe dihedral\nfix fe all fesfm 300 5 y prior temper 500 model m " +
         words;
}

Misfit torsions_misfit(const std::string &path) {
  const Curve weight = [](double y) { return std::exp(-torsion_energy(SECOND, y)); };
  const double rest =
      integrate([&](double y) { return torsion_energy(SECOND, y) * weight(y); }, 0, 360) /
      integrate(weight, 0, 360);
  return column_misfit(
      path, 3, [&](double y) { return KT_300 * (torsion_energy(SOFT, y) + rest); }, 180);
}

TEST_F(Means, OfWalkersAreThoseOfTheTarget) {
  for (const char *cvs : {"dihedral 1 2 3 4", "dihedral 1 2 3 4 dihedral 2 3 4 5"}) {
    Session fresh;
    fresh.run(two_torsions(cvs, "walkers 256 average c_both\nrun 6 post no\n") +
              "fesfm_sample m 0 1 keep 1 means table\n");
    EXPECT_HONEST(torsions_misfit("table"), (Cap{0.15 * KT_300, 0}));
  }
  EXPECT_CONTAINS(lammps.attempt("fesfm_sample m 0 1 temperature 400 means t"),
                  "only at the target");
}

// Such a compute builds its own neighbor list, which must be that of each walker.
TEST_F(Means, OfWalkersSeeTheirOwnNeighbors) {
  lammps.run(atoms_at({{0, 0, 0}, {1.2, 0, 0}}, "block -5 5 -5 5 -5 5") +
             "pair_style morse 2\npair_coeff * * 1 3 1.2\ncompute r all cv distance 1 2\n"
             "compute each all coord/atom cutoff 2\ncompute near all reduce ave c_each\n"
             "fix fe all fesfm 1 5 r prior temper 2 range 1 4 walkers 64 model m average c_near\n"
             "run 10 post no\nfesfm_sample m 0 1 mean in c_near 1 1.6\n"
             "fesfm_sample m 0 1 mean out c_near 2.5 4\n");
  EXPECT_NEAR(lammps.value("v_in"), 1, 1e-3); // each sample there is exact
  EXPECT_NEAR(lammps.value("v_out"), 0, 1e-3);
}

// Each of two atoms has D = kT / friction, and their distance has the sum.
TEST_F(Means, DiffusionGivesThePassageTime) {
  const double coefficient = 2;
  lammps.run(atoms_at({{0, 0, 0}, {1.2, 0, 0}}, "block -5 5 -5 5 -5 5") +
             "pair_style morse 4\npair_coeff * * 4 3 1.2\ncompute r all cv distance 1 2\n"
             "timestep 0.0003\nfix move all brownian 1 7 gamma_t 1\n"
             "fix fe all fesfm 1 5 r range 0.9 3.4 model m diffusion yes\nrun 200000 post no\n"
             "fesfm_sample m 0 1 diffusion d passage out 1.2 2.5\n"
             "fesfm_sample m 0 1 passage in 2.5 1.2\n");
  EXPECT_HONEST(column_misfit(
                    "d", 1, [&](double) { return coefficient; }, 3),
                (Cap{0.1 * coefficient, 0}));
  const Curve shell = [](double r) {
    return r * r * std::exp(-4 * std::pow(1 - std::exp(-3 * (r - 1.2)), 2));
  };
  const auto time = [&](double wall) {
    const Curve slowness = [&](double r) { return integrate(shell, wall, r, 200) / shell(r); };
    return std::abs(integrate(slowness, 1.2, 2.5, 200)) / coefficient;
  };
  expect("out", time(0.9), 0.25);
  expect("in", time(3.4), 0.25);
  EXPECT_CONTAINS(lammps.log(), "tau, if the CV diffuses on F");
  EXPECT_FALSE(contains(lammps.log(), "not diffusive") ||
               contains(lammps.log(), "close to an end"));
  lammps.run("fesfm_sample m 0 1 passage t 3.2 3.39");
  EXPECT_CONTAINS(lammps.log(), "close to an end of the range");
  EXPECT_CONTAINS(lammps.attempt("fesfm_sample m 0 1 passage t 1 1"), "closer than the CV moves");
  EXPECT_CONTAINS(lammps.attempt("fesfm_sample m 0 1 passage t 1 5"), "no samples at 5");
}

// Free diffusion round a ring of length L takes x (L - x) / 2 D to a point at the distance x.
TEST_F(Means, APassageGoesBothWaysRoundAPeriod) {
  lammps.run(atoms_at({{0, 0, 0}}, "block -2 2 -2 2 -2 2") +
             "timestep 0.01\nfix move all nve\nfix bath all langevin 1 1 0.1 3\n"
             "compute y all cv position 1 x\nfix fe all fesfm 1 5 y model m diffusion yes\n"
             "run 100000 post no\nfesfm_sample m 0 1 passage t 1.5 -1.5\n");
  expect("t", 1 * 3 / (2 * 0.1), 0.15);
}

// The mean free path is short beside the period, but not beside the width of the barrier.
TEST_F(Means, ANarrowBarrierIsNotCrossedByDiffusion) {
  lammps.run(torsion_system({{4, 3, 0}}) +
             "fix move all nve\nfix bath all langevin 300 300 60 3\n"
             "fix fe all fesfm 300 5 y model m diffusion yes\nrun 100000 post no\n"
             "fesfm_sample m 0 1 passage t 60 180\n");
  EXPECT_CONTAINS(lammps.log(), "The motion over the barrier is not diffusive");
}

TEST_F(Means, WeakFrictionIsNotDiffusive) {
  lammps.run(channel() + langevin(1) + JOB + "diffusion yes\nrun 40000 post no\n" +
             "fesfm_sample m 0 1 diffusion d");
  EXPECT_CONTAINS(lammps.log(), "The motion is not diffusive at the lags");
  EXPECT_CONTAINS(read_file("d"), "# WARNING: The motion is not diffusive");
}

class EachWay : public Means, public testing::WithParamInterface<bool> {
 protected:
  static std::string script(const std::string &words) {
    return torsion_system() + "compute both all pe dihedral\n" +
           (GetParam() ? "fix fe all fesfm 300 5 y prior temper 500 walkers 64 model m " + words +
                             "\nrun 4 post no\n"
                       : langevin(300) + "fix fe all fesfm 300 5 y model m " + words +
                             "\nrun 20000 post no\n");
  }
};

TEST_P(EachWay, AHistoryChangesNothingAndOutlastsARestart) {
  Session().run(script("fes plain"));
  EXPECT_CONTAINS(lammps.attempt("fesfm_sample m 0 1 convergence c"), "has no history");
  EXPECT_CONTAINS(lammps.attempt("fesfm_sample m 0 1 means t"), "has no means");
  EXPECT_CONTAINS(lammps.attempt("fesfm_sample m 0 1 passage t -1 1"), "'diffusion yes'");
  const std::string words = "average c_both fes f convergence own.svg checkpoint c";
  const auto points = [] {
    const std::string text = read_file("own.svg");
    int count = 0;
    for (size_t at = 0; (at = text.find("<circle", at + 1)) != std::string::npos;) count++;
    return count;
  };
  Session().run(script(words) + "fesfm_sample m 0 1 convergence again.svg");
  EXPECT_EQ(read_file("f"), read_file("plain"));
  EXPECT_EQ(read_file("own.svg"), read_file("again.svg"));
  EXPECT_CONTAINS(read_file("own.svg"), ">basin 2, at ");
  const int before = points();

  const auto mean_error = [&] {
    lammps.run("fesfm_sample m 0 1 mean all c_both NULL NULL");
    return lammps.value("v_all_error");
  };
  const double error = mean_error();

  // One more step or epoch could not give these by itself.
  std::string more = script(words);
  Session().run(more.replace(more.rfind("run "), std::string::npos, "run 1 post no\n"));
  EXPECT_GE(points(), before);
  EXPECT_LT(mean_error(), 2 * error);
}

INSTANTIATE_TEST_SUITE_P(Means, EachWay, testing::Bool());

TEST_F(Means, BadWordsAreNamed) {
  const std::string walkers = "prior temper 2 walkers 4 average ";
  for (const auto &[words, message] : std::vector<std::pair<std::string, std::string>>{
           {"average pe", "Give c_ID, c_ID[i] or v_NAME"},
           {"average c_absent", "'c_absent', which is no global number"},
           {"average v_u", "'v_u', which is no global number"},
           {"average c_y[2]", "'c_y[2]', which is no global number"},
           {"average v_across v_across", "comes twice"},
           {"average v_a v_b v_c v_d v_e v_f v_g v_h v_i", "Give up to 8"},
           {"average v_huge", "so it has no mean"},
           {walkers + "c_thermo_temp", "depends on the velocities"},
           {walkers + "v_speed", "depends on the velocities"},
           {walkers + "c_thermo_press", "has no value for walkers"},
           {"prior temper 2 diffusion yes", "Walkers have no time"}}) {
    Session fresh;
    EXPECT_CONTAINS(fresh.attempt(fmt::format(
                        "{}create_atoms 1 single 1 0 0\nvariable speed equal vx[1]\nvariable huge "
                        "equal 1e40\n{}{}{}\nrun 30 post no",
                        channel(), contains(words, "prior") ? "" : langevin(1), JOB, words)),
                    message);
  }
  lammps.run(channel() + "compute two all cv position 1 x position 1 y");
  EXPECT_CONTAINS(lammps.attempt("fix a all fesfm 1 5 y average v_across"), "Add 'model FILE'");
  EXPECT_CONTAINS(lammps.attempt("fix b all fesfm 1 5 two model m diffusion yes"), "along one CV");
}

class ParallelMeans : public Parallel {};

TEST_F(ParallelMeans, PartitionsPoolTheirSamples) {
  const std::string ask = "fesfm_sample m 0 1 means table\n";
  ASSERT_TRUE(run(2,
                  "variable seed world 3 4\n" + channel() + langevin(1, "${seed}") + JOB + AVERAGE +
                      "diffusion yes\nrun 30000 post no\n" + ask,
                  "-partition 2x1"))
      << output();
  EXPECT_HONEST(column_misfit("table", 3, [](double x) { return well(x) + 1; }), of_depth(0.4));
  ASSERT_TRUE(
      run(2, two_torsions("dihedral 1 2 3 4", "walkers 256 average c_both\nrun 6 post no\n") + ask,
          "-partition 2x1"))
      << output();
  EXPECT_HONEST(torsions_misfit("table"), (Cap{0.15 * KT_300, 0}));
}

} // namespace means
