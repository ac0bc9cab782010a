/* Configurations of the target, for a dump. They are an even sample of the monitored walkers at the
 * ends of the cycles, which the bias spreads over all basins. */
#ifndef FESFM_JOB_FRAMES_H
#define FESFM_JOB_FRAMES_H

#include "estimate/joint_bias.h"
#include "system/frame.h"
#include "walkers/ensemble.h"

typedef struct frames {
  arena memory;
  int capacity;
  size_t width;
  double offered; /* under this protocol */
  double *rows;
} frames;

static inline int frames_count(const frames *f) {
  return f->offered < f->capacity ? (int)f->offered : f->capacity;
}

/* `f` starts as zeros. Free f->memory after a failure too. */
fesfm_status frames_init(frames *f, int capacity, int atoms);
/* After a cycle, with all ranks. `bias` is that of the target. */
void frames_offer(frames *f, const ensemble *e, joint_bias bias);

#endif
