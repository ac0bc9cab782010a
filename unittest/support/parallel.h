// Runs LAMMPS by mpirun, as a user would.
#ifndef FESFM_TEST_PARALLEL_H
#define FESFM_TEST_PARALLEL_H

#include "support/inputs.h"

class Parallel : public testing::Test {
 protected:
  static bool run(int ranks, const std::string &script, const std::string &flags = "") {
    write_file("in.test", script);
    const bool done =
        shell(fmt::format("timeout 200 {0}/mpirun -np {1} {0}/lmp -in in.test {2}; echo status $?",
                          ENVIRONMENT_BIN, ranks, flags));
    EXPECT_FALSE(contains(output(), "status 124")) << "it hangs";
    return done && contains(output(), "status 0");
  }
  static std::string output() { return read_file("output"); }

  Folder folder;
};

#endif
