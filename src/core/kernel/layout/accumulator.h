/* Where kernel/walk.h sums the samples of a cell. */
#ifndef FESFM_KERNEL_LAYOUT_ACCUMULATOR_H
#define FESFM_KERNEL_LAYOUT_ACCUMULATOR_H

/* A cell holds its weight, then for each axis a the weighted sums of the force, at
 * ACCUMULATOR_FORCE + 2 a, and of the offset from its centre. */
enum { ACCUMULATOR_FORCE = 1, ACCUMULATOR_OFFSET = 2 };

#define ACCUMULATOR_WIDTH(dims) (1 + 2 * (dims))

#endif
