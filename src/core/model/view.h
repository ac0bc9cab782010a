/* A model's surface at one time, on one grid. */
#ifndef FESFM_MODEL_VIEW_H
#define FESFM_MODEL_VIEW_H

#include "model/model.h"
#include "surface/table.h"

struct fesfm_surface {
  arena memory;
  const fesfm_model *model;
  double time;
  table_request request;
  struct table table;
  const cv_transform *transforms[FESFM_MAX_CVS]; /* of those that are kept */
};

/* The writers of fesfm_surface_write. */
fesfm_status surface_write_plumed(const fesfm_surface *s, const char *path);
fesfm_status surface_write_colvars(const fesfm_surface *s, const char *prefix);

#endif
