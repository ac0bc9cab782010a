/* Atoms, and the graph of their bonds. */
#ifndef FESFM_SYSTEM_SYSTEM_H
#define FESFM_SYSTEM_SYSTEM_H

#include "base/arena.h"
#include "fesfm.h"
#include "kernel/layout/rigid.h"

typedef struct atom_group {
  const struct atom_group *next;
  const char *name;
  int count;
  const int *atoms;
} atom_group;

struct fesfm_system {
  arena memory;
  int atoms, bond_count;
  int64_t *ids;
  int *mobile, *bonds;
  float *moves; /* 1 or 0 for each coordinate */
  int *first, *partners; /* atom i is bonded to partners[first[i]] up to partners[first[i + 1]] */
  int *order, *parent; /* a spanning forest, parents first; a root's parent is -1 */
  /* The root of each atom's molecule; -1 if that is bonded to its own periodic image, as a sheet or
   * a framework is. Then it cannot be made whole, and its atoms lie where they were placed. */
  int *molecule;
  double *masses;
  const atom_group *groups;
  int cluster_count;
  rigid_cluster *clusters;
  int *mates; /* the next atom of the same cluster or body, in a ring; else the atom itself */
  int has_bodies;
  fesfm_field field;
  fesfm_box box;
  double *x; /* molecules are whole */
  double origin[3], unit; /* the user's x is origin + unit x */
};

/* A copy with the coordinates (x - origin) / unit. */
fesfm_status system_rescale(const fesfm_system *system, const double *origin, double unit,
                            fesfm_system **copy);
/* -1 if there is no such atom. */
int system_find(const fesfm_system *system, int64_t id);
/* NULL if there is none of this name. */
const atom_group *system_group(const fesfm_system *system, const char *name);
int system_degree(const fesfm_system *system, int atom);
/* Lists `seed` and the atoms that it reaches by bonds without passing an atom that is marked in
 * `seen`, and marks them. Returns how many. */
int system_connected(const fesfm_system *system, int seed, char *seen, int *list);
/* Likewise from the `count` atoms that are listed and marked already. */
int system_spread(const fesfm_system *system, int count, char *seen, int *list);
/* Whether some atoms belong to one molecule that is whole. */
int system_in_one_molecule(const fesfm_system *system, int count, const int *atoms);
/* Whether they would lie much closer together in other periodic images, and no bond forbids that.
 */
int system_splits(const fesfm_system *system, int count, const int *atoms);
/* The centroid of the mobile atoms of the configuration `x`. Returns how many they are. */
int system_centroid(const fesfm_system *system, const double *x, double *centroid);
/* Takes the mean off a vector of each mobile atom along the `pinned` axes, and zeroes what cannot
 * move. */
void system_project(const fesfm_system *system, const int *pinned, double *vectors);
/* The number of directions that this leaves. */
int system_freedom(const fesfm_system *system, const int *pinned);
/* Half the least periodic length of the box: beyond it, distances do not fill a sphere. */
double box_half(const fesfm_box *box);

/* Moves the atoms so that the constraints hold. Fails if a cluster is partly fixed. */
fesfm_status system_meet_constraints(fesfm_system *system);

#endif
