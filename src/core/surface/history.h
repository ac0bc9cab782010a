/* How the estimate of a job has changed with time. */
#ifndef FESFM_SURFACE_HISTORY_H
#define FESFM_SURFACE_HISTORY_H

#include "surface/basins.h"
#include "tuning/parameters.h"

/* Each has nothing but doubles. Energies are in kT. */
typedef struct past_basin {
  double bottom[FESFM_MAX_CVS]; /* in y */
  double probability, error; /* the first is 0 if there is no such basin */
} past_basin;

typedef struct snapshot {
  double time; /* steps, or the walkers' evaluations of the force */
  double error; /* rms */
  double volume; /* in s, of all that has coverage and lies under the height */
  past_basin basins[MAX_BASINS];
} snapshot;

typedef struct history {
  int count;
  double tolerance; /* 0 for none */
  snapshot *snapshots; /* NULL unless it is kept. It has room for MOST_HISTORY */
} history;

/* Starts one, goes on with the one that there is, or drops it. */
fesfm_status history_keep(history *h, int is_kept, arena *memory);
/* Notes the target's surface, which has several marginals or one, unless the last note is recent.
 */
fesfm_status history_note(history *h, double time, double error, const surface *f, int marginals);
/* A copy in `memory` that ends with this surface. */
fesfm_status history_close(const history *h, double time, double error, const surface *f,
                           int marginals, arena *memory, history *out);
/* What a basin of the last snapshot had in an earlier one, against the first basin. It counts the
 * earlier basins that lie nearest to it. NaN if there were none. */
double history_free_energy(const history *h, const surface *f, int index, int which, double *error);

#endif
