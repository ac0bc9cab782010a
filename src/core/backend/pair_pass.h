/* A pass over the neighbor list of one configuration, for a CV of many atoms. */
#ifndef FESFM_BACKEND_PAIR_PASS_H
#define FESFM_BACKEND_PAIR_PASS_H

#include <stddef.h>

#include "fesfm.h"
#include "kernel/layout/shell.h"

/* Centres come in blocks of PAIR_LANES. A place is x, y, z and the number of the atom; a gradient
 * has as many numbers. */
enum { PAIR_LANES = 4, PLACE_SIZE = 4 };

/* A row has one neighbour for each centre of a block; or the centre itself, which counts as none.
 */
typedef struct pair_rows {
  int centres;
  size_t *starts; /* of each block in `partners`, and then the end */
  int *partners;
} pair_rows;

typedef struct pair_pass {
  const shell_layout *shell;
  shell_form form;
  const fesfm_box *box;
  pair_rows pairs;
  const double *places;
  const double *others; /* the moments of all atoms, for an average */
  double *moments; /* to be set; or NULL, and then the rest is for k_pair_pull */
  const double *rates;
  double *gradient, *virial; /* to be added to */
} pair_pass;

/* Returns the sum of k_pair_pull. */
typedef double pair_function(const pair_pass *pass);

#endif
