/* Fits a network to a path: it is the share of the length on the path, and its gradient is parallel
 * to the path around it. */
#include <string.h>

#include "backend/backend.h"
#include "base/eigen.h"
#include "base/error.h"
#include "base/log.h"
#include "base/numeric.h"
#include "base/output.h"
#include "cv/network.h"
#include "flow/mlp.h"
#include "learn/string.h"
#include "tuning/parameters.h"

enum { HALF_BATCH = 64, BATCH = 2 * HALF_BATCH, SAMPLES = 8192, MOST_COORDINATES = 96 };

typedef struct learner {
  terrain terrain;
  string string;
  double *samples, *centre, unit; /* the network sees (x - centre) / unit */
  mlp network;
  mlp_pass pass;
} learner;

/* The first half of the batch lies on the path, the second around it. */
static double loss_of(const learner *l, random_stream *stream) {
  const int n = l->string.size;
  double shares[HALF_BATCH], point[MOST_COORDINATES], tangent[MOST_COORDINATES], loss = 0;
  for (int i = 0; i < BATCH; i++) {
    if (i < HALF_BATCH)
      string_at(&l->string,
                shares[i] = mix(-OVERHANG, 1 + OVERHANG, (i + random_uniform(stream)) / HALF_BATCH),
                point, tangent);
    else
      memcpy(point, l->samples + (int)(random_uniform(stream) * SAMPLES) * n, sizeof(double) * n);
    for (int k = 0; k < n; k++) {
      l->pass.activations[0][i * n + k] = (float)((point[k] - l->centre[k]) / l->unit);
      l->pass.activations[0][((1 + k) * BATCH + i) * n + k] = 1;
    }
  }
  const float *out = mlp_forward(&l->network, &l->pass);
  float *adjoint = memset(l->pass.adjoints[l->network.layers], 0, sizeof(float) * BATCH * (1 + n));
  for (int i = 0; i < HALF_BATCH; i++) {
    const int j = HALF_BATCH + i;
    loss += square(out[i] - shares[i]);
    adjoint[i] = (float)(2 * (out[i] - shares[i]) / HALF_BATCH);
    double along = 0;
    string_at(&l->string, out[j], point, tangent);
    for (int k = 0; k < n; k++) along += out[(1 + k) * BATCH + j] * tangent[k];
    const double slack = along - l->unit / l->string.length;
    for (int k = 0; k < n; k++) {
      const double across = out[(1 + k) * BATCH + j] - along * tangent[k];
      loss += square(across);
      adjoint[(1 + k) * BATCH + j] =
          (float)(2 * (across + STEADINESS * slack * tangent[k]) / HALF_BATCH);
    }
    loss += STEADINESS * square(slack);
  }
  return loss / HALF_BATCH;
}

static fesfm_status write_network(const learner *l, const char *path) {
  SCRATCH(scratch);
  const mlp *net = &l->network;
  float *p = COPY(&scratch, float, net->parameters, net->count);
  if (!p) return OUT_OF_MEMORY();
  for (int e = 0, n = net->sizes[0]; e < n * net->sizes[1]; e++) {
    p[e] /= (float)l->unit;
    p[n * net->sizes[1] + e / n] -= (float)(p[e] * l->centre[e % n]);
  }
  mlp plain = *net;
  plain.parameters = p;
  tensor tensors[2 * MLP_MAX_LAYERS];
  json_t *metadata = json_pack("{ss}", "activation", activation_names[ACTIVATION_SILU]);
  const fesfm_status status =
      metadata ? safetensors_write(path, metadata, tensors, mlp_list(&plain, "", tensors))
               : OUT_OF_MEMORY();
  json_decref(metadata);
  return status;
}

static fesfm_status write_string(FILE *file, const void *content) {
  const learner *l = content;
  const string *s = &l->string;
  double gradient[MOST_COORDINATES];
  fputs("# FESFM minimum energy path: share of its length, energy in kT, coordinates\n", file);
  for (int k = 0; k < s->images; k++) {
    fprintf(file, "%.6g %.8g", k / (s->images - 1.0),
            terrain_energy(&l->terrain, s->points + k * s->size, gradient));
    for (int i = 0; i < s->size; i++) fprintf(file, " %.8g", s->points[k * s->size + i]);
    fputc('\n', file);
  }
  return FESFM_OK;
}

static fesfm_status prepare(const fesfm_system *system, const fesfm_learning *how, arena *memory,
                            learner *l) {
  terrain *t = &l->terrain;
  t->coordinates = NEW(memory, int, 3 * system->atoms);
  t->x = COPY(memory, double, system->x, 3 * system->atoms);
  t->force = NEW(memory, double, 3 * system->atoms);
  if (memory->failed) return OUT_OF_MEMORY();
  for (int i = 0; i < 3 * system->atoms; i++)
    if (system->mobile[i / 3] && i % 3 < system->box.dimension) t->coordinates[t->size++] = i;
  const int n = t->size, dimension = system->box.dimension;
  if (n < 1 || n > MOST_COORDINATES)
    return FAIL(FESFM_BAD_INPUT, "The group has %d coordinates. Choose one with 1 to %d", n,
                MOST_COORDINATES);
  if (how->images < 4 || how->images > 1000 || how->width < 2 || how->width > 1024 ||
      how->steps < 1)
    return FAIL(FESFM_BAD_INPUT,
                "Give 4 to 1000 images, a width of 2 to 1024, and at least one step");
  l->string = (string){how->images, n, NEW(memory, double, (how->images * n)), 0};
  l->samples = NEW(memory, double, (SAMPLES * n));
  l->centre = NEW(memory, double, n);
  l->network = mlp_make(3, (int[]){n, how->width, how->width, 1}, memory);
  l->pass = mlp_pass_make(&l->network, BATCH, n, backend_vector(0)->logistic, memory);
  if (memory->failed) return OUT_OF_MEMORY();
  for (int e = 0; e < how->images * n; e++) {
    const int image = e / n, given = e % n / dimension * 3 + e % n % dimension;
    l->string.points[e] = mix(how->from[given], how->to[given], image / (how->images - 1.0));
  }
  return FESFM_OK;
}

fesfm_status fesfm_cv_learn(const fesfm_system *system, const fesfm_job_options *options,
                            const fesfm_learning *how) {
  ONE_BLAS_THREAD;
  SCRATCH(scratch);
  learner l = {.terrain = {.options = options}};
  TRY(prepare(system, how, &scratch, &l));
  TRY(string_relax(&l.terrain, &l.string));
  TRY(string_surround(&l.terrain, &l.string, SAMPLES, l.samples));
  adam optimizer = adam_make(&l.network, &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  l.unit = l.string.length / 4;
  for (int e = 0; e < how->images * l.string.size; e++)
    l.centre[e % l.string.size] += l.string.points[e] / how->images;

  random_stream stream = random_open(options->seed, RANDOM_LEARN, 1, 0, 0);
  mlp_randomize(&l.network, &stream);
  double loss = 0;
  for (int step = 0; step < how->steps; step++) {
    loss = mix(loss, loss_of(&l, &stream), fmax(LOSS_MEMORY, 1.0 / (step + 1)));
    mlp_backward(&l.network, &l.pass, optimizer.gradient);
    adam_step(&optimizer,
              adam_rate(CV_LEARNING_RATE, LAST_LEARNING_RATE, (double)step / how->steps),
              &l.network);
  }
  log_line(logger_of(options), "learned a CV along a path of length %.4g: loss %.2g",
           l.string.length, loss);
  if (how->string_path) TRY(output_write(how->string_path, write_string, &l));
  return how->network_path ? write_network(&l, how->network_path) : FESFM_OK;
}
