/* Weighted samples of all CVs together. With more CVs than a grid takes, they are what is known of
 * their coupling. */
#ifndef FESFM_SURFACE_SAMPLE_LIST_H
#define FESFM_SURFACE_SAMPLE_LIST_H

#include "surface/surface.h"

/* A row has its log weight without any bias, its jackknife block, and its internal coordinates. */
enum { SAMPLE_BLOCK = 1, SAMPLE_S = 2 };

typedef struct sample_list {
  int dims, blocks, count;
  float *rows;
} sample_list;

static inline float *sample_row(const sample_list *l, int i) {
  return l->rows + (size_t)i * (size_t)(SAMPLE_S + l->dims);
}
static inline int sample_block(const sample_list *l, int i) {
  return (int)sample_row(l, i)[SAMPLE_BLOCK];
}
void sample_coordinates(const sample_list *l, int i, double *s);
/* Whether one from a file is safe to use. */
int sample_list_is_sound(const sample_list *l);
/* They add up to 1. NULL for lack of memory. */
double *sample_weights(const sample_list *l, arena *memory);

/* Of a sum over the blocks: fills how its negative log changes if each is left out, scaled as the
 * deviations of a window are. Returns the sum. */
double sample_jackknife(int blocks, const double *sums, double *deviations);
/* The free energy of one set of samples less that of another, from their weights in each block. */
double sample_difference(int blocks, const double *from, const double *to, double *error);

#endif
