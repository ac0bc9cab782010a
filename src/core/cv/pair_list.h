/* A neighbor list with a skin, for the centres of a CV of many atoms. It holds atoms, not images:
 * a pass takes the nearest. Unlike those of LAMMPS, it leaves out no bonded or excluded pair. */
#ifndef FESFM_CV_PAIR_LIST_H
#define FESFM_CV_PAIR_LIST_H

#include "backend/pair_pass.h"
#include "base/arena.h"

typedef struct pair_list {
  arena memory; /* of the partners, which grow */
  size_t capacity;
  pair_rows rows;
  int is_built;
  fesfm_box box; /* and the places, when it was */
  double *built;
} pair_list;

typedef struct pair_query {
  const shell_layout *shell;
  const fesfm_box *box;
  const double *places; /* the centres come first; each number is an index among the CV's atoms */
  int count, centres;
  int all; /* atoms of the CV, on all ranks */
} pair_query;

/* For up to so many places. Free list->memory after a failure too. */
fesfm_status pair_list_init(pair_list *list, int places, arena *memory);
/* Builds it again if that is due. After a failure it is empty. */
fesfm_status pair_list_update(pair_list *list, const pair_query *query);

#endif
