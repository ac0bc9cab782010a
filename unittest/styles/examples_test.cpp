// The examples, run by the installed lmp as a user would.
#include "support/inputs.h"

namespace {

class Example : public testing::Test {
 protected:
  static void run(const std::string &name, const std::string &flags, const std::string &more = "") {
    write_file("in.test", example(name) + more);
    ASSERT_TRUE(shell(ENVIRONMENT_BIN "/lmp -in in.test " + flags)) << read_file("output");
    EXPECT_CONTAINS(read_file("output"), "engine batched");
    EXPECT_FALSE(contains(read_file("output"), "WARNING: Fix fesfm")) << read_file("output");
  }

  Folder folder;
};

class Particles : public Example, public testing::WithParamInterface<std::string> {};

TEST_P(Particles, MatchQuadrature) {
  const std::string name = GetParam();
  run(name, "", "fesfm_sample " + name + ".fesfm 1000000 2 file bare.npy correct no\n");
  const Curve exact = reference(name + ".dat", 2);
  EXPECT_HONEST(misfit(name + ".fes", 1, [&](const double *y) { return exact(*y); }), ONE_PERCENT);
  EXPECT_LT(wasserstein(read_npy("samples.npy"), exact, -1, 1).distance, 0.001);
  EXPECT_LT(wasserstein(read_npy("bare.npy"), exact, -1, 1).distance, 0.003);
}

INSTANTIATE_TEST_SUITE_P(Example, Particles, testing::Values("r2_3p", "r3_4p"));

TEST_F(Example, ButaneIsExactAndPythonOpensItsFiles) {
  run("butane", "");
  const Torsion trappe = {{355.03 / 300, 1, 0}, {-68.19 / 300, 2, 180}, {791.32 / 300, 3, 0}};
  EXPECT_HONEST(
      misfit(
          "butane.fes", KT_300, [&](const double *y) { return torsion_energy(trappe, *y); }, 8),
      ONE_PERCENT);
  EXPECT_TRUE(shell(ENVIRONMENT_BIN "/python " SOURCE_DIR "/unittest/styles/open_butane.py"))
      << read_file("output");
}

TEST_F(Example, AlanineDipeptideInVacuumMatchesOpenMM) {
  run("ala2_vacuum", "", "fesfm_sample ala2_vacuum.fesfm 0 1 fes fine bins 108\n");
  Numbers density(36 * 36);
  for (const Numbers &row : read_rows("fine"))
    density[int((row[0] + 180) / 10) * 36 + int((row[1] + 180) / 10)] +=
        std::isnan(row[2]) ? 0 : std::exp(-row[2] / KT_300);
  Mean gap;
  const Rows expected = read_rows(SOURCE_DIR "/unittest/reference/ala2_vacuum_300K_phi_psi.dat");
  for (size_t i = 0; i < expected.size(); i++)
    if (expected[i][3] < 8) gap.add(-std::log(density[i]) - expected[i][3]);
  EXPECT_TRUE(std::isfinite(gap.sum));
  EXPECT_LT(gap.deviation(), 0.1);
}

TEST_F(Example, TheClusterReachesItsTolerance) {
  run("lj7", "");
  EXPECT_CONTAINS(read_file("output"), "is reached");
}

// The last line of the script of an example with walkers, and their tolerance, give way to `rest`.
std::string shortened(const std::string &name, const std::string &rest) {
  const std::string script = example(name);
  return script.substr(0, script.rfind(" tolerance $")) + " " + rest;
}

Mean second_column(const std::string &path) {
  Mean mean;
  for (const Numbers &row : read_rows(path)) mean.add(row[1]);
  return mean;
}

// The two hollow sites are alike, and plain dynamics gives the width of the first.
TEST_F(Example, TheAdatomsWellsAreAlikeAndAsWideAsInPlainDynamics) {
  write_file("in.test",
             shortened("adatom",
                       "walkers 4 fes f\nrun 8 post no\nunfix fe\n"
                       "velocity mobile create 500 3\nfix move mobile nve\ntimestep 0.005\n"
                       "fix bath mobile langevin 500 500 0.5 3\nvariable x2 equal c_place[1]^2\n"
                       "fix log all ave/time 5 200 1000 v_x2 file plain\nrun 17000 post no\n"));
  ASSERT_TRUE(shell(ENVIRONMENT_BIN "/lmp -in in.test")) << read_file("output");
  const double kt = 8.617343e-5 * 500, bridge = 2.489 / 2;
  const Rows rows = read_rows("f");
  Mean gap, variance;
  double weight = 0, squares = 0;
  for (size_t i = 0; rows[i][0] < bridge; i++) {
    const Numbers &left = rows[i], &right = rows[rows.size() - 1 - i];
    if (std::isnan(left[1]) && std::isnan(right[1])) continue; // four walkers leave holes
    const double density = std::exp(-(std::isnan(left[1]) ? right[1] : left[1]) / kt);
    weight += density;
    squares += density * left[0] * left[0];
    if (std::isnan(left[1] + right[1])) continue;
    gap.add(std::pow((left[1] - right[1]) / kt, 2));
    variance.add(std::pow(std::hypot(left[2], right[2]) / kt, 2));
  }
  EXPECT_GT(gap.count, 20);
  EXPECT_LT(gap.value(), std::pow(HONEST_SIGMAS, 2) * variance.value());
  EXPECT_LT(variance.value(), 1);

  const Mean plain = second_column("plain");
  EXPECT_NEAR(squares / weight, plain.value(), HONEST_SIGMAS * plain.error());
}

// F takes minutes, and is in the benchmark. The frames must be those of this liquid at 300 K.
TEST_F(Example, TheSolutionHasTheEnergyOfPlainDynamics) {
  write_file(
      "in.test",
      shortened("nacl",
                "walkers 2 dump frames frames 20\nrun 1 post no\nunfix fe\n"
                "velocity all create 300 3\nunfix rigid\nfix move all nve\ntimestep 2\n"
                "fix bath all langevin 300 300 100 3\nfix rigid all shake 1e-6 50 0 b 1 a 1\n"
                "run 300 post no\nfix log all ave/time 100 1 100 c_thermo_pe file plain\n"
                "run 2000 post no\nunfix log\nunfix rigid\nthermo 1\n"
                "thermo_style custom step pe emol\nlog replay\nrerun frames dump x y z\n"));
  ASSERT_TRUE(shell(ENVIRONMENT_BIN "/lmp -in in.test")) << read_file("output");
  const std::string replay = read_file("replay");
  write_file("table", replay.substr(0, replay.find("Loop time")).substr(replay.find("E_mol")));
  Mean walkers;
  for (const Numbers &row : read_rows("table"))
    if (row.size() == 3) {
      walkers.add(row[1]);
      EXPECT_LT(row[2], 0.01); // the waters are rigid
    }
  // Two walkers are two independent draws at least.
  const Mean plain = second_column("plain");
  EXPECT_NEAR(walkers.value(), plain.value(),
              HONEST_SIGMAS * std::hypot(plain.deviation() / std::sqrt(2), plain.error()));
}

TEST_F(Example, TheIonsMoveInTheirOwnDynamics) {
  std::string script = example("ions");
  write_file("in.test", script.substr(0, script.rfind("run ")) + "run 250 post no\n");
  ASSERT_TRUE(shell(ENVIRONMENT_BIN "/lmp -in in.test -var equilibration 0"))
      << read_file("output");
  EXPECT_CONTAINS(read_file("output"), "estimators: score matching, momentum, mean force");
  EXPECT_CONTAINS(read_file("ions.fes"), "Too few passes");
  EXPECT_CONTAINS(read_file("ions.checkpoint"), "fesfm-dynamics");
}

// Plain dynamics has a barrier of 6.2 kT. The sheet drifts, so the solute's own z would show none.
TEST_F(Example, TheMembraneHasItsBarrier) {
  write_file("in.test", example("membrane"));
  ASSERT_TRUE(shell(ENVIRONMENT_BIN "/lmp -in in.test -var tolerance 0.2")) << read_file("output");
  Mean barrier, outside;
  for (const Numbers &row : read_rows("membrane.fes")) {
    if (std::abs(row[0]) < 0.1) barrier.add(row[1]);
    if (std::abs(row[0]) > 2.2) outside.add(row[1]);
  }
  EXPECT_NEAR(barrier.value() - outside.value(), 6.2, 3 * 0.2);
}

// The volume goes as r1 r2 d(r1 + r2) d(r1 - r2).
TEST_F(Example, TheProtonMatchesQuadrature) {
  write_file("in.test", example("proton"));
  ASSERT_TRUE(shell(ENVIRONMENT_BIN "/lmp -in in.test -var tolerance 0.05")) << read_file("output");
  const auto weight = [](double r) {
    return r * std::exp(-30 / KT_300 * std::pow(1 - std::exp(-2.8 * (r - 0.97)), 2));
  };
  const auto exact = [&](const double *y) {
    return -std::log(integrate(
        [&](double mean) { return weight(mean + *y / 2) * weight(mean - *y / 2); }, 1.35, 3));
  };
  EXPECT_HONEST(misfit("proton.fes", KT_300, exact, 8), asked(0.05));
}

// Their surfaces take minutes, and are in the benchmark. The values here are published ones.
TEST_F(Example, TheVacancyTheClusterAndTheIronStartFromTheirKnownStates) {
  const auto prepare = [](Session &own, const std::string &name, const std::string &lines) {
    const std::string script = example(name);
    own.run(script.substr(0, script.find("fix          fe")) + lines);
  };
  const std::string relax =
      "thermo_style custom pe\nthermo_modify norm no\nminimize 0 1e-5 999 9999\n";
  setenv("LAMMPS_POTENTIALS", POTENTIALS, 1);
  Session copper, cluster, iron;
  example("vacancy");
  copper.run("include in.system\ncompute hop all cv distance g_gate g_hopper along x\n" + relax);
  const double well = copper.value("pe");
  copper.run(
      "displace_atoms hopper move 1.2 0 0 units box\n"
      "fix hold all restrain/cv c_hop[1] spring 50 0\n" +
      relax);
  EXPECT_NEAR(copper.value("pe") - well, 0.69, 0.01);
  prepare(cluster, "lj38", relax);
  EXPECT_NEAR(cluster.value("pe"), -173.928427, 1e-5);
  EXPECT_NEAR(cluster.value("c_order[1]"), 0.190941, 0.002);
  prepare(iron, "iron", "run 0");
  EXPECT_GT(iron.value("c_crystal[1]"), 0.7);
}

} // namespace
