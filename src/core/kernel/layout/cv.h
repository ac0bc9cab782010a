/* A CV map, as kernel/cv.h reads it. */
#ifndef FESFM_KERNEL_LAYOUT_CV_H
#define FESFM_KERNEL_LAYOUT_CV_H

#include "cv_kernel_names.h"
#include "fesfm.h"
#include "kernel/layout/field.h"
#include "kernel/layout/formula.h"
#include "kernel/layout/network.h"
#include "kernel/layout/shell.h"

/* CV_KERNELS has X(NAME) for each kernel/cv/NAME.h. The build writes it. */
#define AS_ENUM(name) CV_##name,
typedef enum cv_kernel { CV_KERNELS(AS_ENUM) NO_KERNEL } cv_kernel;
#undef AS_ENUM

enum { CV_MAX_SITES = 4, CV_MAX_OPTIONS = 20 };

/* Stands in for a kernel in double precision, with neighbor lists. */
typedef struct cv_host {
  double (*evaluate)(struct cv_host *self, const double *x, double *gradient);
} cv_host;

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
  twin_array reference; /* a place for each atom, about their centroid */
  shell_layout shell;
  cv_host *host;
  formula_layout formula; /* its atoms are those of its terms, each once */

  /* Some kinds join sites, each the centre of some of the atoms. */
  int sites, site_size[CV_MAX_SITES], site_order[CV_MAX_SITES]; /* the last is 0, 1, 2, 3 */
  int joined; /* its atoms are whole, so no nearest image is taken */
  float site_mobility[CV_MAX_SITES]; /* the share of each in the Laplacian; of all, for a group */
  int reversed; /* the sites are in the opposite order */

  double period, centre; /* unless the period is 0, s is wrapped to lie about the centre */
  double scale, offset; /* a formula sees offset + scale s; with no scale, cos s */
} cv_component;

/* The mean force moves a rigid cluster of atoms as one body. Any other atom is a body of
 * its own. */
typedef struct cv_layout {
  int dims, entries;
  int work, room; /* in the reals for the gradients: where the workspace starts, and ends */
  cv_component components[FESFM_MAX_COMPONENTS];
  /* The CVs within formulas. Their entries follow those of the components. */
  int term_count, all_entries;
  const cv_component *terms;
  const int *targets; /* for each entry of a term, that of its atom in the formula */
  /* For a divergence by differences: a length over which all gradients are smooth, and whether
   * each coordinate takes a step of its own. Else all take one step, with random signs. */
  double grain;
  int steps_singly;
  const int *atoms; /* of all components, one after another; these are the entries */
  const float *mobility; /* for each, 1 / the atoms in its body; 0 if that is fixed */
  const double *shares; /* of the mass of its site */
  const int *bodies; /* the first atom of its body */
  const int *mates; /* for each atom of the system, the next of its body, in a ring */
  /* Pairs of entries in one mobile body. Those of components i >= j start at
   * link_start[FESFM_MAX_COMPONENTS i + j]; there are none between marginals. */
  const int *links;
  int link_start[FESFM_MAX_COMPONENTS * FESFM_MAX_COMPONENTS + 1];
} cv_layout;

#endif
