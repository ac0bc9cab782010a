/* CVs of atoms that are spread over ranks, and formulas that refer to other CV maps. This header
 * serves the LAMMPS styles. It is not installed, and may change. */
#ifndef FESFM_INCLUDE_FESFM_PART_H
#define FESFM_INCLUDE_FESFM_PART_H

#include "fesfm.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Says what the names in a formula stand for. Each function returns 0 if there is no such thing. */
typedef struct fesfm_directory {
  int (*compute)(void *context, const char *id, const fesfm_cv **cv, const char **group);
  int (*variable)(void *context, const char *name, double *value);
  void *context;
} fesfm_directory;

/* Copies into the formulas what they refer to, as that now stands. Bind the CVs afterwards. */
fesfm_status fesfm_cv_link(fesfm_cv *cv, const fesfm_directory *directory);
/* A CV that is the energy of walls or a spring. Each has a force constant, which may be 0, and a
 * place. `name` is as in a formula. */
fesfm_status fesfm_cv_restraint(const char *name, const double *spring, const double *lower,
                                const double *upper, fesfm_cv **cv);
/* Adds its first CV as an energy. It is linked, and must last until fesfm_job_create has returned.
 */
fesfm_status fesfm_terms_add_cv(fesfm_terms *terms, const fesfm_cv *cv);

/* What any of the CVs, or of those within their formulas, is made of. */
enum {
  FESFM_OF_NEIGHBOURS = 1, /* many atoms, whose work the ranks share */
  FESFM_OF_MOLECULES = 2, /* coordinates that are made whole along the bonds */
  FESFM_OF_ENERGY = 4,
  FESFM_OF_CALLER = 8, /* the energy too */
  FESFM_OF_VOLUME = 16
};
int fesfm_cv_ingredients(const fesfm_cv *cv);

typedef struct fesfm_part fesfm_part;

/* An atom that this rank owns, or holds a ghost of. */
typedef struct fesfm_local_atom {
  int local, atom; /* its index in the rank's arrays, and in the system */
  int image[3];
} fesfm_local_atom;

/* The most numbers that a ghost gets from its owner, and sends back. */
enum { FESFM_MOST_FORWARD = 26, FESFM_MOST_REVERSE = 3 };

typedef struct fesfm_locals {
  int count, owned; /* the first are the rank's own, and the rest are ghosts */
  const fesfm_local_atom *atoms;
  /* Every atom within this distance of an owned one is there. It is the same on all ranks. */
  double reach;
  /* Zeros, `width` for each index of the rank's arrays. */
  double *(*rows)(void *context, int width);
  /* Copies those rows to the ghosts, or adds those of the ghosts to their owners'. */
  void (*exchange)(void *context, int reverse);
  void *context;
} fesfm_locals;

/* A CV that the caller evaluates. */
typedef struct fesfm_given {
  const char *name, *group;
  const char *words; /* that the user wrote after the group; NULL for the potential energy */
  /* For the caller to set before each evaluation: */
  double value;
  const double *gradient; /* for each index of the rank's arrays; NULL if only values are wanted */
  double virial[6]; /* this rank's share of the derivative by strain: xx, yy, zz, xy, xz, yz */
} fesfm_given;

/* How the caller tests one. Directions under FESFM_STRAINS are the components of the strain; each
 * further number stands for a step of every atom, with random signs. */
enum { FESFM_STRAINS = 6 };
typedef struct fesfm_given_probe {
  /* The value after such a step, in mean distances between atoms. */
  double (*value)(void *context, int direction, double step);
  /* Its derivative by that step, as given. `size` gets the root of the sum of its squared terms. */
  double (*slope)(void *context, int direction, double *size);
  void *context;
  int strains; /* a bit for each one that matters */
} fesfm_given_probe;
/* Fails unless the derivatives agree with differences of the value. */
fesfm_status fesfm_given_check(const fesfm_given *given, const fesfm_given_probe *probe);

/* `cv` is bound, and must outlast the part. `unwrapped` is what its system was placed with. */
fesfm_status fesfm_part_create(const fesfm_cv *cv, const double *unwrapped, const fesfm_team *ranks,
                               fesfm_part **part);
/* After the system has been placed again. */
void fesfm_part_rejoin(fesfm_part *part, const double *unwrapped);
/* Whether an atom of the system must be among those that are located. */
int fesfm_part_involves(const fesfm_part *part, int atom);
/* Whenever the rank's atoms or their order have changed. The list must last until the next call. */
void fesfm_part_locate(fesfm_part *part, const fesfm_locals *locals);
/* NULL past the last. */
fesfm_given *fesfm_part_given(fesfm_part *part, int index);
/* With all ranks, which get the same status. */
fesfm_status fesfm_part_evaluate(fesfm_part *part, const fesfm_box *box, const double *x,
                                 double *values);
/* Adds the sum of amount_i grad s_i to the forces of the mobile atoms, and gives this rank's share
 * of its virial. For a formula, s is its value. */
void fesfm_part_push(const fesfm_part *part, const double *amounts, double *force, double *virial);
void fesfm_part_free(fesfm_part *part);

#ifdef __cplusplus
}
#endif

#endif
