/* What the warnings of both ways of sampling share. A function that warns has `text` and `size`. */
#ifndef FESFM_TUNING_MESSAGES_H
#define FESFM_TUNING_MESSAGES_H

#include "base/words.h"

#define WARN(...) words_append(text, size, __VA_ARGS__)

/* Takes the error, the tolerance and some advice. */
#define TOLERANCE_WARNING \
  "The run ended short of its tolerance: the error is %.3g kT, and %g kT was asked for. %s.\n"
/* Takes the name of a CV and a value of it. */
#define CUT_OFF_WARNING \
  "The surface is cut off at %s = %.5g, where it is still low. It is right up to there, and the " \
  "samples keep to that range.\n"

#endif
