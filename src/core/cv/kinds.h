/* What a row of the table of CVs says. */
#ifndef FESFM_CV_KINDS_H
#define FESFM_CV_KINDS_H

#include "cv/network.h"
#include "cv/transform.h"
#include "kernel/layout/cv.h"

/* What a kernel gets as its atoms. */
typedef enum cv_operands {
  OF_SITES, /* `sites` atoms or centres of groups */
  OF_GROUP, /* the atoms of one group, whole, with their shares of its mass */
  OF_CONTACTS, /* those of two groups */
  OF_SHELLS, /* those of one group, with each other; or with the site that a region lies about */
  OF_FILE, /* those of the compute, with a perceptron */
  OF_CALLER, /* those of one group, on which the caller gives the gradient */
  OF_BOX, /* none */
  OF_FORMULA /* those of other CVs */
} cv_operands;

typedef enum cv_quantity {
  QUANTITY_NUMBER,
  QUANTITY_INTEGER,
  QUANTITY_LENGTH,
  QUANTITY_ANGLE,
  QUANTITY_POSITIVE,
  QUANTITY_COORDINATE, /* a length of either sign */
  QUANTITY_SITE, /* it becomes the last site */
  QUANTITY_NONE /* of a keyword that stands alone */
} cv_quantity;

typedef enum cv_role {
  REQUIRED,
  KEYWORD, /* it may be left out, or follows its name; such options come last */
  FOLLOWS, /* the option before */
  MAY_FOLLOW
} cv_role;

/* A number after the atoms. The kernel gets a length in its own units, and an angle in radians. */
typedef struct cv_option {
  const char *name;
  cv_quantity quantity;
  cv_role role;
  double fallback; /* if it is left out */
  double least, most; /* unless both are 0; a length is positive in any case */
  const char *exceeds; /* it must be more than the option of this name */
} cv_option;

struct cv_request;
struct cv_words;

typedef struct cv_kind {
  const char *name;
  cv_kernel kernel;
  cv_operands operands;
  int sites; /* the words that name its atoms */
  cv_quantity quantity; /* of its value */
  double low, high; /* the limits of that, as the kernel gives it */

  /* The rest is optional. */
  cv_option options[CV_MAX_OPTIONS];
  int has_laplacian; /* the kernel gives it, which saves six evaluations for each atom */
  int moves_sides; /* the kernel gives `spin`, and the divergence of that motion is m' / m */
  int takes_axis, cosine, needs_3d;
  int may_wrap; /* it is periodic, at least in a periodic box */
  shell_form shell;
  const char
      *qualifier; /* after the first two sites, it tells this row from the first of its name */
  const char *usage; /* its arguments, for messages */
  /* Reads what stands between its sites and its options. */
  fesfm_status (*parse)(struct cv_words *words, struct cv_request *request);
  /* Sets the Jacobian if that is not 1, and limits that depend on the system. */
  void (*describe)(const fesfm_system *system, const cv_component *component, cv_transform *c);
  fesfm_status (*read)(const char *path, arena *memory, perceptron *out);
} cv_kind;

/* NULL if there is none of this name. */
const cv_kind *cv_kind_find(const char *name);
/* The row of the same name that these words, which follow that name, ask for. */
const cv_kind *cv_kind_qualify(const cv_kind *kind, int count, const char *const *words);
/* The index of an option; -1 if the kind has none of this name. */
int cv_kind_option(const cv_kind *kind, const char *name);
/* All but its name. A length is left without a unit. */
cv_transform cv_kind_describe(const cv_kind *kind, const fesfm_system *system,
                              const cv_component *component);

#endif
