/* The volume of the box, in the user's units; m = 1. It has no atoms. */
#ifndef FESFM_KERNEL_CV_VOLUME_H
#define FESFM_KERNEL_CV_VOLUME_H

#include "kernel/cv_point.h"
#include "kernel/shell_value.h"

KERNEL k_cv_point k_cv_volume(k_cv_input in) {
  return k_cv_point_of(r_splat(S(in.component->options[0] * k_volume(in.cell))), r_splat(INFINITY));
}

#endif
