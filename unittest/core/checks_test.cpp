// The checks and the warnings, on made-up statistics.
#include "support/core.h"

extern "C" {
#include "tuning/checks.h"
#include "tuning/dynamics_checks.h"
#include "tuning/warnings.h"
}

namespace {

// Means of two periods for some walkers, which keep this share of their variance of 1.
feature_statistics remembered(int walkers, double share, double drift = 0) {
  return {walkers, 1, 1, 1, share, drift};
}

verdict equilibration_of(const feature_statistics &feature, double limit = 1) {
  return check_equilibration(equilibration_statistic(&feature), feature.walkers, limit);
}

TEST(Checks, HotWalkersMustForgetAndStandStill) {
  EXPECT_EQ(equilibration_of(remembered(256, 0)), VERDICT_PASS);
  EXPECT_EQ(equilibration_of(remembered(256, 0.5)), VERDICT_FAIL);
  EXPECT_EQ(equilibration_of(remembered(256, 0, 1)), VERDICT_FAIL);
  EXPECT_EQ(equilibration_of(remembered(256, 0.35)), VERDICT_FAIL);
  EXPECT_EQ(equilibration_of(remembered(256, 0.35), GRAVE_LIMIT), VERDICT_PASS);
  EXPECT_EQ(equilibration_of({256, 0, 0, 0, 0, 0}), VERDICT_PASS); // a rigid bond
}

TEST(Checks, FewHotWalkersOrOnePeriodCannotPass) {
  EXPECT_EQ(equilibration_of(remembered(3, 1)), VERDICT_UNKNOWN);
  EXPECT_EQ(equilibration_of(remembered(4, 0)), VERDICT_UNKNOWN);
  EXPECT_EQ(equilibration_of(remembered(4, 0, 3)), VERDICT_FAIL);
  EXPECT_EQ(check_equilibration(HUGE_VAL, 256, 1), VERDICT_UNKNOWN);
}

TEST(Checks, MemoryShowsAtEveryDefaultNumberOfWalkers) {
  for (const int walkers : {8, 16, 64, 256}) {
    EXPECT_EQ(equilibration_of(remembered(walkers, 0.95), GRAVE_LIMIT), VERDICT_FAIL) << walkers;
    EXPECT_EQ(equilibration_of(remembered(walkers, 0.1), GRAVE_LIMIT), VERDICT_PASS) << walkers;
  }
}

// Three standard errors leave 0.13 % on one side, and the limit less.
TEST(Checks, IndependentPeriodsSeldomFail) {
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  int failures = 0;
  for (int trial = 0; trial < 2000; trial++) {
    Mean now, before, product;
    for (int walker = 0; walker < 64; walker++) {
      const double a = normal(random), b = normal(random);
      now.add(a);
      before.add(b);
      product.add(a * b);
    }
    failures += equilibration_of({64, 1, square(now.deviation()), square(before.deviation()),
                                  product.value() - now.value() * before.value(),
                                  std::abs(now.value() - before.value())}) == VERDICT_FAIL;
  }
  EXPECT_LE(failures, 2000 * 0.0013 + 4 * std::sqrt(2000 * 0.0013));
}

TEST(Checks, WalkersLagIfTheyDriftBeyondTheirNoise) {
  const auto lag_of = [](double count, double drift, double error) {
    const lag_statistics features[] = {{count, 0, 0, 0}, {count, drift, error, 4}};
    return check_lag(features, 2, 1);
  };
  EXPECT_EQ(lag_of(64, -0.5, 0.01), VERDICT_FAIL);
  EXPECT_EQ(lag_of(64, 0.5, 0.2), VERDICT_PASS);
  EXPECT_EQ(lag_of(64, 0.02, 0), VERDICT_PASS); // a hundredth of the spread
  EXPECT_EQ(lag_of(4, 0.5, 0.01), VERDICT_UNKNOWN);
}

// A torsion with two states, of which the second should have this share.
verdict torsion_with(double walkers, double share, double seen_there) {
  const torsion_statistics torsion = {{walkers - seen_there, seen_there},
                                      {walkers * (1 - share), walkers * share}};
  return check_torsion(&torsion);
}

TEST(Checks, ATorsionIsTrappedIfALikelyStateIsEmpty) {
  EXPECT_EQ(torsion_with(128, 0.3, 0), VERDICT_FAIL);
  EXPECT_EQ(torsion_with(128, 0.3, 30), VERDICT_PASS);
  EXPECT_EQ(torsion_with(128, 0.01, 0), VERDICT_PASS);
}

TEST(Checks, NoNumberOfWalkersPassesATorsionThatLacksHalfItsWeight) {
  for (int walkers = 0; walkers <= 128; walkers++)
    EXPECT_NE(torsion_with(walkers, 0.5, 0), VERDICT_PASS) << walkers;
  EXPECT_EQ(torsion_with(8, 0.5, 4), VERDICT_UNKNOWN);
}

TEST(Checks, EarlierEpochsLetEightWalkersJudgeATorsion) {
  const auto with = [](double share, double earlier_there) {
    const torsion_statistics torsion = {
        {8}, {8 * (1 - share), 8 * share}, {56 - earlier_there, earlier_there}};
    return check_torsion(&torsion);
  };
  EXPECT_EQ(with(0.5, 0), VERDICT_FAIL);
  EXPECT_EQ(with(0.5, 20), VERDICT_PASS);
  EXPECT_EQ(with(0.25, 0), VERDICT_PASS); // two walkers may have met a rare state
}

TEST(Checks, CooledWalkersMustComeBack) {
  const energy_statistics cold = {64, -500, 10}, back = {16, -495}, molten = {16, -400}, none = {};
  EXPECT_EQ(check_recovery(&cold, &back), VERDICT_PASS);
  EXPECT_EQ(check_recovery(&cold, &molten), VERDICT_FAIL);
  EXPECT_EQ(check_recovery(&cold, &none), VERDICT_UNKNOWN);
}

TEST(Checks, OfTwoAnswersAFailureComesFirstAndAPassLast) {
  const verdict order[] = {VERDICT_PASS, VERDICT_UNKNOWN, VERDICT_FAIL};
  for (int k = 0; k < 9; k++)
    EXPECT_EQ(verdict_worse(order[k / 3], order[k % 3]), order[std::max(k / 3, k % 3)]);
}

// A harmonic well, from -5 to 5, on which all is well.
class Warnings : public testing::Test {
 protected:
  void SetUp() override {
    known.dims = known.count = 1;
    known.populations = 16;
    known.transforms[0] = {.name = "x", .scale = 1, .low = -HUGE_VAL, .high = HUGE_VAL};
    const cv_range range = {{-5}, {5}};
    const cv_grid grid = grid_make(known.transforms, 1, &range, 20);
    known.windows[0] = window_make(&grid, 16, &known.memory);
    for (int cell = 0; cell < 20; cell++) {
      known.windows->level[cell] = float(square((cell - 9.5) / 2));
      known.windows->coverage[cell] = COVERAGE_SOUND;
    }
  }
  ~Warnings() override { arena_free(&known.memory); }

  std::string text() const {
    char lines[4096] = "";
    warnings_write(&found, &rounds, is_tuning, &known, 1, lines, sizeof lines);
    return lines;
  }
  // That a change brings one warning, which starts with these words.
  template <typename T>
  void expect(T &field, typename std::common_type<T>::type value, const std::string &start) {
    const T before = std::exchange(field, value);
    const std::string lines = text();
    EXPECT_EQ(lines.substr(0, start.size()), start);
    EXPECT_EQ(std::count(lines.begin(), lines.end(), '\n'), 1) << lines;
    field = before;
  }

  surface known{};
  model_findings found = {.accuracy = {.low = 0.05},
                          .tolerance = 0.1,
                          .quality = {.populations = 15},
                          .drift_gain = 1,
                          .slow_feature = "the energy",
                          .trapped_advice = "Heat it",
                          .trapped_bond = {4, 5}};
  tuner rounds = tuner_make(&hot_traits, 1);
  int is_tuning = 0;
};

TEST_F(Warnings, EachDoubtOfTheWalkersHasItsOwn) {
  EXPECT_EQ(text(), "");
  expect(is_tuning, 1, "The run ended while it was still tuning");
  expect(rounds.untuned[0], 'z', "The tuning found no good z");
  expect(found.accuracy.low, 0.2, "The run ended short of its tolerance: the error is 0.2 kT");
  expect(found.lag, VERDICT_FAIL, "The walkers lag");
  expect(found.drift_gain, 0.1, "The drift harms the weights: it leaves 10 %");
  expect(found.truncated, 0.5, "The populations disagree: a few reached a state");
  expect(found.equilibration, VERDICT_FAIL,
         "The hot walkers are not in equilibrium: they are slow in the energy");
  expect(found.lingers, 1, "The walkers remember their torsions");
  expect(found.flow_misfit, 0.1, "The flow misfits: it misplaces 10 %");
  expect(found.recovery, VERDICT_FAIL, "Heating melts or reorders");
  expect(rounds.rejection, 0.8, "The energy jumps at cutoffs, so that 80 %");
  expect(found.quality.disagreement, 0.1, "The estimators disagree");
  expect(found.quality.resolution, 0.1, "The surface has features too narrow");
  expect(found.quality.populations, 2, "The populations disagree: in effect 2.0 of 16");
  expect(found.quality.weak_mass, 0.05, "The populations disagree: 5 % of the probability");
  expect(known.windows->level[19], 1, "The surface is cut off at x = 5");
  expect(found.torsions, VERDICT_FAIL, "The walkers are trapped: the torsion about bond 4-5");
  expect(found.accuracy.pass, 0.2, "The run ended short of its tolerance: the error is 0.2 kT");
}

TEST_F(Warnings, ChecksThatCannotTellAreListed) {
  found.equilibration = found.torsions = VERDICT_UNKNOWN;
  found.lag = VERDICT_FAIL;
  char names[256] = "";
  warnings_list_unknown(&found, names, sizeof names);
  EXPECT_STREQ(names, "the equilibrium of the hot walkers; trapped torsions");
}

TEST(DynamicsChecks, AYoungRunCannotTell) {
  const surface f = {.dims = 1, .height = 100};
  run_statistics young = {
      .lanes = 1, .tolerance = 0.1, .passes = 1, .hysteresis = 99, .temperature = std::nan("")};
  young.assessment.error = HUGE_VAL;
  const run_verdicts v = checks_of_run(&young, &f);
  for (const verdict answer : {v.passes, v.range, v.hysteresis, v.drift, v.lanes, v.temperature})
    EXPECT_EQ(answer, VERDICT_UNKNOWN);
  EXPECT_FALSE(checks_pass(&young, &f));
}

TEST(DynamicsChecks, EachDoubtWarnsAndThoseOfSamplingHoldTheRun) {
  const surface f = {
      .dims = 1, .transforms = {{.scale = 1, .low = -HUGE_VAL, .high = HUGE_VAL}}, .height = 100};
  run_statistics sound = {.lanes = 2,
                          .tolerance = 0.1,
                          .passes = 9,
                          .late_passes = 4,
                          .maturity = 2,
                          .temperature = 1,
                          .freedom = 300};
  sound.assessment = {.error = 0.09,
                      .drift = 1,
                      .memory = 1,
                      .lanes = 1,
                      .covered = {{0}, {1}},
                      .end_heights = {{99}, {99}}};
  struct Doubt {
    std::function<void(run_statistics &)> change;
    const char *warning;
    bool passes;
  };
  for (const Doubt &doubt : std::vector<Doubt>{
           {[](auto &) {}, "", true},
           {[](auto &r) { r.assessment.error = 0.11; }, "The run ended short", false},
           {[](auto &r) { r.passes = 5; }, "Too few passes", false},
           {[](auto &r) { r.late_passes = 2; }, "Too few passes", false},
           {[](auto &r) { r.maturity = 1.2; }, "The range is not settled", false},
           {[](auto &r) { r.assessment.weak_share = 0.2; }, "The range is not settled", false},
           {[](auto &r) { r.assessment.end_heights.high[0] = 9; }, "The range is not settled",
            false},
           {[](auto &r) { r.assessment.end_heights.low[0] = r.maturity = 9; }, "The surface ends",
            true},
           {[](auto &r) { r.assessment.pile_ups.low[0] = 3; }, "The samples pile up", true},
           {[](auto &r) { r.hysteresis = 5; }, "Upward and downward", false},
           {[](auto &r) { r.assessment.drift = 9; }, "The estimate drifts", false},
           {[](auto &r) { r.assessment.memory = 4; }, "The estimate drifts", false},
           {[](auto &r) { r.assessment.lanes = 9; }, "The partitions disagree", false},
           {[](auto &r) { r.temperature = 1.1; }, "The measured temperature is 330", true},
           {[](auto &r) { r.temperature = 0.9; }, "The measured temperature is 270", true},
           {[](auto &r) { r.jumps[0] = 2; }, "CV '' has jumped 2 times", true},
           {[](auto &r) { r.assessment.contradictions = 4; }, "The estimators disagree", true}}) {
    run_statistics r = sound;
    char text[1024] = "";
    doubt.change(r);
    checks_warn(&r, &f, 300, text, sizeof text);
    EXPECT_EQ(std::string(text).substr(0, *doubt.warning ? strlen(doubt.warning) : 99),
              doubt.warning);
    EXPECT_EQ(checks_pass(&r, &f), doubt.passes) << doubt.warning;
  }
}

} // namespace
