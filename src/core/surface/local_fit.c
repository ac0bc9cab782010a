/* Reads a local fit. */
#include "surface/local_fit.h"

#include "base/error.h"

static void fill_terms(int dims, const double *offsets, double *terms) {
  *terms++ = 1;
  for (int a = 0; a < dims; a++) {
    *terms++ = offsets[a];
    for (int b = 0; b <= a; b++) *terms++ = offsets[a] * offsets[b];
  }
}

int local_fit_corners(const cv_grid *nodes, const double *s, fit_corner *corners) {
  int count = 0;
  for (int k = 0; k < 1 << nodes->dims; k++) {
    fit_corner *c = &corners[count];
    double offsets[FESFM_MAX_CVS] = {0};
    *c = (fit_corner){.weight = 1};
    for (int a = 0; a < nodes->dims && c->weight > 0; a++) {
      const double cells = nodes->cells[a], u = (s[a] - nodes->low[a]) / nodes->step[a] - 0.5;
      double place = floor(u) + (k >> a & 1);
      offsets[a] = u - place;
      if (nodes->periodic[a]) place -= cells * floor(place / cells);
      c->weight *= place >= 0 && place < cells ? 1 - fabs(offsets[a]) : 0;
      c->node = c->node * nodes->cells[a] + (int)clamp(place, 0, cells - 1);
    }
    if (!(c->weight > 0)) continue;
    fill_terms(nodes->dims, offsets, c->terms);
    count++;
  }
  return count;
}

static double parabola(const local_fit *fit, const fit_corner *c, int row) {
  const int n = fit_terms(fit->nodes.dims);
  const float *factors = fit->terms + ((size_t)c->node * (1 + FIT_BLOCKS) + row) * n;
  double sum = 0;
  for (int k = 0; k < n; k++) sum += factors[k] * c->terms[k];
  return sum;
}

double local_fit_at(const local_fit *fit, const double *s, int first, int end, jackknife *noise) {
  fit_corner corners[MOST_CORNERS];
  const int count = local_fit_corners(&fit->nodes, s, corners);
  double known = 0, value = fit->offset;
  for (fit_corner *c = corners; c < corners + count; c++) {
    if (!fit->is_known[c->node]) c->weight = 0;
    known += c->weight;
  }
  for (int b = first; b < end; b++) noise->deviations[b] = 0;
  if (known < LEAST_KNOWN_WEIGHT) return NAN;
  for (const fit_corner *c = corners; c < corners + count; c++) {
    value += c->weight / known * parabola(fit, c, 0);
    for (int b = first; b < end; b++)
      noise->deviations[b] += c->weight / known * parabola(fit, c, 1 + b);
  }
  return value;
}

fesfm_status local_fit_allocate(local_fit *fit, arena *memory) {
  fit->terms = NEW(memory, float, local_fit_size(fit));
  fit->is_known = NEW(memory, unsigned char, grid_size(&fit->nodes));
  return memory->failed ? OUT_OF_MEMORY() : FESFM_OK;
}
