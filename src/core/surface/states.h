/* The states of many CVs. In each, every CV lies in one basin of its own marginal. */
#ifndef FESFM_SURFACE_STATES_H
#define FESFM_SURFACE_STATES_H

#include "surface/sample_list.h"

typedef struct joint_state {
  double bottoms[FESFM_MAX_COMPONENTS]; /* of those basins, in y */
  double probability;
  double free_energy, error; /* against the first state, in kT */
} joint_state;

/* The LISTED_STATES most probable ones, or fewer. `total` is the number that have samples. */
fesfm_status states_find(const sample_list *samples, const surface *marginals, joint_state *states,
                         int *count, int *total);

#endif
