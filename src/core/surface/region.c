#include "surface/region.h"

#include "base/error.h"
#include "base/numeric.h"

typedef struct region {
  double mass, deviations[MAX_POPULATIONS]; /* the latter times the mass */
} region;

/* A grid that ends just where the region does, or where the coverage does. */
static fesfm_status cover(const surface *f, double progress, const double *ends, cv_grid *grid) {
  const cv_range known = surface_extent(f, progress, INFINITY);
  *grid = grid_make(f->transforms, f->dims, &known, REGION_CELLS(f->dims));
  const cv_range all = grid_range(grid);
  for (int a = 0; a < f->dims; a++, ends += 2) {
    const cv_transform *c = &f->transforms[a];
    if (!(ends[0] < ends[1]))
      return FAIL(FESFM_BAD_INPUT,
                  "A region has the ends %g and %g in CV %d. Give a lower and then a higher one",
                  ends[0], ends[1], a + 1);
    const double first = transform_coordinate(c, ends[0]),
                 second = transform_coordinate(c, ends[1]);
    const int crosses = c->periodic && second - first < all.high[a] - all.low[a];
    grid->low[a] = crosses ? first : fmax(fmin(first, second), all.low[a]);
    const double high = crosses ? second : fmin(fmax(first, second), all.high[a]);
    grid->step[a] = fmax(0, high - grid->low[a]) / grid->cells[a];
    if (c->periodic && !crosses && isfinite(second - first)) {
      grid->low[a] = all.low[a];
      grid->step[a] = (all.high[a] - all.low[a]) / grid->cells[a];
    }
  }
  return FESFM_OK;
}

static fesfm_status weigh(const surface *f, double progress, const double *ends, const char *which,
                          region *out) {
  cv_grid grid;
  TRY(cover(f, progress, ends, &grid));
  for (int i = 0; i < grid_size(&grid); i++) {
    double s[FESFM_MAX_CVS];
    surface_point point;
    grid_centre(&grid, i, s);
    surface_evaluate(f, progress, s, 1, &point);
    if (point.coverage < COVERAGE_SOUND) continue;
    const double mass = exp(transform_log_jacobian(f->transforms, f->dims, s) - point.level) *
                        grid_cell_volume(&grid);
    out->mass += mass;
    for (int p = 0; p < f->populations; p++) out->deviations[p] += mass * point.deviations[p];
  }
  return out->mass > 0
             ? FESFM_OK
             : FAIL(FESFM_BAD_INPUT,
                    "The model has no samples in the %s region. Check its ends, or run more epochs",
                    which);
}

fesfm_status region_difference(const surface *f, double progress, const double *from,
                               const double *to, double *difference, double *error) {
  region first = {0}, second = {0};
  TRY(weigh(f, progress, from, "first", &first));
  TRY(weigh(f, progress, to, "second", &second));
  double variance = square(f->systematic);
  for (int p = 0; p < f->populations; p++)
    variance += square(second.deviations[p] / second.mass - first.deviations[p] / first.mass);
  *difference = log(first.mass / second.mass);
  *error = sqrt(variance);
  return FESFM_OK;
}
