// Going on after a restart, a kill or a full disk.
#include <sys/resource.h>

#include <csignal>

#include "support/inputs.h"

namespace {

using Restart = StyleTest;

const std::string CV = "compute y all cv dihedral 1 2 3 4\n",
                  FILES = " model m fes f dump d frames 20\n";

struct Job {
  const char *name, *lines, *words;
  int first; // epochs before the restart
};

class EachJob : public StyleTest, public testing::WithParamInterface<Job> {};

TEST_P(EachJob, GoesOnAsIfNothingHadHappened) {
  const Job &job = GetParam();
  const std::string fix = job.lines + CV + "fix fe all fesfm 300 5 y " + job.words + FILES;
  lammps.run(chain({SOFT}) + fix + "run 9 post no\n");
  const std::string whole = read_file("m") + read_file("f") + read_file("d");
  Session().run(chain({SOFT}) + fix + fmt::format("restart {0} r.*\nrun {0} post no\n", job.first));
  // This one passes the job on without a run.
  Session().run(fmt::format("read_restart r.{}\n", job.first) + fix + "write_restart again\n");
  Session().run("read_restart again\nreset_timestep 1000\n" + fix +
                fmt::format("run {} post no\n", 9 - job.first));
  EXPECT_TRUE(read_file("m") + read_file("f") + read_file("d") == whole);
}

const Job JOBS[] = {
    {"WhileTuning", "", "prior temper 600 walkers 64", 2},
    {"Hot", "", "prior temper 600 walkers 320", 6},
    {"Drift", "", "prior hessian steps 16 walkers 64 warmup 50", 7},
    {"Lammps", "", "prior temper 400 engine lammps walkers 8 range -100 100", 5},
    {"Rigid", "group pair id 1 2\nfix rigid pair shake 1e-4 20 0 b 1\n",
     "prior temper 600 walkers 32", 4},
#ifdef FESFM_WITH_KOKKOS
    {"Kokkos", "", "prior temper 400 engine kokkos walkers 16", 5},
#endif
};

INSTANTIATE_TEST_SUITE_P(Restart, EachJob, testing::ValuesIn(JOBS),
                         [](const auto &info) { return info.param.name; });

#ifdef FESFM_WITH_KOKKOS
// The device and the processor's vectors round an energy differently, each in its own way.
TEST_F(Restart, OnTheDeviceKeepsTheZeroOfTheEnergy) {
  const std::string job =
      chain({SOFT}) + CV +
      "fix fe all fesfm 300 5 y prior temper 400 engine kokkos walkers 16 fes f ";
  for (int rank = 0; backend_vector(rank); rank++) {
    setenv("FESFM_SIMD", backend_vector(rank)->name, 1);
    Session().run(job + "\nrun 2 post no\n");
    const std::string whole = read_file("f");
    for (int part = 0; part < 2; part++)
      Session().run(job + fmt::format("checkpoint c{}\nrun 1 post no\n", rank));
    EXPECT_TRUE(read_file("f") == whole) << backend_vector(rank)->name;
  }
  unsetenv("FESFM_SIMD");
}
#endif

TEST_F(Restart, OfAnotherJobIsRefusedByName) {
  const std::string fix = "fix fe all fesfm 300 5 y prior temper 600 walkers 16";
  lammps.run(chain({SOFT}) + CV + fix + "\nrun 1 post no\nwrite_restart r\n");
  const std::vector<std::pair<std::string, std::string>> changes = {
      {"angle_coeff * 60 112.01\n" + CV + fix, "the force field"},
      {"compute y all cv cosdihedral 1 2 3 4\n" + fix, "the CVs"},
      {CV + "fix fe all fesfm 301 5 y prior temper 600", "the temperature"},
      {CV + "fix fe all fesfm 300 5 y prior temper 601", "the prior"},
      {CV + fix + " range -90 90", "the seed, steps, warmup, epsilon, flatten or range"},
      {"set atom 1 z 0.2\n" + CV + fix, "the coordinates"},
      {"group some id 2:4\n" + CV + "fix fe some fesfm 300 5 y prior temper 600", "the atoms"}};
  for (const auto &[lines, difference] : changes)
    EXPECT_CONTAINS(Session().attempt("read_restart r\n" + lines + "\nrun 1"),
                    "differs from this one in " + difference);
}

TEST_F(Restart, AForceFieldThatChangesUnderPreNoStartsANewJob) {
  lammps.run(diatomic() +
             "fix fe all fesfm 1 5 y prior hessian walkers 16 engine lammps\nrun 2\nbond_coeff * "
             "30 2\nrun 1 pre no\n");
  EXPECT_EQ(lammps.value("f_fe[6]"), 1);
}

TEST_F(Restart, MayTakeOtherWalkersAndAnotherEngine) {
  const std::string job =
      chain({SOFT}) + CV + "fix fe all fesfm 300 5 y prior temper 600 checkpoint c fes f ";
  for (const char *words : {"walkers 100", "walkers 7 engine lammps", "walkers 600"})
    Session().run(job + words + "\nrun 4 post no\n");
  EXPECT_CONTAINS(read_file("f"), "after 12 epochs");
  EXPECT_HONEST(misfit("f", KT_300, [](const double *y) { return torsion_energy(SOFT, *y); }),
                ONE_PERCENT);
}

TEST_F(Restart, ADamagedCheckpointIsRefusedAndKept) {
  const std::string job =
      diatomic() + "fix fe all fesfm 1 5 y prior temper 1 walkers 4 checkpoint c\nrun 1 post no\n";
  lammps.run(job);
  const std::string good = read_file("c");
  std::string flipped = good, later = good;
  flipped[good.size() / 2] ^= 1;
  later[good.find("\"format_version\":\"") + 18] = '7';
  for (const auto &[bytes, message] :
       std::vector<std::pair<std::string, std::string>>{{flipped, "checksum"},
                                                        {good.substr(0, 5000), "damaged"},
                                                        {"", "is empty"},
                                                        {later, "version 7"}}) {
    write_file("c", bytes);
    EXPECT_CONTAINS(Session().attempt(job), message);
    EXPECT_TRUE(read_file("c") == bytes);
  }
}

// These files stay as they are for ever. A new format gets new ones beside them.
TEST_F(Restart, FilesOfFormatVersion1Open) {
  lammps.run("fesfm_sample " SOURCE_DIR
             "/unittest/reference/version1.fesfm 1000 1 fes f file s\nread_restart " SOURCE_DIR
             "/unittest/reference/version1.restart\n"
             "compute y all cv distance 1 2\nfix fe all fesfm 1 5 y prior temper 1.5 walkers 8 "
             "steps 2 fes g dump d\nrun 1 post no\n");
  EXPECT_EQ(lammps.value("f_fe[6]"), 13);
  for (const char *file : {"f", "g"})
    EXPECT_HONEST(
        misfit(file, 1,
               [](const double *r) { return 20 * std::pow(*r - 1.5, 2) - 2 * std::log(*r); }),
        ONE_PERCENT);
}

TEST_F(Restart, ATimeoutEndsTheRunAfterThisEpochWithAllFilesWritten) {
  lammps.run(chain({SOFT}) + CV + "fix fe all fesfm 300 5 y prior temper 600 checkpoint c" + FILES +
             "timer timeout 0:00:02 every 1000000\nrun 1000000 post no\n");
  EXPECT_CONTAINS(read_file("f"), fmt::format("after {} epochs", lammps.value("step")));
  for (const char *file : {"c", "m", "d"}) EXPECT_FALSE(read_file(file).empty()) << file;
}

// A limit on the size of files stands in for the disk.
TEST_F(Restart, AFullDiskKeepsTheOldFileAndTheJob) {
  lammps.run("log none\n" + diatomic() +
             "fix fe all fesfm 1 5 y prior hessian walkers 16 model m\nrun 1 post no\n");
  const std::string old = read_file("m");
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const rlimit small = {10000, limit.rlim_max};
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const std::string message = lammps.attempt("run 1 post no");
  setrlimit(RLIMIT_FSIZE, &limit);
  EXPECT_CONTAINS(message, "Cannot write file m");
  EXPECT_TRUE(read_file("m") == old);
  lammps.run("run 1 post no");
  EXPECT_CONTAINS(read_file("m"), "\"epochs\":\"3\"");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator("."), {}), 2); // and the log
}

} // namespace
