#include "backend/real_double.h"

#include "surface/surface.h"

#include "base/numeric.h"
#include "kernel/field.h"

/* The window at or before `progress`, and the share of the way to the next. */
static int bracket(const surface *f, double progress, double *share) {
  const double place = progress * (f->count - 1);
  const int k = (int)(place + 1e-9);
  *share = place - k < 1e-9 ? 0 : place - k;
  return k;
}

cv_range surface_extent(const surface *f, double progress, double height) {
  double share = 0;
  const int k = bracket(f, progress, &share);
  cv_range range = window_extent(&f->windows[k], f->transforms, COVERAGE_SOUND, height);
  if (share > 0) {
    const cv_range next = window_extent(&f->windows[k + 1], f->transforms, COVERAGE_SOUND, height);
    range_join(&range, &next);
  }
  return range;
}

/* Hands the weight of an outer window that has no coverage to the others: to a parabola through
 * them if the far one has, else to a line. */
static void drop_outer(int outer, int far_is_sound, double *weight) {
  const int step = outer == 0 ? 1 : -1;
  const double w = weight[outer];
  weight[outer] = 0;
  weight[outer + step] += (far_is_sound ? 3 : 2) * w;
  weight[outer + 2 * step] -= (far_is_sound ? 3 : 1) * w;
  weight[outer + 3 * step] += far_is_sound ? w : 0;
}

/* G is nearly linear in t, while t has kinks in the progress. So the weights are shifted to where
 * they give the right t. */
static void match_time(const surface *f, double progress, int first, const double *rate,
                       double *weight) {
  double miss = path_time(&f->path, progress), pace = 0;
  for (int k = int_max(0, -first); k < 4 && first + k < f->count; k++) {
    const double t = path_time(&f->path, (first + k) / (f->count - 1.0));
    miss -= weight[k] * t;
    pace += rate[k] * t;
  }
  for (int k = 0; k < 4 && pace > 0; k++)
    weight[k] += rate[k] * clamp(miss / pace, -MOST_TIME_SHIFT, MOST_TIME_SHIFT);
}

void surface_evaluate(const surface *f, double progress, const double *s, int with_deviations,
                      surface_point *point) {
  double share = 0, weight[4], rate[4];
  const int first = bracket(f, progress, &share) - 1;
  int cells[4] = {-1, -1, -1, -1};
  coverage known[4] = {COVERAGE_NONE};
  for (int k = 0; k < 4; k++) {
    if (first + k < 0 || first + k >= f->count || (share == 0 && k != 1)) continue;
    cells[k] = grid_locate(&f->windows[first + k].field.grid, s);
    if (cells[k] >= 0) known[k] = f->windows[first + k].coverage[cells[k]];
  }
  *point = (surface_point){.coverage = share > 0 && known[2] < known[1] ? known[2] : known[1]};
  k_cubic(share, weight, rate);
  for (int outer = 0; outer < 4; outer += 3) {
    if (known[outer] == COVERAGE_SOUND && point->coverage == COVERAGE_SOUND) continue;
    const int far_is_sound =
        known[3 - outer] == COVERAGE_SOUND && point->coverage == COVERAGE_SOUND;
    drop_outer(outer, far_is_sound, weight);
    drop_outer(outer, far_is_sound, rate);
  }
  if (share > 0) match_time(f, progress, first, rate, weight);
  for (int k = 0; k < 4; k++) {
    if (share == 0 ? k != 1 : weight[k] == 0 && rate[k] == 0) continue;
    const window_fes *part = &f->windows[first + k];
    double slope[FESFM_MAX_CVS];
    const double level = field_value(&part->field, s, slope);
    point->level += weight[k] * level;
    if (share > 0) point->rate += rate[k] * level * (f->count - 1);
    for (int a = 0; a < f->dims; a++) point->slope[a] += weight[k] * slope[a];
    for (int p = 0; p < f->populations && with_deviations && cells[k] >= 0; p++)
      point->deviations[p] += weight[k] * part->deviations[cells[k] * f->populations + p];
  }
}
