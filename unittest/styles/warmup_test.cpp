#include "support/inputs.h"

namespace {

using Warmup = StyleTest;

TEST_F(Warmup, RaisesTheSampleSizeAndKeepsTheSurfaceAndZ) {
  double sizes[2];
  for (const int steps : {0, 400}) {
    Session own;
    own.run(stiff_well() +
            fmt::format("fix fe all fesfm 1 5 y prior gaussian 1 steps 12 warmup {} model m "
                        "fes f\nrun 24 post no\n",
                        steps));
    sizes[steps > 0] = own.value("f_fe[3]");
    EXPECT_HONEST(misfit("f", 1, [](const double *y) { return 4.5 * *y * *y; }), ONE_PERCENT);
    // At worst, log Z scatters by 1 in each of 200 populations.
    EXPECT_NEAR(own.value("f_fe[4]"), -6 * std::log(9), 4 / std::sqrt(200));
    if (steps == 0)
      EXPECT_CONTAINS(own.attempt("fesfm_sample m 10 1 method netsp"), "NETS-P needs a drift");
  }
  EXPECT_GT(sizes[1], 2 * sizes[0]);

  lammps.run("fesfm_sample m 20000 1 method netsp file s.npy");
  const Wasserstein w = wasserstein(
      read_npy("s.npy"), [](double y) { return 4.5 * y * y; }, -3, 3);
  EXPECT_LT(w.distance, 3 * w.noise + 0.01); // the prior is 0.53 away
}

TEST_F(Warmup, IsEquivariantForParticles) {
  lammps.run(diatomic() +
             "bond_coeff * 4 1.5\nfix fe all fesfm 1 5 y prior hessian warmup 100 epsilon 0.5 "
             "flatten no model m fes f\nrun 12 post no\n"
             "fesfm_sample m 1000 1 method netsp file s");
  EXPECT_CONTAINS(lammps.log(), "equivariant");
  EXPECT_EQ(read_rows("s").size(), 1000);
  EXPECT_HONEST(
      misfit(
          "f", 1, [](const double *r) { return 4 * (*r - 1.5) * (*r - 1.5) - 2 * std::log(*r); },
          4),
      ONE_PERCENT);
}

// About one run in five has both warnings, so none of 32 has them once in 1000 tries.
TEST_F(Warmup, WarnsWhenItsStepsRuinTheWeights) {
  lammps.run(stiff_well());
  bool has_both = false;
  for (int seed = 1; seed <= 32 && !has_both; seed++) {
    lammps.run(
        fmt::format("fix fe all fesfm 1 {} y prior gaussian 1 steps 12 warmup 20 epsilon 5 fes f\n"
                    "run 10 post no\nunfix fe\n",
                    seed));
    has_both = contains(read_file("f"), "The drift harms the weights") &&
               contains(read_file("f"), "The walkers lag");
  }
  EXPECT_TRUE(has_both);
}

TEST_F(Warmup, ModelHoldsALinearCVForNetsP) {
  lammps.run("variable dimension index 5\nvariable epochs index 8\nvariable warmup index 600\n" +
             example("double_well"));
  std::filesystem::remove("axis.dat");
  Session fresh;
  fresh.run("fesfm_sample double_well.fesfm 20000 1 method netsp file s.npy");
  const Wasserstein w = wasserstein(read_npy("s.npy"), reference("double_well.dat", 2), -4, 4);
  EXPECT_LT(w.distance, 3 * w.noise + 0.02); // the latter is the paper's error
}

TEST_F(Warmup, NamesBadInput) {
  lammps.run(diatomic());
  EXPECT_CONTAINS(lammps.attempt("fix fe all fesfm 1 5 y prior hessian epsilon 1"),
                  "needs a warmup");
  EXPECT_CONTAINS(lammps.attempt("fix fe all fesfm 1 5 y prior hessian warmup -1"),
                  "warmup is '-1'");
  EXPECT_CONTAINS(lammps.attempt("fix fe all fesfm 1 5 y prior temper 2 warmup 10\nrun 1"),
                  "direct draws");
}

} // namespace
