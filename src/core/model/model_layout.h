/* Where each part of a model stands in its file. Writing and reading walk the same lists. */
#ifndef FESFM_MODEL_MODEL_LAYOUT_H
#define FESFM_MODEL_MODEL_LAYOUT_H

#include "base/safetensors.h"
#include "model/model.h"

#define MODEL_FORMAT "fesfm-model"
#define MODEL_VERSION "1"
#define JOINT_MODEL_VERSION "2" /* so that a reader of version 1 asks for an update */
#define JOINT_SAMPLES "samples"
#define SPLINE_MISFITS "spline.misfits"

enum {
  TRANSFORM_COLUMNS = 10,
  MODEL_MAX_TEXTS = 8 + 5 * MAX_MARGINALS,
  SURFACE_TENSORS = 4 + 3 * MAX_WINDOWS,
  SPLINE_TENSORS = 2 + 6 * FESFM_MAX_COMPONENTS,
  MODEL_MAX_TENSORS = MAX_MARGINALS * SURFACE_TENSORS + 32 + FULL_MODEL_MAX_TENSORS +
                      SPLINE_TENSORS + EXTRAS_MAX_TENSORS
};

/* An entry of the metadata: text, or a number written as text. */
typedef struct model_text {
  char key[24];
  char *text;
  size_t size;
  double *number;
  int optional; /* a number that a file lacks if it is 0 */
} model_text;

/* What lies scattered in a model, gathered into tensors. */
typedef struct model_frame {
  double transforms[FESFM_MAX_CVS * TRANSFORM_COLUMNS];
  double grids[MAX_WINDOWS * FESFM_MAX_CVS * 2]; /* low end and step of each window's axes */
  double log_z[MAX_WINDOWS];
} model_frame;

/* The name of a marginal's entry or tensor. With several, it starts with that of the CV. */
void model_name(const fesfm_model *model, int marginal, const char *bare, char *name, size_t size);

/* Each returns how many it listed. The first two need the numbers of CVs and windows; the others
 * need the model's arrays. */
int model_texts(fesfm_model *model, model_text *texts);
int model_frame_tensors(fesfm_model *model, int marginal, model_frame *frame, tensor *tensors);
int model_window_tensors(fesfm_model *model, int marginal, tensor *tensors);
/* The paper's flow; or, in a joint model, the samples. */
int model_other_tensors(fesfm_model *model, tensor *tensors);
int model_spline_tensors(spline_flow *f, tensor *tensors);

#endif
