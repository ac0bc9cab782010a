#include "estimate/histogram.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

/* Nodes that the samples leave free, so that a shift by whole nodes always fits. */
enum { SPARE_NODES = 5 };

fesfm_status histogram_init(histogram *h, int dims, int lanes) {
  h->grid = (cv_grid){.dims = dims, .cells = {1, 1, 1}, .step = {1, 1, 1}};
  for (int a = 0; a < dims; a++) h->grid.cells[a] = NODES(dims);
  h->seen = range_empty();
  h->width = node_offset(dims, ESTIMATORS);
  h->total_width = h->width + dims;
  h->lanes = lanes;
  for (int b = 0; b < BLOCKS; b++)
    h->blocks[b] = NEW(&h->memory, double, grid_size(&h->grid) * h->width);
  h->totals = NEW(&h->memory, double, grid_size(&h->grid) * h->total_width);
  return h->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

void histogram_place(histogram *h, const cv_transform *transforms, const cv_range *limits,
                     const double *resolution, const double *s) {
  cv_grid *grid = &h->grid;
  for (int a = 0; a < grid->dims; a++) {
    const double widest = (limits->high[a] - limits->low[a]) / (grid->cells[a] - SPARE_NODES - 0.1);
    grid->periodic[a] = transforms[a].periodic;
    grid->step[a] = transforms[a].periodic
                        ? (transforms[a].high - transforms[a].low) / grid->cells[a]
                    : isfinite(widest) ? widest / exp2(fmax(0, ceil(log2(widest / resolution[a]))))
                                       : resolution[a];
    grid->low[a] =
        transforms[a].periodic ? transforms[a].low : s[a] - grid->step[a] * grid->cells[a] / 2;
  }
}

/* Node i of an axis comes to lie where node shift + factor * i was. A coarse hat function is a fine
 * one and half of each neighbour. */
static void regrid_nodes(const histogram *h, int axis, int factor, int shift, int width,
                         double *rows, double *spare) {
  const cv_grid *grid = &h->grid;
  const int stride = grid_neighbour(grid, 0, axis, 1);
  memset(spare, 0, (size_t)grid_size(grid) * width * sizeof *spare);
  for (int node = 0; node < grid_size(grid); node++) {
    const double *from = rows + node * width;
    const int place = grid_place(grid, node, axis), between = (place - shift) % factor != 0;
    for (int side = -between; side <= between && from[0] > 0; side += 2) {
      const int next = (place - shift + side) / factor;
      const double share = between ? 0.5 : 1;
      if (next < 0 || next >= grid->cells[axis]) continue;
      double *to = spare + (node + (next - place) * stride) * width;
      for (int k = 0; k < width; k++) to[k] += share * from[k];
      if (width > h->width) to[h->width + axis] -= share * from[0] * side * grid->step[axis];
    }
  }
  memcpy(rows, spare, (size_t)grid_size(grid) * width * sizeof *spare);
}

/* Centres the nodes of an axis on `centre`, and spaces them `factor` times as far. */
static fesfm_status regrid(histogram *h, int axis, int factor, double centre) {
  SCRATCH(scratch);
  cv_grid *grid = &h->grid;
  double *spare = NEW(&scratch, double, grid_size(grid) * h->total_width);
  if (!spare) return OUT_OF_MEMORY();
  const double first = grid->low[axis] + grid->step[axis] / 2;
  const int shift =
      (int)lround((centre - first) / grid->step[axis] - factor * (grid->cells[axis] - 1) / 2.0);
  for (int b = 0; b < BLOCKS; b++)
    if (h->notes[b].samples > 0)
      regrid_nodes(h, axis, factor, shift, h->width, h->blocks[b], spare);
  regrid_nodes(h, axis, factor, shift, h->total_width, h->totals, spare);
  grid->low[axis] = first + (shift - factor / 2.0) * grid->step[axis];
  grid->step[axis] *= factor;
  return FESFM_OK;
}

static fesfm_status cover(histogram *h, int a, double s) {
  const cv_grid *grid = &h->grid;
  const double low = fmin(h->seen.low[a], s), high = fmax(h->seen.high[a], s),
               u = (s - grid->low[a]) / grid->step[a];
  if (grid->periodic[a] || (u > 0.5 && u < grid->cells[a] - 0.5)) return FESFM_OK;
  while (high - low > (grid->cells[a] - SPARE_NODES) * grid->step[a])
    TRY(regrid(h, a, 2, (h->seen.low[a] + h->seen.high[a]) / 2));
  return regrid(h, a, 1, (low + high) / 2);
}

fesfm_status histogram_add(histogram *h, int lane, const sample *one) {
  const cv_grid *grid = &h->grid;
  const int dims = grid->dims;
  int below[FESFM_MAX_CVS];
  double beyond[FESFM_MAX_CVS];
  for (int a = 0; a < dims; a++) {
    TRY(cover(h, a, one->s[a]));
    double u = (one->s[a] - grid->low[a]) / grid->step[a] - 0.5;
    if (grid->periodic[a]) u -= grid->cells[a] * floor(u / grid->cells[a]);
    below[a] = (int)clamp(u, 0, grid->cells[a] - (grid->periodic[a] ? 1 : 2));
    beyond[a] = clamp(u - below[a], 1e-9, 1 - 1e-9);
  }
  range_include(&h->seen, dims, one->s);
  h->notes[h->open + lane].samples++;
  for (int corner = 0; corner < 1 << dims; corner++) {
    double node_row[1 + ESTIMATORS * FESFM_MAX_CVS] = {1};
    int node = 0;
    for (int a = 0; a < dims; a++) {
      node_row[0] *= corner >> a & 1 ? beyond[a] : 1 - beyond[a];
      node = node * grid->cells[a] + (below[a] + (corner >> a & 1)) % grid->cells[a];
    }
    double *block = h->blocks[h->open + lane] + node * h->width,
           *total = h->totals + node * h->total_width;
    for (int a = 0; a < dims; a++) {
      const int up = corner >> a & 1;
      for (int e = 0; e < ESTIMATORS; e++)
        node_row[node_offset(dims, e) + a] = node_row[0] * one->slopes[e][a];
      node_row[node_offset(dims, BY_SCORE) + a] +=
          node_row[0] / ((beyond[a] - !up) * grid->step[a]);
      total[h->width + a] += node_row[0] * (beyond[a] - up) * grid->step[a];
    }
    for (int k = 0; k < h->width; k++) {
      block[k] += node_row[k];
      total[k] += node_row[k];
    }
  }
  return FESFM_OK;
}

static void add_notes(block_notes *sum, const block_notes *more) {
  sum->samples += more->samples;
  sum->passes += more->passes;
  sum->work += more->work;
  sum->kinetic += more->kinetic;
  sum->freedom += more->freedom;
}

block_notes histogram_notes(const histogram *h, int first) {
  block_notes sum = {0};
  for (int b = first; b < BLOCKS; b++) add_notes(&sum, &h->notes[b]);
  return sum;
}

/* Adds a block to the one before it in its lane, and makes it the lane's last, empty. */
static void merge(histogram *h, int b) {
  double *freed = h->blocks[b];
  for (int k = 0; k < grid_size(&h->grid) * h->width; k++) {
    h->blocks[b - h->lanes][k] += freed[k];
    freed[k] = 0;
  }
  add_notes(&h->notes[b - h->lanes], &h->notes[b]);
  for (; b + h->lanes < BLOCKS; b += h->lanes) {
    h->blocks[b] = h->blocks[b + h->lanes];
    h->notes[b] = h->notes[b + h->lanes];
  }
  h->blocks[b] = freed;
  h->notes[b] = (block_notes){0};
}

void histogram_turn(histogram *h) {
  double before[BLOCKS + 1] = {0};
  for (int b = 0; b < BLOCKS; b++) before[b + 1] = before[b] + h->notes[b].samples;
  if (before[BLOCKS] - before[h->open] <=
      BLOCK_SHARE * h->lanes * fmax(before[BLOCKS], FIRST_STEPS))
    return;
  if (h->open + h->lanes < BLOCKS) {
    h->open += h->lanes;
    return;
  }
  int best = 0;
  for (int b = h->lanes; b < h->open; b += h->lanes)
    if (before[b + 2 * h->lanes] - before[b] < before[best + 2 * h->lanes] - before[best]) best = b;
  for (int lane = 0; lane < h->lanes; lane++) merge(h, best + h->lanes + lane);
}

cv_grid histogram_box(const histogram *h) {
  cv_grid box = h->grid;
  for (int a = 0; a < box.dims; a++) {
    const double span = h->seen.high[a] - h->seen.low[a];
    box.cells[a] = 1;
    box.step[a] = box.periodic[a] ? h->grid.step[a] * h->grid.cells[a] : fmax(span, box.step[a]);
    if (!box.periodic[a]) box.low[a] = h->seen.low[a] - (box.step[a] - span) / 2;
  }
  return box;
}

double histogram_pile_up(const histogram *h, int axis, int end) {
  const double low = h->seen.low[axis], high = h->seen.high[axis],
               zone = fmax(EDGE_SHARE * (high - low), h->grid.step[axis]);
  double counts[2] = {0, FIRST_STEPS}; /* so that a few samples are no pile */
  for (int node = 0; node < grid_size(&h->grid) && !h->grid.periodic[axis]; node++) {
    const double s = h->grid.low[axis] +
                     (grid_place(&h->grid, node, axis) + 0.5) * h->grid.step[axis],
                 depth = (end ? high - s : s - low) / zone;
    if (depth < 2) counts[depth >= 1] += h->totals[node * h->total_width];
  }
  return counts[0] / counts[1];
}

unsigned *histogram_visitors(const histogram *h, const double *pace, arena *memory) {
  const int size = grid_size(&h->grid), dims = h->grid.dims;
  unsigned *bits = NEW(memory, unsigned, size), *before = NEW(memory, unsigned, size);
  if (!bits || !before) return NULL;
  for (int b = 0; b < BLOCKS; b++)
    for (int node = 0; node < size; node++)
      bits[node] |= (unsigned)(h->blocks[b][node * h->width] > 0) << b;
  for (int a = 0; a < dims; a++)
    for (int round = (int)clamp(pace[a] / h->grid.step[a], COVERAGE_RADIUS(dims),
                                MOST_COVERAGE_RADIUS(dims));
         round > 0; round--) {
      memcpy(before, bits, (size_t)size * sizeof *bits);
      for (int i = 0; i < 2 * size; i++) {
        const int next = grid_neighbour(&h->grid, i / 2, a, i % 2 ? 1 : -1);
        if (next >= 0) bits[i / 2] |= before[next];
      }
    }
  return bits;
}
