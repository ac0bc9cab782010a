#include "surface/sample_list.h"

#include "surface/jackknife.h"

void sample_coordinates(const sample_list *l, int i, double *s) {
  for (int a = 0; a < l->dims; a++) s[a] = sample_row(l, i)[SAMPLE_S + a];
}

int sample_list_is_sound(const sample_list *l) {
  for (int i = 0; i < l->count; i++)
    if (!(fabsf(*sample_row(l, i)) < 2 * MOST_LOG_WEIGHT && sample_row(l, i)[SAMPLE_BLOCK] >= 0 &&
          sample_row(l, i)[SAMPLE_BLOCK] < (float)l->blocks))
      return 0;
  return 1;
}

double *sample_weights(const sample_list *l, arena *memory) {
  double *weights = NEW(memory, double, l->count + 1), top = -INFINITY, total = 0;
  if (!weights) return NULL;
  for (int i = 0; i < l->count; i++) top = fmax(top, *sample_row(l, i));
  for (int i = 0; i < l->count; i++) total += weights[i] = exp(*sample_row(l, i) - top);
  for (int i = 0; i < l->count; i++) weights[i] /= total;
  return weights;
}

double sample_jackknife(int blocks, const double *sums, double *deviations) {
  double total = 0, mean = 0;
  for (int p = 0; p < blocks; p++) total += sums[p];
  for (int p = 0; p < blocks; p++) {
    deviations[p] = total > 0 ? -log(fmax(1 - sums[p] / total, LEAST_REST_SHARE)) : 0;
    mean += deviations[p] / blocks;
  }
  for (int p = 0; p < blocks; p++) deviations[p] = (deviations[p] - mean) * sqrt(1 - 1.0 / blocks);
  return total;
}

double sample_difference(int blocks, const double *from, const double *to, double *error) {
  jackknife first = {0}, second = {0};
  const double ratio = sample_jackknife(blocks, from, first.deviations) /
                       sample_jackknife(blocks, to, second.deviations);
  *error = jackknife_error(&first, &second, 0);
  return log(ratio);
}
