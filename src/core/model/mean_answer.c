/* Means of the measured quantities: over a region, and along the CVs that a surface keeps. */
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "model/view.h"
#include "surface/region.h"

/* Sums over points, weighted with their probabilities. Values lack the offset of the fit. */
typedef struct mean_sums {
  double mass, unmeasured, value;
  jackknife own, level, level_value; /* of the fit's deviations, of F's, and of those x the value */
} mean_sums;

static void add(const surface *f, const local_fit *fit, const double *s, mean_sums *sums) {
  surface_point point;
  jackknife noise = {0};
  surface_evaluate(f, 1, s, 1, &point);
  const double mass = exp(transform_log_jacobian(f->transforms, f->dims, s) - point.level),
               value = point.coverage == COVERAGE_SOUND
                           ? local_fit_at(fit, s, 0, FIT_BLOCKS, &noise) - fit->offset
                           : NAN;
  *(isnan(value) ? &sums->unmeasured : &sums->mass) += mass;
  if (isnan(value)) return;
  sums->value += mass * value;
  for (int b = 0; b < FIT_BLOCKS; b++) {
    sums->own.deviations[b] += mass * noise.deviations[b];
    sums->level.deviations[b] += mass * point.deviations[b];
    sums->level_value.deviations[b] += mass * point.deviations[b] * value;
  }
}

/* The noise of the fit and that of F count as independent. NaN unless most of it is measured. */
static double average(const surface *f, const local_fit *fit, const cv_grid *grid, double *error,
                      double *unmeasured) {
  mean_sums sums = {0};
  for (int i = 0; i < grid_size(grid); i++) {
    double s[FESFM_MAX_CVS];
    grid_centre(grid, i, s);
    add(f, fit, s, &sums);
  }
  if (!(sums.mass > sums.unmeasured)) return *error = *unmeasured = NAN;
  const double mean = sums.value / sums.mass;
  double variance = square(fit->systematic);
  for (int b = 0; b < FIT_BLOCKS; b++)
    variance +=
        square(sums.own.deviations[b] / sums.mass) +
        square((sums.level_value.deviations[b] - mean * sums.level.deviations[b]) / sums.mass);
  *error = sqrt(variance);
  *unmeasured = sums.unmeasured / (sums.mass + sums.unmeasured);
  return fit->offset + mean;
}

int fesfm_model_quantity_count(const fesfm_model *model) { return model->extras.quantities.count; }

const char *fesfm_model_quantity(const fesfm_model *model, int index) {
  const quantity_list *q = &model->extras.quantities;
  return index >= 0 && index < q->count ? q->names[index] : NULL;
}

fesfm_status view_require_means(const fesfm_surface *s) {
  if (s->joint || s->model->extras.quantities.count == 0)
    return FAIL(FESFM_BAD_INPUT,
                "The model has no means. Run the job with the keyword 'average', as in 'average "
                "c_thermo_pe', and with up to %d CVs",
                FESFM_MAX_CVS);
  if (s->time < 1 && strcmp(s->model->notes.prior, NO_PRIOR) != 0)
    return FAIL(FESFM_BAD_INPUT,
                "Means are measured only at the target. Leave out the time and the temperature");
  return FESFM_OK;
}

static fesfm_status find(const fesfm_surface *s, const char *name, const local_fit **fit) {
  const model_extras *e = &s->model->extras;
  char known[FESFM_MAX_QUANTITIES * (QUANTITY_NAME_SIZE + 2)] = "";
  TRY(view_require_means(s));
  for (int k = 0; k < e->quantities.count; k++) {
    *fit = &e->means[k];
    if (strcmp(name, e->quantities.names[k]) == 0) return FESFM_OK;
    words_append(known, sizeof known, "%s%s", k ? ", " : "", e->quantities.names[k]);
  }
  return FAIL(FESFM_BAD_INPUT, "The model has no mean of '%.64s'. Give one of %s", name, known);
}

fesfm_status fesfm_surface_mean(const fesfm_surface *s, const char *quantity, const double *ends,
                                fesfm_answer *answer) {
  SCRATCH(scratch);
  const surface *f = &s->model->surface;
  const local_fit *fit = NULL;
  TRY(find(s, quantity, &fit));
  cv_grid grid = {.dims = f->dims, .cells = {1, 1, 1}};
  double unmeasured = 0, volume = 1;
  for (int a = 0; a < f->dims; a++) {
    region_slices along;
    TRY(region_slice(f, 1, ends, a, &scratch, &along));
    grid.cells[a] = along.count;
    grid.low[a] = along.low;
    volume *= grid.step[a] = along.step;
  }
  *answer = (fesfm_answer){NAN, NAN, ""};
  if (volume > 0) answer->value = average(f, fit, &grid, &answer->error, &unmeasured);
  if (isnan(answer->value))
    return FAIL(FESFM_BAD_INPUT,
                "The model has too few samples of %s in the region. Check its ends, or run longer",
                quantity);
  if (unmeasured > NOTABLE_UNMEASURED_SHARE)
    words_append(answer->warnings, sizeof answer->warnings,
                 "%.0f %% of the region's probability has no samples of %s, and is left out of "
                 "the mean. Run longer.\n",
                 100 * unmeasured, quantity);
  return FESFM_OK;
}

fesfm_status fesfm_surface_means(const fesfm_surface *s, const char *quantity, double *means,
                                 double *errors) {
  const surface *f = &s->model->surface;
  const local_fit *fit = NULL;
  TRY(find(s, quantity, &fit));
  const cv_range extent = surface_extent(f, 1, INFINITY);
  cv_grid dropped = grid_make(f->transforms, f->dims, &extent, DROPPED_BINS);
  for (int i = 0; i < grid_size(&s->table.grid); i++) {
    double y[FESFM_MAX_CVS], unmeasured = 0;
    grid_centre(&s->table.grid, i, y);
    for (int a = 0; a < s->dims; a++) {
      const int cv = view_cv(s, a);
      dropped.cells[cv] = 1;
      dropped.step[cv] = 0;
      dropped.low[cv] = transform_coordinate(s->transforms[a], y[a]);
    }
    means[i] = errors[i] = NAN;
    if (!isnan(s->table.value[i])) means[i] = average(f, fit, &dropped, &errors[i], &unmeasured);
  }
  return FESFM_OK;
}
