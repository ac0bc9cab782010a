#include "support/core.h"

namespace {

struct Case {
  const char *name, *prior;
  int dimension;
  Numbers start;
  std::vector<int> fixed;
  Energy energy;
  int zero_modes;
};

double all_pairs(const double *x, int atoms) {
  double sum = 0;
  for (int i = 0; i < atoms; i++)
    for (int j = 0; j < i; j++) sum += spring(8 + 3 * i, distance(x, i, j), 1.5 + 0.1 * (i + j));
  return sum;
}

// The bend is stiff, and the ends pull the middle atom onto their line.
double straight(const double *x) {
  double bend = 0;
  for (int a = 0; a < 3; a++) bend += spring(10, x[a] + x[6 + a], 2 * x[3 + a]);
  return bend + spring(20, distance(x, 0, 2), 3);
}

const Numbers FOUR = {0, 0, 0, 1.5, 0.1, 0, 0.6, 1.4, 0, 0.7, 0.5, 1.3},
              THREE = {0, 0, 0, 1.5, 0.1, 0, 0.6, 1.4, 0};
const Energy TETRAHEDRON = [](const double *x) { return all_pairs(x, 4); },
             TRIANGLE = [](const double *x) { return all_pairs(x, 3); };

const Case CASES[] = {
    {"Solid", "hessian", 3, FOUR, {}, TETRAHEDRON, 6},
    {"Mirrored", "hessian mirror yes", 3, FOUR, {}, TETRAHEDRON, 6},
    {"FromASaddle", "hessian", 3, {0, 0, 0, 1.5, 0, 0, 0, 1.5, 0, 1.5, 1.5, 0}, {}, TETRAHEDRON, 6},
    {"Flat", "hessian", 3, THREE, {}, TRIANGLE, 6},
    {"Plane", "hessian", 2, THREE, {}, TRIANGLE, 3},
    {"PlaneMirrored", "hessian mirror yes", 2, THREE, {}, TRIANGLE, 3},
    {"Diatomic",
     "hessian",
     3,
     {0, 0, 0, 1, 1, 0.5},
     {},
     [](const double *x) { return all_pairs(x, 2); },
     5},
    {"Linear", "hessian", 3, {0, 0, 0, 1, 1, 0.2, 2, 1.7, 1}, {}, straight, 5},
    {"OnePinned", "hessian", 3, FOUR, {1}, TETRAHEDRON, 3},
    {"TwoPinned", "hessian", 3, FOUR, {1, 2}, TETRAHEDRON, 1},
    {"ThreePinned", "hessian", 3, FOUR, {1, 2, 3}, TETRAHEDRON, 0},
    {"OnASurface",
     "hessian",
     3,
     THREE,
     {},
     [](const double *x) {
       return all_pairs(x, 3) + spring(9, x[2], 0) + spring(9, x[5], 0.2) + spring(9, x[8], 0);
     },
     3},
    {"Gaussian", "gaussian 0.3", 3, FOUR, {}, TETRAHEDRON, 3},
    {"GaussianWithMean", "gaussian 0.3 mean 1 -1", 2, THREE, {1, 2}, TRIANGLE, 0},
};

class EachPrior : public testing::TestWithParam<Case> {
 protected:
  void SetUp() override {
    toy.box.dimension = GetParam().dimension;
    toy.fixed = GetParam().fixed;
    toy.options.log = [](void *, const char *line) { last_line = line; };
    ASSERT_OK(toy.prepare("distance 1 2", GetParam().prior));
  }

  double energy(const double *x, double *gradient) const {
    const move_plan &plan = toy.plan;
    const k_cell cell = k_cell_of(&plan.box);
    Numbers work(toy.x.size());
    double volume = 0;
    if (plan.prior.form == PRIOR_GAUSSIAN) return k_prior_gaussian(&plan.prior, &cell, x, gradient);
    return k_prior_hessian(&plan.prior, plan.pinned, &cell, x, gradient, work.data(), &volume);
  }

  double draw(uint32_t index, Numbers &x) const {
    Numbers work(backend_double.workspace(&toy.plan) / sizeof(double));
    walker drawn{};
    x.resize(toy.x.size());
    backend_double.draw(&toy.plan, {3, index, 0, 0}, 1, x.data(), &drawn, work.data());
    return std::exp(drawn.log_weight);
  }

  Toy toy{GetParam().start, GetParam().energy};
  static inline std::string last_line;
};

TEST_P(EachPrior, GradientMatchesFiniteDifferences) {
  Numbers x, unused(toy.x.size());
  for (uint32_t k = 0; k < 10; k++) {
    draw(k, x);
    Numbers gradient(x.size());
    energy(x.data(), gradient.data());
    const Numbers expected =
        slope_of([&](const double *at) { return energy(at, unused.data()); }, x, 1e-4);
    for (size_t i = 0; i < x.size(); i++)
      EXPECT_NEAR(gradient[i], toy.plan.mobile[i] * expected[i], 2e-5) << k << " " << i;
  }
}

// Under exp(-U0), the mean of (x - pivot) . grad U0 is the number of free coordinates, rotations
// included. Without the volume of the orbit in the weights it falls short by the number of those.
TEST_P(EachPrior, DrawsFollowTheDensity) {
  const move_plan &plan = toy.plan;
  const int free =
      plan.prior.count * plan.box.dimension - plan.pinned[0] - plan.pinned[1] - plan.pinned[2];
  Mean excess;
  Numbers x, gradient(toy.x.size());
  for (uint32_t k = 0; k < 200000; k++) {
    const double weight = draw(k, x);
    energy(x.data(), gradient.data());
    double virial = 0;
    for (size_t i = 0; i < x.size(); i++) virial += (x[i] - plan.prior.pivot[i % 3]) * gradient[i];
    excess.add(weight > 0 ? weight * (virial - free) : 0);
  }
  EXPECT_NEAR(excess.value(), 0, 4 * excess.error());
  EXPECT_LT(4 * excess.error(), 0.5);
}

TEST_P(EachPrior, FindsTheZeroModes) {
  const move_plan &plan = toy.plan;
  if (plan.prior.form == PRIOR_GAUSSIAN)
    EXPECT_EQ(plan.pinned[0] + plan.pinned[1] + plan.pinned[2], GetParam().zero_modes);
  else
    EXPECT_NE(last_line.find(" " + std::to_string(GetParam().zero_modes) + " zero modes"),
              std::string::npos)
        << last_line;
}

INSTANTIATE_TEST_SUITE_P(Prior, EachPrior, testing::ValuesIn(CASES),
                         [](const auto &info) { return info.param.name; });

double share_of_left_handed(const char *prior) {
  Toy toy(FOUR, TETRAHEDRON);
  toy.options.walkers = 256;
  EXPECT_OK(toy.prepare("dihedral 1 2 3 4", prior));
  Mean left;
  for (int epoch = 0; epoch < 16; epoch++) {
    EXPECT_OK(toy.run({}, [epoch](const thread_batch *s) { batch_start(s, epoch); }));
    for (int w = 0; w < 256; w++) {
      double s[3];
      cv_coordinates(toy.target.cv, toy.walkers.monitored->x + 12 * w, s);
      left.add(s[0] < 0);
    }
  }
  return left.value();
}

TEST(Prior, MirrorsOnlyOnRequest) {
  EXPECT_NEAR(std::abs(share_of_left_handed("hessian") - 0.5), 0.5, 0.01);
  EXPECT_NEAR(share_of_left_handed("hessian mirror yes"), 0.5, 4 * 0.5 / 64);
}

TEST(Prior, HessianRefusesSystemsWithoutAStableMinimum) {
  const Energy cases[] = {[](const double *x) {
                            return spring(9, distance(x, 0, 1), 1) +
                                   spring(9, distance(x, 1, 2), 1);
                          },
                          [](const double *x) { return -all_pairs(x, 3); },
                          [](const double *x) {
                            return spring(9, distance(x, 0, 1), 1) + std::exp(-distance(x, 0, 2));
                          }};
  for (const Energy &energy : cases) {
    Toy toy(THREE, energy);
    EXPECT_EQ(toy.prepare("distance 1 2", "hessian"), FESFM_BAD_SYSTEM);
    EXPECT_NE(std::string(fesfm_last_error()).find("no stable minimum"), std::string::npos)
        << fesfm_last_error();
  }
}

} // namespace
