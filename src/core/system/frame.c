#include "system/frame.h"

#include <math.h>

#include "base/error.h"

#define MOST_NUMBERS 1e8

fesfm_status frames_check_count(int frames, int atoms) {
  const double most = floor(MOST_NUMBERS / (double)frame_width(atoms));
  if (frames <= most) return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT,
              "%d frames of %d atoms are too many to keep. Give at most %.0f frames", frames, atoms,
              most);
}
