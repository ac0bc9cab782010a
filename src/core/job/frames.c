#include "job/frames.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/random.h"
#include "surface/grid.h"

fesfm_status frames_init(frames *f, int capacity, int atoms) {
  f->capacity = capacity;
  f->width = frame_width(atoms);
  TRY(frames_check_count(f->capacity, atoms));
  f->rows = NEW(&f->memory, double, f->capacity * f->width);
  return f->rows ? FESFM_OK : OUT_OF_MEMORY();
}

/* By reservoir sampling. */
void frames_offer(frames *f, const ensemble *e, joint_bias bias) {
  if (f->capacity == 0) return;

  const size_t n = f->width - FRAME_X;
  ensemble_share_monitored(e, 1);
  for (int i = 0; i < ensemble_monitored(e); i++) {
    const walker *w = &e->monitored->walkers[i];
    if (!isfinite(w->log_weight) || !joint_bias_holds(bias, w->s)) continue;
    const uint64_t number = (uint64_t)f->offered++;
    random_stream stream =
        random_open(e->shape.seed, RANDOM_FRAME, (uint32_t)number, (uint32_t)(number >> 32), 0);
    const double place =
        f->offered <= f->capacity ? (double)number : f->offered * random_uniform(&stream);
    if (place >= f->capacity) continue;
    double *row = f->rows + (size_t)place * f->width;
    row[0] = w->log_weight + joint_bias_value(bias, w->s);
    memcpy(row + FRAME_S, w->s, FESFM_MAX_CVS * sizeof *row);
    memcpy(row + FRAME_X, e->monitored->x + i * n, n * sizeof *row);
  }
}
