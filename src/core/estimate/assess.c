#include "estimate/assess.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "estimate/comparison.h"
#include "surface/table.h"

/* A field's slope is wrong in its outer cells, so these lie beyond what is reported. */
static cv_grid surface_grid(const histogram *h, const cv_transform *transforms) {
  const int dims = h->grid.dims, cells = SURFACE_CELLS(dims);
  const cv_grid box = histogram_box(h);
  cv_range range = grid_range(&box);
  cv_transform limits[FESFM_MAX_CVS];
  for (int a = 0; a < dims; a++) {
    limits[a] = transforms[a];
    limits[a].confined = 0; /* so that the grid ends with the samples */
    if (!box.periodic[a]) continue;
    range.low[a] =
        transforms[a].low; /* a range may be cut from an axis that was sampled all round */
    range.high[a] = transforms[a].high;
  }
  cv_grid grid = grid_make(limits, dims, &range, cells);
  for (int a = 0; a < dims; a++) {
    if (grid.periodic[a]) continue;
    grid.step[a] *= cells / (cells - 2.0 * FIELD_MARGIN);
    grid.low[a] -= FIELD_MARGIN * grid.step[a];
  }
  return grid;
}

/* Also marks the cells that the later half of the run has visited. */
static fesfm_status mark_coverage(const histogram *h, const double *pace, window_fes *out,
                                  char *recent) {
  SCRATCH(scratch);
  const cv_grid *grid = &out->field.grid;
  const unsigned *visitors = histogram_visitors(h, pace, &scratch);
  if (!visitors) return OUT_OF_MEMORY();
  for (int cell = 0; cell < grid_size(grid); cell++) {
    double s[FESFM_MAX_CVS];
    grid_centre(grid, cell, s);
    int node = grid_locate(&h->grid, s);
    for (int a = 0; a < grid->dims; a++) {
      const int place = grid_place(grid, cell, a);
      if (!grid->periodic[a] && (place < FIELD_MARGIN || place >= grid->cells[a] - FIELD_MARGIN))
        node = -1;
    }
    const int blocks = node < 0 ? 0 : __builtin_popcount(visitors[node]);
    recent[cell] = (char)(node >= 0 && visitors[node] >> histogram_later_half(h));
    out->coverage[cell] = blocks >= SOUND_BLOCKS ? COVERAGE_SOUND
                          : blocks > 0           ? COVERAGE_WEAK
                                                 : COVERAGE_NONE;
  }
  return FESFM_OK;
}

/* The levels, normalised over the cells with coverage, and `scale` times the deviations unless that
 * is 0. */
static fesfm_status fill_window(const spline_fit *fit, const double *shares, double scale,
                                surface *f) {
  SCRATCH(scratch);
  window_fes *out = f->windows;
  const cv_grid *grid = &out->field.grid;
  const int size = grid_size(&fit->basis.coefficients), columns = scale > 0 ? FIT_COLUMNS : 1;
  double *blended = NEW(&scratch, double, (size * FIT_COLUMNS)), mass = 0;
  if (!blended) return OUT_OF_MEMORY();
  for (int j = 0; j < size; j++)
    blend_columns(shares, fit->coefficients + j * FIT_WIDTH, blended + j * FIT_COLUMNS);
  for (int cell = 0; cell < grid_size(grid); cell++) {
    double s[FESFM_MAX_CVS], sums[FIT_COLUMNS] = {0};
    stencil at;
    grid_centre(grid, cell, s);
    spline_stencil(&fit->basis, s, &at);
    for (int k = 0; k < at.count; k++)
      for (int c = 0; c < columns; c++)
        sums[c] += at.value[k] * blended[at.index[k] * FIT_COLUMNS + c];
    out->level[cell] = (float)sums[0];
    for (int b = 0; b < BLOCKS; b++)
      out->deviations[cell * BLOCKS + b] = (float)(scale * sums[1 + b]);
  }
  const int lowest = window_lowest(out, f->transforms, COVERAGE_WEAK);
  const double floor = lowest < 0 ? 0 : window_height(out, f->transforms, lowest);
  for (int cell = 0; cell < grid_size(grid); cell++)
    if (out->coverage[cell]) mass += exp(floor - window_height(out, f->transforms, cell));
  const float shift = mass > 0 ? (float)(log(mass * grid_cell_volume(grid)) - floor) : 0;
  for (int cell = 0; cell < grid_size(grid); cell++) out->level[cell] += shift;
  field_set(&out->field, out->level);
  return FESFM_OK;
}

/* The range of some cells along an axis. Round a period, that is all but their widest gap. */
static void measure_range(const cv_grid *grid, int a, int count, const int *cells,
                          assessment *out) {
  char covered[SURFACE_CELLS(1)] = {0};
  const int n = grid->cells[a];
  int widest = 0, after = 0;
  for (int k = 0; k < count; k++) covered[grid_place(grid, cells[k], a)] = 1;
  for (int i = 0, gap = 0; i < 2 * n; i++) {
    gap = covered[i % n] ? 0 : gap + 1;
    const int is_outside = i - gap < n && i >= n - 1; /* the gap holds the ends of the grid */
    if (gap <= widest || !(grid->periodic[a] || is_outside)) continue;
    widest = gap;
    after = (i + 1) % n;
  }
  out->closed[a] = widest == 0;
  out->covered.low[a] = grid->low[a] + after * grid->step[a];
  out->covered.high[a] = out->covered.low[a] + (n - widest) * grid->step[a];
}

static void measure_ends(const surface *f, int a, int count, const int *cells, double floor,
                         assessment *out) {
  const cv_grid *grid = &f->windows->field.grid;
  const double period = grid->cells[a] * grid->step[a];
  out->end_heights.low[a] = out->end_heights.high[a] = f->height;
  for (int k = 0; k < 2 * count; k++) {
    double s[FESFM_MAX_CVS], *least = k % 2 ? out->end_heights.high : out->end_heights.low;
    grid_centre(grid, cells[k / 2], s);
    const double gap = s[a] - (k % 2 ? out->covered.high[a] : out->covered.low[a]);
    if (fabs(grid->periodic[a] ? remainder(gap, period) : gap) < grid->step[a])
      least[a] = fmin(least[a], window_height(f->windows, f->transforms, cells[k / 2]) - floor);
  }
}

/* Measures what is covered, and picks up to PROBES points from it. Returns how many. */
static int assess_cells(const surface *f, const char *recent, int *cells, double *points,
                        assessment *out) {
  const window_fes *last = f->windows;
  const cv_grid *grid = &last->field.grid;
  const int lowest = window_lowest(last, f->transforms, COVERAGE_SOUND);
  if (lowest < 0) return 0;
  const double floor = window_height(last, f->transforms, lowest);
  int count = 0, visited = 0; /* the sound cells come first */
  for (coverage kind = COVERAGE_SOUND; kind > COVERAGE_NONE; kind--) {
    count = visited;
    for (int cell = 0; cell < grid_size(grid); cell++)
      if (last->coverage[cell] == kind &&
          window_height(last, f->transforms, cell) - floor < f->height)
        cells[visited++] = cell;
  }
  for (int a = 0; a < f->dims; a++) {
    measure_range(grid, a, visited, cells, out);
    measure_ends(f, a, visited, cells, floor, out);
  }
  out->volume = count * grid_cell_volume(grid);
  int trusted = 0;
  for (int k = 0; k < count; k++) trusted += recent[cells[k]];
  out->weak_share = 1 - (double)trusted / visited;
  for (int i = 0; i < int_min(count, PROBES); i++) { /* the golden ratio spreads them evenly */
    const int pick = count > PROBES ? (int)(count * fmod(i * 0.6180339887498949, 1)) : i;
    grid_centre(grid, cells[pick], points + i * FESFM_MAX_CVS);
  }
  return int_min(count, PROBES);
}

/* Returns whether it has added any. */
static int refine_knots(const histogram *h, const spline_fit *fit, const probes *p,
                        fit_plan *plan) {
  const int knots = (int)fmin(plan->knots * KNOT_RATIO, MOST_KNOTS(h->grid.dims));
  const spline_basis next = spline_fit_basis(h, knots, NULL);
  if (fit->misfit <
          fmax(REFINE_SHARE * sqrt(probes_squares(p, plan->shares).variance), REFINE_FLOOR) ||
      grid_size(&next.coefficients) <= grid_size(&fit->basis.coefficients))
    return 0;
  plan->knots = knots;
  return 1;
}

/* Returns the factor by which the blocks understate the error, if they are not independent. */
static double test_blocks(const probes *p, const double *shares, int lanes, assessment *out) {
  out->drift = probes_variance_ratio(p, shares, BLOCKS / 2, 2);
  out->memory = probes_variance_ratio(p, shares, BLOCKS / 4, 4);
  out->lanes = probes_variance_ratio(p, shares, 1, lanes);
  const double pairs = lanes == 1 ? probes_variance_ratio(p, shares, 2, BLOCKS / 2) : out->lanes;
  return sqrt(fmax(1, pairs));
}

static fesfm_status assess_once(const histogram *h, const char *recent, assess_request request,
                                fit_plan *plan, surface *f, assessment *out, int *refined) {
  SCRATCH(scratch);
  spline_fit fit;
  int *cells = NEW(&scratch, int, grid_size(&f->windows->field.grid));
  double *points = NEW(&scratch, double, (PROBES * FESFM_MAX_CVS));
  if (scratch.failed) return OUT_OF_MEMORY();
  *out = (assessment){.error = INFINITY, .weak_share = 1};
  TRY(spline_fit_blocks(h, plan, &scratch, &fit));
  TRY(fill_window(&fit, plan->shares, 0, f));
  const int count = assess_cells(f, recent, cells, points, out);
  if (count < 2) return FESFM_OK;

  const probes p = probes_make(&fit, count, points, &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int a = 0; a < f->dims; a++) /* a mean force may have no noise at all */
    if (fit.noise[a] > 0) plan->noise[a] = fmax(fit.noise[a], 1e-8 / square(plan->pace[a]));
  const int contradictions = request.equilibrated ? probes_contradictions(&p) & request.allowed : 0;
  out->contradictions = contradictions;
  probes_choose_shares(&p, request.allowed & ~contradictions, plan->shares);
  if ((*refined = refine_knots(h, &fit, &p, plan))) return FESFM_OK;
  f->systematic = fit.misfit;
  TRY(fill_window(&fit, plan->shares, test_blocks(&p, plan->shares, h->lanes, out), f));
  table t;
  TRY(table_make(f, 1, request.bins, &scratch, &t));
  out->error = t.rms_error;
  return FESFM_OK;
}

fesfm_status assess(const histogram *h, assess_request request, fit_plan *plan, surface *f,
                    assessment *out) {
  SCRATCH(scratch);
  const cv_grid grid = surface_grid(h, f->transforms);
  char *recent = NEW(&scratch, char, grid_size(&grid));
  f->populations = BLOCKS;
  f->count = 1;
  for (int k = 0; k < PATH_POINTS; k++) f->path.t[k] = k / (PATH_POINTS - 1.0);
  f->windows[0] = window_make(&grid, BLOCKS, &f->memory);
  if (f->memory.failed || !recent) return OUT_OF_MEMORY();
  TRY(mark_coverage(h, plan->pace, f->windows, recent));
  for (int refined = 1; refined;) {
    refined = 0;
    TRY(assess_once(h, recent, request, plan, f, out, &refined));
  }
  for (int a = 0; a < f->dims; a++) {
    out->pile_ups.low[a] = histogram_pile_up(h, a, 0);
    out->pile_ups.high[a] = histogram_pile_up(h, a, 1);
  }
  return FESFM_OK;
}
