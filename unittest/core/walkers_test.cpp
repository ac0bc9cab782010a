#include "support/core.h"

namespace {

// One atom, from a unit Gaussian to one of stiffness 6 that is off centre.
class Annealing : public testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    toy.options.walkers = 16 * GetParam();
    ASSERT_OK(toy.prepare("position 1 x", "gaussian 1"));
  }
  Toy toy{{0, 0, 0}, [](const double *x) {
            return spring(3, x[0], 0.7) + spring(3, x[1], 0) + spring(3, x[2], 0);
          }};
};

// Three stages, with steps at nine tenths of the limit of stability. One walker is never resampled.
TEST_P(Annealing, MeanWeightIsTheRatioOfPartitionFunctionsAtACoarseStep) {
  Mean z, moment, acceptance;
  const ensemble &c = toy.walkers;
  for (int epoch = 0; epoch < 60000 / (c.blocks * c.size); epoch++) {
    ASSERT_OK(toy.run({}, [&](const thread_batch *s) {
      batch_start(s, epoch);
      for (const double t : {0.0, 0.2, 0.5, 1.0}) {
        const move_stage stage = {t, 0,     1.8 / std::sqrt(1 + 5 * t) / toy.target.system->unit,
                                  2, t > 0, {nullptr, nullptr},
                                  -1};
        batch_move(s, &stage, 0);
      }
    }));
    for (int i = 0; i < c.blocks; i++) {
      const monitored_walkers &group = c.monitored[i];
      double sum = 0;
      for (int w = 0; w < c.size; w++)
        sum += std::exp(group.walkers[w].log_weight) *
               (std::pow(toy.target.system->unit * group.x[3 * w] - 0.7, 2) - 1 / 6.0);
      z.add(std::exp(c.states[i].log_z));
      moment.add(sum / c.size);
      acceptance.add(group.walkers[0].acceptance);
    }
  }
  EXPECT_LT(acceptance.value(), 0.8); // or the step would not be coarse
  EXPECT_NEAR(z.value(), std::pow(6, -1.5), 4 * z.error());
  EXPECT_LT(z.error(), 0.01 * z.value());
  EXPECT_NEAR(moment.value(), 0, 4 * moment.error());
}

// Samples come from every other step of each trajectory, and from a stage short of their own time.
TEST_P(Annealing, RecordsAreExactAtACoarseStep) {
  SCRATCH(memory);
  const double unit = toy.target.system->unit;
  const cv_range range = {{-5 / unit}, {5 / unit}};
  const cv_grid grid = grid_make(toy.target.cv->transforms, 1, &range, 200);
  const cv_field flat = field_make(&grid, &memory);
  accumulator accumulators[1][MAX_POPULATIONS];
  for (accumulator &samples : accumulators[0]) samples = accumulator_make(&grid, 1, &memory);
  Mean z, spread;
  const double stiffness = 1 + 5 * 0.3, centre = 0.3 * 6 * 0.7 / stiffness;
  for (int epoch = 0; epoch < 30000 / (16 * GetParam()); epoch++) {
    ASSERT_OK(toy.run({1, &flat, accumulators}, [&](const thread_batch *s) {
      batch_start(s, epoch);
      for (const double t : {0.0, 0.2}) {
        const move_stage stage = {t,   0, 1.1 / unit, 6, t > 0, {&flat, nullptr}, t > 0 ? 0 : -1,
                                  0.3, 0, HUGE_VAL};
        batch_move(s, &stage, 0);
      }
    }));
    for (accumulator &samples : accumulators[0]) {
      double weight = 0, squares = 0;
      for (int cell = 0; cell < 200; cell++) {
        double s[3];
        grid_centre(&grid, cell, s);
        const double w =
            accumulator_cell(&samples, cell)[0] * std::exp(samples.scale) / samples.visits;
        weight += w;
        squares += w * (std::pow(unit * s[0] - centre, 2) - 1 / stiffness);
      }
      z.add(weight);
      spread.add(squares);
      accumulator_clear(&samples);
    }
  }
  const double offset = 0.3 * 3 * 0.49 - stiffness * centre * centre / 2;
  EXPECT_NEAR(z.value(), std::pow(stiffness, -1.5) * std::exp(-offset), 4 * z.error());
  EXPECT_NEAR(spread.value(), 0, 4 * spread.error());
}

INSTANTIATE_TEST_SUITE_P(Walkers, Annealing, testing::Values(1, 8));

TEST(WeightTruncation, CutsAnOutlierAndKeepsCountOfIt) {
  SCRATCH(memory);
  const communicator alone = {{}, 0, 1, 1};
  truncation c = truncation_make(1, 16, &memory);
  truncation_update(&c, &alone); // 16 populations of weight 1
  EXPECT_DOUBLE_EQ(truncation_limit(&c, 0), std::log(4));
  c.log_z[0] = std::log(1000);
  truncation_update(&c, &alone);
  EXPECT_NEAR(truncation_share(&c), (1000.0 - 4) / (1000 + 31), 1e-12);
}

} // namespace
