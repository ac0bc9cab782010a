#include "flow/lattice.h"

#include "base/error.h"
#include "base/numeric.h"
#include "surface/density.h"

int lattice_rows(const lattice *l, int axis) {
  int rows = 1;
  for (int a = 0; a < axis; a++) rows *= l->grid.cells[a];
  return rows;
}

fesfm_status lattice_make(const surface *f, double progress, int cells, arena *memory,
                          lattice *out) {
  SCRATCH(scratch);
  density d;
  TRY(density_make(f, progress, 1, cells, &scratch, &d));
  out->grid = d.grid;
  for (int a = 0; a < f->dims; a++) {
    const int size = lattice_rows(out, a + 1), later = d.size / size;
    out->masses[a] = NEW(memory, float, size);
    out->tilts[a] = NEW(memory, float, size);
    if (memory->failed) return OUT_OF_MEMORY();
    for (int cell = 0; cell < size; cell++) {
      weighted_sums tilts = {0};
      for (int i = cell * later; i < (cell + 1) * later; i++)
        weighted_add(&tilts, d.mass[i], d.cells[i].tilt[a]);
      if (!(tilts.weight > LEAST_HAT * LEAST_HAT)) continue;
      out->masses[a][cell] = (float)tilts.weight;
      out->tilts[a][cell] = (float)(tilts.sum / tilts.weight);
    }
  }
  return FESFM_OK;
}

void lattice_set_context(const lattice *l, int axis, int row, const spline_work *w, int point) {
  double s[FESFM_MAX_CVS];
  grid_centre(&l->grid, row * (grid_size(&l->grid) / lattice_rows(l, axis)), s);
  for (int a = 0; a < axis; a++) spline_set_cv(w, point, a, s[a]);
}

double lattice_point(const lattice *l, int axis, int point) {
  return l->grid.low[axis] + (point + 0.5) / LATTICE_POINTS * l->grid.step[axis];
}

void lattice_row(const lattice *l, int axis, int row, float *probabilities) {
  const int cells = l->grid.cells[axis];
  for (int cell = row * cells; cell < (row + 1) * cells; cell++, probabilities += LATTICE_POINTS) {
    const float half = l->tilts[axis][cell] / (2 * LATTICE_POINTS),
                ratio = (1 - half) / (1 + half); /* exp(-2 half), nearly */
    float share = 1, total = 0;
    for (int k = 0; k < LATTICE_POINTS; k++, share *= ratio) total += probabilities[k] = share;
    for (int k = 0; k < LATTICE_POINTS; k++) probabilities[k] *= l->masses[axis][cell] / total;
  }
}

/* The flow's probabilities in the cells up to an axis, from those of its rows. Each `stride` cells
 * get theirs together, in the first. */
static void spread_rows(const lattice *l, int axis, int stride, const double *of_rows,
                        spline_work *w, double *of_cells) {
  const int cells = l->grid.cells[axis], rows = lattice_rows(l, axis);
  for (int first = 0; first < rows; first += SPLINE_BATCH) {
    const int count = int_min(SPLINE_BATCH, rows - first);
    for (int i = 0; i < count; i++) lattice_set_context(l, axis, first + i, w, i);
    spline_condition(w, axis, count);
    for (int i = 0; i < count; i++) {
      double below = spline_below(w, axis, i, l->grid.low[axis]);
      for (int cell = 0; cell < cells; cell += stride) {
        const double next =
            spline_below(w, axis, i, l->grid.low[axis] + (cell + stride) * l->grid.step[axis]);
        of_cells[(first + i) * cells + cell] = of_rows[first + i] * (next - below);
        below = next;
      }
    }
  }
}

fesfm_status lattice_misfit(const lattice *l, double progress, spline_work *w, double *misfit) {
  SCRATCH(scratch);
  const int dims = l->grid.dims, coarse = MISFIT_CELLS(dims), stride = l->grid.cells[0] / coarse;
  const double *masses = (double[]){1};
  for (int i = 0; i < SPLINE_BATCH; i++) spline_set_progress(w, i, progress);
  for (int a = 0; a < dims; a++) {
    double *next = NEW(&scratch, double, lattice_rows(l, a + 1));
    if (!next) return OUT_OF_MEMORY();
    spread_rows(l, a, a + 1 < dims ? 1 : stride, masses, w, next);
    masses = next;
  }
  const int size = (int)lround(pow(coarse, dims));
  double *lacks = NEW(&scratch, double, size);
  if (!lacks) return OUT_OF_MEMORY();
  for (int i = 0; i < grid_size(&l->grid); i++) {
    int cell = 0;
    for (int a = 0; a < dims; a++) cell = cell * coarse + grid_place(&l->grid, i, a) / stride;
    lacks[cell] += l->masses[dims - 1][i] - masses[i];
  }
  *misfit = 0;
  for (int cell = 0; cell < size; cell++) *misfit += fmax(lacks[cell], 0);
  return FESFM_OK;
}
