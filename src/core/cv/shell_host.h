/* A CV of many atoms in one configuration, by a neighbor list. Each rank works on the centres that
 * it owns. It gets their neighbours from its ghosts where those reach far enough, and else gets the
 * whole second group from all ranks. */
#ifndef FESFM_CV_SHELL_HOST_H
#define FESFM_CV_SHELL_HOST_H

#include "base/communicator.h"
#include "cv/cv.h"
#include "cv/pair_list.h"

/* An atom of a CV that a rank has. */
typedef struct held_atom {
  int entry;
  const fesfm_local_atom *atom;
} held_atom;

/* Two atoms of a cluster, by their indices among the CV's. */
typedef struct cluster_edge {
  double level, gain; /* how strongly they are joined; the atoms that this adds to the largest */
  int first, second;
} cluster_edge;

typedef struct shell_host {
  cv_host hook;
  struct shell_host *next; /* of the same owner */
  const fesfm_cv *cv;
  const cv_component *c;
  communicator ranks;
  pair_function *pass;
  fesfm_locals locals;

  /* The rank's atoms have slots: its centres, the rest of its own, and then those of other ranks.
   */
  int centres, owned, count, by_ghosts;
  int *numbers, *indices; /* of each slot: among the CV's atoms, and in the rank's arrays */
  int *slots; /* of each of the CV's atoms; or -1 */
  double *places, *gradient, *room, *message;
  pair_list list;
  int has_failed;

  arena edge_memory[2];
  size_t edge_capacity[2];
  cluster_edge *edges[2]; /* of this rank; of all */
  int *parents, *sizes;

  const fesfm_box *box;
  double origin[3], origin_gradient[3]; /* of a region: the caller sets the first */
  double virial[6]; /* this rank's share */
} shell_host;

/* It joins the chain at `owner`. */
fesfm_status shell_host_create(const fesfm_cv *cv, const cv_component *c, const communicator *ranks,
                               arena *memory, shell_host **owner);
/* Frees what a chain has besides that memory. */
void shell_host_release(shell_host **owner);
/* Has a component's kernel, in double precision, hand its work to one of these. */
fesfm_status shell_host_attach(fesfm_cv *cv, cv_component *c);

/* The first `owned` are the rank's own, and no atom comes twice. */
void shell_host_locate(shell_host *h, const fesfm_locals *locals, const held_atom *held, int owned,
                       int count);
/* With all ranks. Fills the gradient of the rank's own entries. NaN if memory has run out. */
double shell_host_evaluate(shell_host *h, const fesfm_box *box, const double *x, double *gradient);

/* Gives other ranks' slots their rows; or with `reverse`, adds those to their owners'. Rows are
 * `stride` apart. */
void shell_host_exchange(shell_host *h, double *rows, int stride, int width, int reverse);
/* With all ranks. `shares` says how far each slot counts. Adds to the gradient, and gives the
 * derivative by the logarithm of each centre's share. */
double shell_host_cluster(shell_host *h, const double *shares, double *rates);

#endif
