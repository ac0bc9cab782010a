#include "estimate/spline.h"

#include "base/numeric.h"

spline_basis spline_basis_make(const cv_grid *box, const int *sizes) {
  spline_basis basis = {*box, *box};
  for (int a = 0; a < box->dims; a++) {
    const int intervals = box->periodic[a] ? sizes[a] : sizes[a] - 3;
    const double step = box->step[a] * box->cells[a] / intervals;
    basis.intervals.cells[a] = intervals;
    basis.coefficients.cells[a] = sizes[a];
    basis.intervals.step[a] = basis.coefficients.step[a] = step;
    basis.coefficients.low[a] -= 1.5 * step;
  }
  return basis;
}

void spline_stencil(const spline_basis *basis, const double *s, stencil *out) {
  const cv_grid *grid = &basis->intervals;
  out->count = 1;
  out->index[0] = 0;
  out->value[0] = 1;
  for (int a = 0; a < grid->dims; a++) {
    const int size = basis->coefficients.cells[a];
    double u = (s[a] - grid->low[a]) / grid->step[a];
    if (grid->periodic[a]) u -= size * floor(u / size);
    const int first = (int)clamp(u, 0, grid->cells[a] - 1);
    const double t = u - first, r = 1 - t, rate = 0.5 / grid->step[a];
    const double value[4] = {r * r * r / 6, 2.0 / 3 - t * t * (1 - t / 2),
                             2.0 / 3 - r * r * (1 - r / 2), t * t * t / 6};
    const double slope[4] = {-rate * r * r, rate * t * (3 * t - 4), rate * r * (4 - 3 * r),
                             rate * t * t};
    for (int i = out->count - 1; i >= 0; i--) /* backwards, so that it can grow in place */
      for (int k = 3; k >= 0; k--) {
        const int place = first + k < size ? first + k : first + k - size;
        for (int b = 0; b < a; b++) out->slope[b][4 * i + k] = out->slope[b][i] * value[k];
        out->slope[a][4 * i + k] = out->value[i] * slope[k];
        out->value[4 * i + k] = out->value[i] * value[k];
        out->index[4 * i + k] = out->index[i] * size + place;
      }
    out->count *= 4;
  }
}

double stencil_apply(const stencil *at, int dims, const double *coefficients, int stride,
                     double *gradient) {
  double near[STENCIL_SIZE];
  for (int k = 0; k < at->count; k++) near[k] = coefficients[at->index[k] * stride];
  for (int a = 0; a < dims && gradient; a++) gradient[a] = inner(at->count, at->slope[a], near);
  return inner(at->count, at->value, near);
}

double spline_value(const spline *f, const double *s, double *gradient) {
  const cv_grid *grid = &f->basis.intervals;
  const cv_range box = grid_range(grid);
  double inside[FESFM_MAX_CVS] = {0};
  stencil at;
  for (int a = 0; a < grid->dims; a++)
    inside[a] = grid->periodic[a] ? s[a] : clamp(s[a], box.low[a], box.high[a]);
  spline_stencil(&f->basis, inside, &at);
  const double value = stencil_apply(&at, grid->dims, f->coefficients, 1, gradient);
  for (int a = 0; a < grid->dims && gradient; a++)
    if (inside[a] != s[a]) gradient[a] = 0;
  return value;
}
