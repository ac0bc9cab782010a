/* Trains the drifts. A step of Adam takes a batch from the last rehearsal. */
#include "base/error.h"
#include "base/numeric.h"
#include "drift/buffer.h"

enum { STEPS_A_REHEARSAL = 125 };

typedef struct student {
  nets_work work;
  adam optimizer;
  double loss; /* a running mean */
} student;

/* Sets centres and scales from the buffer: twice, since the sum of squares is about the centres.
 * Many coordinates together count as much as a few, so that they do not drown the CVs. */
static fesfm_status standardize(const buffer *b, drift *d, drift_work *work) {
  SCRATCH(scratch);
  features *f = &d->features;
  const int samples = b->stages * b->across, n = 3 * f->cv->system->atoms, own = f->count - f->first_own;
  for (int round = 0; round < 2; round++) {
    double *sums = NEW(&scratch, double, f->count), *squares = NEW(&scratch, double, f->count), count = 0;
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
      if (round == 1) f->scale[k] = spread > 1e-6 ? (is_one_of_many ? fmin(1, 7.0 / own) : 1) / spread : 0;
    }
  }
  return FESFM_OK;
}

static void study(const buffer *b, int kind, drift *d, student *s, int first, int last, int total) {
  for (int step = first; step < last; step++) {
    random_stream stream = random_open(b->owner->crowd->problem->options.seed, RANDOM_WARMUP, (uint32_t)step, (uint32_t)kind, 0);
    int stages[NETS_BATCH];
    for (int i = 0; i < NETS_BATCH; i++) {
      stages[i] = (int)((i + random_uniform(&stream)) / NETS_BATCH * b->stages);
      for (int tries = 0; !buffer_draw(b, kind, stages[i], &stream, &s->work.batch[i]) && tries < b->stages; tries++) stages[i] = (stages[i] + 1) % b->stages;
    }
    const double loss = nets_loss(d, &s->work, &stream);
    if (!isfinite(loss)) continue;
    s->loss = mix(s->loss, loss, fmax(0.02, 1.0 / (step + 1)));
    for (int i = 0; i < NETS_BATCH; i++) b->offsets[kind][stages[i]] -= 0.02 * (1.05 - (double)step / total) * s->work.residuals[i];
    mlp_backward(&d->network, &s->work.points.pass, s->optimizer.gradient);
    adam_step(&s->optimizer, adam_rate(0.006, 1e-4, (double)step / total), &d->network);
  }
}

fesfm_status warmup_run(warmup *w, protocol *p, crowd *c) {
  SCRATCH(scratch);
  const fesfm_job_options *options = &c->problem->options;
  const int kinds = options->unflattened ? 1 : DRIFTS, total = options->warmup;
  buffer b;
  student *students = NEW(&scratch, student, DRIFTS);
  TRY(warmup_init(w, p, c));
  TRY(buffer_init(&b, w, &scratch));
  for (int k = 0; k < kinds && students; k++) {
    nets_work_init(&students[k].work, &w->drifts[k], &scratch);
    students[k].optimizer = adam_make(&w->drifts[k].network, &scratch);
  }
  if (scratch.failed) return OUT_OF_MEMORY();

  buffer_fill(&b, p, 0);
  const double before = crowd_sample_size(c);
  random_stream stream = random_open(options->seed, RANDOM_NETWORK, 0, 1, 0);
  mlp_randomize(&w->drifts->network, &stream);
  TRY(standardize(&b, w->drifts, &w->works->drift));
  w->drifts->size = square(fmax(survey_swing(c) * 2 / M_PI, 1)); /* so that weights of 1 move a CV by its spread */
  drift_assign(&w->drifts[DRIFT_PLAIN], w->drifts);
  for (int first = 0; first < total; first += STEPS_A_REHEARSAL) {
#pragma omp parallel for num_threads(int_min(kinds, options->threads))
    for (int k = 0; k < kinds; k++) study(&b, k, &w->drifts[k], &students[k], first, int_min(first + STEPS_A_REHEARSAL, total), total);
    buffer_fill(&b, p, (uint32_t)(1 + first / STEPS_A_REHEARSAL));
  }
  if (kinds == 1) drift_assign(&w->drifts[DRIFT_PLAIN], w->drifts);
  w->ready = 1;
  problem_log(c->problem, "warm-up of %d steps%s: loss %.3g; effective sample size %.0f before, %.0f after", total,
              w->drifts->features.by_distances ? ", equivariant" : "", students->loss, before, crowd_sample_size(c));
  return FESFM_OK;
}
