/* Terms of a force field beyond those of fesfm_terms_add: tables, potentials with neighbor lists,
 * Ewald sums and springs on groups. All is copied. A function fails with FESFM_BAD_SYSTEM and a
 * bare cause where the batched engine cannot take what it is given.
 *
 * This header serves the LAMMPS styles. It is not installed, and may change. */
#ifndef FESFM_INCLUDE_FESFM_FORCEFIELD_H
#define FESFM_INCLUDE_FESFM_FORCEFIELD_H

#include "fesfm.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Tables ---- */

enum { FESFM_MOST_FUNCTIONS = 3 };

/* Gives the value and the slope of each function at x. Where the first value is not finite, x is
 * ruled out. */
typedef void (*fesfm_functions)(void *context, double x, double *values);

typedef enum fesfm_argument {
  FESFM_OF_DISTANCE, /* 0 beyond `end`, which may be infinite. The range is found from `inside` */
  FESFM_OF_ANGLE, /* from 0 to pi */
  FESFM_OF_DENSITY /* from 0 to `end`, and a cubic beyond each. It has the unit of an energy */
} fesfm_argument;

/* Functions whose values are energies. */
typedef struct fesfm_curve {
  fesfm_argument argument;
  int count;
  fesfm_functions functions;
  void *context;
  double inside, end;
  double spacing; /* of the knots between which the table would be exact; or 0 */
} fesfm_curve;

/* Tabulates to a small share of the thermal energy `kt`. The index is -1 if all is 0. */
fesfm_status fesfm_terms_tabulate(fesfm_terms *terms, const fesfm_curve *curve, double kt,
                                  int *index);
/* Likewise a function of two dihedrals that is a bicubic on each of `cells` by `cells` squares. */
fesfm_status fesfm_terms_tabulate_torsions(fesfm_terms *terms,
                                           double (*energy)(void *context, double phi, double psi),
                                           void *context, int cells, double kt, int *index);

/* ---- Potentials with neighbor lists ---- */

typedef enum fesfm_potential {
  FESFM_PAIRS,
  FESFM_EMBEDDED_ATOMS,
  FESFM_STILLINGER_WEBER,
  FESFM_TERSOFF
} fesfm_potential;

/* The level of a pair is 0, the number of bonds between the atoms of a special one, or this. */
enum { FESFM_EXCLUDED = 4, FESFM_LEVELS };

/* Atoms of a class interact alike. `specials` holds two atoms and their level. Call it first. */
fesfm_status fesfm_terms_classify(fesfm_terms *terms, int atoms, int classes, const int *class_of,
                                  int special_count, const int *specials);
/* `tables` is by level and two classes. Unless NULL, `charges` multiply each pair's energy. */
fesfm_status fesfm_terms_add_pairs(fesfm_terms *terms, const int *tables, const double *charges);
/* Those tables have the pair energy, the density at the first atom and, unless that is the same,
 * the density at the second. `embeddings` has a table for each class. */
fesfm_status fesfm_terms_add_embedded_atoms(fesfm_terms *terms, const int *tables,
                                            const int *embeddings);

/* The entries of a potential file, for a centre and two neighbors. */
typedef struct fesfm_sw_entry {
  double epsilon, sigma, a, lambda, gamma, cosine, big_a, big_b, p, q;
  double cutoff; /* a sigma, or less */
} fesfm_sw_entry;
typedef struct fesfm_tersoff_entry {
  double m, gamma, lambda3, c, d, cosine, n, beta, lambda2, big_b, big_r, big_d, lambda1, big_a;
  double shift; /* is added to each distance */
} fesfm_tersoff_entry;

typedef struct fesfm_elements {
  int count;
  const int *of_class; /* -1 for none */
  const int *interact; /* by level and two classes */
} fesfm_elements;

/* `entries` is by three elements. */
fesfm_status fesfm_terms_add_sw(fesfm_terms *terms, const fesfm_elements *elements,
                                const fesfm_sw_entry *entries, double kt);
fesfm_status fesfm_terms_add_tersoff(fesfm_terms *terms, const fesfm_elements *elements,
                                     const fesfm_tersoff_entry *entries);

/* ---- Other terms ---- */

/* The reciprocal part of an Ewald sum, in a box that is periodic along all axes. `charges` are
 * times the root of 1 / (4 pi eps). The pairs within the cutoff have erfc(splitting r) / r. The rms
 * error of a force is at most `accuracy`, as that of the caller's own is taken to be. */
fesfm_status fesfm_terms_add_ewald(fesfm_terms *terms, int atoms, const double *charges,
                                   double splitting, double accuracy);

/* k (|d| - length)^2, where d is `offset` plus the weighted sum of the positions, along those axes
 * on which it `acts`. */
typedef struct fesfm_group_spring {
  int count;
  const int *atoms;
  const double *weights;
  double offset[3], k, length;
  int acts[3];
} fesfm_group_spring;
fesfm_status fesfm_terms_add_group_spring(fesfm_terms *terms, const fesfm_group_spring *spring);

#ifdef __cplusplus
}
#endif
#endif
