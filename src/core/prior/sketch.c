#include "backend/real_double.h"

#include "kernel/align.h"
#include "prior/prior.h"

void sketch_orient(const prior_sketch *sketch, const fesfm_system *system, random_stream *stream,
                   double *x) {
  if (sketch->align == ALIGN_NONE) return;
  double q[4];
  for (int k = 0; k < 4; k++) q[k] = random_normal(stream);
  const vec3 v = sketch->align == ALIGN_AXIS ? v_scale(q[1], v_load(sketch->axis, 0))
                                             : v_load(q + 1, 0),
             pivot = v_load(sketch->pivot, 0);
  const mat3 turn =
      m_multiply(k_rotation(q[0], v),
                 m_diagonal(1, sketch->mirror && random_uniform(stream) < 0.5 ? -1 : 1, 1));
  for (int i = 0; i < system->atoms; i++)
    if (system->mobile[i]) v_store(x, i, v_add(pivot, m_apply(turn, v_sub(v_load(x, i), pivot))));
}

void sketch_draw(const prior_sketch *sketch, const fesfm_system *system, random_stream *stream,
                 double *x) {
  const int n = 3 * system->atoms;
  for (int i = 0; i < n; i++)
    x[i] = sketch->modes || !system->mobile[i / 3] ? 0 : sketch->sigma * random_normal(stream);
  for (int k = 0; k < sketch->modes; k++) {
    const double amount = random_normal(stream);
    for (int i = 0; i < n; i++) x[i] += amount * sketch->vectors[(size_t)k * n + i];
  }
  system_project(system, sketch->pinned, x);
  for (int i = 0; i < n; i++) x[i] += sketch->centre[i];
  sketch_orient(sketch, system, stream, x);
}
