#include "surface/density.h"

#include "base/error.h"
#include "base/numeric.h"

/* The log of the cell's mass, up to a constant. */
static double weigh(const surface *f, double progress, double power, coverage least,
                    const cv_grid *grid, int index, density_cell *cell) {
  double s[FESFM_MAX_CVS];
  surface_point point;
  grid_centre(grid, index, s);
  surface_evaluate(f, progress, s, 0, &point);
  if (point.coverage < least) return -INFINITY;
  double log_mass = power * (transform_log_jacobian(f->transforms, f->dims, s) - point.level);
  for (int a = 0; a < f->dims; a++) {
    const double tilt =
        clamp(power * (point.slope[a] - transform_jacobian_slope(&f->transforms[a], s[a])) *
                  grid->step[a],
              -MOST_TILT, MOST_TILT);
    cell->tilt[a] = (float)tilt;
    cell->place[a] = (short)grid_place(grid, index, a);
    log_mass += square(tilt) / 24;
  }
  return log_mass;
}

/* Vose's construction: each light cell is filled up from a heavy one. */
static void build_aliases(int size, const double *mass, density_cell *cells, double *load,
                          int *stack) {
  int light = 0, heavy = size;
  for (int i = 0; i < size; i++) {
    load[i] = mass[i] * size;
    stack[load[i] < 1 ? light++ : --heavy] = i;
    cells[i].keep = 1;
    cells[i].alias = i;
  }
  while (light > 0 && heavy < size) {
    const int filled = stack[--light], donor = stack[heavy];
    cells[filled].keep = (float)load[filled];
    cells[filled].alias = donor;
    load[donor] -= 1 - load[filled];
    if (load[donor] < 1) stack[light++] = stack[heavy++];
  }
}

fesfm_status density_make(const surface *f, double progress, double power, int cells, arena *memory,
                          density *out) {
  SCRATCH(scratch);
  const cv_range range = surface_extent(f, progress, SAMPLED_HEIGHT);
  out->grid = grid_make(f->transforms, f->dims, &range, cells);
  const int size = out->size = grid_size(&out->grid);
  out->cells = NEW(memory, density_cell, size);
  out->mass = NEW(memory, double, size);
  double *load = NEW(&scratch, double, size), top = -INFINITY, total = 0;
  int *stack = NEW(&scratch, int, size);
  if (memory->failed || scratch.failed) return OUT_OF_MEMORY();
  /* A very short job has only weak coverage. */
  for (coverage least = COVERAGE_SOUND; least > COVERAGE_NONE && !isfinite(top); least--)
    for (int i = 0; i < size; i++)
      top =
          fmax(top, out->mass[i] = weigh(f, progress, power, least, &out->grid, i, &out->cells[i]));
  if (!isfinite(top))
    return FAIL(FESFM_BAD_SYSTEM, "The model has no samples at this time. Run more epochs");
  for (int i = 0; i < size; i++) total += out->mass[i] = exp(out->mass[i] - top);
  for (int i = 0; i < size; i++) out->mass[i] /= total;
  build_aliases(size, out->mass, out->cells, load, stack);
  return FESFM_OK;
}

void density_draw(const density *d, const double *uniforms, double *s) {
  const double place = uniforms[0] * d->size;
  const int own = int_min((int)place, d->size - 1);
  const int choices[2] = {own, d->cells[own].alias}; /* a branch here could not be predicted */
  const density_cell *cell = &d->cells[choices[place - own >= d->cells[own].keep]];
  for (int a = 0; a < d->grid.dims; a++) {
    const double u = uniforms[1 + a], tilt = cell->tilt[a];
    /* Inverts the distribution function, to first order where the cell is nearly level. */
    const double share =
        fabs(tilt) < 0.1 ? u - tilt * u * (1 - u) / 2 : -log1p(u * expm1(-tilt)) / tilt;
    s[a] = d->grid.low[a] + (cell->place[a] + share) * d->grid.step[a];
  }
}
