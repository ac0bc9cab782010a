#include "surface/region.h"

#include "base/error.h"

fesfm_status region_check_ends(const double *ends, int cv) {
  if (ends[0] < ends[1]) return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT,
              "A region has the ends %g and %g in CV %d. Give a lower and then a higher one",
              ends[0], ends[1], cv + 1);
}

/* A grid that ends just where the region does, or where the coverage does. */
static fesfm_status cover(const surface *f, double progress, const double *ends, cv_grid *grid) {
  const cv_range known = surface_extent(f, progress, INFINITY);
  *grid = grid_make(f->transforms, f->dims, &known, REGION_CELLS(f->dims));
  const cv_range all = grid_range(grid);
  for (int a = 0; a < f->dims; a++, ends += 2) {
    const cv_transform *c = &f->transforms[a];
    TRY(region_check_ends(ends, a));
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

fesfm_status region_slice(const surface *f, double progress, const double *ends, int axis,
                          arena *memory, region_slices *out) {
  cv_grid grid;
  TRY(cover(f, progress, ends, &grid));
  *out = (region_slices){grid.low[axis], grid.step[axis], grid.cells[axis],
                         NEW(memory, region, grid.cells[axis])};
  if (!out->slices) return OUT_OF_MEMORY();
  for (int i = 0; i < grid_size(&grid); i++) {
    double s[FESFM_MAX_CVS];
    surface_point point;
    grid_centre(&grid, i, s);
    surface_evaluate(f, progress, s, 1, &point);
    const double mass = exp(transform_log_jacobian(f->transforms, f->dims, s) - point.level) *
                        grid_cell_volume(&grid);
    region *slice = &out->slices[grid_place(&grid, i, axis)];
    if (point.coverage < COVERAGE_SOUND) {
      slice->missing += mass;
      continue;
    }
    slice->mass += mass;
    for (int p = 0; p < f->populations; p++)
      slice->moments.deviations[p] += mass * point.deviations[p];
  }
  return FESFM_OK;
}

region region_sum(const region *parts, int count) {
  region sum = {0};
  for (const region *part = parts; part < parts + count; part++) {
    sum.mass += part->mass;
    sum.missing += part->missing;
    for (int p = 0; p < MAX_POPULATIONS; p++)
      sum.moments.deviations[p] += part->moments.deviations[p];
  }
  return sum;
}

static jackknife noise_of(const region *r) {
  jackknife mean = r->moments;
  for (int p = 0; p < MAX_POPULATIONS; p++) mean.deviations[p] /= r->mass;
  return mean;
}

double region_gap(const surface *f, const region *from, const region *to, double *error) {
  const jackknife first = noise_of(from), second = noise_of(to);
  *error = jackknife_error(&first, &second, f->systematic);
  return log(from->mass / to->mass);
}

region_comparison region_compare(const surface *f, const region *from, const region *to) {
  region_comparison out = {.shortfall = fmax(region_shortfall(from), region_shortfall(to))};
  out.gap = region_gap(f, from, to, &out.error);
  out.error = hypot(out.error, out.shortfall);
  return out;
}

static fesfm_status weigh(const surface *f, double progress, const double *ends, const char *which,
                          region *out) {
  SCRATCH(scratch);
  region_slices parts;
  TRY(region_slice(f, progress, ends, 0, &scratch, &parts));
  *out = region_sum(parts.slices, parts.count);
  return out->mass > 0
             ? FESFM_OK
             : FAIL(FESFM_BAD_INPUT,
                    "The model has no samples in the %s region. Check its ends, or run more epochs",
                    which);
}

fesfm_status region_difference(const surface *f, double progress, const double *from,
                               const double *to, region_comparison *out) {
  region first, second;
  TRY(weigh(f, progress, from, "first", &first));
  TRY(weigh(f, progress, to, "second", &second));
  *out = region_compare(f, &first, &second);
  return FESFM_OK;
}
