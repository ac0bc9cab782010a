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

// Their accuracy takes minutes, and is in the benchmark.
TEST_F(Example, TheSurfaceAndTheSolutionStart) {
  for (const std::string name : {"adatom", "nacl"}) {
    std::string script = example(name);
    script = script.substr(0, script.rfind(" tolerance $")) + " walkers 2 fes f\nrun 1 post no\n";
    write_file("in.test", script);
    ASSERT_TRUE(shell(ENVIRONMENT_BIN "/lmp -in in.test")) << read_file("output");
    EXPECT_EQ(read_rows("f").size(), 180);
  }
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

} // namespace
