#include "estimate/spline_fit.h"

#include <string.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "estimate/residuals.h"

/* A node with samples. */
typedef struct node {
  int index;
  const double *total;
  double s[FESFM_MAX_CVS];
  double taper; /* falls to 0 at the ends of the samples */
  double weight[FESFM_MAX_CVS]; /* of a sample of each slope */
  stencil at;
} node;

typedef struct equations {
  const histogram *h;
  const fit_plan *plan;
  const spline_basis *basis;
  int dims, size;
  double *matrix;
} equations;

spline_basis spline_fit_basis(const histogram *h, double knots, const double *pace) {
  cv_grid box = histogram_box(h);
  const double margin = pace ? BIAS_MARGIN : 0;
  int sizes[FESFM_MAX_CVS];
  for (int a = 0; a < box.dims; a++) {
    if (!box.periodic[a]) box.low[a] -= margin * box.step[a];
    if (!box.periodic[a]) box.step[a] *= 1 + 2 * margin;
    const double least = fmax(2 * h->grid.step[a], pace ? BIAS_KNOT_STEPS * pace[a] : 0);
    sizes[a] = (int)lround(fmax(4, fmin(knots, box.step[a] / least + (box.periodic[a] ? 0 : 3))));
  }
  return spline_basis_make(&box, sizes);
}

double spline_fit_cost(const histogram *h, const fit_plan *plan) {
  const int dims = h->grid.dims;
  const double nodes = grid_size(&h->grid), filled = fmin(nodes, histogram_notes(h, 0).samples);
  return 1000 * nodes + filled * pow(16, dims) * dims + pow(plan->knots, 3 * dims) / 10;
}

/* Goes on to the next node that has weight; n->index starts at -1. Returns 0 after the last. */
static int next_node(const equations *q, node *n) {
  const histogram *h = q->h;
  while (++n->index < grid_size(&h->grid)) {
    n->total = h->totals + n->index * h->total_width;
    if (!(n->total[0] > 0)) continue;
    grid_centre(&h->grid, n->index, n->s);
    n->taper = 1;
    for (int a = 0; a < q->dims; a++) {
      if (h->grid.periodic[a]) continue;
      const double low = h->seen.low[a], high = h->seen.high[a],
                   edge = fmin(EDGE_STEPS * q->plan->pace[a], EDGE_SHARE * (high - low)),
                   inside = fmin(n->s[a] - low, high - n->s[a]) - fmax(edge, h->grid.step[a]);
      n->taper *= clamp(inside / fmax(edge, h->grid.step[a] / 2), 0, 1);
    }
    if (n->taper == 0) continue;
    for (int a = 0; a < q->dims; a++) n->weight[a] = n->taper / q->plan->noise[a];
    spline_stencil(q->basis, n->s, &n->at);
    return 1;
  }
  return 0;
}

/* Adds a node's sums of slopes, axes x `columns`, to right sides that are `width` wide. */
static void add_sides(const equations *q, const node *n, const double *sums, int columns, int width,
                      double *sides) {
  for (int k = 0; k < n->at.count; k++)
    for (int a = 0; a < q->dims; a++) {
      const double factor = n->weight[a] * n->at.slope[a][k], *from = sums + a * columns;
      double *to = sides + n->at.index[k] * width;
      for (int c = 0; c < columns; c++) to[c] += factor * from[c];
    }
}

static void add_matrix(const equations *q, const node *n) {
  const stencil *at = &n->at;
  for (int k = 0; k < at->count; k++) {
    double products[STENCIL_SIZE], *row = q->matrix + (size_t)at->index[k] * q->size;
    memset(products, 0, (size_t)at->count * sizeof *products);
    for (int a = 0; a < q->dims; a++) {
      const double factor = n->total[0] * n->weight[a] * at->slope[a][k];
      for (int l = 0; l < at->count; l++) products[l] += factor * at->slope[a][l];
    }
    for (int l = 0; l < at->count; l++) row[at->index[l]] += products[l];
  }
}

static void penalize(const equations *q, const int *at, const double *difference, double weight) {
  for (int k = 0; k < 9; k++)
    q->matrix[(size_t)at[k / 3] * q->size + at[k % 3]] +=
        weight * difference[k / 3] * difference[k % 3];
}

/* Adds the priors, fixes the constant at the coefficient that is best known, and factors. */
static fesfm_status factor(const equations *q, double widening) {
  const double weight = 1 / square(widening * fmax(LEAST_PRIOR, PRIOR_SHARE * q->plan->relief));
  size_t best = 0;
  for (size_t i = 0; i < (size_t)q->size * q->size; i += q->size + 1)
    if (q->matrix[i] > q->matrix[best]) best = i;
  const double rounding = 1e-11 * q->matrix[best];
  q->matrix[best] += q->matrix[best] + 1;
  for (int j = 0; j < q->size; j++)
    for (int a = 0; a < q->dims; a++) {
      const int below = grid_neighbour(&q->basis->coefficients, j, a, -1),
                above = grid_neighbour(&q->basis->coefficients, j, a, 1);
      if (above < 0) continue;
      penalize(q, (int[]){j, j, above}, (double[]){0, -1, 1}, weight + rounding);
      if (below >= 0) penalize(q, (int[]){below, j, above}, (double[]){1, -2, 1}, weight);
    }
  return cholesky_factor(q->size, q->matrix)
             ? FESFM_OK
             : FAIL(FESFM_BAD_SYSTEM,
                    "The samples fit no surface, so the dynamics has most likely blown up. Use a "
                    "shorter time step, a narrower range or a lower height");
}

static equations equations_make(const histogram *h, const fit_plan *plan, const spline_basis *basis,
                                arena *memory) {
  const int size = grid_size(&basis->coefficients);
  return (equations){
      h, plan, basis, h->grid.dims, size, NEW(memory, double, ((size_t)size * size))};
}

/* Of the estimators' sums along an axis. */
static double blend(const equations *q, const double *node_row, int axis) {
  double sum = 0;
  for (int e = 0; e < ESTIMATORS; e++)
    sum += q->plan->shares[e] * node_row[node_offset(q->dims, e) + axis];
  return sum;
}

fesfm_status spline_fit_blend(const histogram *h, const fit_plan *plan, spline *out) {
  SCRATCH(scratch);
  *out = (spline){.basis = spline_fit_basis(h, plan->knots, plan->pace)};
  const equations q = equations_make(h, plan, &out->basis, &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  for (node n = {.index = -1}; next_node(&q, &n);) {
    double sums[FESFM_MAX_CVS] = {0};
    for (int a = 0; a < q.dims; a++) sums[a] = blend(&q, n.total, a);
    add_matrix(&q, &n);
    add_sides(&q, &n, sums, 1, 1, out->coefficients);
  }
  TRY(factor(&q, 1));
  cholesky_solve(q.size, q.matrix, 1, out->coefficients);
  return FESFM_OK;
}

/* A first fit, which takes each sample to lie on its node. */
typedef struct rough_fit {
  double *coefficients; /* functions x ESTIMATORS */
  double *blended;
  double *visits, *leverage; /* the latter is times the former */
} rough_fit;

/* The leverage of a function is the sum of the squares of the blocks' shares in its visits. */
static fesfm_status fit_roughly(const equations *q, const rough_fit *rough) {
  SCRATCH(scratch);
  double *visits = NEW(&scratch, double, (q->size * BLOCKS));
  if (!visits) return OUT_OF_MEMORY();
  for (node n = {.index = -1}; next_node(q, &n);) {
    double sums[FESFM_MAX_CVS * ESTIMATORS] = {0}, counts[BLOCKS];
    for (int k = 0; k < q->dims * ESTIMATORS; k++)
      sums[k] = n.total[node_offset(q->dims, k % ESTIMATORS) + k / ESTIMATORS];
    for (int b = 0; b < BLOCKS; b++) counts[b] = q->h->blocks[b][n.index * q->h->width];
    add_matrix(q, &n);
    add_sides(q, &n, sums, ESTIMATORS, ESTIMATORS, rough->coefficients);
    for (int k = 0; k < n.at.count; k++)
      for (int b = 0; b < BLOCKS; b++)
        visits[n.at.index[k] * BLOCKS + b] += fabs(n.at.value[k]) * counts[b];
  }
  TRY(factor(q, SURFACE_PRIOR_FACTOR));
  cholesky_solve(q->size, q->matrix, ESTIMATORS, rough->coefficients);
  for (int j = 0; j < q->size; j++) {
    const double *own = visits + j * BLOCKS;
    for (int b = 0; b < BLOCKS; b++) rough->visits[j] += own[b];
    rough->leverage[j] = inner(BLOCKS, own, own) / (rough->visits[j] + 1e-300);
    rough->blended[j] = inner(ESTIMATORS, q->plan->shares, rough->coefficients + j * ESTIMATORS);
  }
  return FESFM_OK;
}

/* The mean slope over a node's samples, less that at the node. They lie about their centroid with
 * the variance of a hat function, step^2 / 6, which two points on each axis reproduce. */
static void offset_slope(const equations *q, const node *n, const double *coefficients,
                         double *offset) {
  stencil_apply(&n->at, q->dims, coefficients, 1, offset);
  for (int a = 0; a < q->dims; a++) offset[a] = -offset[a];
  for (int side = 0; side < 2 * q->dims; side++) {
    double s[FESFM_MAX_CVS] = {0}, slope[FESFM_MAX_CVS];
    stencil at;
    for (int a = 0; a < q->dims; a++) s[a] = n->s[a] + n->total[q->h->width + a] / n->total[0];
    s[side / 2] += (side % 2 ? 1 : -1) * sqrt(q->dims / 6.0) * q->h->grid.step[side / 2];
    spline_stencil(q->basis, s, &at);
    stencil_apply(&at, q->dims, coefficients, 1, slope);
    for (int a = 0; a < q->dims; a++) offset[a] += slope[a] / (2 * q->dims);
  }
}

/* Fills the sums of a node, axes x FIT_WIDTH. A block's are its residuals, scaled up for its own
 * pull on the fit: the sandwich estimator of the variance. */
static void node_sums(const equations *q, const node *n, const rough_fit *rough, double *sums) {
  double offset[FESFM_MAX_CVS] = {0};
  offset_slope(q, n, rough->blended, offset);
  const double leverage = stencil_apply(&n->at, q->dims, rough->leverage, 1, NULL) /
                          stencil_apply(&n->at, q->dims, rough->visits, 1, NULL),
               scale = 1 / sqrt(1 - clamp(leverage, 0, MOST_LEVERAGE));
  for (int e = 0; e < ESTIMATORS; e++) {
    double slope[FESFM_MAX_CVS];
    stencil_apply(&n->at, q->dims, rough->coefficients + e, ESTIMATORS, slope);
    for (int a = 0; a < q->dims; a++) {
      const int place = node_offset(q->dims, e) + a;
      double *columns = sums + a * FIT_WIDTH + e * FIT_COLUMNS;
      columns[0] = n->total[place] - n->total[0] * offset[a];
      for (int b = 0; b < BLOCKS; b++) {
        const double *node_row = q->h->blocks[b] + n->index * q->h->width;
        columns[1 + b] = scale * (node_row[place] - node_row[0] * slope[a]);
      }
    }
  }
}

/* On the knots of the fit, and on two finer ones. */
enum { SCALES = 3 };

static void add_residuals(const equations *q, const node *n, const double *sums,
                          residuals *scales) {
  double blended[FESFM_MAX_CVS * BLOCKS] = {0};
  for (int a = 0; a < q->dims; a++)
    for (int e = 0; e < ESTIMATORS; e++)
      for (int b = 0; b < BLOCKS; b++)
        blended[a * BLOCKS + b] +=
            n->taper * q->plan->shares[e] * sums[a * FIT_WIDTH + e * FIT_COLUMNS + 1 + b];
  for (int k = 0; k < SCALES; k++) residuals_add(&scales[k], n->s, n->taper * n->total[0], blended);
}

/* With `factor` times the intervals, but no more than there are nodes. */
static spline_basis finer(const histogram *h, const spline_basis *basis, double factor) {
  const cv_grid *grid = &basis->intervals;
  int sizes[FESFM_MAX_CVS] = {0};
  for (int a = 0; a < grid->dims; a++)
    sizes[a] = (int)(grid->cells[a] * clamp(grid->step[a] / h->grid.step[a], 1, factor)) +
               (grid->periodic[a] ? 0 : 3);
  return spline_basis_make(grid, sizes);
}

fesfm_status spline_fit_blocks(const histogram *h, const fit_plan *plan, arena *memory,
                               spline_fit *out) {
  SCRATCH(scratch);
  out->basis = spline_fit_basis(h, plan->knots, NULL);
  const equations q = equations_make(h, plan, &out->basis, &scratch);
  const rough_fit rough = {NEW(&scratch, double, (q.size * ESTIMATORS)),
                           NEW(&scratch, double, q.size), NEW(&scratch, double, q.size),
                           NEW(&scratch, double, q.size)};
  residuals scales[SCALES];
  for (int k = 0; k < SCALES; k++)
    scales[k] = residuals_make(finer(h, &out->basis, pow(MISFIT_RATIO, k)), &scratch);
  out->coefficients = NEW(memory, double, (q.size * FIT_WIDTH));
  if (scratch.failed || memory->failed) return OUT_OF_MEMORY();
  TRY(fit_roughly(&q, &rough));
  for (node n = {.index = -1}; next_node(&q, &n);) {
    double sums[FESFM_MAX_CVS * FIT_WIDTH] = {0};
    node_sums(&q, &n, &rough, sums);
    add_sides(&q, &n, sums, FIT_WIDTH, FIT_WIDTH, out->coefficients);
    add_residuals(&q, &n, sums, scales);
  }
  cholesky_solve(q.size, q.matrix, FIT_WIDTH, out->coefficients);
  for (int a = 0; a < q.dims; a++) out->noise[a] = residuals_noise(scales, a);
  out->misfit = sqrt(fmax(residuals_misfit(&scales[1]), residuals_misfit(&scales[2])));
  return FESFM_OK;
}
