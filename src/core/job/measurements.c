#include "job/measurements.h"

#include <string.h>

#include "base/error.h"
#include "base/words.h"

/* A fit has single precision. */
#define LARGEST_VALUE 1e30

void measurements_free(measurements *m) {
  arena_free(&m->values.memory);
  arena_free(&m->squares.memory);
  arena_free(&m->memory);
}

fesfm_status fesfm_quantities_check(const fesfm_quantities *asked, int cv_count) {
  if (asked->count == 0) return FESFM_OK;
  if (cv_count > FESFM_MAX_CVS)
    return FAIL(FESFM_BAD_INPUT,
                "Means need a grid of all CVs, and there is none of %d. Use up to %d CVs, or leave "
                "out 'average'",
                cv_count, FESFM_MAX_CVS);
  if (asked->count < 0 || asked->count > FESFM_MAX_QUANTITIES || asked->energy < -1 ||
      asked->energy >= asked->count)
    return FAIL(FESFM_BAD_INPUT,
                "There are %d quantities to average. Give up to %d, of which the energy is one or "
                "none",
                asked->count, FESFM_MAX_QUANTITIES);
  for (int k = 0; k < asked->count; k++) {
    if (strlen(asked->names[k]) >= QUANTITY_NAME_SIZE)
      return FAIL(FESFM_BAD_INPUT, "The name '%.20s...' is too long. Use up to %d characters",
                  asked->names[k], QUANTITY_NAME_SIZE - 1);
    for (int j = 0; j < k; j++)
      if (strcmp(asked->names[j], asked->names[k]) == 0)
        return FAIL(FESFM_BAD_INPUT, "The quantity %s comes twice. Give it once", asked->names[k]);
  }
  return FESFM_OK;
}

fesfm_status measurements_choose(measurements *m, const fesfm_quantities *asked, int dims,
                                 double stride) {
  TRY(fesfm_quantities_check(asked, dims));
  quantity_list list = {.count = asked->count, .energy = asked->energy};
  int is_same = list.count == m->quantities.count;
  for (int k = 0; k < list.count; k++) {
    words_append(list.names[k], sizeof list.names[k], "%s", asked->names[k]);
    words_make_printable(list.names[k]);
    is_same &= strcmp(list.names[k], m->quantities.names[k]) == 0;
  }
  m->quantities = list;
  return is_same ? FESFM_OK : series_reset(&m->values, dims, list.count, stride);
}

fesfm_status measurements_require_finite(const measurements *m, const double *values) {
  for (int k = 0; k < m->quantities.count; k++)
    if (!(fabs(values[k]) < LARGEST_VALUE))
      return FAIL(FESFM_BAD_INPUT,
                  "The quantity %s is %g in one configuration, so it has no mean. Define it so "
                  "that it stays under %g",
                  m->quantities.names[k], values[k], LARGEST_VALUE);
  return FESFM_OK;
}

fesfm_status measurements_fill(const measurements *m, int cuts_time, double time, double error,
                               fesfm_model *model) {
  SCRATCH(scratch);
  model_extras *out = &model->extras;
  TRY(history_close(&m->history, time, error, model_surfaces(model), model_marginals(model),
                    &model->memory, &out->history));
  if (m->quantities.count == 0) return FESFM_OK;
  out->quantities = m->quantities;
  fit_point *points = series_points(&m->values, &model->surface, cuts_time, &scratch);
  if (!points) return OUT_OF_MEMORY();
  for (int k = 0; k < m->quantities.count; k++) {
    for (int i = 0; i < m->values.count; i++) points[i].value = series_values(&m->values, i)[k];
    TRY(local_fit_make(points, m->values.count, &model->surface, &model->memory, &out->means[k]));
  }
  return FESFM_OK;
}

static fesfm_status series_archive(archive *a, const char *prefix, series *s, int dims,
                                   int values) {
  if (a->loading) TRY(series_reset(s, dims, values, 1));
  words_append(a->prefix, sizeof a->prefix, "%s", prefix);
  archive_int(a, "count", &s->count, 0, series_capacity(s));
  archive_real(a, "stride", &s->stride, 1, 1e16);
  archive_array(a, NAMED("rows"), TENSOR_F64, s->rows, (size_t)s->count * series_width(s));
  a->prefix[0] = 0;
  for (int i = 0; i < s->count && a->status == FESFM_OK; i++) {
    const double *row = s->rows + i * series_width(s);
    if (!(row[SERIES_TICK] >= 1 && row[SERIES_LANE] >= 0 && row[SERIES_WEIGHT] >= 0))
      return FAIL(FESFM_BAD_INPUT, "its measurements are out of range");
  }
  return a->status;
}

fesfm_status measurements_archive(archive *a, measurements *m, int dims) {
  a->prefix[0] = 0;
  if (dims <= FESFM_MAX_CVS) quantities_archive(a, &m->quantities);
  if (m->quantities.count > 0) {
    archive_int(a, "means.from_tuning", &m->are_from_tuning, 0, 1);
    TRY(series_archive(a, "means.", &m->values, dims, m->quantities.count));
  }
  if (dims == 1 && archive_holds(a, "motion.time_step", m->squares.values > 0)) {
    archive_real(a, "motion.time_step", &m->time_step, 1e-100, 1e100);
    TRY(series_archive(a, "motion.", &m->squares, 1, DIFFUSION_LAGS));
  }
  return history_archive(a, &m->history, &m->memory);
}
