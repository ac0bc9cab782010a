/* A CV of many atoms, as kernel/shell_flow.h reads it. Each atom of its first group is a centre.
 * Terms of the atoms in the shell round it add up to its moments, which give its value. */
#ifndef FESFM_KERNEL_LAYOUT_SHELL_H
#define FESFM_KERNEL_LAYOUT_SHELL_H

#include "kernel/layout/twin_array.h"

typedef enum shell_form {
  NO_SHELL,
  SHELL_CONTACTS, /* one moment: the sum of the switching function */
  SHELL_HARMONICS, /* 2 l + 1 spherical harmonics, weighted by that function, and then its sum */
  SHELL_AVERAGE, /* the moments of the neighbours, weighted likewise */
  SHELL_OVERLAP, /* one for each reference environment */
  SHELL_RADIAL, /* a smooth histogram of distances */
  SHELL_PRESENCE /* none: the value follows from the place of the centre */
} shell_form;

typedef enum shell_reduction {
  REDUCE_SUM,
  REDUCE_EXTREME, /* a soft maximum, or with a negative sharpness a minimum */
  REDUCE_COUNT /* of values above the threshold, or with a negative sharpness below it */
} shell_reduction;

enum {
  MOST_DEGREE = 12,
  MOST_ATOM_MOMENTS = 2 * MOST_DEGREE + 2,
  MOST_MOMENTS = 512,
  RADIAL_TAIL = 6 /* bins on each side of a distance; a Gaussian has fallen to 2e-8 there */
};

#define FARTHEST_CUTOFF 1e15 /* stands for none, in single precision too */

typedef struct shell_layout {
  shell_form form;
  int width; /* moments */
  int first_end, second_start; /* among the component's atoms: the centres end, the others start */
  int is_global; /* all centres share their moments, and a pair counts once */
  int is_averaged, is_cluster;

  double radius, offset; /* of the switching function */
  int power, second_power;
  double farthest; /* in radii; the power of more would overflow */
  double cutoff, fade; /* terms are 0 beyond the one, and under rounding beyond the other */
  int follows_box; /* the cutoff is half the box */

  shell_reduction reduction;
  double scale, threshold, sharpness; /* the first multiplies a sum */

  int degree; /* l; the vectors of an environment; the bins of a histogram */
  double sigma, bin; /* the width of a Gaussian, or of the edge of a region */
  int number_count;
  twin_array numbers; /* the constants of the harmonics, or the environments */

  /* A region. Where an axis has no half width, the distance from its origin is under `radius`. */
  double origin[3], half_width[3];
} shell_layout;

#endif
