/* What follows from an evaluated part of a CV map: forces, and this rank's shares of sums. */
#include "backend/real_double.h"

#include <string.h>

#include "base/numeric.h"
#include "cv/part.h"
#include "kernel/mean_force.h"
#include "kernel/virial.h"
#include "tuning/parameters.h"

void fesfm_part_push(const fesfm_part *p, const double *amounts, double *force, double *virial) {
  memset(virial, 0, TENSOR_SIZE * sizeof *virial);
  for (int i = 0; i < p->cv->dims; i++) {
    const part_member *m = &p->members[i];
    for (const held_atom *h = m->held; h < m->held + m->owned; h++)
      if (p->cv->system->mobile[h->atom->atom])
        v_push(force, h->atom->local, amounts[i], v_load(p->gradient, h->entry));
    for (int k = 0; k < TENSOR_SIZE; k++) virial[k] += amounts[i] * m->virial[k];
  }
}

void part_metric(const fesfm_part *p, double (*metric)[FESFM_MAX_CVS]) {
  const fesfm_system *system = p->cv->system;
  const int entries = p->cv->layout.entries;
  memset(metric, 0, FESFM_MAX_CVS * sizeof *metric);
  for (const fesfm_local_atom *a = p->locals.atoms; a < p->locals.atoms + p->locals.owned; a++)
    for (int e = p->first_entry[a->atom]; e >= 0 && e < entries && system->mobile[a->atom];
         e = p->next_entry[e])
      for (int f = p->first_entry[a->atom]; f >= 0 && f < entries; f = p->next_entry[f])
        metric[p->member_of[e]][p->member_of[f]] +=
            v_dot(v_load(p->gradient, e), v_load(p->gradient, f)) / system->masses[a->atom];
}

int part_side_forces(const fesfm_part *p, int count, const double *x, const double *force,
                     double *along) {
  const k_cell cell = k_cell_of(&p->box);
  int strays = 0;
  for (int i = 0; i < p->cv->dims; i++) {
    const part_member *own = &p->members[i];
    const int turns = inner(3, own->spin, own->spin) > 0;
    k_wrench side = {v_zero(), v_zero()};
    for (const fesfm_local_atom *a = p->locals.atoms; a < p->locals.atoms + count; a++) {
      if (!(p->sides[a->atom] >> i & 1)) continue;
      const vec3 arm =
          turns ? k_wrap(&cell, v_sub(v_load(x, a->local), v_load(own->end, 0))) : v_zero();
      k_wrench_add(&side, arm, v_load(force, a->local));
      strays += fmax(fmax(fabs(arm.x) * cell.inverse[0], fabs(arm.y) * cell.inverse[1]),
                     fabs(arm.z) * cell.inverse[2]) > SAFE_ARM;
    }
    along[i] = v_dot(v_load(own->shift, 0), side.force) + v_dot(v_load(own->spin, 0), side.torque);
  }
  return strays;
}

void part_dilation(const fesfm_part *p, const fesfm_box *before, double *change) {
  const fesfm_box *now = &p->box;
  double strain[TENSOR_SIZE] = {0}; /* H_now H_before^-1 - 1, for the matrices H of the edges */
  for (int a = 0; a < 3; a++)
    strain[a] = now->periodic[a] ? now->length[a] / before->length[a] - 1 : 0;
  strain[3] = (now->xy - (1 + strain[0]) * before->xy) / before->length[1];
  strain[4] = (now->xz - (1 + strain[0]) * before->xz - strain[3] * before->yz) / before->length[2];
  strain[5] = (now->yz - (1 + strain[1]) * before->yz) / before->length[2];
  const int flipped = inner(3, strain + 3, strain + 3) > 0.01; /* which moves no atom */
  for (int i = 0; i < p->cv->dims; i++)
    change[i] =
        p->members[i].c->count ? inner(flipped ? 3 : TENSOR_SIZE, p->members[i].virial, strain) : 0;
}
