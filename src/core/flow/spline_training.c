#include "flow/spline_training.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

void spline_place_knots(double low, double high, const double *probabilities, double *knots) {
  double needs[SPLINE_SKETCH], total = 0, passed = 0;
  for (int i = 0; i < SPLINE_SKETCH; i++) total += needs[i] = pow(probabilities[i], KNOT_POWER);
  for (int i = 0; i < SPLINE_SKETCH; i++)
    needs[i] = mix(needs[i] / total, 1.0 / SPLINE_SKETCH, EVEN_KNOT_SHARE) * SPLINE_PIECES;
  for (int i = 0, k = 0; i < SPLINE_SKETCH; passed += needs[i++])
    for (; k < SPLINE_PIECES && k < passed + needs[i]; k++)
      knots[k] = mix(low, high, (i + (k - passed) / needs[i]) / SPLINE_SKETCH);
  knots[SPLINE_PIECES] = high;
}

/* The two ends of a period are one knot. */
static void join_ends(const spline_work *w, int axis, float *hats) {
  if (!w->flow->periodic[axis]) return;
  hats[0] += hats[SPLINE_PIECES];
  hats[SPLINE_PIECES] = 0;
}

/* By iterative scaling (Darroch and Ratcliff 1972) of the last biases. */
void spline_set_marginal(spline_work *w, int axis, const float *hats, uint32_t seed, mlp *network) {
  random_stream stream = random_open(seed, RANDOM_NETWORK, (uint32_t)axis, 1, 0);
  mlp_randomize(network, &stream);
  float *levels = network->parameters + network->count - SPLINE_KNOTS, wanted[SPLINE_KNOTS],
        found[SPLINE_KNOTS];
  memcpy(wanted, hats, sizeof wanted);
  join_ends(w, axis, wanted);
  for (int sweep = 0; sweep < MARGINAL_SWEEPS; sweep++) {
    spline_condition(w, axis, 1);
    spline_mean_hats(w, axis, 0, found);
    join_ends(w, axis, found);
    for (int k = 0; k < SPLINE_KNOTS; k++)
      levels[k] += (float)log((wanted[k] + LEAST_HAT) / (found[k] + LEAST_HAT));
  }
}

static void shrink_weights(float factor, mlp *network) {
  for (int l = 0; l < network->layers; l++) {
    float *weights = network->parameters + mlp_offset(network, l);
    for (int i = 0; i < network->sizes[l] * network->sizes[l + 1]; i++) weights[i] *= factor;
  }
}

fesfm_status spline_train(spline_work *w, int axis, spline_lesson lesson, mlp *network) {
  SCRATCH(scratch);
  adam optimizer = adam_make(network, &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  float *pulls = w->passes[axis].adjoints[network->layers], found[SPLINE_KNOTS];
  for (int step = 0; step < lesson.steps; step++) {
    random_stream stream = random_open(lesson.seed, RANDOM_BATCH, (uint32_t)step, 1 + axis, 0);
    memset(pulls, 0, sizeof(float) * lesson.batch * SPLINE_KNOTS);
    for (int i = 0; i < lesson.batch; i++) /* one from each part */
      lesson.example(lesson.source, axis, (i + random_uniform(&stream)) / lesson.batch, w, i,
                     pulls + i * SPLINE_KNOTS);
    spline_condition(w, axis, lesson.batch);
    for (int i = 0; i < lesson.batch; i++) {
      float *pull = pulls + i * SPLINE_KNOTS;
      spline_mean_hats(w, axis, i, found);
      for (int k = 0; k < SPLINE_KNOTS; k++) pull[k] = (found[k] - pull[k]) / (float)lesson.batch;
      join_ends(w, axis, pull);
    }
    mlp_backward(network, &w->passes[axis], optimizer.gradient);
    const double rate = adam_rate(lesson.rate, 0, (double)step / lesson.steps);
    adam_step(&optimizer, rate, network);
    if (lesson.decay > 0) shrink_weights((float)(1 - rate * lesson.decay), network);
  }
  return FESFM_OK;
}
