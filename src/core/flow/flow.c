#include "flow/flow.h"

#include <string.h>

#include "backend/backend.h"
#include "base/error.h"
#include "base/numeric.h"
#include "base/ode.h"

enum { HARMONICS = 3, WIDTH = 48, BATCH = 256 };

static int input_count(const flow *f) {
  int count = 1;
  for (int a = 0; a < f->dims; a++) count += f->periodic[a] ? 2 * HARMONICS : 1;
  return count;
}

flow flow_make(int dims, const cv_transform *transforms, arena *memory) {
  flow f = {.dims = dims};
  for (int a = 0; a < dims; a++) f.periodic[a] = transforms[a].periodic;
  const int field[] = {input_count(&f), WIDTH, WIDTH, dims}, number[] = {1, 16, 1};
  f.networks[FLOW_U] = mlp_make(3, field, memory);
  f.networks[FLOW_V] = mlp_make(3, field, memory);
  f.networks[FLOW_C] = mlp_make(2, number, memory);
  return f;
}

void flow_input(const flow *f, const double *s, double progress, const mlp_pass *pass, int row) {
  const int n = input_count(f);
  float *in = pass->activations[0] + row * n, unused[2 * HARMONICS];
  for (int t = 1; t <= pass->tangents; t++)
    memset(in + t * pass->batch * n, 0, (size_t)n * sizeof *in);
  *in++ = (float)(3 * progress - 1.5);
  for (int a = 0; a < f->dims; a++) {
    const flow_axis *axis = &f->axes[a];
    float *slope = pass->tangents ? in + (1 + a) * pass->batch * n : unused;
    if (!f->periodic[a]) {
      *in++ = (float)((s[a] - axis->centre) / axis->width);
      *slope = (float)(1 / axis->width);
      continue;
    }
    const float frequency = (float)(2 * M_PI / (axis->high - axis->low)),
                turn = frequency * (float)s[a];
    const float first_cosine = cosf(turn), first_sine = sinf(turn);
    float cosine = 1, sine = 0;
    for (int k = 1; k <= HARMONICS; k++) {
      const float next = cosine * first_cosine - sine * first_sine;
      sine = sine * first_cosine + cosine * first_sine;
      *in++ = cosine = next;
      *in++ = sine;
      *slope++ = -(float)k * frequency * sine;
      *slope++ = (float)k * frequency * cosine;
    }
  }
}

double flow_envelope(const flow *f, int axis, double s, double *slope) {
  const flow_axis *a = &f->axes[axis];
  const double half = (a->high - a->low) / 2,
               z = f->periodic[axis] ? 0 : clamp((s - a->low) / half - 1, -1, 1);
  *slope = -4 * a->width * z * z * z / half;
  return a->width * (1 - square(z * z));
}

typedef struct carrier {
  const flow *flow;
  mlp_pass pass;
} carrier;

static void velocity(void *context, const double *s, double progress, double *u) {
  const carrier *c = context;
  const flow *f = c->flow;
  for (int i = 0; i < c->pass.batch; i++) flow_input(f, s + i * f->dims, progress, &c->pass, i);
  const float *out = mlp_forward(&f->networks[FLOW_U], &c->pass);
  double slope = 0;
  for (int i = 0; i < c->pass.batch * f->dims; i++)
    u[i] = out[i] * flow_envelope(f, i % f->dims, s[i], &slope);
}

fesfm_status flow_carry(const flow *f, double progress, int steps, int64_t count, double *s) {
  SCRATCH(scratch);
  carrier c = {
      f, mlp_pass_make(&f->networks[FLOW_U], BATCH, 0, backend_vector(0)->logistic, &scratch)};
  if (scratch.failed) return OUT_OF_MEMORY();
  double work[3 * BATCH * FESFM_MAX_CVS];
  for (; count > 0; count -= BATCH, s += BATCH * f->dims) {
    c.pass.batch = count < BATCH ? (int)count : BATCH;
    runge_kutta(velocity, &c, progress, steps, c.pass.batch * f->dims, s, work);
  }
  return FESFM_OK;
}
