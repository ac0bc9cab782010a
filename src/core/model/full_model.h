/* NETS-P, the paper's baseline: whole configurations are drawn from the prior, carried by the
 * drift, and projected on the CVs. So a model with a drift also holds its atoms. */
#ifndef FESFM_MODEL_FULL_MODEL_H
#define FESFM_MODEL_FULL_MODEL_H

#include "drift/drift.h"
#include "kernel/layout/prior.h"

enum {
  FULL_MODEL_MAX_TENSORS = 16 + 2 * CV_MAX_LAYERS * FESFM_MAX_CVS,
  FULL_MODEL_SETTINGS = 32 + FESFM_MAX_CVS
};

typedef struct full_model {
  arena memory;
  fesfm_system *system; /* at the prior's centre; NULL if there is no drift */
  fesfm_cv *cv;
  prior_parameters parameters;
  struct drift drift;
  double settings[FULL_MODEL_SETTINGS], *atoms, *group; /* as they stand in the file */
} full_model;

/* `cv` is bound. `w` starts as zeros. Free it after a failure too. */
fesfm_status full_model_make(const fesfm_cv *cv, const prior_parameters *parameters, const drift *d,
                             full_model *w);
/* Likewise from a model file, which need not have one. The CVs are those of the transforms. */
fesfm_status full_model_take(const safetensors *file, const cv_transform *transforms, int dims,
                             full_model *w);
/* Returns the number of tensors. */
int full_model_list(const full_model *w, json_t *metadata, tensor *tensors);
void full_model_free(full_model *w);

typedef struct full_model_work full_model_work;

/* Check memory->failed afterwards. */
full_model_work *full_model_work_make(const full_model *w, arena *memory);
/* Rows of internal coordinates. */
void full_model_draw(full_model_work *work, double progress, uint32_t seed, int64_t first,
                     int64_t count, double *rows);

#endif
