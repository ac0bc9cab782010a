/* libFuzzer's entry to the readers of files. FESFM_FUZZ names one: model, network, restart,
 * dynamics, text, structure or formula. The last argument is the folder of the corpus, to which a
 * valid file is added first. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for memfd_create */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/safetensors.h"
#include "base/structure.h"
#include "fesfm_dynamics.h"
#include "model/model.h"
#include "surface/table.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

static const char *reader;
static char path[64];
static int handle;
static fesfm_system *atom;
/* The kinds of job: hot walkers, a drift, and more CVs than a grid takes. */
enum { KINDS = 3, WITH_DRIFT = 1, WITH_MANY = 2 };
static fesfm_cv *cv, *many;
static fesfm_prior *priors[KINDS];
static fesfm_job_options options[KINDS];

static int is(const char *name) { return strcmp(reader, name) == 0; }

static void require(fesfm_status status) {
  if (status == FESFM_OK) return;
  fprintf(stderr, "%s\n", fesfm_last_error());
  abort();
}

static double well(void *context, const double *x, double *force) {
  (void)context;
  for (int a = 0; a < 3; a++) force[a] = -2 * x[a];
  return x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
}

static void write_seed(const char *file, int kind) {
  fesfm_job *job = NULL;
  fesfm_model *model = NULL;
  void *state = NULL;
  int64_t size = 0;
  require(
      fesfm_job_create(atom, kind == WITH_MANY ? many : cv, priors[kind], &options[kind], &job));
  while (fesfm_job_progress(job).tuning) require(fesfm_job_epoch(job, -1));
  require(is("model") ? fesfm_job_model(job, &model) : fesfm_job_save(job, &state, &size));
  require(model ? fesfm_model_save(model, file) : fesfm_file_write(file, state, size));
  free(state);
  fesfm_model_free(model);
  fesfm_job_free(job);
}

/* Goes on from a state for some steps along a made-up trajectory. Saves the job, if `file` is
 * given. */
static void run_dynamics(const void *state, int64_t size, int steps, const char *file) {
  static const fesfm_local_atom located = {0};
  const fesfm_run run = {atom, cv, (double[3]){0}, (unsigned char[]){0}, 0.01, 0, 1, 0, 0};
  fesfm_dynamics *d = NULL;
  if (fesfm_dynamics_create(&(fesfm_dynamics_options){.job = options[0]}, &run, state, size, &d) !=
      FESFM_OK)
    return;
  fesfm_part_locate(fesfm_dynamics_part(d),
                    &(fesfm_locals){.count = 1, .owned = 1, .atoms = &located});
  fesfm_status status = FESFM_OK;
  for (int t = 0; t < steps && status == FESFM_OK; t++) {
    double x[3] = {sin(0.1 * t)}, force[3], virial[6];
    well(NULL, x, force);
    status = fesfm_dynamics_bias(d, &atom->box, x, force, virial);
    if (status == FESFM_OK && fesfm_dynamics_record(d, x, &(fesfm_step){force, 1, 0, 0}))
      status = fesfm_dynamics_update(d);
    if (fesfm_dynamics_status_of(d).wants_frame) fesfm_dynamics_keep_frame(d, x);
  }
  void *saved = NULL;
  if (file) require(fesfm_dynamics_save(d, &saved, &size));
  if (file) require(fesfm_file_write(file, saved, size));
  free(saved);
  fesfm_dynamics_free(d);
}

int LLVMFuzzerInitialize(int *count, char ***words) {
  int used = 0;
  reader = getenv("FESFM_FUZZ") ? getenv("FESFM_FUZZ") : "text";
  handle = memfd_create("input", 0);
  snprintf(path, sizeof path, "/proc/self/fd/%d", handle);
  require(fesfm_system_create(1, (int64_t[]){1}, (int[]){1}, 0, NULL, &atom));
  fesfm_system_place(atom,
                     &(fesfm_box){.dimension = 3, .low = {-9, -9, -9}, .length = {18, 18, 18}},
                     (double[3]){0});
  require(fesfm_cv_parse(3, (const char *[]){"position", "1", "x"}, &used, &cv));
  require(fesfm_cv_parse_many(12,
                              (const char *[]){"position", "1", "x", "position", "1", "y",
                                               "position", "1", "z", "position", "1", "x"},
                              &used, &many));
  for (int kind = 0; kind < KINDS; kind++) {
    require(fesfm_prior_parse(2,
                              (const char *[]){kind == WITH_DRIFT ? "gaussian" : "temper", "1.1"},
                              1, &used, &priors[kind]));
    options[kind] = (fesfm_job_options){.temperature = 1,
                                        .boltzmann = 1,
                                        .unit_style = "lj",
                                        .energy_unit = "epsilon",
                                        .length_unit = "sigma",
                                        .seed = 1,
                                        .force = well,
                                        .walkers = 4,
                                        .steps = 1,
                                        .warmup = kind == WITH_DRIFT,
                                        .frames = 3};
    char file[4096];
    snprintf(file, sizeof file, "%s/seed%d", (*words)[*count - 1], kind);
    if ((is("model") || is("restart")) && fesfm_file_check(file) == FESFM_OK)
      write_seed(file, kind);
    if (is("dynamics") && kind != WITH_MANY && fesfm_file_check(file) == FESFM_OK)
      run_dynamics(NULL, 0, kind ? 600 : 10, file);
  }
  return 0;
}

/* Most of a file is weights, on which nothing hangs. So most changes go to the header, and to the
 * doubles that come first after it. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed) {
  uint64_t length = 0;
  if (size > 8) memcpy(&length, data, 8);
  if (is("text") || is("structure") || is("formula") || seed % 8 == 0 || length < 64 ||
      size < 4096 || length > size - 4096)
    return LLVMFuzzerMutate(data, size, most);
  const size_t span = seed % 8 < 5   ? length
                      : seed % 8 < 7 ? 4000
                                     : size - 64,
               start = 8 + (seed % 8 < 5 || span > 4000 ? 0 : length) + seed / 8 % (span - 16);
  LLVMFuzzerMutate(data + start, 8, 8);
  return size;
}

static void use_model(void) {
  SCRATCH(scratch);
  fesfm_model *model = NULL;
  table t;
  if (fesfm_model_load_many(path, &model) != FESFM_OK) return;
  table_make(model_surfaces(model), 0.7, 4, &scratch, &t);
  fesfm_surface *pair = NULL;
  if (model->joint) fesfm_surface_create(model, 1, 4, 3, &pair);
  fesfm_surface_free(pair);
  /* The paper's flow would take most of the time. */
  for (fesfm_method method = model->spline.dims ? FESFM_BARE_FLOW : FESFM_CORRECTED;
       method <= FESFM_FULL_FLOW; method++) {
    fesfm_sampler *sampler = NULL;
    if (fesfm_sampler_create(model, 1, method, 1, &sampler) == FESFM_OK)
      fesfm_sampler_draw(sampler, 0, 1, (double[FESFM_MAX_COMPONENTS]){0});
    fesfm_sampler_free(sampler);
  }
  fesfm_model_free(model);
}

static void use_cv(const char *kind) {
  fesfm_cv *read = NULL;
  int used = 0;
  if (fesfm_cv_parse(2, (const char *[]){kind, path}, &used, &read) == FESFM_OK &&
      fesfm_cv_bind(read, atom) == FESFM_OK)
    fesfm_cv_evaluate(read, (double[3]){0}, 1, (double[FESFM_MAX_CVS]){0},
                      (double[FESFM_MAX_CVS]){0});
  fesfm_cv_free(read);
}

static void use_text(void) {
  const fesfm_gbsa_constants constants = fesfm_gbsa_defaults(332, 1, 1);
  fesfm_gbsa *gbsa = NULL;
  fesfm_landscape *landscapes[2] = {NULL, NULL};
  use_cv("linear");
  fesfm_gbsa_read(path, 3, &constants, &gbsa);
  fesfm_landscape_double_well(path, 1, 3, 3, 1, &landscapes[0]);
  fesfm_landscape_mueller_brown(path, 1, &landscapes[1]);
  fesfm_gbsa_free(gbsa);
  for (int k = 0; k < 2; k++) fesfm_landscape_free(landscapes[k]);
}

static void use_structure(void) {
  SCRATCH(scratch);
  structure s;
  if (structure_read(path, &scratch, &s) != FESFM_OK) return;
  if (s.frames < 1 || s.atoms < 1) abort();
  for (int i = 0; i < 3 * s.frames * s.atoms; i++)
    if (!isfinite(s.x[i])) abort();
}

static int find_compute(void *context, const char *id, const fesfm_cv **found, const char **group) {
  *found = strcmp(id, "self") == 0 ? context : cv;
  *group = "all";
  return strcmp(id, "self") == 0 || strcmp(id, "x") == 0;
}

static int find_variable(void *context, const char *name, double *value) {
  (void)context;
  *value = 2;
  return strcmp(name, "k") == 0;
}

static void use_formula(const uint8_t *data, size_t size) {
  char *text = strndup(size ? (const char *)data : "", size);
  fesfm_cv *read = NULL;
  int used = 0;
  double value = 0;
  if (text && fesfm_cv_parse(2, (const char *[]){"expr", text}, &used, &read) == FESFM_OK &&
      fesfm_cv_link(read, &(fesfm_directory){find_compute, find_variable, read}) == FESFM_OK &&
      fesfm_cv_bind(read, atom) == FESFM_OK &&
      fesfm_cv_evaluate(read, NULL, 1, &value, NULL) == FESFM_OK && !isfinite(value))
    abort();
  fesfm_cv_free(read);
  free(text);
}

static void use_bytes(const uint8_t *data, size_t size) {
  for (int kind = 0; kind < KINDS && is("restart"); kind++) {
    fesfm_job *job = NULL;
    fesfm_job_resume(atom, kind == WITH_MANY ? many : cv, priors[kind], &options[kind], data,
                     (int64_t)size, &job);
    fesfm_job_free(job);
  }
  if (is("dynamics")) run_dynamics(data, (int64_t)size, 30, NULL);
  if (ftruncate(handle, 0) != 0 || pwrite(handle, data, size, 0) != (ssize_t)size) abort();
  if (is("model")) use_model();
  if (is("network")) use_cv("network");
  if (is("text")) use_text();
  if (is("structure")) use_structure();
  if (is("formula")) use_formula(data, size);
}

/* A right checksum is put in, so that the checks behind it are tried. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  safetensors file = {0};
  const int is_sealed = safetensors_adopt(data, size, &file) == FESFM_OK;
  if (is_sealed) safetensors_intact(&file);
  use_bytes(is_sealed ? file.bytes : data, size);
  safetensors_close(&file);
  return 0;
}
