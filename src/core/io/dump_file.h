/* Weighted configurations, in the text format of LAMMPS's dump custom. */
#ifndef FESFM_IO_DUMP_FILE_H
#define FESFM_IO_DUMP_FILE_H

#include <stddef.h>

#include "cv/chart.h"
#include "fesfm.h"

/* A frame is its log weight without the bias, its CVs, and its coordinates. */
enum { FRAME_S = 1, FRAME_X = FRAME_S + FESFM_MAX_CVS };
static inline size_t dump_width(int atoms) { return FRAME_X + 3 * (size_t)atoms; }

typedef struct dump {
  const char *unit_style;
  int atoms, dims, count;
  const int64_t *ids;
  const int *types;
  const chart *charts;
  const double *rows;
  const fesfm_box *boxes;
  int box_stride; /* 0 if all frames have the first box */
  double origin[3], unit; /* the user's x is origin + unit x */
} dump;

/* Fails if so many frames are too many to keep. */
fesfm_status dump_check_size(int frames, int atoms);
fesfm_status dump_write(const dump *content, const char *path);

#endif
