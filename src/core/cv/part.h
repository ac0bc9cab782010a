/* One rank's part of a CV map, for atoms that are spread over ranks. The ranks sum only what the
 * CVs are made of: the centres of sites, two moments for a radius of gyration, and the atoms of a
 * perceptron or an RMSD. A CV of many atoms has a shell_host. */
#ifndef FESFM_CV_PART_H
#define FESFM_CV_PART_H

#include "cv/shell_host.h"

typedef struct part_member {
  const cv_component *c;
  int start; /* of its sums */
  held_atom *held;
  int owned, count; /* of those; the rest are ghosts */
  shell_host *host;
  fesfm_given *given;
  double s, virial[6]; /* the latter is this rank's share of the sum of ds/dx_a x_b */
  double end[3], shift[3], spin[3]; /* the motion of its side that raises s by 1 */
} part_member;

struct fesfm_part {
  arena memory;
  const fesfm_cv *cv;
  communicator ranks;
  int scales; /* a CV that goes all round the box keeps its first period */
  int wants_sides; /* their atoms are located too */

  int *first_entry, *next_entry; /* chains an atom's entries, those of components first; -1 ends */
  int *member_of, *site_of, *identity; /* for each entry */
  unsigned char *is_held; /* likewise; all 0 between uses */
  unsigned short *sides; /* for each atom, a bit for each component whose side holds it */
  int (*whole)[3]; /* for each atom, the images that make its molecule whole */
  fesfm_locals locals;

  fesfm_box box;
  int sum_count, given_count;
  double *sums;
  double *gradient; /* ds/dx for each entry that this rank owns, and workspace */
  double s[FESFM_MAX_COMPONENTS];
  part_member *members;
  shell_host *hosts;
  fesfm_given *givens;
};

/* Whether all ranks get all its atoms, for want of sums of its own. */
static inline int part_gathers(const cv_component *c) {
  return !c->sites && !c->shell.form && c->kernel != CV_gyration && c->kernel != NO_KERNEL &&
         c->count;
}

/* This rank's share of J M^-1 J^T over the mobile atoms. */
void part_metric(const fesfm_part *p, double (*metric)[FESFM_MAX_CVS]);
/* This rank's share of the force along each side's motion, from the first `count` of its atoms.
 * Returns how many of them lie too far from their axis to tell their image. */
int part_side_forces(const fesfm_part *p, int count, const double *x, const double *force,
                     double *along);
/* This rank's share of the change of s that a barostat has made, since the box was `before`; but 0
 * for a CV that nothing else moves. */
void part_dilation(const fesfm_part *p, const fesfm_box *before, double *change);

#endif
