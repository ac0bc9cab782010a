/* The torsions that could hide a slow motion: one about each bond whose turning makes a difference.
 */
#ifndef FESFM_TARGET_TORSIONS_H
#define FESFM_TARGET_TORSIONS_H

#include "kernel/layout/cv.h"
#include "target/potential.h"

typedef struct torsion_list {
  int count, *atoms; /* four for each */
} torsion_list;

/* The list is made in `memory`. */
fesfm_status torsions_find(const reduced_potential *u, const cv_layout *cv, arena *memory,
                           torsion_list *out);

#endif
