// The engine "kokkos", on whatever device the build has.
#include "support/inputs.h"

#ifdef FESFM_WITH_KOKKOS
#include "fesfm_kokkos.h"

namespace {

using KokkosEngine = StyleTest;

double soft(const double *y) { return torsion_energy(SOFT, *y); }

class KokkosPrior : public StyleTest, public testing::WithParamInterface<const char *> {};

TEST_P(KokkosPrior, GivesTheExactSurface) {
  lammps.run(chain({SOFT}) +
             "compute y all cv dihedral 1 2 3 4\nfix fe all fesfm 300 5 y engine kokkos walkers 72 "
             "fes f prior " +
             GetParam() + "\nrun 9 post no\n");
  EXPECT_CONTAINS(lammps.log(), "engine kokkos (");
  EXPECT_HONEST(misfit("f", KT_300, soft), ONE_PERCENT);
}

INSTANTIATE_TEST_SUITE_P(KokkosEngine, KokkosPrior,
                         testing::Values("temper 600", "hessian steps 16"));

// More populations than columns, a network for a CV, and the weights of draws and of the drift.
TEST_F(KokkosEngine, KeepsTheSurfaceAndZUnderADrift) {
  write_file("axis", "0.6 0 0 0 0.8 0 0 0 0 0 0 0");
  lammps.run(stiff_well() +
             "compute z all cv linear axis\nfix fe all fesfm 1 5 z prior gaussian 1 engine kokkos "
             "walkers 1100 steps 8 warmup 100 fes f\nrun 5 post no\n");
  EXPECT_CONTAINS(lammps.log(), "18 populations of 62 walkers");
  EXPECT_CONTAINS(lammps.log(), "warm-up of 100 steps");
  EXPECT_HONEST(misfit("f", 1, [](const double *y) { return 4.5 * *y * *y; }), ONE_PERCENT);
  // At worst, log Z scatters by 1 in each population.
  EXPECT_NEAR(lammps.value("f_fe[4]"), -6 * std::log(9), 4 / std::sqrt(36));
}

TEST_F(KokkosEngine, SendsTheSameForAnyNumberOfWalkersButEachPopulationsZ) {
  lammps.run(diatomic());
  fesfm_kokkos::Traffic sums[2];
  for (const int k : {0, 1}) {
    lammps.run(fmt::format(
        "fix fe all fesfm 1 5 y prior temper 1 engine kokkos walkers {}\nrun 1 post no\nunfix fe\n",
        256 << 2 * k));
    sums[k] = fesfm_kokkos::traffic();
  }
  EXPECT_GT(sums[0].launches, 50);
  EXPECT_NEAR(sums[1].bytes_down / sums[0].bytes_down, 1, 0.2);
  EXPECT_NEAR(sums[1].bytes_up / sums[0].bytes_up, 1, 0.2);
}

TEST_F(KokkosEngine, NamesAStyleThatItDoesNotCover) {
  lammps.run(diatomic() +
             "pair_style hybrid/scaled 2 soft 1\npair_coeff * * soft 1\nfix fe all fesfm 1 5 y "
             "prior hessian "
             "engine kokkos\n");
  EXPECT_CONTAINS(lammps.attempt("run 1"),
                  "Engine kokkos cannot run this input: pair style hybrid/scaled");
}

TEST_F(KokkosEngine, RefusesMoreWalkersThanFit) {
  lammps.run(diatomic() +
             "create_atoms 1 random 5000 1 NULL\nfix fe all fesfm 1 5 y prior temper 1 engine "
             "kokkos walkers 4000000\n");
  EXPECT_CONTAINS(lammps.attempt("run 1"), "too little device memory: 4000000 walkers need");
}

} // namespace
#else

TEST_F(StyleTest, EngineKokkosIsRefusedWithoutKokkos) {
  EXPECT_CONTAINS(lammps.attempt(diatomic() + "fix fe all fesfm 1 5 y prior hessian engine kokkos"),
                  "This build has no engine kokkos");
}

#endif
