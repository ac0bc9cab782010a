/* Tables in the caller's units, and their layout for the kernels. */
#ifndef FESFM_FORCEFIELD_TABLES_H
#define FESFM_FORCEFIELD_TABLES_H

#include "fesfm_forcefield.h"
#include "kernel/layout/table.h"

typedef struct fitted_table {
  fesfm_argument argument;
  int columns, pieces; /* the latter with those beyond the range */
  int cells; /* along each of two dihedrals; else 0 */
  double low, high;
  double reach; /* from which it is 0; or infinity */
  double *cubics; /* by piece and column */
} fitted_table;

/* Takes over its cubics, also if it fails. */
fesfm_status table_add(fesfm_terms *terms, fitted_table fitted, int *index);
/* One that has a cutoff and nothing else. */
fesfm_status table_add_cutoff(fesfm_terms *terms, double cutoff, int *index);

#endif
