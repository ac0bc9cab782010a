/* What a job measures besides F if it is asked to: means along the CVs, diffusion, and its own
 * history. None of it acts back on the job. */
#ifndef FESFM_JOB_MEASUREMENTS_H
#define FESFM_JOB_MEASUREMENTS_H

#include "model/model.h"

/* It starts as zeros. */
typedef struct measurements {
  arena memory;
  quantity_list quantities;
  series values; /* of those */
  int are_from_tuning; /* of the walkers */
  series squares; /* the displacements of the CV */
  double time_step;
  struct history history;
} measurements;

void measurements_free(measurements *m);
/* The samples so far stay if they are of the same quantities. */
fesfm_status measurements_choose(measurements *m, const fesfm_quantities *asked, int dims,
                                 double stride);
/* Fails unless all are numbers that can be summed. */
fesfm_status measurements_require_finite(const measurements *m, const double *values);
/* Gives a model that has its surfaces the means and the history. The rest is as in series_points
 * and history_note. */
fesfm_status measurements_fill(const measurements *m, int cuts_time, double time, double error,
                               fesfm_model *model);
/* Saves or loads. */
fesfm_status measurements_archive(archive *a, measurements *m, int dims);

#endif
