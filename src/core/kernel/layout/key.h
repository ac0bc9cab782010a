/* The counter of kernel/random.h. */
#ifndef FESFM_KERNEL_LAYOUT_KEY_H
#define FESFM_KERNEL_LAYOUT_KEY_H

#include <stdint.h>

/* Names the random numbers of a move. */
typedef struct move_key {
  uint32_t seed, walker, cycle, move;
} move_key;

/* Values of `move` that no move has. A transport takes the number of the next move from
 * the last. */
#define KEY_DRAW UINT32_MAX
#define KEY_SAMPLE (UINT32_MAX - 1)
#define KEY_TRANSPORT (UINT32_MAX - 2)

#endif
