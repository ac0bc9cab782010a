/* Trains the drifts. A step of Adam takes a batch from the last rollout. */
#include "base/error.h"
#include "base/numeric.h"
#include "drift/buffer.h"
#include "walkers/measure.h"

typedef struct drift_trainer {
  nets_work work;
  adam optimizer;
  normal_equations equations;
  double loss; /* a running mean */
} drift_trainer;

/* Sets centres and scales from the buffer: twice, since the sum of squares is about the centres.
 * Many coordinates together count as much as a few, so that they do not drown the CVs. */
static fesfm_status standardize(const buffer *b, drift *d, drift_work *work) {
  SCRATCH(scratch);
  feature_layout *f = &d->features;
  const int samples = b->stages * b->across, n = 3 * d->cv->system->atoms,
            own = f->count - f->first_own;
  for (int round = 0; round < 2; round++) {
    double *sums = NEW(&scratch, double, f->count), *squares = NEW(&scratch, double, f->count),
           count = 0;
    if (scratch.failed) return OUT_OF_MEMORY();
    for (int i = 0; i < samples; i += 3) {
      if (!isfinite(b->rates[DRIFT_PLAIN][i])) continue;
      float *values = work->pass.activations[0];
      work->points->x = b->x + (size_t)i * n;
      features_at(f, (double)i / samples, work->points, values);
      count++;
      for (int k = 0; k < f->count; k++) {
        sums[k] += values[k];
        squares[k] += square(values[k]);
      }
    }
    for (int k = 0; k < f->count && count > 0; k++) {
      const double spread = sqrt(fmax(0, squares[k] / count - square(sums[k] / count)));
      const int is_one_of_many = k >= f->first_own && (f->by_distances || k < f->count - 1);
      f->centre[k] += sums[k] / count;
      if (round == 1)
        f->scale[k] =
            spread > 1e-6 ? (is_one_of_many ? fmin(1, DRIFT_FEATURE_WEIGHT / own) : 1) / spread : 0;
    }
  }
  return FESFM_OK;
}

/* Evaluates the loss on a batch with a sample from each part of the path. */
static double try_batch(const buffer *b, int kind, const drift *d, drift_trainer *s, int number,
                        int *stages) {
  random_stream stream = random_open(b->owner->ensemble->shape.seed, RANDOM_WARMUP,
                                     (uint32_t)number, (uint32_t)kind, 0);
  for (int i = 0; i < NETS_BATCH; i++) {
    stages[i] = (int)((i + random_uniform(&stream)) / NETS_BATCH * b->stages);
    for (int tries = 0;
         !buffer_draw(b, kind, stages[i], &stream, &s->work.batch[i]) && tries < b->stages; tries++)
      stages[i] = (stages[i] + 1) % b->stages;
  }
  return nets_loss(d, &s->work, &stream);
}

static void train(const buffer *b, int kind, drift *d, drift_trainer *s, int first, int last,
                  int total) {
  int stages[NETS_BATCH];
  for (int step = first; step < last; step++) {
    const double loss = try_batch(b, kind, d, s, step, stages), share = (double)step / total;
    if (!isfinite(loss)) continue;
    s->loss = mix(s->loss, loss, fmax(LOSS_MEMORY, 1.0 / (step + 1)));
    for (int i = 0; i < NETS_BATCH; i++)
      b->offsets[kind][stages[i]] -= OFFSET_RATE * (OFFSET_RATE_END - share) *
                                     (s->work.residuals[i][0] + s->work.residuals[i][1]);
    mlp_backward(&d->network, &s->work.points.pass, s->optimizer.gradient);
    adam_step(&s->optimizer, adam_rate(DRIFT_LEARNING_RATE, LAST_LEARNING_RATE, share),
              &d->network);
  }
}

/* The last layer, by least squares. */
static void solve(const buffer *b, int kind, drift *d, drift_trainer *s, int total) {
  int stages[NETS_BATCH];
  if (total < LEAST_SOLVED_WARMUP) return;
  for (int k = 0; k < int_min(total / STEPS_A_SOLVED_BATCH, MOST_SOLVED_BATCHES); k++)
    if (isfinite(try_batch(b, kind, d, s, total + k, stages)))
      nets_equations(d, &s->work, &s->equations);
  if (equations_solve(&s->equations, DRIFT_DAMPING))
    last_layer_change(&d->network, 0, s->equations.sides, 1);
}

/* The mean of div b is that of b . grad U. Then anneals under the drift as it now is. */
static fesfm_status roll_out(buffer *b, int pass) {
  SCRATCH(scratch);
  warmup *w = b->owner;
  const protocol *p = w->protocol;
  const int n = 3 * w->ensemble->engine->plan.atoms, count = int_min(b->across, SPREADING_SAMPLES);
  drift_work work = drift_work_make(w->drifts, count, 0, &scratch);
  double *drifts = NEW(&scratch, double, (count * n));
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int stage = 0; stage < b->stages; stage++) {
    const size_t first = (size_t)stage * b->across * n;
    drift_evaluate(w->drifts, &work, count, b->x + first, plan_progress(&p->plan, stage * b->every),
                   drifts);
    const double mean =
        inner(count * n, drifts, b->gradients[DRIFT_BIASED] + first) / (count * w->freedom);
    for (int k = stage * b->every; k <= int_min((stage + 1) * b->every, plan_stages(&p->plan)); k++)
      w->spreading[k] = isfinite(mean) ? mean : 0;
  }
  return buffer_fill(b, (uint32_t)pass);
}

fesfm_status warmup_run(warmup *w, protocol *p, ensemble *e, const fesfm_job_options *options) {
  SCRATCH(scratch);
  const int kinds = options->unflattened ? 1 : DRIFTS, total = options->warmup;
  buffer b;
  drift_trainer *trainers = NEW(&scratch, drift_trainer, DRIFTS);
  TRY(warmup_init(w, p, e, options->epsilon));
  TRY(buffer_init(&b, w, &scratch));
  for (int k = 0; k < kinds && trainers; k++) {
    nets_work_init(&trainers[k].work, &w->drifts[k], &scratch);
    trainers[k].equations = equations_make(last_hidden_size(&w->drifts[k].network) + OFFSET_TERMS,
                                           1, NETS_BATCH, &scratch);
    trainers[k].optimizer = adam_make(&w->drifts[k].network, &scratch);
  }
  if (scratch.failed) return OUT_OF_MEMORY();

  TRY(buffer_fill(&b, 0));
  const double before = e->sample_size;
  random_stream stream = random_open(options->seed, RANDOM_NETWORK, 0, 1, 0);
  mlp_randomize(&w->drifts->network, &stream);
  TRY(standardize(&b, w->drifts, &trainers->work.points));
  /* So that weights of 1 move a CV by its spread. */
  w->drifts->size = square(fmax(measure_motion(e, 0).crossing_time * 2 / M_PI, 1));
  drift_assign(&w->drifts[DRIFT_PLAIN], w->drifts);
  for (int first = 0; first < total; first += ROLLOUT_STEPS) {
#pragma omp parallel for num_threads(int_min(kinds, options->threads))
    for (int k = 0; k < kinds; k++)
      train(&b, k, &w->drifts[k], &trainers[k], first, int_min(first + ROLLOUT_STEPS, total),
            total);
    TRY(roll_out(&b, 1 + first / ROLLOUT_STEPS));
  }
#pragma omp parallel for num_threads(int_min(kinds, options->threads))
  for (int k = 0; k < kinds; k++) solve(&b, k, &w->drifts[k], &trainers[k], total);
  TRY(roll_out(&b, 2 + total / ROLLOUT_STEPS));
  if (kinds == 1) drift_assign(&w->drifts[DRIFT_PLAIN], w->drifts);
  w->ready = 1;
  w->gain = e->sample_size / before;
  log_line(logger_of(options),
           "warm-up of %d steps%s: loss %.3g; effective sample size %.0f before, %.0f after", total,
           w->drifts->features.by_distances ? ", equivariant" : "", trainers->loss, before,
           e->sample_size);
  return FESFM_OK;
}
