#include "support/core.h"

extern "C" {
#include "flow/loss.h"
}

namespace {

// A flow over a periodic and a radial axis, with every parameter random.
class Flow : public testing::Test {
 protected:
  void SetUp() override {
    const cv_transform transforms[2] = {{"", "", 0, 1, 0, JACOBIAN_FLAT, 1, -M_PI, M_PI, 0},
                                        {"", "", 0, 1, 0, JACOBIAN_SPHERE, 0, 0, HUGE_VAL, 0}};
    f = flow_make(2, transforms, &memory);
    f.axes[0] = {-M_PI, M_PI, 0, 1};
    f.axes[1] = {1, 3, 2, 0.6};
    for (mlp &net : f.networks)
      for (int i = 0; i < net.count; i++) net.parameters[i] = float(0.2 * normal(random));
    loss_work_init(&work, &f, &memory);
    for (int i = 0; i < LOSS_BATCH; i++) {
      const double r = 1.2 + 1.6 * i / LOSS_BATCH;
      points[i] = {{normal(random), r},
                   0.01 * (i % 100),
                   {normal(random), normal(random)},
                   normal(random),
                   {0, 2 / r}};
      work.batch[i] = &points[i];
    }
  }
  ~Flow() override { arena_free(&memory); }

  double output(int network, const double *s, double progress, int axis) {
    const mlp_pass pass =
        mlp_pass_make(&f.networks[network], 1, 0, backend_double.logistic, &memory);
    if (network == FLOW_C) pass.activations[0][0] = float(3 * progress - 1.5);
    else flow_input(&f, s, progress, &pass, 0);
    double slope = 0;
    return mlp_forward(&f.networks[network], &pass)[axis] *
           (network == FLOW_U ? flow_envelope(&f, axis, s[axis], &slope) : 1);
  }

  std::mt19937 random{5};
  std::normal_distribution<double> normal;
  arena memory{};
  flow f{};
  loss_work work{};
  training_point points[LOSS_BATCH] = {};
};

TEST_F(Flow, ResidualIsThatOfTheTransportEquation) {
  loss_evaluate(&f, &work);
  for (int i = 0; i < LOSS_BATCH; i += 9) {
    const training_point &p = points[i];
    double expected = p.rate + output(FLOW_C, p.s, p.progress, 0);
    for (int a = 0; a < 2; a++) {
      const Energy u = [&](const double *s) { return output(FLOW_U, s, p.progress, a); };
      expected +=
          u(p.s) * (output(FLOW_V, p.s, p.progress, a) / f.axes[a].width - p.jacobian_slope[a]) -
          slope_of(u, {p.s[0], p.s[1]}, 3e-3)[a];
    }
    EXPECT_NEAR(work.residual[i], expected, 2e-3) << i;
  }
}

TEST_F(Flow, LossGradientMatchesFiniteDifferences) {
  for (int k = 0; k < FLOW_NETWORKS; k++) {
    mlp &net = f.networks[k];
    std::vector<float> gradient(net.count);
    loss_evaluate(&f, &work);
    mlp_backward(&net, &work.passes[k], gradient.data());
    for (int i = net.count - 1; i >= 0; i -= 1 + net.count / 150) {
      const float start = net.parameters[i];
      const Energy loss = [&](const double *value) {
        net.parameters[i] = float(*value);
        const losses now = loss_evaluate(&f, &work);
        return k == FLOW_V ? now.mean_force : now.transport;
      };
      EXPECT_NEAR(gradient[i], slope_of(loss, {start}, 0.01)[0],
                  1e-4 + 2e-3 * std::abs(gradient[i]))
          << k << " " << i;
      net.parameters[i] = start;
    }
  }
}

TEST_F(Flow, RungeKuttaAgreesWithManyEulerSteps) {
  Numbers fast = {0.3, 2.1}, slow = fast;
  ASSERT_OK(flow_carry(&f, 0.8, 8, 1, fast.data()));
  for (int step = 0; step < 2000; step++) {
    const Numbers s = slow;
    for (int a = 0; a < 2; a++) slow[a] += 0.0004 * output(FLOW_U, s.data(), 0.0004 * step, a);
  }
  EXPECT_GT(std::hypot(slow[0] - 0.3, slow[1] - 2.1), 0.02);
  for (int a = 0; a < 2; a++) EXPECT_NEAR(fast[a], slow[a], 3e-4);
}

TEST(Logistic, IsRightOnEveryBackEnd) {
  std::vector<float> z(37), out(38, -1);
  for (int i = 0; i < 37; i++) z[i] = 0.02F * float(std::pow(i - 18, 3));
  for (int rank = 0; backend_vector(rank); rank++) {
    backend_vector(rank)->logistic(37, z.data(), out.data());
    for (int i = 0; i < 37; i++) EXPECT_NEAR(out[i], 1 / (1 + std::exp(-double(z[i]))), 3e-7);
    EXPECT_EQ(out[37], -1);
  }
}

} // namespace
