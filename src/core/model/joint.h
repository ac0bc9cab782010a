/* Questions to a model of more CVs than a grid takes. */
#ifndef FESFM_MODEL_JOINT_H
#define FESFM_MODEL_JOINT_H

#include "model/model.h"
#include "surface/region.h"

/* Fails unless its flow can serve at this time. */
fesfm_status model_require_joint_flow(const fesfm_model *model, double time);
/* A plain model without a flow, of the CVs whose bits are set. It is made in `memory`, and `model`
 * must outlive it. */
fesfm_status model_keep(const fesfm_model *model, int keep, double time, arena *memory,
                        fesfm_model **out);
/* As fesfm_model_between, in kT. */
fesfm_status model_joint_between(const fesfm_model *model, double time, const double *from,
                                 const double *to, region_comparison *out);
/* The most likely states, and the most coupled CVs. */
fesfm_status model_log_states(const fesfm_model *model, logger out);

#endif
