/* Samples of the caller's quantities and of the CV's displacements, on their way to the first rank.
 */
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "job/dynamics.h"

enum { MOST_PENDING = MOST_BATCH / FIRST_SERIES_STRIDE + 1 };

static fesfm_status make_room(fesfm_dynamics *d, const series *s, pending_rows *p) {
  enum { WIDEST = SERIES_S + FESFM_MAX_CVS + FESFM_MAX_QUANTITIES + DIFFUSION_LAGS };
  if (s->values == 0) return FESFM_OK;
  p->rows = NEW(&d->memory, double, (d->goal.trajectories * MOST_PENDING * WIDEST));
  return p->rows ? FESFM_OK : OUT_OF_MEMORY();
}

/* Displacements over steps of another length are of no use. */
static fesfm_status choose_diffusion(fesfm_dynamics *d, double time_step) {
  measurements *m = &d->measured;
  const int lags = d->options.time_unit ? DIFFUSION_LAGS : 0;
  const int is_same = lags == m->squares.values && time_step == m->time_step;
  m->time_step = time_step;
  if (d->motion && !is_same) d->motion->count = 0;
  return is_same ? FESFM_OK : series_reset(&m->squares, 1, lags, FIRST_SERIES_STRIDE);
}

fesfm_status fesfm_dynamics_check_diffusion(const fesfm_cv *cv) {
  if (cv->dims == 1) return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT,
              "Diffusion is measured along one CV, and there are %d. Use one, or leave out "
              "'diffusion'",
              cv->dims);
}

/* All ranks know the strides, since only the first has loaded or thinned the series. */
static void share_strides(fesfm_dynamics *d) {
  comm_broadcast(&d->everyone, 0, &d->measured.values.stride, sizeof(double));
  comm_broadcast(&d->everyone, 0, &d->measured.squares.stride, sizeof(double));
}

fesfm_status dynamics_begin_means(fesfm_dynamics *d, const fesfm_run *run) {
  measurements *m = &d->measured;
  if (d->options.time_unit) TRY(fesfm_dynamics_check_diffusion(d->cv));
  TRY(measurements_choose(m, &d->options.quantities, d->goal.dims, FIRST_SERIES_STRIDE));
  TRY(choose_diffusion(d, run->time_step));
  TRY(history_keep(&m->history, d->options.keeps_history, &m->memory));
  m->history.tolerance = d->goal.tolerance;
  if (!d->pending_values.rows) TRY(make_room(d, &m->values, &d->pending_values));
  if (!d->pending_squares.rows) TRY(make_room(d, &m->squares, &d->pending_squares));
  if (d->options.time_unit && !d->motion && !(d->motion = NEW(&d->memory, motion, 1)))
    return OUT_OF_MEMORY();
  share_strides(d);
  return FESFM_OK;
}

/* Returns the place for the values of this step, or NULL if it is not to be sampled. */
static double *open_row(const fesfm_dynamics *d, const series *s, pending_rows *p) {
  if (fmod((double)d->steps, s->stride) != 0 || p->count == MOST_PENDING ||
      fesfm_dynamics_status_of(d).approaching)
    return NULL;
  double *row =
      p->rows + (p->count++ * d->goal.trajectories + d->trajectories.rank) * series_width(s);
  row[SERIES_TICK] = (double)d->steps;
  row[SERIES_LANE] = d->trajectories.rank;
  row[SERIES_WEIGHT] = 1;
  memcpy(row + SERIES_S, d->state.s, (size_t)s->dims * sizeof *row);
  return row + SERIES_S + s->dims;
}

void dynamics_note_motion(fesfm_dynamics *d) {
  motion_add(d->motion, d->goal.transforms, d->orders.pace[0], d->state.s[0]);
  double *squares = open_row(d, &d->measured.squares, &d->pending_squares);
  if (squares) motion_squares(d->motion, squares);
}

int64_t fesfm_dynamics_steps_to_measurement(const fesfm_dynamics *d) {
  const int64_t stride = (int64_t)d->measured.values.stride;
  return stride - d->steps % stride;
}

fesfm_status fesfm_dynamics_measure(fesfm_dynamics *d, const double *values) {
  const series *s = &d->measured.values;
  TRY(measurements_require_finite(&d->measured, values));
  double *place = open_row(d, s, &d->pending_values);
  if (place) memcpy(place, values, (size_t)s->values * sizeof *values);
  return FESFM_OK;
}

static void pool(const fesfm_dynamics *d, series *s, pending_rows *p) {
  if (!p->rows) return;
  const int width = series_width(s), count = MOST_PENDING * d->goal.trajectories;
  const size_t size = (size_t)count * width * sizeof *p->rows;
  comm_merge(&d->trajectories, p->rows, size);
  for (const double *row = p->rows; row < p->rows + count * width; row += width)
    if (dynamics_leads(d) && row[SERIES_WEIGHT] > 0) series_offer(s, row);
  memset(p->rows, 0, size);
  p->count = 0;
}

void dynamics_pool_means(fesfm_dynamics *d) {
  if (!d->pending_values.rows && !d->pending_squares.rows) return;
  pool(d, &d->measured.values, &d->pending_values);
  pool(d, &d->measured.squares, &d->pending_squares);
  share_strides(d);
}

fesfm_status dynamics_fill_means(const fesfm_dynamics *d, double error, fesfm_model *model) {
  const measurements *m = &d->measured;
  diffusion *out = &model->extras.diffusion;
  TRY(measurements_fill(m, 1, d->learner.course.steps, error, model));
  if (!d->options.time_unit) return FESFM_OK;
  words_append(out->time_unit, sizeof out->time_unit, "%s", d->options.time_unit);
  return diffusion_fit(&m->squares, m->time_step, &model->surface, &model->memory, out);
}
