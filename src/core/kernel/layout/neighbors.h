/* Forces among atoms within a cutoff, as kernel/neighbors.h reads them. */
#ifndef FESFM_KERNEL_LAYOUT_NEIGHBORS_H
#define FESFM_KERNEL_LAYOUT_NEIGHBORS_H

#include "fesfm.h"
#include "fesfm_forcefield.h"

enum { SCAN_BLOCK = 16 };

/* For a centre i, and its neighbors j and k. */
typedef struct triplet_sw {
  float strength, cosine;
} triplet_sw;
typedef struct triplet_tersoff {
  float repulsion, repulsion_rate, attraction, attraction_rate; /* of i j j */
  float log_beta, n; /* likewise */
  float middle, inverse_width; /* of the cutoff function of k: R and 1 / D */
  float gamma, rise, d2, cosine; /* g = gamma + rise x^2 / (d^2 + x^2), x = cos(theta) - cosine */
  float lambda3, is_cubed, shift;
} triplet_tersoff;

/* One potential, with a neighbor list of its own. */
typedef struct neighbor_term {
  fesfm_potential form;
  int levels, elements;
  int is_alloy; /* the two atoms of a pair give each other unlike densities */
  int near_pairs; /* within the widest skin at the start */
  float cutoff;
  const int *tables; /* by the level of a special pair and by two classes; -1 for no force */
  const int *roles; /* by class: the table of its embedding energy, or its element; -1 for none */
  const float *charges; /* by site, to multiply a pair's energy; or NULL */
  const float *triplets; /* by three elements */
  const float *frozen; /* by atom: the density or the energy that it has from frozen atoms alone */
} neighbor_term;

/* A box that is shorter than twice a cutoff is repeated until it is not. A site is an atom in one
 * of those copies, and has the index copy * atoms + atom. */
typedef struct neighbor_layout {
  int count, atoms, sites, classes;
  const neighbor_term *terms;
  fesfm_box box; /* of all copies */
  const float *shifts; /* a vector for each copy */
  const int *opposite; /* for each copy, the one with the reverse shift */
  /* The atoms in the order in which they are scanned, and the place of each in that. The `frozen`
   * ones come first, and those of a block lie close together. */
  int frozen;
  const int *order, *rank;
  const int *class_of, *moves; /* by site */
  const int *special_start, *specials; /* the sites and levels of each atom's special pairs */
} neighbor_layout;

#endif
