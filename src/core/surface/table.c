#include "surface/table.h"

#include "base/error.h"
#include "base/numeric.h"

static const int default_bins[] = {180, 72, 36}, most_bins[] = {1000000, 2000, 200};

fesfm_status table_check_bins(int dims, int bins) {
  if (bins == 0 || (bins >= 2 && bins <= most_bins[dims - 1])) return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT, "The value of bins is %d. For %d CV%s, give 2 to %d", bins, dims,
              dims > 1 ? "s" : "", most_bins[dims - 1]);
}

static cv_grid grid_in_y(const surface *f, double progress, int bins) {
  const cv_range range = surface_extent(f, progress, 20);
  cv_grid grid = grid_make(f->charts, f->dims, &range, bins);
  for (int a = 0; a < f->dims; a++) {
    const double first = chart_value(&f->charts[a], grid.low[a]);
    const double second = chart_value(&f->charts[a], grid.low[a] + bins * grid.step[a]);
    grid.low[a] = fmin(first, second);
    grid.step[a] = fabs(second - first) / bins;
  }
  return grid;
}

static double value_at(const surface *f, double progress, const cv_grid *grid, int index,
                       surface_point *point) {
  double s[FESFM_MAX_CVS];
  grid_centre(grid, index, s);
  for (int a = 0; a < f->dims; a++) s[a] = chart_coordinate(&f->charts[a], s[a]);
  surface_evaluate(f, progress, s, 1, point);
  return point->evidence == EVIDENCE_SOUND
             ? point->level + chart_geometric_term(f->charts, f->dims, s)
             : NAN;
}

static void shift_to_zero(table *t) {
  double lowest = INFINITY;
  for (int i = 0; i < grid_size(&t->grid); i++) lowest = fmin(lowest, t->value[i]);
  for (int i = 0; i < grid_size(&t->grid); i++)
    t->value[i] = isnan(t->value[i]) ? NAN : t->value[i] - lowest;
}

fesfm_status table_make(const surface *f, double progress, int bins, arena *memory, table *out) {
  SCRATCH(scratch);
  TRY(table_check_bins(f->dims, bins));
  out->grid = grid_in_y(f, progress, bins ? bins : default_bins[f->dims - 1]);
  const int size = grid_size(&out->grid), n = f->populations;
  out->value = NEW(memory, double, size);
  out->error = NEW(memory, double, size);
  float *replicas = NEW(&scratch, float, (size_t)size *n);
  if (memory->failed || scratch.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < size; i++) {
    surface_point point;
    out->value[i] = value_at(f, progress, &out->grid, i, &point);
    for (int p = 0; p < n; p++) replicas[(size_t)i * n + p] = (float)point.replicas[p];
  }
  shift_to_zero(out);

  double offsets[MAX_POPULATIONS] = {0}, count = 0, squares = 0;
  for (int i = 0; i < size; i++) {
    if (!(out->value[i] < RELEVANT_KT)) continue;
    count++;
    for (int p = 0; p < n; p++) offsets[p] += replicas[(size_t)i * n + p];
  }
  for (int i = 0; i < size; i++) {
    double variance = square(f->systematic);
    for (int p = 0; p < n && count > 0; p++)
      variance += square(replicas[(size_t)i * n + p] - (count > 1 ? offsets[p] / count : 0));
    out->error[i] = isnan(out->value[i]) ? NAN : sqrt(variance);
    if (out->value[i] < RELEVANT_KT) squares += variance;
  }
  out->rms_error = count > 0 ? sqrt(squares / count) : INFINITY;
  return FESFM_OK;
}

fesfm_status table_project(const table *whole, int dropped, arena *memory, table *out) {
  const cv_grid *from = &whole->grid;
  const int kept[2] = {dropped == 0 ? 1 : 0, dropped == 2 ? 1 : 2};
  *out = (table){.grid = {.dims = 2, .cells = {1, 1, 1}, .step = {1, 1, 1}},
                 .rms_error = whole->rms_error};
  for (int a = 0; a < 2; a++) {
    out->grid.cells[a] = from->cells[kept[a]];
    out->grid.periodic[a] = from->periodic[kept[a]];
    out->grid.low[a] = from->low[kept[a]];
    out->grid.step[a] = from->step[kept[a]];
  }
  out->value = NEW(memory, double, grid_size(&out->grid));
  if (!out->value) return OUT_OF_MEMORY();
  for (int i = 0; i < grid_size(from); i++)
    if (!isnan(whole->value[i]))
      out->value[grid_place(from, i, kept[0]) * out->grid.cells[1] +
                 grid_place(from, i, kept[1])] += exp(-whole->value[i]);
  for (int i = 0; i < grid_size(&out->grid); i++)
    out->value[i] = out->value[i] > 0 ? -log(out->value[i]) : NAN;
  shift_to_zero(out);
  return FESFM_OK;
}
