/* Under a bias that flattens F, the mean squared displacement grows as 2 D t + const, once the
 * velocity and the surroundings have lost their memory. This finds the lag from which it does. */
#include "surface/diffusion.h"

#include "base/error.h"

enum { SLOPES = DIFFUSION_LAGS - 1 };

/* Over the middle of the range, in steps. */
typedef struct lag_slope {
  double value; /* D; 0 without samples */
  jackknife noise; /* relative */
  double first, second; /* the mean squared displacements at the lag, and at twice the lag */
} lag_slope;

static double slope_of(const double *squares, int lag) {
  return (squares[lag + 1] - squares[lag]) / exp2(lag + 1);
}

static lag_slope measure(const series *s, const fit_point *points, cv_range middle, int lag) {
  weighted_sums blocks[FIT_BLOCKS] = {0}, all = {0};
  lag_slope out = {0};
  double visitors = 0;
  for (int i = 0; i < s->count; i++) {
    const double *squares = series_values(s, i), place = points[i].s[0];
    if (squares[lag + 1] < 0 || place < middle.low[0] || place > middle.high[0]) continue;
    weighted_add(&blocks[points[i].block], 1, slope_of(squares, lag));
    weighted_add(&all, 1, slope_of(squares, lag));
    out.first += squares[lag];
    out.second += squares[lag + 1];
  }
  for (int b = 0; b < FIT_BLOCKS; b++) visitors += blocks[b].weight > 0;
  if (visitors < SOUND_BLOCKS || all.sum == 0) return (lag_slope){0};
  out.value = all.sum / all.weight;
  out.first /= all.weight;
  out.second /= all.weight;
  for (int b = 0; b < FIT_BLOCKS; b++)
    out.noise.deviations[b] =
        sqrt(1 - 1 / visitors) *
        ((all.sum - blocks[b].sum) / (all.weight - blocks[b].weight) / out.value - 1);
  return out;
}

/* By what share D differs at another lag, beyond so many standard errors. */
static double change_to(const lag_slope *own, const lag_slope *other, double sigmas) {
  const double ratio = other->value / own->value;
  return fabs(ratio - 1) - sigmas * fabs(ratio) * jackknife_error(&own->noise, &other->noise, 0);
}

/* Under 1 if the lag lies on a plateau. Sets the largest change. */
static double misfit(const lag_slope *slopes, int lag, double span, double *change) {
  const lag_slope *own = &slopes[lag];
  if (!(own->value > 0) || jackknife_error(&own->noise, &(jackknife){0}, 0) > MOST_LAG_ERROR)
    return INFINITY;
  double worst = 0;
  *change = 0;
  for (int k = lag - 1; k < SLOPES; k++) {
    const int is_next = k <= lag + 1;
    if (!is_next && (slopes[k].value == 0 || slopes[k].second > square(FREE_RANGE_SHARE * span)))
      break;
    worst = fmax(worst, change_to(own, &slopes[k], k < lag ? 0 : LAG_CHANGE_SIGMAS) /
                            (is_next ? NEXT_LAG_SLACK : LONG_LAG_SLACK));
    *change = fmax(*change, change_to(own, &slopes[k], 0));
  }
  return worst;
}

/* The first lag on a plateau, or else the one that comes closest; 0 for none. */
static int choose_lag(const lag_slope *slopes, double span, double *change) {
  double least = INFINITY;
  int best = 0;
  for (int lag = 1; lag < SLOPES - 1 && least >= 1; lag++) {
    double own_change = 0;
    const double own = misfit(slopes, lag, span, &own_change);
    if (!(own < least)) continue;
    least = own;
    best = lag;
    *change = own < 1 ? 0 : own_change;
  }
  return best;
}

fesfm_status diffusion_fit(const series *squares, double time_step, const surface *f, arena *memory,
                           diffusion *out) {
  SCRATCH(scratch);
  fit_point *points = series_points(squares, f, 1, &scratch);
  if (!points) return OUT_OF_MEMORY();
  cv_range middle = surface_extent(f, 1, INFINITY);
  const double span = middle.high[0] - middle.low[0],
               rim = f->transforms->periodic ? -INFINITY : span / 4;
  middle.low[0] += rim;
  middle.high[0] -= rim;
  lag_slope slopes[SLOPES];
  for (int lag = 0; lag < SLOPES; lag++) slopes[lag] = measure(squares, points, middle, lag);
  const int lag = choose_lag(slopes, span, &out->change);
  if (lag == 0) return FESFM_OK;
  out->lag = exp2(lag) * time_step;
  out->displacement = sqrt(slopes[lag].second);
  out->speed = sqrt(slopes->first) / time_step;
  for (int i = 0; i < squares->count; i++) {
    points[i].value = slope_of(series_values(squares, i), lag) / time_step;
    if (series_values(squares, i)[lag + 1] < 0) points[i].weight = 0;
  }
  return local_fit_make(points, squares->count, f, memory, &out->coefficient);
}
