/* The diffusion coefficient and passage times in the model's units, and the reasons to doubt them.
 */
#include "base/error.h"
#include "base/output.h"
#include "base/words.h"
#include "model/view.h"

static fesfm_status require_diffusion(const fesfm_surface *s) {
  const diffusion *d = &s->model->extras.diffusion;
  if (s->joint || !d->time_unit[0])
    return FAIL(FESFM_BAD_INPUT,
                "The model has no diffusion coefficient. Run the job inside your own dynamics, "
                "with one CV and 'diffusion yes'");
  if (d->lag == 0)
    return FAIL(FESFM_BAD_INPUT,
                "The job was too short to measure a diffusion coefficient. Run more steps");
  return FESFM_OK;
}

static void warn_of_lags(const diffusion *d, char *text, size_t size) {
  if (d->change > 0)
    words_append(text, size,
                 "The motion is not diffusive at the lags that were measured: at best, at %.3g %s, "
                 "the diffusion coefficient still changes by %.0f %% with the lag. The CV has "
                 "inertia or memory, or the bias is not yet flat. Take it and the times from it as "
                 "rough guides, or run longer.\n",
                 d->lag, d->time_unit, 100 * d->change);
}

fesfm_status fesfm_surface_diffusion(const fesfm_surface *s, double *coefficients, double *errors,
                                     fesfm_answer *lag) {
  const diffusion *d = &s->model->extras.diffusion;
  const cv_transform *c = s->transforms[0];
  TRY(require_diffusion(s));
  *lag = (fesfm_answer){d->lag, 0, ""};
  warn_of_lags(d, lag->warnings, sizeof lag->warnings);
  for (int i = 0; i < grid_size(&s->table.grid) && coefficients; i++) {
    double y[FESFM_MAX_CVS];
    jackknife noise;
    grid_centre(&s->table.grid, i, y);
    const double place = transform_coordinate(c, *y),
                 factor = c->cosine ? 1 - square(*y) : square(c->scale), /* (dy/ds)^2 */
        value = local_fit_at(&d->coefficient, &place, 0, FIT_BLOCKS, &noise);
    const int is_known = value > 0 && !isnan(s->table.value[i]);
    coefficients[i] = is_known ? factor * value : NAN;
    errors[i] = is_known
                    ? factor * jackknife_error(&noise, &(jackknife){0}, d->coefficient.systematic)
                    : NAN;
  }
  return FESFM_OK;
}

static fesfm_status write_rows(FILE *file, const void *content) {
  SCRATCH(scratch);
  const fesfm_surface *s = content;
  const char *time_unit = s->model->extras.diffusion.time_unit;
  const size_t size = (size_t)grid_size(&s->table.grid);
  double *columns = NEW(&scratch, double, 2 * size);
  fesfm_answer lag;
  if (!columns) return OUT_OF_MEMORY();
  TRY(fesfm_surface_diffusion(s, columns, columns + size, &lag));
  fprintf(file, "# FESFM diffusion coefficient, from displacements over %.6g and %.6g %s\n",
          lag.value, 2 * lag.value, time_unit);
  view_write_warnings(lag.warnings, file);
  view_write_axes(s, file);
  fprintf(file, "# column 2: D [(%s)^2 / %s]\n# column 3: its standard error\n",
          s->transforms[0]->unit, time_unit);
  view_write_pairs(s, columns, 1, file);
  return FESFM_OK;
}

fesfm_status fesfm_surface_write_diffusion(const fesfm_surface *s, const char *path) {
  TRY(require_diffusion(s));
  return output_write(path, write_rows, s);
}

static fesfm_status locate(const fesfm_surface *s, double y, double *place) {
  const cv_transform *c = s->transforms[0];
  double value = NAN, error = 0;
  if (isfinite(y)) fesfm_surface_at(s, &y, &value, &error);
  *place = transform_coordinate(c, transform_fold(c, y));
  if (!isnan(value) && (c->periodic || (*place >= c->low && *place <= c->high))) return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT, "The model has no samples at %g. Give a value on the surface", y);
}

fesfm_status fesfm_surface_passage_time(const fesfm_surface *s, double from, double to,
                                        fesfm_answer *answer) {
  const diffusion *d = &s->model->extras.diffusion;
  const cv_transform *c = s->transforms[0];
  double start = 0, goal = 0;
  passage found;
  TRY(require_diffusion(s));
  TRY(locate(s, from, &start));
  TRY(locate(s, to, &goal));
  if (fabs(c->periodic ? remainder(goal - start, c->high - c->low) : goal - start) <
      d->displacement)
    return FAIL(FESFM_BAD_INPUT,
                "The points %g and %g are closer than the CV moves in the lag at which its "
                "diffusion was measured. Give a point in each of two basins, or add friction",
                from, to);
  TRY(diffusion_passage(d, &s->model->surface, start, goal, &found));
  *answer = (fesfm_answer){found.time, found.error, ""};
  warn_of_lags(d, answer->warnings, sizeof answer->warnings);
  if (found.transmission > MOST_TRANSMISSION)
    words_append(answer->warnings, sizeof answer->warnings,
                 "The motion over the barrier is not diffusive: the CV keeps its velocity across "
                 "much of it, and this rate is %.2g times that of transition state theory. The "
                 "true time is longer.\n",
                 found.transmission);
  if (found.wall_share > NOTABLE_WALL_SHARE)
    words_append(answer->warnings, sizeof answer->warnings,
                 "Much of the way lies close to an end of the range, where the diffusion "
                 "coefficient comes out too low. So this time is too long. Use a wider range.\n");
  return FESFM_OK;
}
