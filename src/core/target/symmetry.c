#include "target/symmetry.h"

#include <string.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "base/random.h"
#include "tuning/parameters.h"

typedef struct trial {
  const reduced_potential *u;
  symmetry *found;
  double *x, *moved, *gradient;
  double energy; /* at x */
} trial;

/* Whether U1 stays the same after a turn about the pivot and a shift. */
static int is_invariant(const trial *t, const double *axis, double angle, const double *shift) {
  const fesfm_system *system = t->u->system;
  const double *pivot = t->found->pivot;
  memcpy(t->moved, t->x, 3 * (size_t)system->atoms * sizeof *t->x);
  for (int i = 0; i < system->atoms; i++) {
    if (!system->mobile[i]) continue;
    double *r = t->moved + 3 * i;
    for (int a = 0; a < 3; a++) r[a] -= pivot[a];
    rotate(axis, angle, r);
    for (int a = 0; a < 3; a++) r[a] += pivot[a] + shift[a];
  }
  return fabs(potential_energy(t->u, t->moved, t->gradient) - t->energy) <
         1e-6 + 1e-10 * fabs(t->energy);
}

/* Long shifts find distant walls, and a shift onto a fixed atom finds out if it interacts. */
static void find_shifts(const trial *t) {
  const fesfm_system *system = t->u->system;
  const double none[3] = {0}, shares[] = {0.013, 0.37, -0.41, 1.3, -1.2};
  int mobile = -1, fixed = -1;
  for (int i = 0; i < system->atoms; i++) *(system->mobile[i] ? &mobile : &fixed) = i;
  if (fixed >= 0 && mobile >= 0) {
    double onto[3] = {0};
    for (int a = 0; a < system->box.dimension; a++)
      onto[a] = t->x[3 * fixed + a] - t->x[3 * mobile + a] + 1;
    if (!is_invariant(t, none, 0, onto)) return;
  }
  for (int a = 0; a < system->box.dimension; a++) {
    int free_axis = 1;
    for (size_t k = 0; k < sizeof shares / sizeof *shares && free_axis; k++) {
      double shift[3] = {0};
      shift[a] = shares[k] * fmax(system->box.length[a], 10);
      free_axis = is_invariant(t, none, 0, shift);
    }
    t->found->shifts[a] = free_axis;
  }
}

/* Looks all over the box for what acts only in a part of it. The more atoms there are, the less of
 * that can hide from them. */
static void search_box(trial t, double *place) {
  const fesfm_system *system = t.u->system;
  const int mobile = system_centroid(system, system->x, (double[3]){0});
  const double none[3] = {0}, *start = t.x;
  int *shifts = t.found->shifts;
  random_stream stream = random_open(0, RANDOM_PROBE, 3, 0, 0);
  t.x = place;
  for (int k = 0; k < BOX_PROBES(mobile) && shifts[0] + shifts[1] + shifts[2] > 0; k++) {
    double offset[3] = {0};
    for (int a = 0; a < system->box.dimension; a++)
      offset[a] = system->box.low[a] + random_uniform(&stream) * system->box.length[a];
    for (int e = 0; e < 3 * system->atoms; e++)
      place[e] = start[e] + system->moves[e] * offset[e % 3];
    t.energy = potential_energy(t.u, place, t.gradient);
    for (int a = 0; a < 3; a++) {
      double shift[3] = {0};
      shift[a] = (random_uniform(&stream) - 0.5) * system->box.length[a];
      if (shifts[a] && isfinite(t.energy)) shifts[a] = is_invariant(&t, none, 0, shift);
    }
  }
}

/* A motion (v, w) is a symmetry if v . force + w . torque = 0 everywhere. Sums the outer products
 * of (force, torque / size) over probes, and rules out the shifts and what leaves the plane. */
static void sum_wrenches(const trial *t, double size, double *gram) {
  const fesfm_system *system = t->u->system;
  for (int k = 0; k < SYMMETRY_PROBES; k++) {
    double wrench[6] = {0}, torque[3];
    potential_probe(t->u, k, PROBE_SIZE, t->moved, t->gradient);
    const double norm = sqrt(inner(3 * system->atoms, t->gradient, t->gradient)) + 1e-300;
    for (int i = 0; i < system->atoms; i++) {
      cross_product(t->moved + 3 * i, t->gradient + 3 * i, torque);
      for (int a = 0; a < 3; a++) {
        wrench[a] += t->gradient[3 * i + a] / norm;
        wrench[3 + a] += torque[a] / (size * norm);
      }
    }
    for (int e = 0; e < 36; e++) gram[e] += wrench[e / 6] * wrench[e % 6];
  }
  for (int a = 0; a < 6; a++)
    if (a < 3 ? t->found->shifts[a] || a >= system->box.dimension
              : system->box.dimension == 2 && a < 5)
      gram[7 * a] += 1;
}

static fesfm_status find_turns(const trial *t) {
  symmetry *found = t->found;
  double size = 1, gram[36] = {0}, values[6];
  for (int i = 0; i < 3 * t->u->system->atoms; i++)
    size = fmax(size, t->u->system->moves[i] * fabs(t->x[i]));
  sum_wrenches(t, size, gram);
  TRY(eigen_solve(6, gram, values));
  int count = 0;
  while (count < 6 && values[count] < 1e-13) count++;
  if (count != 1 && count != 3) return FESFM_OK;

  /* Turning about the pivot c moves the origin by v = -w x c: solve for c by least squares. */
  double normal[9] = {0}, pivot[3] = {0}, axes[3][3];
  for (int k = 0; k < count; k++) {
    const double *v = gram + 6 * k, *w = v + 3, w2 = inner(3, w, w);
    if (w2 < 1e-12) return FESFM_OK;
    double across[3];
    cross_product(w, v, across);
    for (int a = 0; a < 3; a++) {
      pivot[a] += size * across[a];
      axes[k][a] = w[a] / sqrt(w2);
      for (int b = 0; b < 3; b++) normal[3 * a + b] += (a == b) * w2 - (count == 3) * w[a] * w[b];
    }
  }
  if (!cholesky_factor(3, normal)) return FESFM_OK;
  cholesky_solve(3, normal, 1, pivot);
  memcpy(found->pivot, pivot, sizeof pivot);
  memcpy(found->axis, axes[0], sizeof axes[0]);
  const double none[3] = {0};
  for (int k = 0; k < count; k++)
    if (!is_invariant(t, axes[k], 0.9, none) || !is_invariant(t, axes[k], 2.3, none))
      return FESFM_OK;
  found->turns = count;
  return FESFM_OK;
}

fesfm_status symmetry_find(const reduced_potential *u, symmetry *out) {
  SCRATCH(scratch);
  const int n = 3 * u->system->atoms;
  trial t = {u, out, NEW(&scratch, double, n), NEW(&scratch, double, n), NEW(&scratch, double, n),
             0};
  double *place = NEW(&scratch, double, n);
  if (scratch.failed) return OUT_OF_MEMORY();
  *out = (symmetry){.is_sure = u->system->field != FESFM_LOCAL_FIELD};
  for (int i = 0; i < u->system->atoms; i++) out->is_sure &= u->system->mobile[i] != 0;
  t.energy = potential_probe(u, 0, PROBE_SIZE, t.x, t.gradient);
  find_shifts(&t);
  if (!out->is_sure) search_box(t, place);
  for (int a = 0; a < u->system->box.dimension; a++) /* or the atoms would drift off a mesh */
    out->shifts[a] |=
        out->is_sure && u->system->field == FESFM_NO_FIELD && !u->system->box.periodic[a];
  return find_turns(&t);
}
