// The plans and the decisions of the tuning, on made-up statistics.
#include "support/core.h"

extern "C" {
#include "tuning/dynamics_schedule.h"
#include "tuning/ending.h"
#include "tuning/path.h"
}

namespace {

TEST(Schedule, CrowdsGeometricallyTowardsAStiffEnd) { // the spread is 1 / (1.001 - t)
  stage_statistics seen[2] = {{0, 1 / 1.001}, {1, 1000}};
  const path_statistics s = {2, seen};
  schedule path;
  EXPECT_NEAR(path_schedule(&s, &path), std::log(1001), 0.02);
  EXPECT_NEAR(1.001 - path_time(&path, 0.5), std::sqrt(1.001 * 0.001), 1e-4);
  EXPECT_NEAR(path_progress(&path, path_time(&path, 0.3)), 0.3, 1e-9);
}

// A path along which nothing changes, with a thermodynamic length of 9.
class Planning : public testing::Test {
 protected:
  protocol_plan plan() const { return plan_protocol(&setting, &path); }

  // A round under that plan that went just as it should.
  review review_of(const std::function<void(round_statistics &)> &change) {
    const protocol_plan p = plan();
    stages.assign(plan_stages(&p) + 1,
                  {.spread = 9, .work_spread = 0.1, .rejection = REJECTION_AIM(0)});
    for (size_t k = 0; k < stages.size(); k++) stages[k].t = plan_time(&p, int(k));
    round = {.path = {int(stages.size()), stages.data()}, .error = 0.1};
    std::fill_n(round.extents, p.windows, inside);
    change(round);
    return review_round(&setting, &p, &round);
  }

  const cv_transform line = {.scale = 1, .low = -HUGE_VAL, .high = HUGE_VAL};
  const window_extents inside = {.grid = {1, {20, 1, 1}, {}, {-10}, {1}},
                                 .relevant = {{-2}, {2}},
                                 .busy = {{-4}, {4}},
                                 .wanted = {{-5}, {5}}};
  plan_setting setting = {&hot_traits, 1, &line, 0, 12, 1, 0, HUGE_VAL};
  stage_statistics ends[2] = {{.t = 0, .spread = 9, .step = 0.5},
                              {.t = 1, .spread = 9, .step = 0.5}};
  path_statistics path = {2, ends, {{1}, 50}};
  std::vector<stage_statistics> stages;
  round_statistics round{};
};

TEST_F(Planning, GivesTheWorkAVarianceOfOneAndAMoveTheTimeToCross) {
  const protocol_plan p = plan();
  EXPECT_NEAR(p.length, 9, 1e-9);
  EXPECT_GE(plan_stages(&p), 81);
  EXPECT_LT(plan_stages(&p), 81 + p.windows);
  EXPECT_LE(p.length / (p.windows - 1), WINDOW_LENGTH + 1e-9);
  EXPECT_NEAR(p.long_move, 100, 2);
  EXPECT_GE(TUNING_PRODUCTION * p.production_moves * p.long_move, plan_stages(&p) * p.short_move);
}

TEST_F(Planning, TakesTheStagesThatAreAskedFor) {
  for (const int asked : {1, 2, 7, 16, 100, 1000}) {
    setting.asked_stages = asked;
    const protocol_plan p = plan();
    EXPECT_EQ(plan_stages(&p), asked);
  }
}

TEST_F(Planning, GivesALongProductionTheStagesThatMakeItCheapest) {
  protocol_plan p = plan();
  plan_rescale(&p, {1, 1}, {1, MOST_PRODUCTION});
  const double z = 0.4,
               share = double(plan_stages(&p)) * p.short_move / p.production_moves / p.long_move;
  const auto cost = [&](double factor) { return (1 + z / factor) * (1 + share * factor); };
  const int best = plan_refinement(&setting, &p, z);
  EXPECT_LT(cost(best), cost(2 * best));
  EXPECT_LT(cost(best), cost(best / 2.0));
  setting.asked_stages = 16;
  EXPECT_EQ(plan_refinement(&setting, &p, z), 1);
}

TEST_F(Planning, HasNoPathIfThePriorIsTheTarget) {
  path.count = 1;
  EXPECT_EQ(plan().windows, 1);
  EXPECT_EQ(plan().start_moves, 0);
  EXPECT_GT(plan().production_moves, 0);
}

TEST_F(Planning, LetsDrawnWalkersStartWithoutABiasAndRelax) {
  const protocol_plan hot = plan();
  EXPECT_EQ(plan_bias(&setting, &path, &hot, 0).how.strength, 1);
  EXPECT_EQ(hot.relax_moves, 0);
  setting.prior = &drawn_traits;
  const protocol_plan drawn = plan();
  EXPECT_EQ(plan_bias(&setting, &path, &drawn, 0).how.strength, 0);
  EXPECT_EQ(plan_bias(&setting, &path, &drawn, drawn.windows - 1).how.strength, 1);
  EXPECT_GT(drawn.relax_moves, 0);
}

TEST_F(Planning, FindsTheStepFromFarOnEitherSide) {
  for (double step : {1e-4, 50.0}) { // the rejection is the square of the step
    for (int k = 0; k < 40; k++)
      step = plan_corrected_step(&setting, step, std::min(1.0, step * step));
    EXPECT_NEAR(step, std::sqrt(REJECTION_AIM(0)), 1e-4);
  }
  setting.half_box = 4;
  EXPECT_LT(plan_corrected_step(&setting, 100, 0), 4);
}

TEST_F(Planning, WidensAGridThatHoldsTheWalkersButNotOnAPlateau) {
  window_extents seen = inside;
  cv_range range;
  EXPECT_FALSE(plan_range(&setting, &seen, &range));
  EXPECT_GT(range.high[0], 5);
  seen.busy.high[0] = seen.wanted.high[0] = 10;
  EXPECT_TRUE(plan_range(&setting, &seen, &range));
  EXPECT_GT(range.high[0], 15);
  seen.relevant = {{0}, {1}};
  EXPECT_FALSE(plan_range(&setting, &seen, &range));
}

TEST_F(Planning, AReviewNamesTheWorstFlaw) {
  const auto flaw = [&](const std::function<void(round_statistics &)> &change) {
    const review r = review_of(change);
    return std::string(r.statistic > 1 ? r.reason : "");
  };
  EXPECT_EQ(flaw([](auto &) {}), "");
  EXPECT_EQ(flaw([](auto &r) { r.bias_misfit = 2; }), "bias");
  EXPECT_EQ(flaw([](auto &r) { r.bias_misfit = r.error = 2; }), "");
  EXPECT_EQ(flaw([&](auto &r) {
              r.extents[plan().windows - 1].busy.high[0] =
                  r.extents[plan().windows - 1].wanted.high[0] = 10;
            }),
            "range");
  EXPECT_EQ(flaw([&](auto &) {
              for (int k = 0; k < 9; k++) stages[k].spread = 900;
            }),
            "schedule");
  EXPECT_EQ(flaw([&](auto &) {
              for (auto &s : stages) s.rejection = 0.9;
            }),
            "step");
  EXPECT_LT(stages.back().step, 0.3);
  EXPECT_EQ(flaw([&](auto &) {
              for (auto &s : stages) s.work_spread = 0.3;
            }),
            "number of stages");
  const double before =
      double(stages.size() - 1); // 0.3^2 each is a variance of some 8, and 1 is wanted
  EXPECT_NEAR(round.path.stages, before * (before - 1) * 0.09, 1e-6);
}

// A job whose cycles cost 1 each.
class Rounds : public testing::Test {
 protected:
  tuner_decision finish_round() {
    now.evaluations += double(t.next_review - t.round_cycles);
    t.round_cycles = t.next_review;
    t.cycle_evaluations = 1;
    const tuner_decision decision = tuner_decide(&t, &now, prior, &found);
    tuner_apply(&t, &now, &found, decision);
    return decision;
  }
  // Returns the rounds that count.
  int tune() {
    for (int k = 0; k < 1000 && now.tuning; k++) finish_round();
    EXPECT_FALSE(now.tuning);
    return t.rounds;
  }
  // Returns the cycles at which the tolerance ends the job, or 0.
  double run_to(double tolerance, const Curve &error) {
    t.cycle_evaluations = 1;
    for (; t.round_cycles < 100000; t.round_cycles++, now.evaluations++) {
      if (t.round_cycles < t.next_check) continue;
      found.estimate.accuracy.*governing = error(double(t.round_cycles));
      ending_check(&t, &now, found.estimate, {tolerance, 0});
      if (now.converged) return double(t.round_cycles);
    }
    return 0;
  }

  const prior_traits *prior = &hot_traits;
  tuner t = tuner_make(prior, 0);
  fesfm_progress now = {.error = 0.1, .epochs_left = -1, .tuning = 1};
  round_findings found = {.review = {0.5, "step", 0.5},
                          .estimate = {.crossover = 1, .accuracy = {.known = 100}},
                          .territory = {1, 8},
                          .samples = 100};
  double accuracy::*governing = &accuracy::low;
};

TEST_F(Rounds, AGoodProtocolIsAcceptedOnceTheWalkersHaveCeasedToClimb) {
  for (int k = 0; k < 2 * MOST_ROUNDS; k++, found.territory.height += 5) {
    EXPECT_EQ(finish_round().action, TUNER_REPLAN);
    EXPECT_EQ(t.factors.production, 1);
  }
  finish_round();
  EXPECT_EQ(finish_round().action, TUNER_ACCEPT);
  EXPECT_GT(t.round_cycles, 0);
  EXPECT_STREQ(t.untuned, "");
}

TEST_F(Rounds, WalkersThatLeaveTheirTerritoryGetShortRoundsButNotForEver) {
  found.is_deserted = 1;
  found.has_height = 1;
  found.equilibration = VERDICT_FAIL;
  for (int k = 0; k < 2 * MOST_ROUNDS; k++) EXPECT_EQ(finish_round().factors.equilibration, 1);
  EXPECT_LT(t.next_review, 0.2 * now.evaluations);
  found.equilibration = VERDICT_PASS;
  tune();
  EXPECT_GE(now.evaluations, LURE_PATIENCE(1));
  EXPECT_STREQ(t.untuned, "bias");
}

TEST_F(Rounds, AFlawThatStaysEndsTheTuningAndIsNamed) {
  found.review.statistic = 9;
  EXPECT_EQ(tune(), MOST_ROUNDS);
  EXPECT_STREQ(t.untuned, "step");
}

TEST_F(Rounds, SlowWalkersGetMoreMovesUpToALimit) {
  found.equilibration = VERDICT_FAIL;
  for (int k = 0; k < 4; k++) EXPECT_EQ(finish_round().slow, SLOW_FEATURE);
  EXPECT_EQ(t.factors.equilibration, 8);
  EXPECT_EQ(tune(), MOST_EQUILIBRATION_ROUNDS);
  EXPECT_LE(t.factors.equilibration, MOST_EQUILIBRATION_FACTOR);
  EXPECT_FALSE(tuner_heeds_torsions(&t, &now, &drawn_traits));
}

TEST_F(Rounds, SamplesAreKeptWholeUnlessTheWalkersWereSlow) {
  found.review.statistic = 2;
  EXPECT_EQ(finish_round().kept_share, 1);
  found.equilibration = VERDICT_FAIL;
  EXPECT_EQ(finish_round().kept_share, FADING_SHARE);
  found = {.review = {0.5, "step", 0.5},
           .territory = found.territory,
           .samples = FADING_SHARE * 100 + 30,
           .kept_samples = FADING_SHARE * 100};
  const tuner_decision last = finish_round();
  EXPECT_EQ(last.action, TUNER_ACCEPT);
  EXPECT_DOUBLE_EQ(last.kept_share * FADING_SHARE * 100, MOST_DOUBTFUL_SHARE * 30);
}

TEST_F(Rounds, TooFewWalkersDoNotHoldTheTuningButAMissingComparisonDoes) {
  found.equilibration = found.torsions = found.lag = VERDICT_UNKNOWN;
  found.awaits_comparison = 1;
  for (int k = 0; k < 4; k++) EXPECT_EQ(finish_round().action, TUNER_REPLAN);
  found.awaits_comparison = 0;
  EXPECT_EQ(finish_round().action, TUNER_ACCEPT);
}

TEST_F(Rounds, ANoisyRoundGoesOnUntilItCanBeJudged) {
  now.error = 2;
  finish_round();
  EXPECT_EQ(finish_round().action, TUNER_GO_ON);
  tune();
  EXPECT_GE(t.round_cycles, PATIENT_CYCLES);
  EXPECT_LT(t.round_cycles, 2 * PATIENT_CYCLES);
}

TEST_F(Rounds, AnAcceptedProtocolIsGivenUpOnlyForItsBias) {
  tune();
  found.review = {9, "step", 2};
  EXPECT_EQ(finish_round().action, TUNER_GO_ON);
  t.end_evaluations = 1000;
  const tuner_decision decision = finish_round();
  EXPECT_EQ(decision.action, TUNER_REPLAN);
  EXPECT_EQ(decision.kept_share, 1);
  EXPECT_TRUE(now.tuning);
}

TEST_F(Rounds, TheProductionGrowsLongOnlyWhereTheWalkersForgetTheirPast) {
  t = tuner_make(prior, 1);
  for (const int most : {ACCEPTED_PRODUCTION, MOST_PRODUCTION}) {
    t.forgets = most == MOST_PRODUCTION;
    for (int k = 0; k < 12; k++) finish_round();
    EXPECT_EQ(t.factors.production, most);
  }
}

TEST_F(Rounds, AHistogramIsBelievedOnlyIfItContradictsTheForcesAgainAndAgain) {
  found.estimate.disagreement = 1;
  int retrials = 0;
  for (; (found.doubts_histogram = tuner_doubts_histogram(&t, found.estimate)); retrials++)
    EXPECT_EQ(finish_round().action, TUNER_REPLAN);
  EXPECT_EQ(retrials, MOST_RETRIALS);
}

TEST_F(Rounds, TheJobEndsJustAfterTheLastOfItsErrorsIsWithinTheTolerance) {
  for (const auto error : {&accuracy::low, &accuracy::range, &accuracy::pass}) {
    t = tuner_make(prior, 0);
    now = {};
    found.estimate.accuracy = {};
    governing = error;
    const double cycles = run_to(0.05, [](double n) { return 1 / std::sqrt(n); });
    EXPECT_GT(cycles, 400);
    EXPECT_LE(cycles, 400 * (1 + LEAST_CHECK_SHARE));
  }
}

TEST_F(Rounds, TheSearchForStatesFollowsWhatWasFoundAndNotTheTuning) {
  found.review.statistic = 9;
  tune();
  double tuned = now.evaluations;
  run_to(0.1, [](double) { return 0.001; });
  EXPECT_LT(now.evaluations, 1.1 * tuned);

  found.equilibration = VERDICT_FAIL;
  t.rounds = 0;
  finish_round();
  tuned = now.evaluations;
  found = {.review = {0.5, "step", 0.5}, .territory = found.territory};
  tune();
  run_to(0.1, [](double) { return 0.001; });
  EXPECT_TRUE(now.converged);
  EXPECT_GE(now.evaluations, SEARCH_FACTOR * tuned);
}

TEST_F(Rounds, MissingPointsHoldTheJobWhileTheyDwindle) {
  tune();
  const double cycles = run_to(0.1, [&](double n) {
    found.estimate.accuracy.missing = std::max(3.0, std::floor(300 / n));
    return 0.001;
  });
  EXPECT_GT(cycles, 200);
  EXPECT_LT(cycles, 2 * MISSING_PATIENCE * 100);
}

TEST_F(Rounds, NeitherASystematicErrorNorWeakCoverageHoldsTheJobForEver) {
  tune();
  found.estimate = {0.3, 0.5, 1};
  const double cycles = run_to(0.1, [](double n) { return std::hypot(0.3, 0.1 / std::sqrt(n)); });
  EXPECT_GE(cycles, PATIENT_CYCLES);
  EXPECT_LT(cycles, 2 * PATIENT_CYCLES);
}

TEST_F(Rounds, OnlyATunedJobWithAToleranceEnds) {
  EXPECT_EQ(run_to(0.1, [](double) { return 0.001; }), 0);
  now.tuning = 0;
  t = tuner_make(prior, 0);
  EXPECT_EQ(run_to(0, [](double) { return 0.001; }), 0);
}

TEST_F(Rounds, TheWholeSurfaceIsWorkedOutOnlyForAReview) {
  const auto effort_after = [&](int64_t cycles) {
    t.round_cycles = cycles;
    return tuner_effort(&t, &now, found.estimate);
  };
  t.next_check = 4;
  t.next_review = 8;
  EXPECT_EQ(effort_after(4), EFFORT_NONE);
  EXPECT_EQ(effort_after(8), EFFORT_STEER);
  now.tuning = 0;
  EXPECT_EQ(effort_after(3), EFFORT_NONE);
  EXPECT_EQ(effort_after(4), EFFORT_CHECK);
  EXPECT_EQ(effort_after(8), EFFORT_REVIEW);
}

TEST(DynamicsSchedule, KeepsItsCostUnderThatOfTheSteps) {
  EXPECT_GE(schedule_renewal(1000, 700), 1700);
  EXPECT_GE(schedule_review(1000, 700, 1, 0.1), 1000 + REVIEW_COST * 700);
  EXPECT_LT(schedule_review(1e6, 1, 0.101, 0.1), schedule_review(1e6, 1, 1, 0.1));
  EXPECT_NEAR(schedule_end(1000, 0.3, 0.1, 10, 0), 9000, 1e-6);
  EXPECT_LT(schedule_end(1000, 0.3, 0.1, 1, 0), 0);
}

} // namespace
