/* All that a job leaves behind. */
#ifndef FESFM_MODEL_MODEL_H
#define FESFM_MODEL_MODEL_H

#include <stdio.h>

#include "base/log.h"
#include "flow/flow.h"
#include "flow/spline_flow.h"
#include "model/full_model.h"

/* The prior of a model from the user's dynamics, whose epochs are steps. */
#define NO_PRIOR "none"

/* What a model says of its origin. */
typedef struct model_notes {
  char unit_style[24], energy_unit[24], prior[96];
  double temperature, kt;
  double epochs, bins;
  char warnings[4096];
} model_notes;

struct fesfm_model {
  arena memory;
  model_notes notes;
  struct surface surface;
  struct flow flow; /* the paper's, which serves if there is no spline flow */
  spline_flow spline;
  struct full_model full; /* after a warm-up; else zeros */
};

static inline const cv_transform *model_transform(const fesfm_model *model, int cv) {
  return &model->surface.transforms[cv];
}

model_notes model_notes_make(const fesfm_job_options *options, const char *prior);
/* Fails unless `time` lies on the path. */
fesfm_status model_progress(const fesfm_model *model, double time, double *progress);
fesfm_status model_log_basins(const fesfm_model *model, logger out);
/* The comment lines that every text file has: the units, and why to doubt the numbers. */
void model_write_header(const fesfm_model *model, double time, FILE *file);
/* Then one for each column that is a CV. */
void model_write_column(const cv_transform *c, int column, FILE *file);

#endif
