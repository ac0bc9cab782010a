/* A prior, as kernel/prior_*.h read it. */
#ifndef FESFM_KERNEL_LAYOUT_PRIOR_H
#define FESFM_KERNEL_LAYOUT_PRIOR_H

typedef enum prior_form { PRIOR_SCALED_TARGET, PRIOR_GAUSSIAN, PRIOR_HESSIAN } prior_form;

/* The rotations over which the Hessian prior aligns. LINE is all of them for collinear atoms. */
typedef enum alignment { ALIGN_NONE, ALIGN_AXIS, ALIGN_LINE, ALIGN_FULL } alignment;

/* A prior as the paper draws from it, without weights, and with nothing else to know. */
typedef struct prior_parameters {
  double *centre; /* a whole configuration */
  int modes; /* if 0, every mobile coordinate has the spread `sigma` */
  double sigma, *vectors; /* each mode over all atoms, times its spread */
  int pinned[3], mirror;
  alignment align;
  double pivot[3], axis[3];
} prior_parameters;

typedef struct prior_layout {
  prior_form form;
  float factor; /* U0 / U1, or the Gaussian's 1 / sigma^2 */
  int count; /* mobile atoms */
  const int *atoms;
  const float *centre; /* the mean, or the minimum relative to the pivot */
  const float *hessian; /* (3 count)^2 */
  alignment align;
  int mirror;
  float pivot[3], axis[3];
  float volume; /* of the orbit of the minimum */
  prior_parameters parameters; /* of a prior with a potential of its own */
} prior_layout;

#endif
