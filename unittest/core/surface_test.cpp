#include "support/core.h"

extern "C" {
#include "estimate/window_fit.h"
#include "surface/accuracy.h"
#include "surface/basins.h"
}

namespace {

const cv_transform CIRCLE = {"angle", "radians", 0, 1, 0, JACOBIAN_FLAT, 1, -M_PI, M_PI, 0};
const cv_transform TRANSFORMS[3] = {CIRCLE, CIRCLE, CIRCLE};

class Field : public testing::TestWithParam<int> {};

TEST_P(Field, InterpolatesAndHasTheGradientOfItsValues) {
  SCRATCH(memory);
  const int dims = GetParam();
  const Energy exact = [dims](const double *s) {
    return std::sin(s[0] + 1) * (dims > 1 ? std::cos(s[1]) : 1) +
           (dims > 2 ? std::sin(s[2] - s[0]) : 0);
  };
  const cv_range any{};
  const cv_grid grid = grid_make(TRANSFORMS, dims, &any, 32);
  cv_field field = field_make(&grid, &memory);
  std::vector<float> values(grid_size(&grid));
  Numbers s(3), gradient(3);
  for (int cell = 0; cell < grid_size(&grid); cell++) {
    grid_centre(&grid, cell, s.data());
    values[cell] = float(exact(s.data()));
  }
  field_set(&field, values.data());
  std::mt19937 random(2);
  for (int trial = 0; trial < 100; trial++) {
    for (double &value : s) value = std::uniform_real_distribution<double>(-7, 7)(random);
    EXPECT_NEAR(field_value(&field, s.data(), gradient.data()), exact(s.data()), 5e-4);
    const Numbers expected =
        slope_of([&](const double *at) { return field_value(&field, at, nullptr); }, s, 1e-6);
    for (int a = 0; a < dims; a++) EXPECT_NEAR(gradient[a], expected[a], 1e-6);
  }
}

INSTANTIATE_TEST_SUITE_P(Dimensions, Field, testing::Values(1, 2, 3));

// Independent samples on a circle, with noisy forces.
class Estimate : public testing::Test {
 protected:
  ~Estimate() override { arena_free(&known.memory); }

  static double exact(double s) { return 1.5 * std::cos(2 * s) + 0.5 * std::sin(s); }

  // `false_slope` is added to the force, and there are no samples within `gap` of the barriers.
  // The first population is `heavy` times as heavy as the others.
  void estimate(unsigned seed, double false_slope = 0, double gap = 0, double heavy = 1) {
    arena_free(&known.memory);
    known.dims = known.count = 1;
    known.populations = 16;
    known.transforms[0] = CIRCLE;
    const cv_range any{};
    const cv_grid grid = grid_make(TRANSFORMS, 1, &any, 128);
    cv_field flat = field_make(&grid, &known.memory);
    std::vector<float> bias(128);
    for (int cell = 0; cell < 128; cell++)
      bias[cell] = float(tilt * std::cos(M_PI * ((cell + 0.5) / 64 - 1)));
    field_set(&flat, bias.data());
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> uniform;
    accumulator samples[16];
    for (accumulator &t : samples) {
      t = accumulator_make(&grid, 1, &known.memory);
      t.scale = &t == samples ? std::log(heavy) : 0;
      for (t.visits = 0; t.visits < visits;) {
        const double s = M_PI * (2 * uniform(random) - 1), place = (s + M_PI) / grid.step[0];
        if (uniform(random) > std::exp(-exact(s) - tilt * std::cos(s) - std::abs(tilt) - 2))
          continue;
        t.visits++;
        if (std::abs(std::sin(s)) < gap) continue;
        double *sums = accumulator_cell(&t, int(place));
        sums[0]++;
        sums[ACCUMULATOR_FORCE] +=
            grid.step[0] * (-3 * std::sin(2 * s) + (0.5 + false_slope) * std::cos(s) -
                            tilt * std::sin(s) + 3 * std::normal_distribution<double>()(random));
        sums[ACCUMULATOR_OFFSET] += place - std::floor(place) - 0.5;
      }
    }
    accumulator_cell(samples, 40)[ACCUMULATOR_FORCE] += wild_force;
    for (int p = 0; p < spiked; p++) {
      accumulator_cell(&samples[p], 32)[0] += 1600.0 / spiked;
      accumulator_cell(&samples[p], 32)[ACCUMULATOR_OFFSET] += 0.45 * 1600 / spiked;
    }
    known.windows[0] = window_make(&grid, 16, &known.memory);
    quality = {};
    ASSERT_OK(window_estimate({samples, 16, 1, &flat, kept}, TRANSFORMS, WINDOW_COMPARED, &quality,
                              known.windows));
    ASSERT_OK(table_make(&known, 1, 64, &known.memory, &result));
  }

  double true_error() const {
    Mean gap;
    for (int i = 0; i < 64; i++)
      if (!std::isnan(result.value[i]))
        gap.add(result.value[i] - exact(M_PI * ((i + 0.5) / 32 - 1)));
    return gap.deviation();
  }

  double visits = 2000; // of each population
  double tilt = 0; // the samples have a bias of this many times cos s
  const window_fes *kept = nullptr;
  double wild_force = 0; // of one sample
  int spiked = 0; // populations that share 1600 more samples near one end of a cell
  surface known{};
  window_quality quality{};
  table result{};
};

TEST_F(Estimate, StatesItsTrueError) {
  Mean actual, stated;
  for (unsigned seed = 0; seed < 60; seed++) {
    estimate(seed);
    EXPECT_EQ(quality.disagreement, 0);
    actual.add(std::pow(true_error(), 2));
    stated.add(std::pow(result.rms_error, 2));
  }
  EXPECT_NEAR(actual.value(), stated.value(), 4 * std::hypot(actual.error(), stated.error()));
}

// Each bias leaves one half of the circle with few samples.
TEST_F(Estimate, JoinsSamplesFromUnderAnotherBiasAndStatesTheirTrueError) {
  Mean actual, stated, alone;
  for (unsigned seed = 0; seed < 40; seed++) {
    kept = nullptr;
    tilt = 1.5;
    estimate(seed);
    alone.add(std::pow(result.rms_error, 2));
    surface first = std::exchange(known, {});
    kept = first.windows;
    tilt = -1.5;
    estimate(100 + seed);
    EXPECT_NEAR(window_samples_sum(known.windows), 2 * 16 * visits,
                128); // a skipped cell gets a part of one
    actual.add(std::pow(true_error(), 2));
    stated.add(std::pow(result.rms_error, 2));
    arena_free(&first.memory);
  }
  EXPECT_NEAR(actual.value(), stated.value(), 4 * std::hypot(actual.error(), stated.error()));
  EXPECT_LT(actual.value(), alone.value() / 2);
}

TEST_F(Estimate, IntegratesAcrossCellsThatTheSamplesSkip) {
  visits = 40;
  estimate(1);
  EXPECT_EQ(std::count(known.windows->coverage, known.windows->coverage + 128, COVERAGE_NONE), 0);
  EXPECT_LT(true_error(), 4 * result.rms_error);
}

// Two wells have two passes between them, of which the lower counts.
TEST_F(Estimate, FindsThePassBetweenTwoBasinsAndItsError) {
  visits = 50000;
  estimate(1);
  double passes[MAX_BASINS][FESFM_MAX_CVS];
  int count = 0;
  accuracy errors{};
  ASSERT_OK(basins_find_passes(&known, passes, &count));
  ASSERT_EQ(count, 1);
  EXPECT_NEAR(std::sin(passes[0][0]), 0, 0.2);
  ASSERT_OK(accuracy_of(&known, &result, &errors));
  EXPECT_GT(errors.pass, 0.2 * errors.low);
  EXPECT_LT(errors.pass, 5 * errors.low);
}

TEST(OpenField, IsExactForAParabolaUpToItsEndsAndFlatBeyond) {
  SCRATCH(memory);
  const cv_grid grid = {2, {8, 6, 1}, {}, {0, 0, 0}, {1, 1, 1}};
  const auto exact = [](const double *s) {
    return s[0] * s[0] - 3 * s[0] * s[1] + 2 * s[1] * s[1];
  };
  cv_field field = field_make(&grid, &memory);
  float values[48];
  double s[FESFM_MAX_CVS], slope[FESFM_MAX_CVS];
  for (int cell = 0; cell < 48; cell++) {
    grid_centre(&grid, cell, s);
    values[cell] = float(exact(s));
  }
  field_set(&field, values);
  for (const Numbers &at : Rows{{0.01, 0.2}, {7.9, 0.1}, {8, 6}})
    EXPECT_NEAR(field_value(&field, at.data(), nullptr), exact(at.data()), 1e-4);
  EXPECT_NEAR(field_value(&field, Numbers{9, 3}.data(), slope), 64 - 72 + 18, 1e-4);
  EXPECT_EQ(slope[0], 0);
  EXPECT_NEAR(slope[1], -24 + 12, 1e-4);
}

TEST_F(Estimate, NoticesForcesThatContradictTheWeights) {
  estimate(1, 0.6);
  EXPECT_GT(quality.disagreement, 0.1);
}

TEST_F(Estimate, KeepsTheEvidenceOfManyBesideAHeavyPopulationButNotBesideACrushingOne) {
  estimate(1, 0, 0, 30);
  for (int i = 0; i < 64; i++) EXPECT_FALSE(std::isnan(result.value[i]));
  EXPECT_LT(true_error(), 4 * result.rms_error);
  EXPECT_LT(quality.populations, 3);
  estimate(1, 0, 0, 3000);
  EXPECT_GT(quality.weak_mass, 0.99);
}

TEST_F(Estimate, IsNotMovedByOneWildForce) {
  for (const double force : {1e3, -1e5, 1e20}) {
    wild_force = force;
    estimate(1);
    EXPECT_LT(true_error(), 4 * result.rms_error) << force;
    EXPECT_LT(result.rms_error, 0.1) << force;
  }
}

TEST_F(Estimate, TellsASpikeWithinACellFromAStuckWalker) {
  spiked = 16;
  estimate(1);
  const double of_all = quality.resolution;
  spiked = 1;
  estimate(1);
  EXPECT_GT(of_all, 0.1);
  EXPECT_LT(quality.resolution, 0.03);
}

TEST_F(Estimate, JoinsWellsByTheirWeightsAndDoesNotGuessBetweenThem) {
  estimate(1, 0, 0.4);
  EXPECT_LT(true_error(), 4 * result.rms_error);
  EXPECT_TRUE(std::isnan(result.value[0]) && std::isnan(result.value[32]));
  basin basins[MAX_BASINS];
  int count = 0;
  ASSERT_OK(basins_find(&known, basins, &count));
  ASSERT_EQ(count, 2);
  const Curve density = [](double s) {
    return std::abs(std::sin(s)) < 0.4 ? 0 : std::exp(-exact(s));
  };
  EXPECT_NEAR(basins[1].free_energy,
              std::log(integrate(density, -M_PI, 0) / integrate(density, 0, M_PI)),
              4 * basins[1].error);
  EXPECT_NEAR(basins[0].bottom[0], -M_PI / 2, 0.15);
}

} // namespace
