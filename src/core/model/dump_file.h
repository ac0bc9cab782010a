/* Weighted configurations, in the text format of LAMMPS's dump custom. */
#ifndef FESFM_MODEL_DUMP_FILE_H
#define FESFM_MODEL_DUMP_FILE_H

#include <stddef.h>

#include "cv/transform.h"
#include "fesfm.h"
#include "system/frame.h"

typedef struct dump {
  const char *unit_style;
  int atoms, dims, count;
  const int64_t *ids;
  const int *types;
  const cv_transform *transforms;
  const double *rows;
  const double *all_cvs; /* of each frame, if its row cannot hold them; else NULL */
  const fesfm_box *boxes;
  int box_stride; /* 0 if all frames have the first box */
  double origin[3], unit; /* the user's x is origin + unit x */
} dump;

fesfm_status dump_write(const dump *content, const char *path);

#endif
