/* The least squares of each node: with all blocks, and without each. */
#include "base/error.h"
#include "surface/local_fit.h"

/* The sums of a node and a block: the number of samples, and then, for each term, its products with
 * the terms up to itself and with the value. */
enum { MOST_SUMS = 1 + MOST_FIT_TERMS * (MOST_FIT_TERMS + 3) / 2 };
static int row_of(int term) { return 1 + term * (term + 3) / 2; }

static void add(const fit_corner *c, int n, double weight, double value, double *sums) {
  *sums++ += c->weight;
  for (int i = 0; i < n; i++) {
    const double factor = weight * c->weight * c->terms[i];
    for (int j = 0; j <= i; j++) *sums++ += factor * c->terms[j];
    *sums++ += factor * value;
  }
}

/* By Cholesky's method, of all blocks but `left_out`. */
static void solve(const double *blocks, int n, int left_out, double *x) {
  double sums[MOST_SUMS] = {0};
  for (int b = 0; b < FIT_BLOCKS; b++)
    for (int k = 0; k < row_of(n) && b != left_out; k++) sums[k] += blocks[b * row_of(n) + k];
  const double ridge = FIT_RIDGE * sums[1] / sums[0];
  for (int i = 0; i < n; i++) {
    double *row = sums + row_of(i);
    for (int j = 0; j < i; j++)
      row[j] = (row[j] - inner(j, row, sums + row_of(j))) / sums[row_of(j) + j];
    row[i] = sqrt(i ? ridge + fmax(0, row[i] - inner(i, row, row)) : row[0]);
    x[i] = (row[i + 1] - inner(i, row, x)) / row[i];
  }
  for (int i = n - 1; i >= 0; i--) {
    x[i] /= sums[row_of(i) + i];
    for (int j = 0; j < i; j++) x[j] -= sums[row_of(i) + j] * x[i];
  }
}

/* Returns 0 if too few blocks have samples. */
static int solve_node(const double *blocks, int n, float *out) {
  double whole[MOST_FIT_TERMS], rest[MOST_FIT_TERMS], visitors = 0;
  for (int b = 0; b < FIT_BLOCKS; b++) visitors += blocks[b * row_of(n) + 1] > 0;
  if (visitors < SOUND_BLOCKS) return 0;
  solve(blocks, n, -1, whole);
  for (int k = 0; k < n; k++) out[k] = (float)whole[k];
  for (int b = 0; b < FIT_BLOCKS; b++) {
    if (!(blocks[b * row_of(n) + 1] > 0)) continue;
    solve(blocks, n, b, rest);
    for (int k = 0; k < n; k++)
      out[(1 + b) * n + k] = (float)(sqrt(1 - 1 / visitors) * (rest[k] - whole[k]));
  }
  return 1;
}

fesfm_status local_fit_solve(const fit_point *points, int count, arena *memory, local_fit *fit) {
  SCRATCH(scratch);
  const int n = fit_terms(fit->nodes.dims), width = row_of(n), nodes = grid_size(&fit->nodes);
  double *sums = NEW(&scratch, double, (nodes * FIT_BLOCKS * width));
  if (!sums) return OUT_OF_MEMORY();
  TRY(local_fit_allocate(fit, memory));
  for (const fit_point *p = points; p < points + count; p++) {
    fit_corner corners[MOST_CORNERS];
    const int near = p->weight > 0 ? local_fit_corners(&fit->nodes, p->s, corners) : 0;
    for (const fit_corner *c = corners; c < corners + near; c++)
      add(c, n, p->weight, p->value - fit->offset,
          sums + (c->node * FIT_BLOCKS + p->block) * width);
  }
  for (int i = 0; i < nodes; i++)
    fit->is_known[i] = (unsigned char)solve_node(sums + i * FIT_BLOCKS * width, n,
                                                 fit->terms + i * (1 + FIT_BLOCKS) * n);
  return FESFM_OK;
}
