#include "tuning/plan.h"

#include "base/numeric.h"
#include "tuning/path.h"

static int even(double steps) { return 2 * (int)ceil(steps / 2); }

/* The intervals between windows. They divide the stages that the user asks for, if a number near
 * the best one does. */
static int count_intervals(const plan_setting *setting, double length) {
  const int asked = setting->asked_stages;
  const int best =
      (int)clamp(ceil(length / WINDOW_LENGTH), LEAST_WINDOWS - 1, MOST_WINDOWS(setting->dims) - 1);
  if (!asked) return best;
  const int aim = int_min(best, asked);
  for (int intervals = aim; 2 * intervals > aim; intervals--)
    if (asked % intervals == 0) return intervals;
  return aim;
}

/* Without a review, one stage for each unit of the squared length gives the work a variance of 1.
 */
static void plan_path(const plan_setting *setting, const path_statistics *seen, protocol_plan *p) {
  p->length = path_schedule(seen, &p->path);
  const int intervals = seen->count == 1 ? 0 : count_intervals(setting, p->length);
  const double least = fmax(LEAST_SUBSTEPS * intervals, setting->prior->least_stages),
               stages = setting->asked_stages
                            ? setting->asked_stages
                            : clamp(seen->stages > 0 ? seen->stages : square(p->length), least,
                                    MOST_STAGES);
  p->windows = intervals + 1;
  p->substeps = intervals ? (int)ceil(stages / intervals) : 1;
  for (int k = 0; k < p->windows; k++)
    p->steps[k] = path_statistics_at(seen, plan_window_time(p, k)).step;
}

static void plan_moves(const plan_setting *setting, const cv_motion *motion, protocol_plan *p) {
  const prior_traits *prior = setting->prior;
  const double brevity = NESTED_BREVITY(setting->inner_steps),
               shortest = prior->shortest_move[setting->is_large] * brevity;
  p->long_move =
      even(clamp(motion->crossing_time / p->steps[p->windows - 1], shortest, LONGEST_MOVE));
  p->short_move = int_min(p->long_move, even(PATH_MOVE * brevity));
  const double production_steps =
      fmax(plan_stages(p) * p->short_move, LEAST_PRODUCTION_STEPS * brevity) *
      prior->production_share / TUNING_PRODUCTION;
  p->production_moves = (int)ceil(
      clamp(production_steps / p->long_move, LEAST_PRODUCTION_MOVES, MOST_PRODUCTION_MOVES));
  p->relax_moves = prior->relax_moves;
  const int start_moves =
      int_max((int)(prior->start_share * p->production_moves), prior->start_windows * p->substeps);
  p->start_moves = p->windows > 1 ? int_max(LEAST_START_MOVES, start_moves) : 0;
}

protocol_plan plan_protocol(const plan_setting *setting, const path_statistics *seen) {
  protocol_plan p = {0};
  plan_path(setting, seen, &p);
  plan_moves(setting, &seen->motion, &p);
  return p;
}

bias_plan plan_bias(const plan_setting *setting, const path_statistics *seen,
                    const protocol_plan *plan, int window) {
  const double progress = plan_progress(plan, window * plan->substeps);
  bias_plan out = {.range = path_statistics_at(seen, plan_window_time(plan, window)).range,
                   .how = {.pass = seen->pass,
                           .height = seen->height,
                           .least_wall = seen->least_wall,
                           .lure = seen->lure.padded ? &seen->lure : NULL,
                           .strength = prior_bias_strength(setting->prior, progress)}};
  if (seen->hot_tempering > 0)
    out.how.tempering = mix(seen->hot_tempering, 1, plan_window_time(plan, window));
  for (int a = 0; a < setting->dims; a++)
    out.how.strides[a] = plan->steps[window] * seen->motion.speeds[a];
  return out;
}

double plan_corrected_step(const plan_setting *setting, double step, double rejection) {
  const double factor =
      pow(REJECTION_AIM(setting->is_bulk) / (rejection + LEAST_REJECTION), STEP_GAIN);
  return fmin(step * clamp(factor, MOST_STEP_CUT, MOST_STEP_GROWTH),
              fmin(LONGEST_STEP, setting->half_box * STEP_BOX_SHARE));
}

static void rescale(int *moves, int old_factor, int new_factor) {
  *moves = (int)clamp(round((double)*moves * new_factor / old_factor), 1, MOST_MOVES);
}

/* Without a path, it is the production that brings the walkers to equilibrium. */
void plan_rescale(protocol_plan *plan, move_factors old, move_factors new_factors) {
  if (plan->windows == 1 && !plan->relax_moves) {
    rescale(&plan->production_moves, int_max(old.equilibration, old.production),
            int_max(new_factors.equilibration, new_factors.production));
    return;
  }
  rescale(plan->relax_moves ? &plan->relax_moves : &plan->start_moves, old.equilibration,
          new_factors.equilibration);
  rescale(&plan->production_moves, old.production, new_factors.production);
}

/* The cost of a result is (1 + z) (1 + path / production), and z goes as the inverse of the path.
 * So it is least where z = path / production. */
int plan_refinement(const plan_setting *setting, const protocol_plan *plan, double z_scatter) {
  if (setting->asked_stages || plan->windows == 1 || !setting->prior->keeps_walkers) return 1;
  const double best = sqrt(fmin(z_scatter, 1) * plan->production_moves * plan->long_move /
                           (plan_stages(plan) * plan->short_move));
  int factor = 1;
  while (M_SQRT2 * factor < best && 2 * factor * plan_stages(plan) <= MOST_STAGES) factor *= 2;
  return factor;
}

int plan_range(const plan_setting *setting, const window_extents *seen, cv_range *range) {
  const cv_range old = grid_range(&seen->grid), *relevant = &seen->relevant;
  int held = 0;
  *range = seen->wanted;
  for (int a = 0; a < setting->dims; a++) {
    const cv_transform *limits = &setting->transforms[a];
    const double width = range->high[a] - range->low[a], slack = EDGE_CELLS * seen->grid.step[a],
                 room = PLATEAU_WIDTHS * (relevant->high[a] - relevant->low[a]);
    const int low_held = seen->busy.low[a] < old.low[a] + slack;
    const int high_held = seen->busy.high[a] > old.high[a] - slack;
    range->low[a] = fmax(fmax(limits->low, relevant->low[a] - room),
                         range->low[a] - (low_held ? HELD_RANGE_MARGIN : RANGE_MARGIN) * width);
    range->high[a] = fmin(fmin(limits->high, relevant->high[a] + room),
                          range->high[a] + (high_held ? HELD_RANGE_MARGIN : RANGE_MARGIN) * width);
    const double gain = (low_held ? old.low[a] - range->low[a] : 0) +
                        (high_held ? range->high[a] - old.high[a] : 0);
    const int meets_limit = range->low[a] == limits->low || range->high[a] == limits->high;
    held |= gain > LEAST_RANGE_GAIN * width || (gain > slack && meets_limit);
  }
  return held;
}
