// Fix fesfm inside the user's dynamics, on several ranks and partitions.
#include "support/dynamics.h"
#include "support/parallel.h"

namespace {

class ParallelDynamics : public Parallel {};
class ParallelKind : public Parallel, public testing::WithParamInterface<const char *> {};

// Without random forces, the trajectories part only by rounding.
TEST_P(ParallelKind, FollowsTheSameTrajectoryOnAnyRanks) {
  Rows ends;
  for (const int ranks : {1, 2}) {
    ASSERT_TRUE(
        run(ranks, "processors * 1 1\n" + tilted_system() +
                       fmt::format("compute y head cv {}\n", GetParam()) +
                       "fix move all npt temp 1 1 0.5 tri 0.05 0.05 50\nfix fe all fesfm 1 5 y\n"
                       "run 300 post no\nprint \"$(f_fe[8]) $(press) $(c_y[1])\" file end\n"))
        << output();
    ends.push_back(read_rows("end")[0]);
  }
  EXPECT_NE(ends[0][0], 0);
  for (int k = 0; k < 3; k++) EXPECT_NEAR(ends[0][k], ends[1][k], 1e-5);
}

INSTANTIATE_TEST_SUITE_P(Dynamics, ParallelKind, testing::ValuesIn(ALL_KINDS));

TEST_F(ParallelDynamics, ReadsTheMeanForceAcrossRanks) {
  ASSERT_TRUE(run(2, torsion_system() + langevin(300) +
                         "fix fe all fesfm 300 5 y fes f tolerance 0.01\nrun 100000 post no\n"))
      << output();
  EXPECT_CONTAINS(output(), "100 % mean force");
  EXPECT_HONEST(torsion_misfit(), asked(0.01));
}

TEST_F(ParallelDynamics, PartitionsShareOneSurfaceAndEndTogether) {
  const std::string job = "variable seed world 3 4\nvariable steps world 100000 6100\n" +
                          torsion_system() + langevin(300, "${seed}") +
                          "fix fe all fesfm 300 5 y fes f checkpoint c\nrun ${steps} post no\n"
                          "write_restart r${seed}\nprint \"$(step) $(f_fe[7])\" file end${seed}\n";
  ASSERT_TRUE(run(2, job, "-partition 2x1")) << output();
  EXPECT_HONEST(torsion_misfit(), asked(0.01));
  const Numbers first = read_rows("end3")[0], second = read_rows("end4")[0];
  EXPECT_LT(first[0], 6700);
  EXPECT_EQ(first[1], first[0] + second[0] - 4); // the two ends of a trajectory give no sample
  EXPECT_EQ(first[1], second[1]);
  ASSERT_TRUE(run(1, torsion_system() + langevin(300) +
                         "fix fe all fesfm 300 5 y fes f checkpoint c\nrun 100\n"))
      << output();
  EXPECT_CONTAINS(output(), "going on from the saved job");
}

TEST_F(ParallelDynamics, RefusesPartitionsThatRunTheSameTrajectory) {
  run(2, torsion_system() + langevin(300) + "fix fe all fesfm 300 5 y\nrun 1000\n",
      "-partition 2x1");
  EXPECT_CONTAINS(output(), "run the same trajectory");
}

// Each is caught on its own side of a barrier along y, where F slopes the other way.
TEST_F(ParallelDynamics, WarnsWhenPartitionsDisagree) {
  ASSERT_TRUE(run(2,
                  "variable seed world 3 4\nvariable side world -1 1\n" +
                      atom_in("x*y+50*(y^2-1)^2", "-y", "-x-200*y*(y^2-1)") +
                      "set atom 1 y ${side}\n" + langevin(1, "${seed}") +
                      "fix fe all fesfm 1 5 y range -1 1 fes f\nrun 20000\n",
                  "-partition 2x1"))
      << output();
  EXPECT_CONTAINS(read_file("f"), "The partitions disagree");
}

} // namespace
