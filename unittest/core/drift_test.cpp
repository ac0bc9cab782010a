#include "support/core.h"

extern "C" {
#include "drift/nets.h"
#include "drift/warmup.h"
#include "kernel/features.h"
#include "tuning/plan.h"
}

namespace {

void randomize(drift *d, double size) {
  std::mt19937 random(8);
  for (int i = 0; i < d->network.count; i++)
    d->network.parameters[i] = float(std::normal_distribution<double>(0, 0.2)(random));
  d->size = size;
}

// The parameter says whether the network sees distances, or coordinates.
class Drift : public testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    ASSERT_OK(toy.bind("dihedral 1 2 3 4 distance 1 3"));
    const int pinned[3] = {};
    d = drift_make(toy.cv, GetParam(), pinned, &memory);
    for (int k = 0; k < d.features.count; k++) d.features.scale[k] = 0.3;
    randomize(&d, 2);
    one = drift_work_make(&d, 1, 0, &memory);
    nets_work_init(&work, &d, &memory);
    for (nets_sample &sample : work.batch) sample = {toy.x.data(), slope.data(), 0.4, 0.25};
  }
  ~Drift() override { arena_free(&memory); }

  Numbers at(const double *x) {
    Numbers b(12);
    drift_evaluate(&d, &one, 1, x, 0.4, b.data());
    return b;
  }

  double loss(uint32_t seed) {
    random_stream stream = random_open(seed, RANDOM_WARMUP, 0, 0, 0);
    return nets_loss(&d, &work, &stream);
  }

  Toy toy{{0.1, 2.4, 0.6, 0, 0, 0.2, 2.6, -0.4, 0, 3.8, 1, 2.2},
          [](const double *) { return 0.0; }};
  Numbers slope = {1, -2, 0.5, 0, 1, 1, -1, 0.3, 2, 0.7, -1, 0};
  arena memory{};
  drift d{};
  drift_work one{};
  nets_work work{};
};

TEST_P(Drift, ResidualHasTheDivergenceOnAverage) {
  const Numbers b = at(toy.x.data());
  double expected = 0.25 + std::inner_product(b.begin(), b.end(), slope.begin(), 0.0);
  for (int i = 0; i < 12; i++)
    expected -= slope_of([&](const double *x) { return at(x)[i]; }, toy.x, 0.01)[i];
  Mean residual;
  for (uint32_t seed = 0; seed < 100; seed++) {
    loss(seed);
    for (const auto &pair : work.residuals) residual.add((pair[0] + pair[1]) / 2);
  }
  EXPECT_NEAR(residual.value(), expected, 4 * residual.error() + 1e-3);
  EXPECT_GT(std::abs(expected - 0.25), 40 * residual.error());
}

TEST_P(Drift, LossGradientMatchesFiniteDifferences) {
  std::vector<float> gradient(d.network.count);
  loss(1);
  mlp_backward(&d.network, &work.points.pass, gradient.data());
  for (int i = d.network.count - 2; i >= 0; i -= 61) {
    const float start = d.network.parameters[i];
    const Energy changed = [&](const double *value) {
      d.network.parameters[i] = float(*value);
      return loss(1);
    };
    EXPECT_NEAR(gradient[i], slope_of(changed, {start}, 0.02)[0],
                2e-4 + 5e-3 * std::abs(gradient[i]))
        << i;
    d.network.parameters[i] = start;
  }
}

TEST_P(Drift, TurnsWithTheAtomsOnlyIfItSeesDistances) {
  const auto turned = [](Numbers v) {
    for (int i = 0; i < 12; i += 3) std::rotate(&v[i], &v[i + 1], &v[i] + 3);
    return v;
  };
  const Numbers first = turned(at(toy.x.data())), second = at(turned(toy.x).data());
  double gap = 0;
  for (int i = 0; i < 12; i++) gap = std::max(gap, std::abs(first[i] - second[i]));
  EXPECT_EQ(gap < 1e-5, GetParam() == 1) << gap;
}

// The walkers get it from a kernel body, and NETS-P and the training from batches of rows.
TEST_P(Drift, IsTheSameInTheKernel) {
  const drift_layout packed = drift_pack(&d, &memory);
  const k_cell cell = k_cell_of(&toy.box);
  Numbers room(k_drift_workspace(&packed)), b(12);
  const k_layers layers = k_layers_at(&packed.network, &room[d.features.count]);
  k_cv_point points[2];
  double chain[4];
  k_cv_evaluate(&toy.cv->layout, &cell, toy.x.data(), toy.cv->gradient, points);
  const double s[2] = {points[0].s, points[1].s};
  k_features(&packed.features, 4, toy.x.data(), s, 0.4, chain, layers.a);
  k_network(&packed.network, layers, room.data());
  k_features_pull(&packed.features, &toy.cv->layout, 4, toy.x.data(), toy.cv->gradient, chain,
                  packed.size, room.data(), b.data());
  for (int i = 0; i < 12; i++) EXPECT_NEAR(b[i], at(toy.x.data())[i], 1e-5);
}

INSTANTIATE_TEST_SUITE_P(Features, Drift, testing::Values(0, 1));

// A random drift, four stages, and a diffusion step of half the limit of stability.
TEST(Transport, MeanWeightIsTheRatioOfPartitionFunctionsForAnyDrift) {
  Toy toy({0, 0, 0}, [](const double *x) {
    return spring(1, x[0], 0.5) + spring(1, x[1], 0) + spring(1, x[2], 0);
  });
  toy.options.walkers = 16;

  ASSERT_OK(toy.prepare("position 1 x", "gaussian 1"));
  const double unit = toy.target.system->unit;
  stage_statistics seen[2] = {{0, 1, 0, 0, 0.5, {{-20 / unit}, {20 / unit}}},
                              {1, 1, 0, 0, 0.5, {{-20 / unit}, {20 / unit}}}};
  const path_statistics path = {2, seen};
  const plan_setting setting = {
      .prior = &drawn_traits, .dims = 1, .asked_stages = 4, .inner_steps = 1};
  protocol_plan plan = plan_protocol(&setting, &path);
  plan.short_move = plan.long_move = 2;
  bias_plan biases[MAX_WINDOWS];
  for (int k = 0; k < plan.windows; k++) biases[k] = plan_bias(&setting, &path, &plan, k);
  protocol *p = nullptr;
  ASSERT_OK(protocol_create(&toy.walkers, &plan, biases, nullptr, nullptr, &p));
  warmup w{};
  ASSERT_OK(warmup_init(&w, p, &toy.walkers, 1));
  randomize(w.drifts, 1);
  std::fill_n(w.spreading, 5, -0.3);
  Mean z;
  for (uint32_t epoch = 0; epoch < 2000; epoch++) {
    ASSERT_OK(warmup_anneal(&w, epoch, {.rollout = 1}));
    for (int i = 0; i < 16; i++) z.add(std::exp(toy.walkers.states[i].log_z));
  }
  EXPECT_NEAR(z.value(), std::pow(2, -1.5), 4 * z.error());
  EXPECT_LT(z.error(), 0.02 * z.value());
  warmup_free(&w);
  protocol_free(p);
}

} // namespace
