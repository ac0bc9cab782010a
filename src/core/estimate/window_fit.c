#include "estimate/window_fit.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "estimate/cell_fit.h"
#include "estimate/complete.h"
#include "estimate/merge.h"

typedef struct estimate {
  fit fit;
  const cv_grid *grid;
  double *bias; /* at each node */
  char *relevant;
} estimate;

typedef struct candidate {
  double *r;
  float *deviations;
} candidate;

static void mark_relevant(const estimate *e, const double *r, const window_fes *out) {
  double lowest = INFINITY;
  for (int pass = 0; pass < 2; pass++)
    for (int i = 0; i < e->fit.graph.nodes; i++) {
      const double height = r[i] - e->bias[i] - e->fit.log_jacobian[i];
      if (out->coverage[e->fit.cell[i]] < COVERAGE_SOUND) continue;
      lowest = fmin(lowest, height);
      e->relevant[i] = (char)(height < lowest + RELEVANT_KT);
    }
}

/* The variance over the relevant nodes of a - b, summed over the columns. b may be NULL. */
static double spread_of(const estimate *e, int columns, const float *a, const float *b) {
  double sums[GRAPH_MAX_COLUMNS] = {0}, squares = 0, count = 0;
  for (int i = 0; i < e->fit.graph.nodes; i++) {
    count += e->relevant[i];
    for (int c = 0; c < columns && e->relevant[i]; c++) {
      const double value = a[i * columns + c] - (b ? b[i * columns + c] : 0);
      sums[c] += value;
      squares += square(value);
    }
  }
  return count > 0 ? fmax(0, squares / count - inner(columns, sums, sums) / square(count)) : 0;
}

static double in_cells(const cv_grid *grid, double crossover) {
  return grid->cells[0] * (crossover < 1 ? crossover : LONGEST_CROSSOVER);
}

/* Starts from the solution in `c`, if there is one, and replaces it. */
static fesfm_status solve(estimate *e, double crossover, int with_errors, arena *memory,
                          candidate *c) {
  const double *guess = c->r;
  c->r = NEW(memory, double, e->fit.graph.nodes);
  c->deviations = with_errors ? NEW(memory, float, e->fit.graph.nodes * e->fit.populations) : NULL;
  if (memory->failed) return OUT_OF_MEMORY();
  TRY(fit_solve(&e->fit, in_cells(e->grid, crossover), guess, c->r));
  return with_errors ? fit_jackknife(&e->fit, memory, c->deviations) : FESFM_OK;
}

static fesfm_status compare(const estimate *e, const candidate *forces, const candidate *weights,
                            arena *memory, window_quality *quality) {
  const int n = e->fit.populations;
  float *gaps = NEW(memory, float, e->fit.graph.nodes);
  if (!gaps) return OUT_OF_MEMORY();
  for (int i = 0; i < e->fit.graph.nodes; i++) gaps[i] = (float)(forces->r[i] - weights->r[i]);
  const double difference = spread_of(e, 1, gaps, NULL),
               noise = spread_of(e, n, forces->deviations, weights->deviations);
  const double bound = DISAGREEMENT_BOUND(n - 1.0);
  quality->disagreement = difference > square(bound) * noise ? sqrt(difference - noise) : 0;
  return FESFM_OK;
}

/* Goes from the mean force alone to mostly the weights.  */
static fesfm_status choose(estimate *e, const window_fes *out, arena *memory,
                           window_quality *quality, candidate *best) {
  static const double crossovers[] = {CROSSOVERS};
  const double given = quality->crossover;
  const int last = CROSSOVER_COUNT(e->grid->dims) - 1;
  candidate first = {0}, c = {0};
  double least = INFINITY;
  for (int k = 0; k <= last; k++) {
    if (given > 0 && k > 0 && k < last && crossovers[k] != given) continue;
    TRY(solve(e, crossovers[k], 1, memory, &c));
    if (k == 0) {
      first = c;
      mark_relevant(e, c.r, out);
    }
    const double variance = spread_of(e, e->fit.populations, c.deviations, NULL);
    if (k > 0 && (given > 0 ? crossovers[k] != given : !(variance < CROSSOVER_GAIN * least)))
      continue;
    least = variance;
    quality->crossover = crossovers[k];
    *best = c;
  }
  TRY(compare(e, &first, &c, memory, quality));
  /* The weights are exact for any energy, smooth or not. */
  if (quality->disagreement > GRAVE_DISAGREEMENT) {
    quality->crossover = crossovers[last];
    *best = c;
  }
  return FESFM_OK;
}

/* Of a node, without the bias. */
static double log_mass(const estimate *e, const double *r, int node) {
  return e->fit.log_jacobian[node] - r[node] + e->bias[node];
}

static double heaviest(const estimate *e, const double *r) {
  double top = -INFINITY;
  for (int i = 0; i < e->fit.graph.nodes; i++) top = fmax(top, log_mass(e, r, i));
  return top;
}

/* Cubic interpolation errs by about a ninetieth of the third difference. Of the fit's own
 * correction for the size of the cells, a part is taken to remain. */
static double resolution_error(const estimate *e, const double *r, const window_fes *out) {
  double squares = 0, count = 0;
  for (int i = 0; i < e->fit.graph.nodes; i++) {
    if (!e->relevant[i]) continue;
    count++;
    squares += square(fit_mean_excess(&e->fit, r, i));
    for (int a = 0; a < e->grid->dims; a++) {
      double third = 0;
      for (int k = 0, cell = e->fit.cell[i]; k < 4;
           k++, cell = grid_neighbour(e->grid, cell, a, 1)) {
        if (cell < 0 || out->coverage[cell] < COVERAGE_SOUND) {
          third = 0;
          break;
        }
        third += (double[]){-1, 3, -3, 1}[k] * out->level[cell];
      }
      squares += square(third / 90);
    }
  }
  const graph *g = &e->fit.graph;
  for (const graph_edge *edge = g->edges; edge < g->edges + g->edge_count; edge++)
    if (e->relevant[edge->from] && e->relevant[edge->to])
      squares += square(fit_roughness(&e->fit, edge));
  return count > 0 ? sqrt(squares / count) : 0;
}

/* A cell beside an empty one is partly empty, so F at a point of it is off by about 1. A steep tail
 * may look like one, but holds next to nothing. */
static double grid_error(const estimate *e, const double *r, const window_fes *out) {
  const fit *f = &e->fit;
  const double top = heaviest(e, r);
  double mass = 0, edge_mass = 0;
  for (int i = 0; i < f->graph.nodes; i++) {
    const double own = exp(log_mass(e, r, i) - top);
    mass += own;
    edge_mass += fit_borders_empty_cell(f, i) ? own : 0;
  }
  mark_relevant(e, r, out);
  return hypot(resolution_error(e, r, out), sqrt(fmax(0, edge_mass / mass - FREE_EDGE_MASS)));
}

/* Takes out the bias. */
static void store(const estimate *e, const candidate *c, int move_length, window_quality *quality,
                  window_fes *out) {
  const fit *f = &e->fit;
  const int n = f->populations;
  const double top = heaviest(e, c->r);
  double mass = 0, fitted = 0, steps = 0;
  quality->populations = 1 / inner(n, f->total_shares, f->total_shares);
  for (int p = 0; p < n; p++)
    steps += f->accumulators[p].visits * move_length * quality->populations / n;
  memset(out->samples, 0, (size_t)grid_size(e->grid) * sizeof *out->samples);
  for (int i = 0; i < f->graph.nodes; i++) {
    const int cell = f->cell[i];
    out->level[cell] = (float)(c->r[i] - fit_mean_excess(f, c->r, i) - e->bias[i] + top);
    out->samples[cell] = (float)(steps * fit_weight(f, i) / f->total_weight);
    mass += exp(log_mass(e, c->r, i) - top);
    fitted += exp(f->log_jacobian[i] - c->r[i]);
    for (int p = 0; p < n && c->deviations; p++)
      out->deviations[cell * n + p] = c->deviations[i * n + p];
  }
  out->log_z = f->log_unit + top + log(mass * f->total_weight / fitted);
}

/* Gives the cells within an edge what lies between its ends. */
static void bridge(const estimate *e, const graph_edge *edge, const cv_field *bias,
                   window_fes *out) {
  const int n = e->fit.populations, from = e->fit.cell[edge->from], to = e->fit.cell[edge->to];
  for (int k = 1, cell = from; k < edge->span; k++) {
    const double share = (double)k / edge->span;
    cell = grid_neighbour(e->grid, cell, edge->axis, 1);
    const int known = int_min(out->coverage[from], out->coverage[to]);
    if (out->coverage[cell] >= known) continue;
    out->coverage[cell] = (unsigned char)known;
    out->samples[cell] = fminf(out->samples[from], out->samples[to]) / (float)edge->span;
    out->level[cell] = (float)(mix(out->level[from] + e->bias[edge->from],
                                   out->level[to] + e->bias[edge->to], share) -
                               field_at(bias, cell));
    for (int p = 0; p < n; p++)
      out->deviations[cell * n + p] =
          (float)mix(out->deviations[from * n + p], out->deviations[to * n + p], share);
  }
}

fesfm_status window_estimate(window_samples from, const cv_transform *transforms,
                             window_depth depth, window_quality *quality, window_fes *out) {
  SCRATCH(scratch);
  estimate e = {.grid = &from.blocks->grid};
  TRY(fit_prepare(from.blocks, from.populations, transforms, &scratch, &e.fit));
  const int nodes = e.fit.graph.nodes;
  if (nodes == 0)
    return FAIL(FESFM_BAD_SYSTEM,
                "No walker kept a finite weight within the range of the CVs. The prior is too far "
                "from the target, or the potential overflows. Choose a closer prior; or, if there "
                "is a range, widen it towards lower F");
  e.bias = NEW(&scratch, double, nodes);
  e.relevant = NEW(&scratch, char, nodes);
  if (scratch.failed) return OUT_OF_MEMORY();
  memset(out->coverage, COVERAGE_NONE, (size_t)grid_size(e.grid));
  for (int i = 0; i < nodes; i++) {
    e.bias[i] = field_at(from.bias, e.fit.cell[i]);
    out->coverage[e.fit.cell[i]] = fit_support(&e.fit, i) > SOUND_POPULATIONS(from.populations)
                                       ? COVERAGE_SOUND
                                       : COVERAGE_WEAK;
  }
  candidate best = {0};
  TRY(depth == WINDOW_COMPARED
          ? choose(&e, out, &scratch, quality, &best)
          : solve(&e, quality->crossover, depth >= WINDOW_ERRORS, &scratch, &best));
  store(&e, &best, from.move_length, quality, out);
  if (depth >= WINDOW_JUDGED) quality->resolution = grid_error(&e, best.r, out);
  for (int k = 0; k < e.fit.graph.edge_count; k++)
    bridge(&e, &e.fit.graph.edges[k], from.bias, out);
  if (from.kept &&
      quality->disagreement <= GRAVE_DISAGREEMENT) /* else its mean forces are wrong too */
    TRY(window_merge(out, from.kept, in_cells(e.grid, quality->crossover),
                     best.deviations ? from.populations : 0));
  return window_complete(from.bias, transforms, out, &quality->weak_mass);
}
