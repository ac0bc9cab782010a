/* Turns a formula, in the syntax of LAMMPS's Lepton, into a list of operations. */
#ifndef FESFM_CV_FORMULA_H
#define FESFM_CV_FORMULA_H

#include "base/arena.h"
#include "fesfm.h"
#include "kernel/layout/formula.h"

/* It starts as zeros, but for its memory. */
typedef struct formula_builder {
  arena *memory;
  formula_node *nodes;
  int count, capacity;
  int is_full; /* so that the nodes mean nothing */
  const char *step; /* the first function that may make it jump */
} formula_builder;

/* A name that the formula does not define. */
typedef struct formula_name {
  char word[80];
  int index; /* in square brackets; else -1 */
  double about; /* the number that it is compared with by difference(); else NaN */
} formula_name;

/* Gives the node that a name stands for, or fails and says why. */
typedef fesfm_status (*formula_resolver)(void *context, const formula_name *name, int *node);

/* Each returns its index. A number with `a` other than 0 is yet to be set. */
int formula_add(formula_builder *b, formula_node node);
/* Adds the nodes of a text, and gives that of its result. An error names the place. */
fesfm_status formula_parse(formula_builder *b, const char *text, formula_resolver resolve,
                           void *context, int *result);

#endif
