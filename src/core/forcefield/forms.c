/* The functional forms that fesfm_terms_add takes, and the kernel that runs each. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "forcefield/terms.h"

/* A coefficient has the unit energy^energy * length^length. */
typedef struct dimension {
  int energy, length;
} dimension;

typedef struct form {
  const char *name;
  term_form kernel;
  dimension dimensions[TERM_MAX_COEFFICIENTS]; /* of the kernel's coefficients */
  /* Fills the kernel's coefficients, where they are not those given. */
  fesfm_status (*convert)(const double *given, double *c);
} form;

/* K, n, phase: K (1 + cos(n phi - phase)) */
static fesfm_status from_periodic(const double *given, double *c) {
  const int n = abs((int)given[1]);
  if (n > TORSION_ORDER)
    return FAIL(FESFM_BAD_SYSTEM, "a torsion has multiplicity %d, and the limit is %d", n,
                TORSION_ORDER);
  c[0] = n;
  c[1] = given[0];
  c[n ? 2 * n : 1] += given[0] * cos(given[2]);
  if (n) c[2 * n + 1] = given[0] * sin(given[1] < 0 ? -given[2] : given[2]);
  return FESFM_OK;
}

/* A_0 to A_4: sum of A_n cos(phi)^n */
static fesfm_status from_powers(const double *a, double *c) {
  c[0] = 4;
  c[1] = a[0] + a[2] / 2 + 3 * a[4] / 8;
  c[2] = a[1] + 3 * a[3] / 4;
  c[4] = (a[2] + a[4]) / 2;
  c[6] = a[3] / 4;
  c[8] = a[4] / 8;
  return FESFM_OK;
}

static void put_pair(const double *given, int cutoffs, double *c) {
  c[0] = 4 * given[0];
  c[1] = square(given[1]);
  c[2] = given[2];
  for (int k = 3; k < 3 + cutoffs; k++) c[k] = square(given[k]);
}

static fesfm_status from_cut_pair(const double *given, double *c) {
  put_pair(given, 2, c);
  const double q = pow(given[1] / given[3], 6);
  c[5] = given[5] != 0 && given[3] > 0 ? c[0] * q * (q - 1) : 0;
  return FESFM_OK;
}

static fesfm_status from_switched_pair(const double *given, double *c) {
  put_pair(given, 4, c);
  return FESFM_OK;
}

/* clang-format off */
#define E {1, 0}
#define L {0, 1}
#define L2 {0, 2}
#define SERIES {{0, 0}, E, E, E, E, E, E, E, E, E, E, E, E, E}
static const form forms[] = {
    /* r0, K2, K3, K4: sum of Kn (r - r0)^n */
    {"bond/polynomial", FORM_bond_polynomial, {L, {1, -2}, {1, -3}, {1, -4}}, NULL},
    /* D, alpha, r0: D (1 - exp(-alpha (r - r0)))^2 */
    {"bond/morse", FORM_bond_morse, {E, {0, -1}, L}, NULL},
    /* K, R0, epsilon, sigma: -K R0^2 log(1 - (r / R0)^2) / 2 plus the repulsive part of LJ */
    {"bond/fene", FORM_bond_fene, {{1, -2}, L, E, L}, NULL},
    /* K, theta0 in radians: K (theta - theta0)^2 */
    {"angle/harmonic", FORM_angle_harmonic, {E}, NULL},
    /* K: K (1 + cos theta) */
    {"angle/cosine", FORM_angle_cosine, {E}, NULL},
    {"torsion/periodic", FORM_torsion_series, SERIES, from_periodic},
    {"torsion/powers", FORM_torsion_series, SERIES, from_powers},
    /* K, chi0 in radians: K (|phi| - chi0)^2 */
    {"torsion/harmonic", FORM_torsion_harmonic, {E}, NULL},
    /* epsilon, sigma, q q / (4 pi eps), LJ cutoff, Coulomb cutoff, 1 to shift LJ to 0 at its cutoff */
    {"pair/cut", FORM_pair_cut, {E, L2, {1, 1}, L2, L2, E}, from_cut_pair},
    /* epsilon, sigma, q q / (4 pi eps), inner and outer LJ cutoff, inner and outer Coulomb cutoff */
    {"pair/switched", FORM_pair_switched, {E, L2, {1, 1}, L2, L2, L2, L2}, from_switched_pair},
    /* K: K r */
    {"pair/linear", FORM_pair_linear, {{1, -1}}, NULL},
    /* The index of a table */
    {"bond/table", FORM_bond_table, {{0, 0}}, NULL},
    {"angle/table", FORM_angle_table, {{0, 0}}, NULL},
    {"torsions/table", FORM_torsions_table, {{0, 0}}, NULL},
    /* These take the index of a coordinate x, 3 atom + axis. slope, x0, K: slope (x - x0) + K (x - x0)^2 */
    {"coordinate/quadratic", FORM_coordinate_quadratic, {{1, -1}, L, {1, -2}}, NULL},
    /* The index of a table of the distance from a wall, its place, and 1 or -1 for the way it faces */
    {"coordinate/table", FORM_coordinate_table, {{0, 0}, L}, NULL},
};
/* clang-format on */

fesfm_status form_convert(const char *name, const double *given, term_entry *entry) {
  for (entry->form = 0; entry->form < (int)(sizeof forms / sizeof *forms); entry->form++) {
    const form *f = &forms[entry->form];
    if (strcmp(name, f->name) != 0) continue;
    entry->kernel = f->kernel;
    if (f->convert) return f->convert(given, entry->c);
    memcpy(entry->c, given, (size_t)term_shapes[f->kernel].coefficients * sizeof *given);
    return FESFM_OK;
  }
  return FAIL(FESFM_BAD_INPUT, "Unknown form of term '%s'", name);
}

double form_reduce(const term_entry *entry, int coefficient, const reduction *units) {
  const dimension d = forms[entry->form].dimensions[coefficient];
  const int is_place = term_shapes[entry->kernel].atoms == 1 && d.energy == 0 && d.length == 1;
  return (entry->c[coefficient] - (is_place ? units->origin[entry->atoms[0] % 3] : 0)) /
         (pow(units->energy, d.energy) * pow(units->length, d.length));
}
