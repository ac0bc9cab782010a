#include "surface/stationary.h"

#include "tuning/parameters.h"

/* After a step along one axis and one along another; NaN off the grid. */
static double value_beside(const table *t, int cell, int a, int step_a, int b, int step_b) {
  cell = grid_neighbour(&t->grid, cell, a, step_a);
  if (cell >= 0 && step_b) cell = grid_neighbour(&t->grid, cell, b, step_b);
  return cell < 0 ? NAN : t->value[cell];
}

table_point table_point_at(const table *t, int cell) {
  table_point point = {.cell = cell, .value = t->value[cell]};
  grid_centre(&t->grid, cell, point.y);
  for (int p = 0; p < t->populations; p++)
    point.noise.deviations[p] = t->deviations[(size_t)cell * t->populations + p];
  for (int side = 0; side < 2 * t->grid.dims; side++) {
    const int next = grid_neighbour(&t->grid, cell, side / 2, side % 2 ? 1 : -1);
    if (next < 0) point.ends_grid = 1;
    else if (isnan(t->value[next])) point.ends_coverage = 1;
  }
  return point;
}

/* By central differences, in steps of the grid. An axis that lacks a neighbour is left as it is. */
static void differentiate(const table *t, int cell, double *gradient, double (*hessian)[3]) {
  int is_free[3] = {0};
  for (int a = 0; a < t->grid.dims; a++) {
    const double up = value_beside(t, cell, a, 1, 0, 0), down = value_beside(t, cell, a, -1, 0, 0);
    is_free[a] = !isnan(up + down);
    if (!is_free[a]) continue;
    gradient[a] = (up - down) / 2;
    hessian[a][a] = up + down - 2 * t->value[cell];
    for (int b = 0; b < a; b++) {
      for (int corner = 0; corner < 4 && is_free[b]; corner++) {
        const int step_a = corner & 1 ? 1 : -1, step_b = corner & 2 ? 1 : -1;
        hessian[a][b] += step_a * step_b * value_beside(t, cell, a, step_a, b, step_b) / 4;
      }
      hessian[b][a] = hessian[a][b];
    }
  }
}

table_point stationary_near(const table *t, int cell) {
  table_point point = table_point_at(t, cell);
  double gradient[3] = {0}, hessian[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, step[3];
  differentiate(t, cell, gradient, hessian);
  for (int a = 0; a < 3; a++) { /* a Newton step, by Cramer's rule */
    double cofactors[3];
    cross_product(hessian[(a + 1) % 3], hessian[(a + 2) % 3], cofactors);
    step[a] = -inner(3, cofactors, gradient) / inner(3, cofactors, hessian[a]);
    if (!(fabs(step[a]) <= STATIONARY_REACH)) return point;
  }
  point.value += inner(3, gradient, step) / 2;
  for (int a = 0; a < t->grid.dims; a++) {
    const int n = t->grid.cells[a];
    const double place = grid_place(&t->grid, cell, a) + 0.5 + step[a];
    point.y[a] = t->grid.low[a] +
                 t->grid.step[a] * (t->grid.periodic[a] ? fmod(place + n, n) : clamp(place, 0, n));
  }
  return point;
}
