/* A CV map, as kernel/cv.h reads it. */
#ifndef FESFM_KERNEL_LAYOUT_CV_H
#define FESFM_KERNEL_LAYOUT_CV_H

#include "cv_kernel_names.h"
#include "fesfm.h"
#include "kernel/layout/network.h"

/* CV_KERNELS has X(NAME) for each kernel/cv/NAME.h. The build writes it. */
#define AS_ENUM(name) CV_##name,
typedef enum cv_kernel { CV_KERNELS(AS_ENUM) } cv_kernel;
#undef AS_ENUM

enum { CV_MAX_SITES = 4, CV_MAX_OPTIONS = 4 };

typedef struct cv_component {
  cv_kernel kernel;
  int variant; /* the axis, if it takes one; else 1 for a cosine */
  double options[CV_MAX_OPTIONS]; /* in the order of its row in cv/kinds.c */
  int has_laplacian; /* else that is taken by differences of the gradient */
  int count; /* atoms */
  int first; /* where they start in cv_layout's lists */
  int side_count; /* atoms that move rigidly with the last site; 0 for the pseudo-inverse */
  const int *side;
  const cv_network *network;

  /* Some kinds join sites, each the centre of some of the atoms. */
  int sites, site_size[CV_MAX_SITES], site_order[CV_MAX_SITES]; /* the last is 0, 1, 2, 3 */
  int joined; /* its atoms are whole, so no nearest image is taken */
  float site_mobility[CV_MAX_SITES]; /* the share of each in the Laplacian; of all, for a group */
  /* The first group of a coordination number ends, and the second starts, at these atoms. */
  int first_end, second_start;
  double cutoff; /* beyond which its pairs do not count */
  double period, centre; /* unless the period is 0, s is wrapped to lie about the centre */
} cv_component;

/* The mean force moves a rigid cluster of atoms as one body. Any other atom is a body of
 * its own. */
typedef struct cv_layout {
  int dims, entries;
  int room; /* reals for the gradients of the entries, and for workspace after them */
  cv_component components[FESFM_MAX_CVS];
  const int *atoms; /* of all components, one after another; these are the entries */
  const float *mobility; /* for each, 1 / the atoms in its body; 0 if that is fixed */
  const double *shares; /* of the mass of its site */
  const int *bodies; /* the first atom of its body */
  const int *mates; /* for each atom of the system, the next of its body, in a ring */
  /* Pairs of entries in one mobile body. Those of components i >= j start at
   * link_start[3 i + j]. */
  const int *links;
  int link_start[FESFM_MAX_CVS * FESFM_MAX_CVS + 1];
} cv_layout;

#endif
