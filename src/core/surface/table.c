#include "surface/table.h"

#include "base/error.h"
#include "base/numeric.h"
#include "surface/region.h"

fesfm_status table_check_bins(int dims, int bins) {
  if (bins == 0 || (bins >= 2 && bins <= MOST_BINS(dims))) return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT, "The value of bins is %d. For %d CV%s, give 2 to %d", bins, dims,
              dims > 1 ? "s" : "", MOST_BINS(dims));
}

/* The density of a cosine may diverge at its ends, so it is integrated over its angle. */
static int is_by_angle(const surface *f, table_request request, int axis) {
  return f->transforms[axis].cosine && !(request.keep >> axis & 1);
}

static cv_grid grid_in_y(const surface *f, table_request request) {
  const cv_range range =
      surface_extent(f, request.progress, f->height > 0 ? f->height : TABLE_HEIGHT);
  cv_grid grid = grid_make(f->transforms, f->dims, &range, 1);
  for (int a = 0; a < f->dims; a++) {
    grid.cells[a] = request.keep >> a & 1 ? request.bins : DROPPED_BINS;
    if (is_by_angle(f, request, a)) {
      grid.step[a] /= grid.cells[a];
      continue;
    }
    const double first = transform_value(&f->transforms[a], grid.low[a]);
    const double second = transform_value(&f->transforms[a], grid.low[a] + grid.step[a]);
    grid.step[a] = fabs(second - first) / grid.cells[a];
    grid.low[a] =
        fmin(first, second) - (request.from_seam && grid.periodic[a] ? grid.step[a] / 2 : 0);
    if (!(request.whole_periods >> a & 1)) continue;
    const double period = f->transforms[a].period * f->transforms[a].scale;
    grid.periodic[a] = 1;
    grid.step[a] = period / grid.cells[a];
    grid.low[a] = -period / 2 - grid.step[a] / 2;
  }
  return grid;
}

static double guess_at(const surface *f, double progress, const double *y, surface_point *point) {
  double s[FESFM_MAX_CVS];
  for (int a = 0; a < f->dims; a++)
    s[a] = transform_coordinate(&f->transforms[a], transform_fold(&f->transforms[a], y[a]));
  surface_evaluate(f, progress, s, 1, point);
  return point->level + transform_geometric_term(f->transforms, f->dims, s);
}

/* The guess at a point, or NaN if that has no coverage. Gives its deviations too. */
static double value_of(const surface *f, const surface_point *point, double guess,
                       float *deviations) {
  for (int p = 0; p < f->populations; p++) deviations[p] = (float)point->deviations[p];
  return point->coverage == COVERAGE_SOUND ? guess : NAN;
}

static fesfm_status allocate(table *t, arena *memory) {
  const size_t size = (size_t)grid_size(&t->grid);
  t->value = NEW(memory, double, size);
  t->error = NEW(memory, double, size);
  t->deviations = NEW(memory, float, size * t->populations);
  return memory->failed ? OUT_OF_MEMORY() : FESFM_OK;
}

static double error_of(const table *t, double value, const float *deviations) {
  double variance = square(t->systematic);
  for (int p = 0; p < t->populations; p++) variance += square(deviations[p] - t->offsets[p]);
  return isnan(value) ? NAN : sqrt(variance);
}

/* Puts the minimum at 0, and adds the jackknife's and the systematic errors to those so far. */
static void finish(table *t) {
  const size_t size = (size_t)grid_size(&t->grid), n = (size_t)t->populations;
  double count = 0, squares = 0;
  t->lowest = INFINITY;
  for (size_t i = 0; i < size; i++) t->lowest = fmin(t->lowest, t->value[i]);
  for (size_t i = 0; i < size; i++) {
    t->value[i] = isnan(t->value[i]) ? NAN : t->value[i] - t->lowest;
    t->highest = fmax(t->highest, t->value[i]);
    if (!(t->value[i] < t->relevant_height)) continue;
    count++;
    for (size_t p = 0; p < n; p++) t->offsets[p] += t->deviations[i * n + p];
  }
  for (size_t p = 0; p < n; p++) t->offsets[p] = count > 1 ? t->offsets[p] / count : 0;
  for (size_t i = 0; i < size; i++) {
    t->error[i] = hypot(t->error[i], error_of(t, t->value[i], t->deviations + i * n));
    if (t->value[i] < t->relevant_height) squares += square(t->error[i]);
  }
  t->rms_error = count > 0 ? sqrt(squares / count) : INFINITY;
}

/* Integrates exp(-F) over the axes that are not kept. Points without coverage count as empty; what
 * they would add, by the `guesses` at their F, is part of the error. */
static fesfm_status project(const table *whole, const double *guesses, int keep, arena *memory,
                            table *out) {
  SCRATCH(scratch);
  const cv_grid *from = &whole->grid;
  const size_t n = (size_t)whole->populations;
  *out = (table){.grid = {.cells = {1, 1, 1}, .step = {1, 1, 1}},
                 .populations = whole->populations,
                 .systematic = whole->systematic,
                 .relevant_height = whole->relevant_height};
  for (int a = 0; a < from->dims; a++) {
    if (!(keep >> a & 1)) continue;
    const int b = out->grid.dims++;
    out->grid.cells[b] = from->cells[a];
    out->grid.periodic[b] = from->periodic[a];
    out->grid.low[b] = from->low[a];
    out->grid.step[b] = from->step[a];
  }
  TRY(allocate(out, memory));
  region *columns = NEW(&scratch, region, grid_size(&out->grid));
  if (!columns) return OUT_OF_MEMORY();
  for (int i = 0; i < grid_size(from); i++) {
    size_t place = 0;
    for (int a = 0; a < from->dims; a++)
      if (keep >> a & 1) place = place * from->cells[a] + grid_place(from, i, a);
    const double mass = exp(-whole->value[i]);
    if (isnan(mass)) columns[place].missing += exp(whole->lowest - guesses[i]);
    if (!(mass > 0)) continue;
    columns[place].mass += mass;
    for (size_t p = 0; p < n; p++) /* a running mean, by mass */
      out->deviations[place * n + p] +=
          (float)(mass / columns[place].mass) *
          (whole->deviations[i * n + p] - out->deviations[place * n + p]);
  }
  for (int i = 0; i < grid_size(&out->grid); i++) {
    out->value[i] = columns[i].mass > 0 ? -log(columns[i].mass) : NAN;
    out->error[i] = region_shortfall(&columns[i]);
  }
  finish(out);
  return FESFM_OK;
}

fesfm_status table_make_as(const surface *f, table_request request, arena *memory, table *out) {
  SCRATCH(scratch);
  const int all = (1 << f->dims) - 1;
  if (request.keep & ~all)
    return FAIL(FESFM_BAD_INPUT, "The model has %d CV%s. Keep only those", f->dims,
                f->dims > 1 ? "s" : "");
  if (!request.keep) request.keep = all;
  if (!request.bins) request.bins = DEFAULT_BINS(__builtin_popcount((unsigned)request.keep));
  TRY(table_check_bins(f->dims, request.bins));
  table whole = {.grid = grid_in_y(f, request),
                 .populations = f->populations,
                 .systematic = f->systematic,
                 .relevant_height = surface_relevant_height(f)};
  TRY(allocate(&whole, request.keep == all ? memory : &scratch));
  double *guesses = NEW(&scratch, double, grid_size(&whole.grid));
  if (!guesses) return OUT_OF_MEMORY();
  for (int i = 0; i < grid_size(&whole.grid); i++) {
    double y[FESFM_MAX_CVS], measure = 0;
    grid_centre(&whole.grid, i, y);
    for (int a = 0; a < f->dims; a++)
      if (is_by_angle(f, request, a)) {
        measure -= log(sin(y[a]));
        y[a] = cos(y[a]);
      }
    surface_point point;
    guesses[i] = measure + guess_at(f, request.progress, y, &point);
    whole.value[i] = value_of(f, &point, guesses[i], whole.deviations + (size_t)i * f->populations);
  }
  finish(&whole);
  if (request.keep != all) return project(&whole, guesses, request.keep, memory, out);
  *out = whole;
  return FESFM_OK;
}

int table_left_out(const table *t) {
  int count = 0;
  for (int i = 0; i < grid_size(&t->grid); i++) count += isnan(t->value[i]) != 0;
  return count;
}

double table_guess(const table *t, const surface *f, double progress, int point) {
  double y[FESFM_MAX_CVS];
  surface_point unused;
  grid_centre(&t->grid, point, y);
  return guess_at(f, progress, y, &unused) - t->lowest;
}

double table_filled(const table *t, int point) {
  return isnan(t->value[point]) ? t->highest : t->value[point];
}

double table_slope(const table *t, int point, int axis) {
  double rise = 0, steps = 0;
  for (int direction = -1; direction <= 1; direction += 2) {
    const int next = grid_neighbour(&t->grid, point, axis, direction);
    if (next < 0 || isnan(t->value[next] + t->value[point])) continue;
    rise += direction * (t->value[next] - t->value[point]);
    steps++;
  }
  return steps > 0 ? rise / (steps * t->grid.step[axis]) : 0;
}

double table_at(const table *t, const surface *f, double progress, const double *y, double *error) {
  float deviations[MAX_POPULATIONS] = {0};
  surface_point point;
  const double guess = guess_at(f, progress, y, &point),
               value = value_of(f, &point, guess, deviations) - t->lowest;
  *error = error_of(t, value, deviations);
  return value;
}
