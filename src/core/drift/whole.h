/* NETS-P, the paper's baseline: whole configurations are drawn from the prior, carried by the
 * drift, and projected on the CVs. So a model with a drift also holds its atoms. */
#ifndef FESFM_DRIFT_WHOLE_H
#define FESFM_DRIFT_WHOLE_H

#include "drift/drift.h"
#include "prior/prior.h"

enum {
  WHOLE_MAX_TENSORS = 16 + 2 * CV_MAX_LAYERS * FESFM_MAX_CVS,
  WHOLE_SETTINGS = 32 + FESFM_MAX_CVS
};

typedef struct whole {
  arena memory;
  fesfm_system *system; /* at the prior's centre; NULL if there is no drift */
  fesfm_cv *cv;
  prior_sketch sketch;
  struct drift drift;
  double settings[WHOLE_SETTINGS], *atoms, *group; /* as they stand in the file */
} whole;

/* `w` starts as zeros. Free it after a failure too. */
fesfm_status whole_make(const problem *p, const drift *d, whole *w);
/* Likewise from a model file, which need not have one. The CVs are those of the charts. */
fesfm_status whole_take(const safetensors *file, const chart *charts, int dims, whole *w);
/* Returns the number of tensors. */
int whole_list(const whole *w, json_t *metadata, tensor *tensors);
void whole_free(whole *w);

typedef struct whole_work whole_work;

/* Check memory->failed afterwards. */
whole_work *whole_work_make(const whole *w, arena *memory);
/* Rows of internal coordinates. */
void whole_draw(whole_work *work, double progress, uint32_t seed, int64_t first, int64_t count,
                double *rows);

#endif
