/* All that a job leaves behind. */
#ifndef FESFM_MODEL_MODEL_H
#define FESFM_MODEL_MODEL_H

#include <stdio.h>

#include "base/log.h"
#include "flow/flow.h"
#include "flow/spline_flow.h"
#include "model/extras.h"
#include "model/full_model.h"
#include "surface/sample_list.h"

/* The prior of a model from the user's dynamics, whose epochs are steps. */
#define NO_PRIOR "none"

/* What a model says of its origin. */
typedef struct model_notes {
  char unit_style[24], energy_unit[24], prior[96];
  double temperature, kt;
  double epochs, bins;
  char warnings[4096];
} model_notes;

/* What a model of more CVs than a grid takes has in place of a surface. */
typedef struct joint_model {
  int dims;
  surface marginals[MAX_MARGINALS];
  sample_list samples;
} joint_model;

struct fesfm_model {
  arena memory;
  model_notes notes;
  struct surface surface; /* zeros if there is a joint model */
  joint_model *joint; /* or NULL */
  struct flow flow; /* the paper's, which serves if there is no spline flow */
  spline_flow spline;
  struct full_model full; /* after a warm-up; else zeros */
  model_extras extras;
};

static inline int model_marginals(const fesfm_model *model) {
  return model->joint ? model->joint->dims : 1;
}
/* One for each marginal. */
static inline surface *model_surfaces(const fesfm_model *model) {
  return model->joint ? model->joint->marginals : (surface *)&model->surface;
}
static inline const cv_transform *model_transform(const fesfm_model *model, int cv) {
  return model->joint ? model->joint->marginals[cv].transforms : &model->surface.transforms[cv];
}
/* With empty marginals. */
fesfm_status model_add_joint(fesfm_model *model, int dims);

model_notes model_notes_make(const fesfm_job_options *options, const char *prior);
/* Fails unless `time` lies on the path. */
fesfm_status model_progress(const fesfm_model *model, double time, double *progress);
fesfm_status model_log_basins(const fesfm_model *model, logger out);
/* The comment lines that every text file has: the units, and why to doubt the numbers. */
void model_write_header(const fesfm_model *model, double time, FILE *file);
/* Then one for each column that is a CV. */
void model_write_column(const cv_transform *c, int column, FILE *file);

#endif
