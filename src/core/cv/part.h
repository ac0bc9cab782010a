/* One rank's part of a CV map, for atoms that are spread over ranks. The ranks sum only what the
 * CVs are made of: the centres of sites, two moments for a radius of gyration, the smaller
 * group of a coordination number, and the atoms of any other. */
#ifndef FESFM_CV_PART_H
#define FESFM_CV_PART_H

#include "base/communicator.h"
#include "cv/cv.h"
#include "fesfm_dynamics.h"

/* Of a 3 x 3 matrix: xx, yy, zz, xy, xz, yz. */
enum { TENSOR_SIZE = 6 };

typedef struct part_component {
  int start; /* of its sums */
  int shared_first, shared_end; /* those of its atoms that all ranks get */
  double virial[TENSOR_SIZE]; /* this rank's share of the sum of ds/dx_a x_b */
  double end[3], shift[3], spin[3]; /* the motion of its side that raises s by 1 */
} part_component;

typedef struct cv_part {
  arena memory;
  const fesfm_cv *cv;
  communicator ranks;

  int *first_entry, *next_entry; /* chains an atom's entries; -1 ends */
  int *component_of, *site_of, *identity; /* for each entry */
  unsigned char *sides; /* for each atom, a bit for each component whose side holds it */
  int (*whole)[3]; /* for each atom, the images that make its molecule whole */

  int count, owned;
  const fesfm_local_atom *atoms;

  fesfm_box box;
  int sum_count, contact_count;
  double *sums, *contacts; /* the latter: of each coordination, its value and shared gradients */
  double *gradient; /* ds/dx for each entry that this rank owns, and workspace */
  double s[FESFM_MAX_CVS];
  part_component components[FESFM_MAX_CVS];
} cv_part;

/* `p` starts as zeros. Free p->memory after a failure too. `unwrapped` is as in fesfm_run. */
fesfm_status part_init(cv_part *p, const fesfm_cv *cv, const double *unwrapped,
                       const fesfm_team *ranks);
/* With all ranks. Sets s, and all else that the functions below use. */
void part_evaluate(cv_part *p, const fesfm_box *box, const double *x);

/* Adds the sum of amount_i grad s_i to the forces of the mobile atoms, and gives its virial. */
void part_push(const cv_part *p, const double *amounts, double *force, double *virial);
/* This rank's share of J M^-1 J^T over the mobile atoms. */
void part_metric(const cv_part *p, double (*metric)[FESFM_MAX_CVS]);
/* This rank's share of the force along each side's motion, from the first `count` of its atoms.
 * Returns how many of them lie too far from their axis to tell their image. */
int part_side_forces(const cv_part *p, int count, const double *x, const double *force,
                     double *along);
/* This rank's share of the change of s that a barostat has made, since the box was `before`. */
void part_dilation(const cv_part *p, const fesfm_box *before, double *change);

#endif
