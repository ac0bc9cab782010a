/* The barriers in a job's closing summary. */
#ifndef FESFM_MODEL_BARRIER_SUMMARY_H
#define FESFM_MODEL_BARRIER_SUMMARY_H

#include "model/model.h"
#include "surface/basins.h"

/* A line for each basin but the first: the barriers between it and the earlier one that is easiest
 * to reach. */
fesfm_status barrier_summary_log(const fesfm_model *model, const basin *basins, int count,
                                 logger out);

#endif
