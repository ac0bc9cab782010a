// Models and checkpoints with means, from the user's dynamics, and of four CVs. The files stay as
// they are for ever.
#include "support/inputs.h"

namespace {

struct SavedSprings {
  const char *job;
  int more; // epochs or steps
  const char *going_on;
  Cap cap;
};

class EachFormat : public StyleTest, public testing::WithParamInterface<SavedSprings> {
 protected:
  // Each coordinate has the energy 2 x^2, and so the variance 1/4.
  static void expect_springs(const std::string &model, bool has_means) {
    Session own;
    own.run(
        fmt::format("fesfm_sample {} 0 1 keep 1 fes f\nfesfm_sample {} 20000 1 correct no file s",
                    model, model));
    EXPECT_HONEST(misfit(
                      "f", 1, [](const double *x) { return 2 * *x * *x; }, 4),
                  GetParam().cap);
    const Rows samples = read_rows("s");
    ASSERT_EQ(samples.size(), 20000U);
    // That of an error of 0.1 kT in F, beside which the noise of the draws is small.
    for (size_t a = 0; a < samples[0].size(); a++) {
      double inner = 0;
      for (const Numbers &row : samples) inner += std::abs(row[a]) < 0.5;
      EXPECT_NEAR(inner / 20000, std::erf(M_SQRT1_2), 0.025) << a;
    }
    if (!has_means) return;
    own.run(fmt::format("fesfm_sample {} 0 1 mean u c_thermo_pe NULL NULL", model));
    EXPECT_NEAR(own.value("v_u"), 3, 4 * own.value("v_u_error"));
    EXPECT_LT(own.value("v_u_error"), 0.5);
  }
};

TEST_P(EachFormat, OpensAndGoesOn) {
  const char *job = GetParam().job;
  const std::string saved = fmt::format(SOURCE_DIR "/unittest/reference/springs.{}", job);
  const bool has_means = !contains(job, "many");
  expect_springs(saved + ".fesfm", has_means);
  write_file("c", read_file(saved + ".state"));
  lammps.run(
      fmt::format("variable job index {}\nvariable length index {}\nvariable seed index 2\n"
                  "include " SOURCE_DIR "/unittest/reference/in.springs",
                  job, GetParam().more));
  EXPECT_CONTAINS(lammps.log(),
                  std::string("going on from the saved job, after ") + GetParam().going_on);
  expect_springs("m", has_means);
}

INSTANTIATE_TEST_SUITE_P(Formats, EachFormat,
                         testing::Values(SavedSprings{"walkers", 1, "epoch 3", ONE_PERCENT},
                                         SavedSprings{"many", 1, "epoch 7", ONE_PERCENT},
                                         SavedSprings{"dynamics", 2000, "step 20000",
                                                      of_depth(0.1)}),
                         [](const auto &info) { return info.param.job; });

} // namespace
