// Answers from models that are made up from known functions, and so have no noise.
#include <memory>

#include "fesfm_answers.h"
#include "support/core.h"

extern "C" {
#include "model/model.h"
}

namespace answers {

cv_transform axis(const char *unit, jacobian_form jacobian, double low, double high) {
  cv_transform c = {"y", "", 0, 1, 0, jacobian, 0, low, high, 0, 0, CONFINED_BOTH};
  std::snprintf(c.unit, sizeof c.unit, "%s", unit);
  return c;
}
cv_transform line(double low, double high) { return axis("1", JACOBIAN_FLAT, low, high); }
const cv_transform RING = {"turn", "degrees", 0, 180 / M_PI, 0, JACOBIAN_FLAT, 1, -M_PI, M_PI};

constexpr double KT = 0.6, SYSTEMATIC = 0.012;
// In kT: what the cubics between the cells of a window leave, with three or more cells to a well.
constexpr double INTERPOLATION = 0.004;

class Answers : public testing::Test {
 protected:
  // G(s) is `level` at 300 K, and is all energy: the path is that of temper 600. Where `lacks`
  // holds there is no coverage. Two blocks deviate by 0.03 s and -0.04 s, with the first CV's s.
  void make(const std::vector<cv_transform> &transforms, const Energy &level,
            const std::function<bool(const double *)> &lacks = nullptr, int windows = 1) {
    shown.reset();
    model.reset(static_cast<fesfm_model *>(std::calloc(1, sizeof(fesfm_model))));
    model->notes = {"real", "kcal/mol", "temper 600", 300, KT};
    surface &f = model->surface;
    f.dims = int(transforms.size());
    f.populations = 2;
    f.count = windows;
    f.systematic = SYSTEMATIC;
    std::copy(transforms.begin(), transforms.end(), f.transforms);
    for (int i = 0; i < PATH_POINTS; i++) f.path.t[i] = i / (PATH_POINTS - 1.0);
    const cv_range any{};
    const cv_grid grid = grid_make(f.transforms, f.dims, &any, TARGET_CELLS(f.dims));
    for (int k = 0; k < windows; k++) {
      window_fes &w = f.windows[k] = window_make(&grid, 2, &f.memory);
      for (int cell = 0; cell < grid_size(&grid); cell++) {
        double s[FESFM_MAX_CVS];
        grid_centre(&grid, cell, s);
        w.level[cell] = float(level(s) * (windows > 1 ? mix(0.5, 1, k / (windows - 1.0)) : 1));
        w.coverage[cell] = lacks && lacks(s) ? COVERAGE_NONE : COVERAGE_SOUND;
        w.deviations[2 * cell] = float(0.03 * s[0]);
        w.deviations[2 * cell + 1] = float(-0.04 * s[0]);
      }
      field_set(&w.field, w.level);
    }
    view(0);
  }

  void view(int keep, double temperature = 300) {
    fesfm_surface *made = nullptr;
    ASSERT_OK(fesfm_surface_create_at(model.get(), temperature, 20, keep, &made));
    shown.reset(made);
  }

  // Each returns the error or the warnings, and sets `answer`.
  std::string cross(const Numbers &from, const Numbers &to) {
    fesfm_barrier *made = nullptr;
    answer = {NAN, NAN, ""};
    if (fesfm_barrier_create(shown.get(), from.data(), to.data(), &made) != FESFM_OK)
      return std::string("error: ") + fesfm_last_error();
    path.reset(made);
    fesfm_barrier_height(made, &answer);
    EXPECT_OK(fesfm_barrier_write(made, "profile"));
    profile = read_rows("profile");
    pass = profile.at(fesfm_barrier_pass(made));
    return answer.warnings;
  }
  std::string bind(const Numbers &ends, double volume = 0) {
    answer = {NAN, NAN, ""};
    if (fesfm_surface_binding(shown.get(), &ends[0], &ends[2], volume, &answer) != FESFM_OK)
      return std::string("error: ") + fesfm_last_error();
    return answer.warnings;
  }

  std::string summary() {
    std::string text;
    const auto write = [](void *to, const char *row) {
      *static_cast<std::string *>(to) += std::string(row) + "\n";
    };
    EXPECT_OK(model_log_basins(model.get(), {write, &text}));
    return text;
  }
  std::string picture(int marks, const fesfm_barrier *barrier = nullptr) {
    EXPECT_OK(fesfm_surface_write_plot(shown.get(), marks, barrier, "p.svg"));
    return read_file("p.svg");
  }

  Folder folder;
  std::unique_ptr<fesfm_model, void (*)(fesfm_model *)> model{nullptr, fesfm_model_free};
  std::unique_ptr<fesfm_surface, void (*)(fesfm_surface *)> shown{nullptr, fesfm_surface_free};
  std::unique_ptr<fesfm_barrier, void (*)(fesfm_barrier *)> path{nullptr, fesfm_barrier_free};
  fesfm_answer answer{};
  Rows profile;
  Numbers pass;
};

int occurrences(const std::string &text, const std::string &part) {
  int count = 0;
  for (size_t at = 0; (at = text.find(part, at)) != std::string::npos; at++) count++;
  return count;
}
#define EXPECT_SAYS(text, part) EXPECT_PRED2(occurrences, text, part)

// Minima of -2.0625 at cos s = -1/8, and passes of 3 at 0 and of 1 at the seam.
double two_ways(const double *s) { return 2 * std::cos(2 * *s) + std::cos(*s); }
double double_well(const double *s) { return 5 * square(*s * *s - 1); }

// At kT = 10. The tests have its stationary points to four decimals.
double mueller_brown(const double *s) {
  double sum = 0;
  for (const Numbers &r : Rows{{-200, -1, 0, -10, 1, 0},
                               {-100, -1, 0, -10, 0, 0.5},
                               {-170, -6.5, 11, -6.5, -0.5, 1.5},
                               {15, 0.7, 0.6, 0.7, -1, 1}}) {
    const double x = s[0] - r[4], y = s[1] - r[5];
    sum += r[0] / 10 * std::exp(r[1] * x * x + r[2] * x * y + r[3] * y * y);
  }
  return sum;
}

TEST_F(Answers, ABarrierHasTheErrorOfADifference) {
  make({line(-1.6, 1.6)}, double_well);
  EXPECT_EQ(cross({-0.2}, {1.5}), "");
  EXPECT_NEAR(answer.value, KT * 5, KT * INTERPOLATION);
  // The deviations are those of the nearest cells, which are 0.0125 wide.
  EXPECT_NEAR(answer.error, KT * std::hypot(0.05, SYSTEMATIC), KT * 0.05 * 0.0125);
  EXPECT_EQ(profile.front(), (Numbers{0, profile[0][1], 0, 0}));
  EXPECT_NEAR(profile.front()[1], -1, 1e-3);
  EXPECT_NEAR(profile.back()[1], 1, 1e-3);
  for (const Numbers &row : profile) {
    EXPECT_NEAR(row[0], (row[1] + 1) / 2, 1e-3);
    EXPECT_NEAR(row[2], KT * double_well(&row[1]), KT * INTERPOLATION);
  }
}

TEST_F(Answers, ThePathGoesTheLowerWayRoundAPeriod) {
  make({RING}, two_ways);
  EXPECT_EQ(cross({60}, {300}), "");
  EXPECT_NEAR(answer.value, KT * 3.0625, KT * INTERPOLATION);
  EXPECT_NEAR(std::abs(pass[1]), 180, 0.1);
  for (const Numbers &row : profile) EXPECT_GT(std::abs(row[1]), 97);
  EXPECT_NEAR(pass[0], 0.5, 1e-3);
}

TEST_F(Answers, ThePathFollowsTheValleysOfMuellerAndBrown) {
  make({line(-1.5, 1.2), line(-0.4, 2)}, mueller_brown);
  EXPECT_EQ(cross({-0.5, 1.3}, {0.7, 0}), "");
  EXPECT_NEAR(answer.value, KT * (14.6700 - 4.0665), KT * INTERPOLATION);
  EXPECT_NEAR(std::hypot(pass[1] + 0.822, pass[2] - 0.624), 0, 0.005);
  double nearest = HUGE_VAL; // to the shallow minimum on the way
  for (const Numbers &row : profile) {
    nearest = std::min(nearest, std::hypot(row[1] + 0.050, row[2] - 0.467));
    EXPECT_LE(row[3], pass[3]);
  }
  EXPECT_LT(nearest, 0.03);
  EXPECT_EQ(cross({0.7, 0}, {0, 0.5}), "");
  EXPECT_NEAR(answer.value, KT * (10.8167 - 7.2249), KT * INTERPOLATION);

  write_file("summary", summary());
  const Rows rows = read_rows("summary"); // two titles, three basins and two barriers
  ASSERT_EQ(rows.size(), 7);
  const Rows exact = {{1, 2, 14.6700 - 4.0665, 10.8167 - 4.0665},
                      {2, 3, 10.8167 - 7.2249, 8.0768 - 7.2249}};
  for (int k = 0; k < 2; k++) {
    EXPECT_EQ(Numbers(&rows[5 + k][0], &rows[5 + k][2]), (Numbers{exact[k][0], exact[k][1]}));
    EXPECT_NEAR(rows[5 + k][2], KT * exact[k][2], KT * INTERPOLATION);
    EXPECT_NEAR(rows[5 + k][4], KT * exact[k][3], KT * INTERPOLATION);
  }

  const std::string marked = picture(1, path.get());
  EXPECT_EQ(occurrences(marked, "class=\"minimum\""), 3);
  EXPECT_EQ(occurrences(marked, "class=\"pass\""), 2);
  EXPECT_SAYS(marked, ">6.36<");
  EXPECT_SAYS(marked, "a barrier of 2.15");
  EXPECT_EQ(occurrences(picture(0), "class="), 0);
}

// The valley is curved and crosses the seam. Its width is the same all along.
TEST_F(Answers, ABarrierInThreeCvsAndInOneOfThem) {
  make({line(-1.5, 1.5), line(-1.7, 2.1), RING}, [](const double *s) {
    return double_well(s) + 8 * square(s[1] - 0.4 * s[0] - 0.2 * s[0] * s[0]) +
           2 * (1 + std::cos(s[2] - s[0]));
  });
  EXPECT_EQ(cross({-1, 0, 150}, {1, 0.5, -100}), "");
  EXPECT_NEAR(answer.value, KT * 5, KT * 3 * INTERPOLATION);
  EXPECT_NEAR(std::hypot(pass[1], pass[2], std::abs(pass[3]) / 180 - 1), 0, 0.01);
  view(1);
  EXPECT_EQ(cross({1}, {-1}), "");
  EXPECT_NEAR(answer.value, KT * 5, KT * 3 * INTERPOLATION);
}

TEST_F(Answers, AGapInTheCoverageNeverGivesAPlainNumber) {
  make({line(-1.6, 1.6)}, double_well, [](const double *s) { return std::abs(*s) < 0.5; });
  EXPECT_SAYS(cross({-1}, {1}), "error: Each path from (-1) to (1) crosses points without samples");
  EXPECT_SAYS(cross({-1}, {1}), "at least 1.6"); // F is 1.69 where the coverage ends
  EXPECT_SAYS(cross({-1}, {0.1}), "error: The model has no samples at the second point");
  EXPECT_SAYS(summary(), "unknown: each path crosses");
  EXPECT_EQ(occurrences(picture(1), "class=\"pass\""), 0);

  make({RING}, two_ways, [](const double *s) { return std::abs(*s) > 3; });
  EXPECT_SAYS(cross({90}, {-90}), "only an upper limit. It may be as low as 1.79");
  EXPECT_NEAR(answer.value, KT * 5.0625, KT * INTERPOLATION);
  EXPECT_SAYS(read_file("profile"), "# WARNING: A lower path");
  EXPECT_SAYS(summary(), "a lower path may cross");
  EXPECT_SAYS(picture(1, path.get()), "This barrier has warnings");

  make({RING}, two_ways, [](const double *s) { return std::abs(*s) < 0.3; });
  EXPECT_EQ(cross({90}, {-90}), ""); // this gap lies higher than the pass

  const Energy trough = [](const double *s) { return double_well(s) + 4 * s[1] * s[1]; };
  make({line(-1.6, 1.6), line(-2, 2)}, trough,
       [](const double *s) { return std::hypot(s[0], s[1]) < 0.4; });
  EXPECT_SAYS(cross({-1, 0}, {1, 0}), "only an upper limit");
  view(1); // the hole has most of the integral at the pass
  EXPECT_SAYS(cross({-1}, {1}), "count as empty in an integral");
  EXPECT_NEAR(answer.value - KT * 5, answer.error, 0.1 * answer.error);
}

// The surface is flat, and the hole takes half of each column at 0 < x < 1, so log 2 is missing.
TEST_F(Answers, WhatAHoleTakesFromAnIntegralIsInItsError) {
  make(
      {line(-1, 1), line(-2, 2)}, [](const double *) { return 0.0; },
      [](const double *s) { return s[0] > 0 && std::abs(s[1]) < 1; });
  const double missing = KT * std::log(2), slack = 0.1 * missing;
  const Numbers left = {-1, -0.5, -2, 2}, middle = {-0.5, -0.2, -2, 2}, right = {0.5, 1, -2, 2};
  ASSERT_OK(fesfm_surface_between(shown.get(), left.data(), right.data(), &answer));
  EXPECT_NEAR(answer.value, missing, slack);
  EXPECT_NEAR(answer.error, missing, slack);
  EXPECT_SAYS(answer.warnings, "count as empty in an integral");
  ASSERT_OK(fesfm_surface_between(shown.get(), left.data(), middle.data(), &answer));
  EXPECT_STREQ(answer.warnings, "");

  view(1);
  ASSERT_OK(fesfm_surface_write(shown.get(), FESFM_TABLE, "f"));
  const Rows rows = read_rows("f");
  EXPECT_LT(rows.front()[2], slack);
  EXPECT_NEAR(rows.back()[1], missing, slack);
  EXPECT_NEAR(rows.back()[2], missing, slack);

  // A quantity that is measured everywhere. The hole is a quarter of the whole.
  model->extras.quantities = {1, -1, {"a"}};
  local_fit &fit = model->extras.means[0];
  const cv_range any{};
  fit.nodes = grid_make(model->surface.transforms, 2, &any, 4);
  ASSERT_OK(local_fit_allocate(&fit, &model->memory));
  std::fill_n(fit.is_known, grid_size(&fit.nodes), 1);
  view(0);
  const Numbers all = {-1, 1, -2, 2};
  ASSERT_OK(fesfm_surface_mean(shown.get(), "a", left.data(), &answer));
  EXPECT_STREQ(answer.warnings, "");
  ASSERT_OK(fesfm_surface_mean(shown.get(), "a", all.data(), &answer));
  EXPECT_NEAR(std::strtod(answer.warnings, nullptr), 25, 2.5);
  EXPECT_SAYS(answer.warnings, "% of the region's probability has no samples");
}

TEST_F(Answers, ABarrierSaysWhatIsWrongWithItsEnds) {
  make({line(-1.6, 0.8)}, double_well);
  EXPECT_SAYS(cross({-1.2}, {-0.4}), "error: Both points of the barrier lie in the basin");
  for (const double outside : {1.0, HUGE_VAL, double(NAN)})
    EXPECT_SAYS(cross({-1}, {outside}), "Give a value on the surface, which spans -1.6 to 0.8");
  EXPECT_EQ(cross({-1}, {0.8}), "");
  EXPECT_SAYS(cross({0.8}, {-1}), "The first basin is lowest at the edge");
  EXPECT_SAYS(summary(), "a minimum is at the edge");

  make({line(-1.6, 1.6)}, [](const double *s) { return 0.06 * double_well(s); });
  EXPECT_SAYS(cross({-1}, {1}), "may be noise");
  EXPECT_NEAR(answer.value, KT * 0.3, KT * INTERPOLATION);

  make({line(-1.6, 1.6), line(-1, 1)},
       [](const double *s) { return double_well(s) + 2 * square(s[1] - 2 + 2 * s[0] * s[0]); });
  EXPECT_SAYS(cross({-1, 0}, {1, 0}), "The pass lies at the edge");

  make({RING}, two_ways, [](const double *) { return true; });
  EXPECT_SAYS(cross({90}, {-90}), "error: The model has no samples at the first point");
  EXPECT_EQ(occurrences(picture(1), "class="), 0);
}

// The factor of a CV that is integrated out stays in the integral.
TEST_F(Answers, ThePotentialOfMeanForceLacksTheFactorsOfTheKeptCvs) {
  cv_transform angle = axis("degrees", JACOBIAN_SINE, 0, M_PI),
               cosine = axis("1", JACOBIAN_FLAT, 0, M_PI);
  angle.scale = 180 / M_PI;
  cosine.cosine = 1;
  const auto expect_pmf = [&](const Energy &exact) {
    fesfm_surface_remove_jacobian(shown.get());
    fesfm_surface_remove_jacobian(shown.get());
    ASSERT_OK(fesfm_surface_write(shown.get(), FESFM_TABLE, "f"));
    EXPECT_LT(misfit("f", KT, exact, 100).rms, INTERPOLATION);
    double lowest = HUGE_VAL;
    for (const Numbers &row : read_rows("f")) lowest = std::min(lowest, row[row.size() - 2]);
    EXPECT_EQ(lowest, 0);
  };
  make({axis("Angstrom", JACOBIAN_SPHERE, 0, 3), angle},
       [](const double *s) { return s[0] * std::cos(s[1]); });
  expect_pmf([](const double *y) { return y[0] * std::cos(y[1] * M_PI / 180); });
  const Numbers row = read_rows("f").at(47);
  double value = 0, error = 0;
  fesfm_surface_at(shown.get(), row.data(), &value, &error);
  EXPECT_NEAR(value, row[2], 1e-6);
  EXPECT_SAYS(picture(0), "Potential of mean force (kcal/mol)");
  EXPECT_EQ(fesfm_surface_write(shown.get(), FESFM_COLVARS, "f"), FESFM_BAD_INPUT);
  view(1);
  expect_pmf([](const double *r) { return -std::log(std::sinh(*r) / *r); });

  make({axis("Angstrom", JACOBIAN_CIRCLE, 0, 3), cosine},
       [](const double *s) { return s[0] * std::cos(s[1]); });
  expect_pmf([](const double *y) { return y[0] * y[1]; });

  make({axis("Angstrom", JACOBIAN_SPHERE, 0.5, 3.5)},
       [](const double *r) { return 5 * square(square(*r - 2) - 1); });
  fesfm_surface_remove_jacobian(shown.get());
  EXPECT_EQ(cross({1}, {3}), "");
  EXPECT_NEAR(answer.value, KT * 5, KT * INTERPOLATION);
}

double pocket(const double *r) {
  return -7 * std::exp(-square(*r - 4) / 0.5) + 9 * std::exp(-*r * *r);
}

// In kT, for the standard volume 1.
double pocket_binding(double end, double share = 1) {
  return -std::log(integrate(
      [=](double r) { return 4 * M_PI * r * r * std::exp(-share * pocket(&r)); }, 0, end));
}

TEST_F(Answers, BindingIsTheIntegralOverTheWellAgainstTheStandardVolume) {
  const double exact = KT * (pocket_binding(5.5) + std::log(1660.539));
  for (const auto &[unit, size] : {std::pair{"Angstrom", 1.0},
                                   {"nm", 0.1},
                                   {"um", 1e-4},
                                   {"cm", 1e-8},
                                   {"m", 1e-10},
                                   {"Bohr", 1.8897261}}) {
    cv_transform r = axis(unit, JACOBIAN_SPHERE, 0, 12);
    r.scale = size;
    make({r}, pocket);
    EXPECT_EQ(bind({-HUGE_VAL, 5.5 * size, 8 * size, HUGE_VAL}), "");
    EXPECT_NEAR(answer.value, exact, KT * INTERPOLATION) << unit;
  }
  // The deviations are linear in r, so each region has those of its mean distance.
  const auto mean = [](double low, double high) {
    const Curve density = [](double r) { return r * r * std::exp(-pocket(&r)); };
    return integrate([&](double r) { return r * density(r); }, low, high) /
           integrate(density, low, high);
  };
  EXPECT_NEAR(answer.error, KT * std::hypot(0.05 * (mean(8, 12) - mean(0, 5.5)), SYSTEMATIC), 1e-3);

  make({RING, axis("sigma", JACOBIAN_SPHERE, 0, 9)},
       [](const double *s) { return std::cos(s[0]) + pocket(s + 1); });
  EXPECT_SAYS(bind({0, 5.5, 7, 9}), "Keep only the distance");
  view(1);
  EXPECT_SAYS(bind({0, 5.5, 7, 9}), "the CV is 'turn'");
  view(2);
  EXPECT_SAYS(bind({0, 5.5, 7, 9}), "Give standard_volume in sigma^3");
  EXPECT_EQ(bind({0, 5.5, 7, 9}, 50), "");
  EXPECT_NEAR(answer.value, KT * (pocket_binding(5.5) + std::log(50)), KT * INTERPOLATION);

  make({axis("Angstrom", JACOBIAN_CIRCLE, 0, 9)}, [](const double *) { return 0.0; });
  EXPECT_SAYS(bind({0, 2, 7, 9}), "area for each molecule");
  EXPECT_EQ(bind({0, 2, 7, 9}, 3), "");
  EXPECT_NEAR(answer.value, -KT * std::log(4 * M_PI / 3), 1e-6);
}

TEST_F(Answers, BindingChecksItsRegions) {
  const cv_transform r = axis("Angstrom", JACOBIAN_SPHERE, 2, 12);
  make({r}, pocket, [](const double *s) { return *s > 11; });
  EXPECT_EQ(bind({0, 5.5, 7, 10.5}), "");
  EXPECT_SAYS(bind({0, 4.5, 4.5, 10}), "no plateau");
  EXPECT_SAYS(bind({0, 5.5, 7, 11.5}), "error: The model has no samples at the distance 10.98");
  EXPECT_SAYS(bind({0, 5.5, 13, 14}), "error: The model has no samples at the distance 14");
  EXPECT_SAYS(bind({0, 1, 7, 10}), "error: The model has no samples in the bound region");
  for (const Numbers &ends : Rows{{0, 8, 7, 10}, {5, 3, 7, 10}, {0, 5, 9, 7}, {0, NAN, 7, 10}})
    EXPECT_SAYS(bind(ends), "in ascending order");
  EXPECT_SAYS(bind({0, 5.5, 7, 10}, -1), "Give a positive number");

  // A Coulomb tail, 2 kT deep, changes by only 0.06 kT over the narrower region.
  make({RING, r}, [](const double *s) { return pocket(s + 1) - 22 / s[1]; });
  view(2);
  EXPECT_SAYS(bind({2, 5.5, 8, 12}), "no plateau");
  EXPECT_SAYS(bind({2, 5.5, 11.5, 12}), "no plateau");

  make({r, RING}, pocket, [](const double *s) { return s[0] < 6 && std::abs(s[1]) < M_PI / 2; });
  view(1);
  EXPECT_SAYS(bind({0, 5.5, 7, 10}), "shift this answer by 0.69 kT");
  EXPECT_GT(answer.error, KT * std::log(2));

  make({r}, pocket, [](const double *s) { return *s < 3.8; });
  EXPECT_SAYS(bind({0, 5.5, 7, 10}), "inside the bound state");
  make({axis("Angstrom", JACOBIAN_SPHERE, 3.8, 12), line(0, 1)}, pocket);
  view(1);
  EXPECT_SAYS(bind({0, 5.5, 7, 10}), "The samples end at the distance 3.8,");
  EXPECT_SAYS(bind({0, 5.5, 7, 10}), "CV 2 has a range");
}

// Where all of F is energy, no barrier depends on the temperature.
TEST_F(Answers, ATemperatureGivesItsTimeAndItsOwnKt) {
  make({line(-1.6, 1.6)}, double_well, nullptr, 9);
  double time = 0;
  for (const auto &[temperature, exact] :
       {std::pair{300.0, 1.0}, {400, 0.5}, {500, 0.2}, {600, 0}}) {
    ASSERT_OK(fesfm_model_time_at(model.get(), temperature, &time));
    EXPECT_NEAR(time, exact, 1e-12);
    view(0, temperature);
    EXPECT_EQ(cross({-1}, {1}), "");
    EXPECT_NEAR(answer.value, KT * 5, KT * 2 * INTERPOLATION);
  }
  EXPECT_SAYS(read_file("profile"), "temperature 600, kT = 1.2 ");
  EXPECT_SAYS(picture(1), ">Free energy at T = 600 K<");
  const Numbers ends = {-1.5, -0.5, -0.5, 0.5};
  const Curve density = [](double y) { return std::exp(-double_well(&y) / 2); };
  ASSERT_OK(fesfm_surface_between(shown.get(), &ends[0], &ends[2], &answer));
  EXPECT_NEAR(answer.value,
              2 * KT * std::log(integrate(density, -1.5, -0.5) / integrate(density, -0.5, 0.5)),
              KT * 2 * INTERPOLATION);

  for (const double outside : {299.0, 601.0, double(NAN)}) {
    EXPECT_EQ(fesfm_model_time_at(model.get(), outside, &time), FESFM_BAD_INPUT);
    EXPECT_SAYS(fesfm_last_error(), "Give one from 300, the target's, to 600");
  }
  std::snprintf(model->notes.prior, sizeof model->notes.prior, "hessian");
  EXPECT_OK(fesfm_model_time_at(model.get(), 300, &time));
  EXPECT_EQ(fesfm_model_time_at(model.get(), 400, &time), FESFM_BAD_INPUT);
  EXPECT_SAYS(fesfm_last_error(), "its prior is hessian");
}

TEST_F(Answers, ALabelIsAlwaysTextThatXmlTakes) {
  make({line(-1.6, 1.6), RING}, double_well);
  view(2);
  std::string greek;
  for (int k = 0; k < 47; k++) greek += "\xcf\x86";
  for (const auto &[given, drawn] : std::vector<std::pair<std::string, std::string>>{
           {"a<b", "a&#60;b"},
           {"", "turn"},
           {"\x01\xff\xc0\x80\xed\xa0\x80\xe2\x82", std::string(9, '?')},
           {greek + greek, greek}}) {
    fesfm_surface_label(shown.get(), 1, given.c_str());
    fesfm_surface_label(shown.get(), 0, "not kept");
    EXPECT_SAYS(picture(0), ">" + drawn + " (degrees)<");
  }
}

} // namespace answers
