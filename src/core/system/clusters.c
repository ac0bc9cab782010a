/* Constraints, gathered into rigid clusters. */
#include "backend/real_double.h"

#include <stdlib.h>

#include "base/error.h"
#include "kernel/rigid.h"
#include "system/system.h"

static int lowest_mate(const fesfm_system *s, int atom) {
  int lowest = atom;
  for (int i = s->mates[atom]; i != atom; i = s->mates[i]) lowest = i < lowest ? i : lowest;
  return lowest;
}

static void join_rings(fesfm_system *s, int i, int j) {
  if (lowest_mate(s, i) == lowest_mate(s, j)) return;
  const int next = s->mates[i];
  s->mates[i] = s->mates[j];
  s->mates[j] = next;
}

static int by_body(const void *a, const void *b) {
  const int64_t *first = a, *second = b;
  const int k = first[0] == second[0];
  return (first[k] > second[k]) - (first[k] < second[k]);
}

fesfm_status fesfm_system_join(fesfm_system *s, const int64_t *bodies) {
  SCRATCH(scratch);
  int64_t *pairs = NEW(&scratch, int64_t, 2 * s->atoms); /* the body, and the atom */
  if (!pairs) return OUT_OF_MEMORY();
  for (int k = 0; k < 2 * s->atoms; k++) pairs[k] = k % 2 ? k / 2 : bodies[k / 2];
  qsort(pairs, (size_t)s->atoms, 2 * sizeof *pairs, by_body);
  for (int k = 2; k < 2 * s->atoms; k += 2)
    if (pairs[k] >= 0 && pairs[k] == pairs[k - 2]) {
      join_rings(s, (int)pairs[k - 1], (int)pairs[k + 1]);
      s->has_bodies = 1;
    }
  return FESFM_OK;
}

static void couple(const fesfm_system *s, rigid_cluster *c) {
  int atoms = 1;
  for (int i = s->mates[c->pairs[0][0]]; i != c->pairs[0][0]; i = s->mates[i]) atoms++;
  c->is_flexible = c->count > 1 && atoms > c->count;
  const double unit = s->masses[c->pairs[0][0]];
  for (int k = 0; k < 2 * c->count; k++)
    for (int l = 0; l < 2 * c->count; l++) {
      const int atom = c->pairs[k / 2][k % 2], sign = k % 2 == l % 2 ? 1 : -1;
      if (atom != c->pairs[l / 2][l % 2]) continue;
      c->coupling[k / 2][l / 2] += (float)sign;
      c->user_coupling[k / 2][l / 2] += (float)(sign * unit / s->masses[atom]);
    }
}

fesfm_status fesfm_system_constrain(fesfm_system *s, int count, const int *pairs,
                                    const double *lengths) {
  SCRATCH(scratch);
  if (s->cluster_count || s->has_bodies)
    return FAIL(FESFM_BAD_INPUT, "The system has its constraints or bodies already");
  int *cluster_of = NEW(&scratch, int, s->atoms); /* counted from 1, at the lowest atom */
  s->clusters = NEW(&s->memory, rigid_cluster, count);
  if (!cluster_of || !s->clusters) return OUT_OF_MEMORY();
  for (int k = 0; k < count; k++) {
    const int i = pairs[2 * k], j = pairs[2 * k + 1];
    if (i < 0 || j < 0 || i >= s->atoms || j >= s->atoms || i == j || !(lengths[k] > 0))
      return FAIL(FESFM_BAD_INPUT, "Constraint %d needs two different atoms and a positive length",
                  k);
    join_rings(s, i, j);
  }
  for (int k = 0; k < count; k++) {
    int *index = &cluster_of[lowest_mate(s, pairs[2 * k])];
    if (!*index) *index = ++s->cluster_count;
    rigid_cluster *c = &s->clusters[*index - 1];
    if (c->count == 3)
      return FAIL(FESFM_BAD_SYSTEM,
                  "Atom %lld is in a cluster of more than three constraints. Give some of its "
                  "bonds force constants",
                  (long long)s->ids[pairs[2 * k]]);
    c->pairs[c->count][0] = pairs[2 * k];
    c->pairs[c->count][1] = pairs[2 * k + 1];
    c->lengths[c->count++] = lengths[k];
  }
  for (int k = 0; k < s->cluster_count; k++) couple(s, &s->clusters[k]);
  return FESFM_OK;
}

fesfm_status system_meet_constraints(fesfm_system *s) {
  SCRATCH(scratch);
  double *momenta = NEW(&scratch, double, 3 * s->atoms);
  if (!momenta) return OUT_OF_MEMORY();
  for (int i = 0; i < s->atoms; i++)
    if (s->mobile[i] && !s->mobile[s->mates[i]])
      return FAIL(FESFM_BAD_INPUT,
                  "Atom %lld is in the group, but is rigidly bound to atom %lld, which is not. Put "
                  "both in it, or neither",
                  (long long)s->ids[i], (long long)s->ids[s->mates[i]]);
  int kept = 0;
  for (int k = 0; k < s->cluster_count; k++)
    if (s->mobile[s->clusters[k].pairs[0][0]]) s->clusters[kept++] = s->clusters[k];
  s->cluster_count = kept;
  const k_cell cell = k_cell_of(&s->box);
  k_hold_lengths((cluster_list){kept, s->clusters}, &cell, 1, s->x, momenta);
  for (int i = 0; i < s->atoms; i++)
    if (!isfinite(s->x[3 * i]))
      return FAIL(FESFM_BAD_SYSTEM,
                  "The constraints on atom %lld cannot be met. Check their lengths, and that no "
                  "rigid angle is straight",
                  (long long)s->ids[i]);
  return FESFM_OK;
}
