/* Constants for kernel bodies of either precision. */
#ifndef FESFM_KERNEL_LAYOUT_TWIN_ARRAY_H
#define FESFM_KERNEL_LAYOUT_TWIN_ARRAY_H

/* The same numbers in both precisions. A body reads its own with PICK. */
typedef struct twin_array {
  const float *single;
  const double *twice;
} twin_array;

#endif
