/* The answer of a check. */
#ifndef FESFM_TUNING_VERDICT_H
#define FESFM_TUNING_VERDICT_H

typedef enum verdict {
  VERDICT_PASS,
  VERDICT_FAIL,
  VERDICT_UNKNOWN /* too little data to tell */
} verdict;

/* A failure stands however few the data are. The lack of one is a pass only if they are enough. */
static inline verdict verdict_of(int fails, int has_enough_data) {
  return fails ? VERDICT_FAIL : has_enough_data ? VERDICT_PASS : VERDICT_UNKNOWN;
}

/* Of two checks together. */
static inline verdict verdict_worse(verdict a, verdict b) {
  return a == VERDICT_FAIL || b == VERDICT_PASS ? a : b;
}

#endif
