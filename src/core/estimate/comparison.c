#include "estimate/comparison.h"

#include <string.h>

#include "base/numeric.h"

probes probes_make(const spline_fit *fit, int count, const double *points, arena *memory) {
  const probes p = {count, NEW(memory, double, (count * FIT_WIDTH))};
  double means[FIT_WIDTH] = {0};
  for (int i = 0; i < count && p.rows; i++) {
    double *row = p.rows + i * FIT_WIDTH;
    stencil at;
    spline_stencil(&fit->basis, points + i * FESFM_MAX_CVS, &at);
    for (int k = 0; k < at.count; k++)
      for (int c = 0; c < FIT_WIDTH; c++)
        row[c] += at.value[k] * fit->coefficients[at.index[k] * FIT_WIDTH + c];
    for (int c = 0; c < FIT_WIDTH; c++) means[c] += row[c] / count;
  }
  for (int i = 0; i < count * FIT_WIDTH && p.rows; i++) p.rows[i] -= means[i % FIT_WIDTH];
  return p;
}

void blend_columns(const double *shares, const double *row, double *columns) {
  memset(columns, 0, FIT_COLUMNS * sizeof *columns);
  for (int e = 0; e < ESTIMATORS; e++)
    for (int c = 0; c < FIT_COLUMNS; c++) columns[c] += shares[e] * row[e * FIT_COLUMNS + c];
}

mean_squares probes_squares(const probes *p, const double *shares) {
  mean_squares sum = {0, 0};
  for (int i = 0; i < p->count; i++) {
    double columns[FIT_COLUMNS];
    blend_columns(shares, p->rows + i * FIT_WIDTH, columns);
    sum.value += square(columns[0]) / p->count;
    sum.variance += inner(BLOCKS, columns + 1, columns + 1) / p->count;
  }
  return sum;
}

int probes_contradictions(const probes *p) {
  int found = 0;
  for (int e = BY_SCORE + 1; e < ESTIMATORS; e++) {
    double difference[ESTIMATORS] = {[BY_SCORE] = -1};
    difference[e] = 1;
    const mean_squares gap = probes_squares(p, difference);
    found |= (gap.value > fmax(square(REJECT_SIGNIFICANCE) * gap.variance, square(REJECT_GAP)))
             << e;
  }
  return found;
}

void probes_choose_shares(const probes *p, int allowed, double *shares) {
  enum { PARTS = 50 }; /* the variance is flat about its minimum */
  double covariance[ESTIMATORS][ESTIMATORS] = {{0}}, least = INFINITY;
  for (const double *row = p->rows; row < p->rows + p->count * FIT_WIDTH; row += FIT_WIDTH)
    for (int e = 0; e < ESTIMATORS; e++)
      for (int f = 0; f < ESTIMATORS; f++)
        covariance[e][f] += inner(BLOCKS, row + e * FIT_COLUMNS + 1, row + f * FIT_COLUMNS + 1);
  for (int force = 0; force <= (allowed >> BY_FORCE & 1) * PARTS; force++)
    for (int momentum = 0; momentum <= (allowed >> BY_MOMENTUM & 1) * (PARTS - force); momentum++) {
      const double trial[ESTIMATORS] = {[BY_SCORE] = (double)(PARTS - force - momentum) / PARTS,
                                        [BY_MOMENTUM] = (double)momentum / PARTS,
                                        [BY_FORCE] = (double)force / PARTS};
      double variance = 0;
      for (int e = 0; e < ESTIMATORS; e++)
        variance += trial[e] * inner(ESTIMATORS, covariance[e], trial);
      if (!(variance < least)) continue;
      least = variance;
      memcpy(shares, trial, sizeof trial);
    }
}

double probes_variance_ratio(const probes *p, const double *shares, int run, int groups) {
  double between = 0, within = 1e-300;
  for (int i = 0; i < p->count && groups > 1; i++) {
    double columns[FIT_COLUMNS], sums[BLOCKS] = {0}, mean = 0;
    blend_columns(shares, p->rows + i * FIT_WIDTH, columns);
    for (int b = 0; b < BLOCKS; b++) mean += columns[1 + b] / BLOCKS;
    for (int b = 0; b < BLOCKS; b++) {
      sums[b / run % groups] += columns[1 + b] - mean;
      within += square(columns[1 + b] - mean) * BLOCKS / (BLOCKS - 1);
    }
    between += inner(groups, sums, sums) * groups / (groups - 1);
  }
  return between / within;
}
