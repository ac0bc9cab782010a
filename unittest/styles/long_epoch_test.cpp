// Epochs that take minutes: the log, the time limit and signals.
#include <chrono>
#include <csignal>
#include <thread>

#include "support/parallel.h"

namespace {

// An epoch of these 4000 atoms takes over a minute.
const std::string LARGE_LIQUID =
    "lattice fcc 0.8442\nregion box block 0 10 0 10 0 10\ncreate_box 1 box\ncreate_atoms 1 box\n"
    "mass 1 1\npair_style lj/cut 2.5\npair_modify shift yes\npair_coeff 1 1 1 1\n"
    "compute y all cv distance 1 2\n";
const std::string LONG_JOB =
    "fix fe all fesfm 1.4 5 y prior temper 1.5 fes f model m checkpoint c engine lammps\n";

double seconds_of(const std::function<void()> &action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// From the first moment at which the process would survive it.
std::thread send_soon(int number) {
  return std::thread([number] {
    struct sigaction now {};
    for (int k = 0; k < 2000 && now.sa_handler == SIG_DFL; k++) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
      sigaction(number, nullptr, &now);
    }
    std::raise(number);
  });
}

using LongEpoch = StyleTest;

TEST_F(LongEpoch, SpeaksAndHeedsTheTimeLimitAndLeavesItsFiles) {
  const double taken =
      seconds_of([&] { lammps.run(LARGE_LIQUID + LONG_JOB + "timer timeout 9\nrun 100 post no"); });
  EXPECT_LT(taken, 9 + 10);
  EXPECT_CONTAINS(lammps.log(), "your own dynamics should be faster here");
  EXPECT_CONTAINS(lammps.log(), "still at work");
  EXPECT_CONTAINS(lammps.log(), "the wall time limit is reached");
  EXPECT_CONTAINS(read_file("f"), "so the surface is empty");
  EXPECT_CONTAINS(read_file("f"), "180 of 180 points are left out");
  EXPECT_FALSE(read_file("m").empty());
}

// The first job is stopped within its pilot run or its first cycle.
TEST_F(LongEpoch, ThatIsCutShortGoesOnToTheRightSurface) {
  const std::string job = chain({SOFT}) +
                          "compute y all cv dihedral 1 2 3 4\n"
                          "fix fe all fesfm 300 5 y prior temper 600 fes f checkpoint c walkers ";
  std::thread sender = send_soon(SIGTERM);
  lammps.run(job + "2000 engine lammps steps 400\nrun 100 post no\nrun 100 post no");
  sender.join();
  EXPECT_CONTAINS(lammps.log(), "a signal ends the run");
  EXPECT_EQ(lammps.value("f_fe[6]"), 1);
  EXPECT_CONTAINS(read_file("f"), "still tuning");
  EXPECT_EQ(std::signal(SIGTERM, SIG_DFL), SIG_DFL);
  Session().run(job + "16 steps 400\nrun 6 post no");
  EXPECT_CONTAINS(read_file("f"), "after 7 epochs");
  EXPECT_HONEST(misfit("f", KT_300, [](const double *y) { return torsion_energy(SOFT, *y); }),
                ONE_PERCENT);
}

TEST_F(LongEpoch, ASignalEndsTheUsersDynamicsWithItsFiles) {
  std::thread sender = send_soon(SIGUSR2);
  lammps.run(chain({SOFT}) +
             "compute y all cv dihedral 1 2 3 4\nvelocity all create 300 5\n"
             "fix move all nve\nfix bath all langevin 300 300 100 5\n"
             "fix fe all fesfm 300 5 y checkpoint c\nrun 1000000000 post no");
  sender.join();
  EXPECT_CONTAINS(lammps.log(), "a signal ends the run");
  EXPECT_FALSE(read_file("c").empty());
}

using ParallelLongEpoch = Parallel;

TEST_F(ParallelLongEpoch, EndsOnAllRanksAndPartitions) {
  for (const char *flags : {"", "-partition 2x1"}) {
    std::filesystem::remove("c");
    EXPECT_LT(
        seconds_of([&] {
          EXPECT_TRUE(run(2, LARGE_LIQUID + LONG_JOB + "timer timeout 2\nrun 100 post no\n", flags))
              << output();
        }),
        2 + 15);
    EXPECT_FALSE(read_file("c").empty());
  }
}

TEST_F(ParallelLongEpoch, RanksThatShareFewAtomsAreToldOfPartitions) {
  const std::string job =
      diatomic() + "fix fe all fesfm 1 5 y prior hessian walkers 2 steps 2 engine ";
  ASSERT_TRUE(run(2, job + "lammps\nrun 1 post no\n")) << output();
  EXPECT_CONTAINS(output(), "'-partition 2x1'");
  EXPECT_FALSE(contains(output(), "your own dynamics"));
  ASSERT_TRUE(run(2, job + "batched\nrun 1 post no\n")) << output();
  EXPECT_FALSE(contains(output(), "should be faster"));
}

} // namespace
