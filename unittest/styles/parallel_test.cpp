// Several ranks and partitions, started by mpirun as a user would.
#include "support/parallel.h"

#include <regex>

namespace {

class ParallelWalkers : public Parallel {
 protected:
  static std::string job(const std::string &keywords) {
    return chain({SOFT}) + "compute y all cv dihedral 1 2 3 4\nfix fe all fesfm 300 5 y fes f " +
           keywords + "\n";
  }
  static Misfit found() {
    return misfit("f", KT_300, [](const double *y) { return torsion_energy(SOFT, *y); });
  }
};

struct Layout {
  const char *name;
  int ranks;
  const char *flags, *keywords;
};

class EachLayout : public ParallelWalkers, public testing::WithParamInterface<Layout> {};

TEST_P(EachLayout, GivesTheExactSurface) {
  const Layout &layout = GetParam();
  ASSERT_TRUE(run(layout.ranks, job(layout.keywords) + "run 8 post no\n", layout.flags))
      << output();
  EXPECT_HONEST(found(), ONE_PERCENT);
}

const Layout LAYOUTS[] = {
    {"BatchedOnThreeRanks", 3, "", "prior temper 600"},
    {"WarmupOnTwoRanks", 2, "", "prior hessian steps 16 warmup 100"},
    {"LammpsOnTwoRanks", 2, "", "prior temper 300 engine lammps walkers 16"},
    {"LammpsOnTwoPartitions", 2, "-partition 2x1", "prior temper 600 engine lammps walkers 32"},
#ifdef FESFM_WITH_KOKKOS
    {"KokkosOnTwoRanks", 2, "", "prior temper 600 engine kokkos walkers 64"},
#endif
};

INSTANTIATE_TEST_SUITE_P(Parallel, EachLayout, testing::ValuesIn(LAYOUTS),
                         [](const auto &info) { return info.param.name; });

// The same walkers take the same random numbers, so only rounding may differ.
TEST_F(ParallelWalkers, RanksAndPartitionsShareTheWalkersOfOneJob) {
  const std::string script =
      job("prior temper 600 model m") + "run 5 post no\nfesfm_sample m 1000 3 file s\n";
  ASSERT_TRUE(run(1, script)) << output();
  const Rows alone = read_rows("f");
  for (const auto &[ranks, flags] : {std::pair{4, ""}, std::pair{2, "-partition 2x1"}}) {
    std::filesystem::remove("f");
    ASSERT_TRUE(run(ranks, script, flags)) << output();
    const Rows shared = read_rows("f");
    for (size_t i = 0; i < alone.size(); i++)
      ASSERT_NEAR(shared.at(i)[1], alone[i][1], 1e-5) << ranks;
  }
  const std::string samples = read_file("s");
  ASSERT_TRUE(run(3, "fesfm_sample m 1000 3 file t")) << output();
  EXPECT_TRUE(read_file("t") == samples);
}

TEST_F(ParallelWalkers, ARestartGoesOnWithOtherRanks) {
  const std::string start = job("prior temper 600"),
                    again = "read_restart r\n" + start.substr(start.find("compute y"));
  ASSERT_TRUE(run(2, "variable n world r other\n" + start + "run 4 post no\nwrite_restart $n\n",
                  "-partition 2x1"))
      << output();
  ASSERT_TRUE(run(2, again + "run 2 post no\nwrite_restart r\n")) << output();
  ASSERT_TRUE(run(1, again + "run 2 post no\n")) << output();
  EXPECT_CONTAINS(read_file("f"), "after 8 epochs");
  EXPECT_HONEST(found(), ONE_PERCENT);
}

TEST_F(ParallelWalkers, MessagesDoNotGrowWithTheWalkers) {
  double sizes[2];
  for (const int k : {0, 1}) {
    ASSERT_TRUE(
        run(2, job(fmt::format("prior temper 300 walkers {}", 256 << 4 * k)) + "run 1 post no\n"))
        << output();
    std::smatch match;
    const std::string text = output();
    ASSERT_TRUE(std::regex_search(text, match, std::regex("combined (\\S+) kB")));
    sizes[k] = std::stod(match[1]);
  }
  EXPECT_NEAR(sizes[1] / sizes[0], 1, 0.1);
}

TEST_F(ParallelWalkers, PartitionsThatDifferAreRefusedByName) {
  for (const auto &[line, difference] :
       {std::pair{"bond_coeff * 300 1.$w", "differ in the force field"},
        std::pair{"set atom 1 z 0.$w", "differ in the coordinates"}}) {
    EXPECT_FALSE(run(2, "variable w world 5 6\n" + job("prior temper 600") + line + "\nrun 3\n",
                     "-partition 2x1"));
    EXPECT_CONTAINS(output(), difference);
  }
  EXPECT_TRUE(run(2,
                  "variable w world 5 6\n" + job("prior temper 600 share no model m$w") +
                      "bond_coeff * 300 1.$w\nrun 1\n",
                  "-partition 2x1"));
  EXPECT_FALSE(read_file("m5").empty() || read_file("m5") == read_file("m6"));
}

TEST_F(ParallelWalkers, TheFirstPartitionToStopEndsTheRunOfAll) {
  ASSERT_TRUE(run(2, "variable n world 1000000 2\n" + job("prior temper 600") + "run $n\n",
                  "-partition 2x1"))
      << output();
  EXPECT_CONTAINS(read_file("f"), "after 2 epochs");
}

TEST_F(ParallelWalkers, AnAbsentPartitionIsNotAwaitedForEver) {
  EXPECT_FALSE(run(2, "variable n world 2 0\n" + job("prior temper 600 wait 0.5") + "run $n\n",
                   "-partition 2x1"));
  EXPECT_CONTAINS(output(), "Not all partitions have come");
}

// Each rank reads the file from a folder of its own, and the second finds none.
TEST_F(ParallelWalkers, AnErrorOnOneRankEndsAll) {
  std::filesystem::create_directory("empty");
  write_file("in.test", stiff_well() + "run 0\n");
  shell(
      fmt::format("timeout 60 {0}/mpirun -np 1 {0}/lmp -in in.test : -np 1 -wdir empty {0}/lmp -in "
                  "in.test; echo status $?",
                  ENVIRONMENT_BIN));
  EXPECT_CONTAINS(output(), "ERROR on proc 1: Fix landscape: Cannot read");
  EXPECT_FALSE(contains(output(), "status 0") || contains(output(), "status 124"));
}

// Two atoms beside the border of two domains, with the energy 2 (r - 2)^2 from a fix.
std::string beside_the_border(const std::string &fix) {
  return "processors * 1 1\n" + atoms_at({{-0.3, 0, 0}, {0.4, 1.9, 0}}, "block -5 5 -5 5 -5 5") +
         "pair_style zero 4.5\npair_coeff * *\nset atom 2 mol 1\ncompute y all cv distance 1 2\n" +
         fix + "\nfix_modify tie energy yes\n";
}

TEST_F(ParallelWalkers, AFixMayLeaveItsForceOnAGhost) {
  const std::string system = beside_the_border("fix tie all restrain bond 1 2 2 2 2");
  ASSERT_TRUE(run(
      2, system +
             "fix fe all fesfm 1 5 y prior temper 1 walkers 16 range 1 3.5 fes f\nrun 6 post no\n"))
      << output();
  EXPECT_HONEST(
      misfit("f", 1, [](const double *r) { return 2 * std::pow(*r - 2, 2) - 2 * std::log(*r); }),
      ONE_PERCENT);
  ASSERT_TRUE(run(2, system + "fix move all nve\nfix fe all fesfm 1 5 y\nrun 100 post no\n"))
      << output();
  EXPECT_CONTAINS(output(), "loses its force on atoms of other ranks");
}

// Compute chunk/atom keeps its indices for a whole timestep. Only the second atom is held along y.
TEST_F(ParallelWalkers, ChunksFollowTheirAtomsFromRankToRank) {
  const std::string chunks = "set atom 1 mol 2\ncompute own all chunk/atom molecule\n",
                    job =
                        "compute z all cv position 2 y\nfix fe all fesfm 1 5 z prior temper 1 "
                        "walkers 16 range 0.5 3.5 fes f\nrun 4 post no\n";
  ASSERT_TRUE(
      run(2, beside_the_border(chunks + "variable u atom (c_own==1)*(y-2)^2+x^2\nvariable fx atom "
                                        "-2*x\nvariable fy atom -2*(c_own==1)*(y-2)\n"
                                        "fix tie all addforce v_fx v_fy 0 energy v_u") +
                 job))
      << output();
  EXPECT_HONEST(misfit("f", 1, [](const double *y) { return std::pow(*y - 2, 2); }), ONE_PERCENT);
  // Its force has a constant size, and its energy is harmonic.
  EXPECT_FALSE(run(
      2, beside_the_border(
             chunks + "compute centre all com/chunk own\nfix tie all spring/chunk 2 own centre") +
             job));
  EXPECT_CONTAINS(output(), "fix tie (spring/chunk) is not the gradient");
}

} // namespace
