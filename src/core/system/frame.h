/* A weighted configuration that is kept for a dump. */
#ifndef FESFM_SYSTEM_FRAME_H
#define FESFM_SYSTEM_FRAME_H

#include <stddef.h>

#include "fesfm.h"

/* A frame is its log weight without the bias, its CVs, and its coordinates. */
enum { FRAME_S = 1, FRAME_X = FRAME_S + FESFM_MAX_CVS };
static inline size_t frame_width(int atoms) { return FRAME_X + 3 * (size_t)atoms; }

/* Fails if so many frames are too many to keep. */
fesfm_status frames_check_count(int frames, int atoms);

#endif
