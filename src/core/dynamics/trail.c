#include "dynamics/trail.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "tuning/parameters.h"

fesfm_status trail_init(trail *t, int capacity, int atoms, arena *memory) {
  TRY(frames_check_count(capacity, atoms));
  *t = (trail){.capacity = capacity,
               .atoms = atoms,
               .stride = FIRST_FRAME_STRIDE,
               .steps = NEW(memory, double, capacity),
               .rows = NEW(memory, double, (capacity * frame_width(atoms))),
               .boxes = NEW(memory, fesfm_box, capacity)};
  return memory->failed ? OUT_OF_MEMORY() : FESFM_OK;
}

static void thin(trail *t) {
  const size_t width = frame_width(t->atoms);
  int kept = 0;
  t->stride *= 2;
  for (int k = 0; k < t->count; k++) {
    if (fmod(t->steps[k], t->stride) != 0) continue;
    t->steps[kept] = t->steps[k];
    t->boxes[kept] = t->boxes[k];
    memmove(t->rows + kept++ * width, t->rows + k * width, width * sizeof *t->rows);
  }
  t->count = kept;
}

void trail_offer(trail *t, double step, double log_weight, const double *s, const fesfm_box *box,
                 const double *x) {
  while (t->count == t->capacity && fmod(step, t->stride) == 0) thin(t);
  if (fmod(step, t->stride) != 0) return;
  double *row = t->rows + t->count * frame_width(t->atoms);
  row[0] = log_weight;
  memcpy(row + FRAME_S, s, FESFM_MAX_CVS * sizeof *s);
  memcpy(row + FRAME_X, x, 3 * (size_t)t->atoms * sizeof *x);
  t->steps[t->count] = step;
  t->boxes[t->count++] = *box;
}
