// The parts of the estimate from dynamics, on made-up samples and statistics.
#include <random>

#include "support/core.h"

extern "C" {
#include "dynamics/passes.h"
#include "estimate/bias.h"
}

namespace {

const cv_transform OPEN_AXIS = {.scale = 1, .low = -HUGE_VAL, .high = HUGE_VAL};

class Samples : public testing::Test {
 protected:
  ~Samples() override { arena_free(&h.memory); }

  void start(int dims, const double *s) {
    const cv_transform transforms[] = {OPEN_AXIS, OPEN_AXIS};
    const cv_range limits = {{-HUGE_VAL, -HUGE_VAL}, {HUGE_VAL, HUGE_VAL}};
    const double resolution[] = {1e-4, 1e-3};
    ASSERT_EQ(histogram_init(&h, dims, 1), FESFM_OK);
    histogram_place(&h, transforms, &limits, resolution, s);
  }
  void add(const sample &one) {
    ASSERT_EQ(histogram_add(&h, 0, &one), FESFM_OK);
    histogram_turn(&h);
  }

  histogram h{};
  std::mt19937 chance{5};
  std::normal_distribution<double> normal;
};

TEST(Spline, ReproducesAProductOfLinesWithItsGradient) {
  const cv_grid box = {2, {1, 1, 1}, {0, 0, 0}, {-1, 2, 0}, {3, 0.5, 1}};
  const int sizes[] = {7, 5};
  const auto f = std::make_unique<spline>();
  f->basis = spline_basis_make(&box, sizes);
  for (int j = 0; j < 35; j++) {
    double s[FESFM_MAX_CVS];
    grid_centre(&f->basis.coefficients, j, s);
    f->coefficients[j] = s[0] * s[1];
  }
  double slope[2];
  EXPECT_NEAR(spline_value(f.get(), Numbers{0.37, 2.41}.data(), slope), 0.37 * 2.41, 1e-12);
  EXPECT_NEAR(slope[0], 2.41, 1e-12);
  EXPECT_NEAR(slope[1], 0.37, 1e-12);
  EXPECT_NEAR(spline_value(f.get(), Numbers{9, 2.1}.data(), slope), 2 * 2.1, 1e-12);
  EXPECT_EQ(slope[0], 0);
}

// Velocity Verlet is stable while the curvature times the square of the pace is under 4.
TEST_F(Samples, TooFewToTrustGiveABiasThatTheIntegratorCanFollow) {
  const double pace = 0.02;
  start(1, Numbers{0}.data());
  for (int k = 0; k < 50; k++) {
    sample one = {{4 * pace * std::sin(0.3 * k)}, {}};
    one.slopes[BY_FORCE][0] = 3 * normal(chance) / pace;
    add(one);
  }
  const auto stiffness = [&](double known_pace) {
    const auto b = std::make_unique<bias>();
    b->target = {100, 0, 1};
    b->walls = {{{-HUGE_VAL}, {HUGE_VAL}}, {1}};
    fit_plan plan{};
    plan.knots = 16;
    plan.pace[0] = known_pace;
    plan.noise[0] = 1 / (5 * pace * pace);
    plan.shares[BY_FORCE] = 1;
    EXPECT_EQ(bias_renew(b.get(), &h, &plan, &OPEN_AXIS), FESFM_OK);
    double most = 0, below = 0, above = 0;
    for (int k = -40; k < 40; k++) {
      bias_energy(b.get(), 1, Numbers{0.1 * k * pace}.data(), &below);
      bias_energy(b.get(), 1, Numbers{0.1 * (k + 1) * pace}.data(), &above);
      most = std::max(most, std::abs(above - below) * 10 * pace);
    }
    return most;
  };
  EXPECT_LT(stiffness(pace), 4);
  EXPECT_GT(stiffness(pace / 100), 4); // on knots as close as the samples allow
}

// Hat functions sum to 1 and reproduce lines, however often the nodes have moved.
TEST_F(Samples, KeepTheirMomentsWhenTheHistogramGrows) {
  double sum = 0, moment = 0, squares = 0;
  start(2, Numbers{3, 0}.data());
  for (int k = 0; k < 2000; k++) {
    sample one = {{3 + 1e-3 * k * normal(chance), 1e-2 * k}, {}};
    one.slopes[BY_FORCE][1] = normal(chance);
    add(one);
    sum += one.s[0];
    squares += one.s[0] * one.s[0];
    moment += one.s[1] * one.slopes[BY_FORCE][1];
  }
  double count = 0, score = 0;
  for (int node = 0; node < grid_size(&h.grid); node++) {
    double s[FESFM_MAX_CVS];
    grid_centre(&h.grid, node, s);
    for (const double *block : h.blocks) {
      const double *record = block + node * h.width;
      count += record[0];
      sum -= s[0] * record[0];
      moment -= s[1] * record[node_offset(2, BY_FORCE) + 1];
      score += s[0] * record[node_offset(2, BY_SCORE)];
    }
    const double *total = h.totals + node * h.total_width;
    squares -= s[0] * (s[0] * total[0] + total[h.width]);
  }
  EXPECT_NEAR(count, 2000, 1e-8);
  EXPECT_NEAR(score, 2000, 1e-6);
  for (const double rest : {sum, moment, squares}) EXPECT_NEAR(rest, 0, 1e-4);
  for (int b = 0; b + 1 < BLOCKS; b++)
    EXPECT_NEAR(std::log(h.notes[b].samples / 2000 * BLOCKS), 0, std::log(2.5));
}

// The samples are of G = s^2 / 2, and the mean forces are off by 0.3.
TEST_F(Samples, OverruleAnEstimatorThatIsWrong) {
  start(1, Numbers{0}.data());
  for (int k = 0; k < 100000; k++) {
    const double s = normal(chance);
    add({{s}, {{0}, {s + normal(chance)}, {s + 0.3}}});
  }
  fit_plan plan = {.knots = 16, .shares = {1}, .noise = {1}, .pace = {0.01}};
  surface f = {.dims = 1, .transforms = {OPEN_AXIS}, .height = 3};
  assessment found;
  ASSERT_EQ(assess(&h, {7, 1, 0}, &plan, &f, &found), FESFM_OK);
  EXPECT_EQ(found.contradictions, 1 << BY_FORCE);
  EXPECT_EQ(plan.shares[BY_FORCE], 0);
  Mean gap;
  for (int k = -24; k <= 24; k++)
    gap.add(field_value(&f.windows->field, Numbers{k / 10.0}.data(), nullptr) - k * k / 200.0);
  EXPECT_LT(gap.deviation(), 4 * found.error);
  EXPECT_LT(found.error, 0.02);
  arena_free(&f.memory);
}

TEST_F(Samples, GetMoreKnotsForANarrowWell) {
  start(1, Numbers{0}.data());
  const auto exact = [](double s) { return -3 * std::exp(-s * s / 0.002); };
  for (int k = 0; k < 20000; k++) {
    const double s = std::uniform_real_distribution<>(-1, 1)(chance);
    add({{s}, {{0}, {0}, {-exact(s) * s / 0.001 + normal(chance)}}});
  }
  fit_plan plan = {.knots = 16, .shares = {0, 0, 1}, .noise = {1}, .pace = {0.01}};
  surface f = {.dims = 1, .transforms = {OPEN_AXIS}, .height = 100};
  assessment found;
  ASSERT_EQ(assess(&h, {1 << BY_FORCE | 1 << BY_SCORE, 0, 0}, &plan, &f, &found), FESFM_OK);
  Mean gap;
  for (int k = -90; k <= 90; k++)
    gap.add(field_value(&f.windows->field, Numbers{k / 100.0}.data(), nullptr) - exact(k / 100.0));
  EXPECT_GT(plan.knots, 64);
  EXPECT_LT(gap.deviation(), 4 * found.error);
  EXPECT_LT(found.error, 0.02);
  arena_free(&f.memory);
}

TEST(Passes, CountOnlyWholeCrossings) {
  pass_counter line{}, ring{};
  int crossings = 0, turns = 0;
  for (const double s : {0.5, 0.05, 0.7, 0.1, 0.9, 0.3, 5.0, 0.1, -7.0, 0.7})
    crossings += pass_counter_step(&line, s, 0, 1, 0, 0.8);
  for (int k = 0; k <= 35; k++)
    turns += pass_counter_step(&ring, std::fmod(0.101 * k, 1), 0, 1, 1, 0.8);
  EXPECT_EQ(crossings, 2);
  EXPECT_EQ(turns, 3);
}

} // namespace
