/* With more CVs than a grid takes, the flow starts as the product of the marginals, which the mean
 * force has made precise. It learns their coupling from the samples. */
#include "base/error.h"
#include "base/numeric.h"
#include "flow/spline_training.h"
#include "surface/density.h"
#include "surface/pairs.h"

typedef struct course {
  const sample_list *samples;
  const spline_flow *flow;
  float hats[MAX_MARGINALS][SPLINE_KNOTS]; /* their means in each marginal */
  const surface *marginals;
  double *weights;
  int judged_batches; /* of those blocks for a score, and of the flow for its misfit */
  unsigned judges; /* a bit for each block that is left out of the training */
  double *judging, *taught; /* running sums of the weights in those, and for one CV in the others */
} course;

static double place_of(const course *c, int sample, int axis) {
  return spline_place(c->flow->knots[axis], sample_row(c->samples, sample)[SAMPLE_S + axis]);
}

static fesfm_status take_marginal(const surface *marginal, double *knots, float *hats) {
  SCRATCH(scratch);
  density d;
  TRY(density_make(marginal, 1, 1, SPLINE_SKETCH, &scratch, &d));
  const cv_range range = grid_range(&d.grid);
  spline_place_knots(range.low[0], range.high[0], d.mass, knots);
  for (int i = 0; i < d.size; i++)
    spline_spread(spline_place(knots, range.low[0] + (i + 0.5) * d.grid.step[0]), d.mass[i], hats);
  return FESFM_OK;
}

/* Scales the weights until the samples have those marginals (raking; Deming and Stephan 1940). Else
 * the flow would learn their noise. */
static void rake(course *c) {
  for (int sweep = 0; sweep < RAKING_SWEEPS; sweep++)
    for (int a = 0; a < c->samples->dims; a++) {
      double found[SPLINE_KNOTS] = {0}, factors[SPLINE_KNOTS];
      for (int i = 0; i < c->samples->count; i++) {
        const double place = place_of(c, i, a), share = place - floor(place);
        found[(int)place] += (1 - share) * c->weights[i];
        found[(int)place + 1] += share * c->weights[i];
      }
      for (int k = 0; k < SPLINE_KNOTS; k++)
        factors[k] = clamp(c->hats[a][k] / found[k], 1 / MOST_RAKING, MOST_RAKING);
      for (int i = 0; i < c->samples->count; i++) {
        const double place = place_of(c, i, a);
        c->weights[i] *= mix(factors[(int)place], factors[(int)place + 1], place - floor(place));
      }
    }
}

static int is_judge(const course *c, int sample) {
  return (int)(c->judges >> sample_block(c->samples, sample) & 1);
}

static void choose_judges(course *c) {
  const sample_list *l = c->samples;
  double sum = 0;
  for (int block = l->blocks - 1; block > 0; block -= JUDGE_SPACING) c->judges |= 1U << block;
  for (int i = 0; i < l->count; i++) c->judging[i] = sum += is_judge(c, i) ? c->weights[i] : 0;
}

/* A weight that depends only on the earlier CVs leaves the distribution of this one as it is. So
 * they keep a part of their bias, which evens the weights and teaches their rare states too.
 * Returns the effective number of the samples to train on; 0 if either kind has none. */
static double weigh_taught(course *c, int axis) {
  const sample_list *l = c->samples;
  double taught = 0, squares = 0;
  for (int i = 0; i < l->count; i++) {
    double s[FESFM_MAX_COMPONENTS], height = 0;
    sample_coordinates(l, i, s);
    for (int a = 0; a < axis; a++)
      height += window_height_at(surface_last(c->marginals + a), c->marginals[a].transforms, s + a);
    const double own = is_judge(c, i) ? 0 : c->weights[i] * exp(CONTEXT_TEMPERING * height);
    c->taught[i] = taught += own;
    squares += square(own);
  }
  return taught > 0 && c->judging[l->count - 1] > 0 ? square(taught) / squares : 0;
}

static void set_context(const course *c, int sample, int axis, const spline_work *w, int point) {
  for (int a = 0; a < axis; a++)
    spline_set_cv(w, point, a, sample_row(c->samples, sample)[SAMPLE_S + a]);
}

static void give_example(const void *source, int axis, double uniform, const spline_work *w,
                         int point, float *hats) {
  const course *c = source;
  const int sample = draw_from_sums(c->taught, c->samples->count, uniform);
  set_context(c, sample, axis, w, point);
  spline_spread(place_of(c, sample, axis), 1, hats);
}

/* The mean log likelihood of a CV in the blocks that judge. */
static double score(const course *c, int axis, spline_work *w) {
  const double *knots = c->flow->knots[axis];
  double sum = 0;
  for (int batch = 0; batch < c->judged_batches; batch++) {
    double s[SPLINE_BATCH];
    for (int i = 0; i < SPLINE_BATCH; i++) {
      const double uniform = (batch + (i + 0.5) / SPLINE_BATCH) / c->judged_batches;
      const int sample = draw_from_sums(c->judging, c->samples->count, uniform);
      set_context(c, sample, axis, w, i);
      s[i] = clamp(sample_row(c->samples, sample)[SAMPLE_S + axis], knots[0], knots[SPLINE_PIECES]);
    }
    spline_condition(w, axis, SPLINE_BATCH);
    for (int i = 0; i < SPLINE_BATCH; i++) sum += spline_log_density(w, axis, i, s[i]);
  }
  return sum / (c->judged_batches * SPLINE_BATCH);
}

static void blend(int count, const float *from, const float *to, double share, float *out) {
  for (int i = 0; i < count; i++) out[i] = (float)mix(from[i], to[i], share);
}

/* Keeps the share of what the network has learned that serves the judging blocks best, which is
 * none if it has learned only noise. */
static fesfm_status train_axis(course own, int axis, spline_lesson lesson, mlp *network) {
  SCRATCH(scratch);
  const course *c = lesson.source = &own;
  spline_work w = spline_work_make(c->flow, &scratch);
  own.taught = NEW(&scratch, double, c->samples->count);
  if (scratch.failed) return OUT_OF_MEMORY();
  spline_set_marginal(&w, axis, c->hats[axis], lesson.seed, network);
  if (axis == 0) return FESFM_OK;
  const double effective = weigh_taught(&own, axis);
  lesson.steps = (int)fmin(lesson.steps, MOST_PASSES * effective / SPLINE_BATCH);
  lesson.decay = WEIGHT_DECAY(effective);
  if (lesson.steps == 0) return FESFM_OK;
  const int offset = mlp_offset(network, network->layers - 1), size = network->count - offset;
  float *last = network->parameters + offset;
  const float *before = COPY(&scratch, float, last, size);
  double best = score(c, axis, &w) +
                LEAST_COUPLING * sqrt((double)MOST_JUDGED_BATCHES / c->judged_batches),
         best_share = 0;
  TRY(spline_train(&w, axis, lesson, network));
  const float *after = COPY(&scratch, float, last, size);
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int k = 1; k <= TRIED_SHARES; k++) {
    const double share = (double)k / TRIED_SHARES;
    blend(size, before, after, share, last);
    const double found = score(c, axis, &w);
    if (found > best) best_share = share;
    best = fmax(best, found);
  }
  blend(size, before, after, best_share, last);
  return FESFM_OK;
}

/* What the flow misplaces in the worst pair of CVs, beyond the noise. */
static fesfm_status judge(const course *c, uint32_t seed, double *misfit) {
  SCRATCH(scratch);
  const surface *marginals = c->marginals;
  const int dims = c->samples->dims, count = 4 * c->judged_batches * SPLINE_BATCH;
  spline_work w = spline_work_make(c->flow, &scratch);
  const sample_list drawn = {dims, 2, count, NEW(&scratch, float, count *(SAMPLE_S + dims))};
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int first = 0; first < count; first += SPLINE_BATCH) {
    double rows[SPLINE_BATCH * FESFM_MAX_COMPONENTS];
    random_rows(seed, RANDOM_SAMPLE, first, SPLINE_BATCH, dims, rows);
    spline_flow_draw(&w, 1, rows);
    for (int e = 0; e < SPLINE_BATCH * dims; e++)
      sample_row(&drawn, first + e / dims)[SAMPLE_S + e % dims] = (float)rows[e];
    for (int i = 1; i < SPLINE_BATCH; i += 2) sample_row(&drawn, first + i)[SAMPLE_BLOCK] = 1;
  }
  const double *equal = sample_weights(&drawn, &scratch);
  if (!equal) return OUT_OF_MEMORY();
  const pair_histogram *own = pairs_count(&drawn, equal, 1, marginals, &scratch),
                       *guide = pairs_count(&drawn, equal, 2, marginals, &scratch),
                       *judges =
                           pairs_count(c->samples, c->weights, c->judges, marginals, &scratch),
                       *rest = pairs_count(c->samples, c->weights, ~c->judges, marginals, &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  weighted_sums of_blocks[MAX_PAIRS] = {0}; /* their scatter gives the noise */
  for (int block = 0; block < c->samples->blocks; block++) {
    const pair_histogram *one =
        pairs_count(c->samples, c->weights, 1U << block, marginals, &scratch);
    if (!one) return OUT_OF_MEMORY();
    for (int k = 0; k < pair_count(dims); k++)
      weighted_add(&of_blocks[k], 1, pairs_distance(own + k, one + k, guide + k, rest + k));
  }
  for (int k = 0; k < pair_count(dims); k++) {
    const double noise = hypot(weighted_spread(of_blocks[k]) / sqrt(__builtin_popcount(c->judges)),
                               1 / sqrt(2 * count));
    *misfit = fmax(
        *misfit, pairs_distance(own + k, judges + k, guide + k, rest + k) - JUDGING_SIGMAS * noise);
  }
  return FESFM_OK;
}

fesfm_status spline_flow_of_samples(const sample_list *samples, const surface *marginals,
                                    double work, int threads, uint32_t seed, arena *memory,
                                    spline_flow *out) {
  SCRATCH(scratch);
  const int dims = samples->dims;
  *out = (spline_flow){0};
  if (samples->count == 0) return FESFM_OK;
  spline_flow_init(out, dims, marginals, 1, memory);
  course c = {.samples = samples,
              .flow = out,
              .marginals = marginals,
              .weights = sample_weights(samples, &scratch),
              .judging = NEW(&scratch, double, samples->count)};
  if (memory->failed || scratch.failed) return OUT_OF_MEMORY();
  for (int a = 0; a < dims; a++) TRY(take_marginal(marginals + a, out->knots[a], c.hats[a]));
  rake(&c);
  choose_judges(&c);
  const spline_lesson lesson = {
      .example = give_example,
      .batch = SPLINE_BATCH,
      .steps = (int)clamp(work / (SAMPLE_STEP_COST * dims), LEAST_SAMPLE_STEPS, MOST_SAMPLE_STEPS),
      .rate = SAMPLE_LEARNING_RATE,
      .seed = seed};
  c.judged_batches = int_min(lesson.steps / STEPS_A_JUDGED_BATCH, MOST_JUDGED_BATCHES);
  int failures = 0;
#pragma omp parallel for schedule(dynamic) num_threads(threads) reduction(+ : failures)
  for (int a = dims - 1; a >= 0; a--)
    failures += train_axis(c, a, lesson, &out->networks[a]) != FESFM_OK;
  return failures ? OUT_OF_MEMORY() : judge(&c, seed, out->misfits);
}
