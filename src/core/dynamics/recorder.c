#include "backend/real_double.h"

#include "dynamics/recorder.h"

#include <string.h>

#include "base/numeric.h"
#include "kernel/vec3.h"

/* The change of the CVs from step t to the next, less what a barostat has done. */
static void displacement(const recorder *r, int t, const cv_transform *transforms, int dims,
                         double *change) {
  for (int a = 0; a < dims; a++) {
    const double period =
        transforms[a].periodic ? transforms[a].high - transforms[a].low : transforms[a].period;
    change[a] = r->states[t + 1].s[a] - r->states[t].s[a];
    if (period > 0) change[a] -= period * rint(change[a] / period);
    change[a] -= r->sums[t + 1].dilation[a];
  }
}

/* p dt / kT half way to the next step. */
static vec3 momentum(const recorder *r, int t, int dims, const double *change) {
  double metric[9];
  for (int k = 0; k < 9; k++)
    metric[k] = k / 3 < dims && k % 3 < dims
                    ? (r->sums[t].metric[k / 3][k % 3] + r->sums[t + 1].metric[k / 3][k % 3]) / 2
                    : k / 3 == k % 3;
  const mat3 m = m_make(v_load(metric, 0), v_load(metric, 1), v_load(metric, 2));
  return m_determinant(m) > 0 ? m_solve(m, v_load(change, 0)) : v_zero();
}

static observation observe(const recorder *r, int t, const cv_transform *transforms, int dims) {
  const step_state *now = &r->states[t];
  const step_sums *sums = &r->sums[t];
  observation out = {.present = 1,
                     .work = now->work,
                     .atoms = r->sums[t + 1].atoms,
                     .strays = sums->strays,
                     .kinetic = sums->kinetic,
                     .freedom = sums->freedom};
  double before[3] = {0}, after[3] = {0}, gain[3];
  displacement(r, t - 1, transforms, dims, before);
  displacement(r, t, transforms, dims, after);
  v_store(gain, 0, v_sub(momentum(r, t, dims, after), momentum(r, t - 1, dims, before)));
  for (int a = 0; a < dims; a++) {
    const double known = transform_jacobian_slope(&transforms[a], now->s[a]) - now->bias_slope[a];
    out.sample.s[a] = now->s[a];
    out.sample.slopes[BY_SCORE][a] = known;
    out.sample.slopes[BY_MOMENTUM][a] = known - gain[a];
    out.sample.slopes[BY_FORCE][a] = sums->mean_force[a];
    out.moved[a] = square(after[a]);
    out.thermal[a] = (sums->metric[a][a] + r->sums[t + 1].metric[a][a]) / 2;
  }
  return out;
}

int recorder_drain(recorder *r, const communicator *ranks, const cv_transform *transforms, int dims,
                   observation *out) {
  comm_sum(ranks, (double *)(r->sums + r->summed),
           (size_t)(r->count - r->summed) * DOUBLES(step_sums));
  const int made = int_max(r->count - 2, 0);
  for (int t = 0; t < made; t++) out[t] = observe(r, t + 1, transforms, dims);
  r->summed = r->count -= made;
  memmove(r->states, r->states + made, (size_t)r->count * sizeof *r->states);
  memmove(r->sums, r->sums + made, (size_t)r->count * sizeof *r->sums);
  return made;
}
