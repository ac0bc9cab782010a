/* Fits R = G + bias, the free energy of the biased ensemble, to the samples of one time.
 *
 * Thermodynamic integration of the mean force gives its differences between neighbouring cells,
 * with little noise. The reweighted histogram gives its level in each cell, also across a barrier
 * that no walker passed. The fit takes both:
 *
 *   sum_edges w_ij (R_j - R_i - rise_ij)^2 / 2 + sum_cells (w_i R_i + m_i exp(-R_i)) / crossover^2
 *
 * so the forces rule over less than `crossover` cells, and the weights over more. R is nearly flat,
 * which keeps the error of the finite cells small. */
#ifndef FESFM_ESTIMATE_CELL_FIT_H
#define FESFM_ESTIMATE_CELL_FIT_H

#include "backend/accumulator.h"
#include "estimate/graph.h"
#include "surface/grid.h"

/* The nodes of the graph are the cells with samples. An edge may span a few that the walkers have
 * skipped by chance. */
typedef struct fit {
  const accumulator *accumulators;
  int populations;
  double factors[GRAPH_MAX_COLUMNS]; /* from each accumulator's unit to the common one */
  double log_unit; /* of the common unit, per visit */
  struct graph graph;
  int *cell, *node; /* of each node; of each cell, or -1 */
  double *means; /* as in an accumulator, but the sums are divided by the weight */
  double *log_jacobian;
  float *shares; /* of each node's weight, by population */
  double total_weight, total_shares[GRAPH_MAX_COLUMNS]; /* of all nodes together */
  double discounts[GRAPH_MAX_COLUMNS]; /* of populations that are heavy everywhere; else 1 */
  float *pulls; /* on each node, from leaving out the forces of each population; or NULL */
} fit;

static inline double *fit_means(const fit *f, int node) {
  return f->means + (size_t)node * (size_t)accumulator_width(f->accumulators);
}
static inline double fit_weight(const fit *f, int node) { return fit_means(f, node)[0]; }

/* The arrays are made in `memory`. */
fesfm_status fit_prepare(const accumulator *accumulators, int populations,
                         const cv_transform *transforms, arena *memory, fit *f);
/* The effective number of populations in a node and its neighbours. */
double fit_support(const fit *f, int node);
/* The most by which the weights may misjudge the rise along an edge. */
double fit_weight_error(const fit *f, const graph_edge *e);
/* The error that a feature narrower than the two cells of an edge may cause; 0 if none shows. */
double fit_roughness(const fit *f, const graph_edge *e);
/* Whether most populations have been in a node, so that an empty cell beside it is no chance. */
int fit_is_crowded(const fit *f, int node);
/* Whether most populations have been in a node, and none in a cell beside it. */
int fit_borders_empty_cell(const fit *f, int node);
/* R at each node, such that m exp(-R) has the size of the weights. `guess` may be NULL. */
fesfm_status fit_solve(fit *f, double crossover, const double *guess, double *r);
/* That R is a mean over the cell. Returns by how much it exceeds the value at the centre. */
double fit_mean_excess(const fit *f, const double *r, int node);
/* After fit_solve: the change of R when each population is left out, as nodes x populations. It is
 * centred and scaled so that the squares add up to the jackknife variance. */
fesfm_status fit_jackknife(fit *f, arena *memory, float *deviations);

#endif
