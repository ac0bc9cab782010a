/* A force field, as kernel/force.h reads it. Energies are in kT.
 * X(name, shape, atoms, coefficients) has its body k_name in a kernel/term_*.h. */
#ifndef FESFM_KERNEL_LAYOUT_FORCE_H
#define FESFM_KERNEL_LAYOUT_FORCE_H

#include "kernel/layout/cv.h"
#include "kernel/layout/ewald.h"
#include "kernel/layout/neighbors.h"
#include "kernel/layout/table.h"
#include "kernel/layout/twin_array.h"

enum { TORSION_ORDER = 6 };

/* The stiff ones set the length of a step, and cost little. */
#define STIFF_FORMULAS(X) \
  X(bond_polynomial, bond, 2, 4) \
  X(bond_morse, bond, 2, 3) \
  X(bond_fene, bond, 2, 4) \
  X(angle_harmonic, angle, 3, 2) \
  X(angle_cosine, angle, 3, 1)
#define STIFF_TABLES(X) \
  X(bond_table, bond, 2, 1) \
  X(angle_table, angle, 3, 1)
#define SOFT_FORMULAS(X) \
  X(torsion_series, dihedral, 4, 2 + 2 * TORSION_ORDER) \
  X(torsion_harmonic, dihedral, 4, 2) \
  X(pair_cut, bond, 2, 6) \
  X(pair_switched, bond, 2, 7) \
  X(pair_linear, bond, 2, 1) \
  X(coordinate_quadratic, coordinate, 1, 3)
#define SOFT_TABLES(X) \
  X(coordinate_table, coordinate, 1, 3) \
  X(torsions_table, dihedrals, 5, 1)
#define STIFF_FORMS(X) STIFF_FORMULAS(X) STIFF_TABLES(X)
#define SOFT_FORMS(X) SOFT_FORMULAS(X) SOFT_TABLES(X)
#define TERM_FORMS(X) STIFF_FORMS(X) SOFT_FORMS(X)

#define AS_ENUM(name, shape, atoms, coefficients) FORM_##name,
typedef enum term_form { TERM_FORMS(AS_ENUM) FORM_COUNT } term_form;
#undef AS_ENUM

typedef struct term_list {
  int count;
  const int *atoms; /* after the last term's come the same in reverse, for loops that look ahead */
  const float *coefficients;
} term_list;

enum {
  BORN_RADIUS,
  BORN_CORE, /* the radius less the offset */
  BORN_INVERSE_CORE,
  BORN_SCREEN, /* the screening factor times the core */
  BORN_CHARGE, /* times the root of coulomb * (1 / solute - 1 / solvent) */
  BORN_SURFACE, /* 4 pi tension (radius + probe)^2 */
  BORN_CONSTANTS
};

typedef struct born_layout {
  int count;
  const int *atoms;
  twin_array constants; /* of one atom after another */
} born_layout;

/* A double well, which has an axis, or a Mueller-Brown surface. Its coefficients are in the user's
 * units, in which a position is origin + unit x and kT is `energy`. */
typedef struct landscape {
  int count, rows;
  const int *atoms;
  const double *coefficients;
  const float *axis;
  double unit, energy;
  float origin[3];
} landscape;

/* As fesfm_group_spring. */
typedef struct group_spring {
  int count;
  const int *atoms;
  const float *weights;
  float offset[3], acts[3], k, length;
} group_spring;

typedef struct force_layout {
  term_list lists[FORM_COUNT];
  table_set tables;
  neighbor_layout neighbors;
  ewald_layout ewald;
  float energy_zero; /* is taken off the energy, so that it is small */
  int spring_count;
  const group_spring *springs;
  born_layout born;
  landscape field;
  /* Each has one formula, which is an energy in the user's units. */
  int restraint_count, restraint_room;
  const cv_layout *restraints;
  double restraint_unit; /* kT in those units */
} force_layout;

#endif
