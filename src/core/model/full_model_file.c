/* A full-space model is made from plain arrays, which a job fills and a model file holds. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "model/full_model.h"

/* Where each setting starts. */
enum {
  DIMENSION = 0,
  PERIODIC = 1,
  LOW = 4,
  LENGTH = 7,
  TILT = 10,
  ORIGIN = 13,
  UNIT = 16,
  PINNED = 17,
  SIGMA = 20,
  MIRROR = 21,
  ALIGN = 22,
  PIVOT = 23,
  AXIS = 26,
  MODES = 29,
  BY_DISTANCES = 30,
  SIZE = 31,
  OUTPUTS = 32
};
/* A row of `atoms` has the ID, 1 if mobile, and the centre. */
enum { ATOM_COLUMNS = 5 };
/* Its kind, its sites, an axis, and its options with their names. */
enum { MOST_CV_WORDS = 2 + CV_MAX_SITES + 2 * CV_MAX_OPTIONS };

/* Makes all but the numbers of the modes and the drift, from the arrays and w->cv. */
static fesfm_status build(full_model *w, int atoms) {
  SCRATCH(scratch);
  const double *v = w->settings;
  int64_t *ids = NEW(&scratch, int64_t, atoms);
  int *mobile = NEW(&scratch, int, atoms);
  prior_parameters *parameters = &w->parameters;
  *parameters = (prior_parameters){.centre = NEW(&w->memory, double, 3 * atoms),
                                   .modes = (int)v[MODES],
                                   .sigma = v[SIGMA],
                                   .mirror = v[MIRROR] != 0,
                                   .align = (alignment)v[ALIGN],
                                   .vectors = NEW(&w->memory, double, 3 * atoms * (int)v[MODES])};
  if (scratch.failed || w->memory.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < atoms; i++) {
    ids[i] = (int64_t)fmin(fabs(w->atoms[ATOM_COLUMNS * i]), 1e18);
    mobile[i] = w->atoms[ATOM_COLUMNS * i + 1] != 0;
    memcpy(parameters->centre + 3 * i, w->atoms + ATOM_COLUMNS * i + 2, 3 * sizeof(double));
  }
  TRY(fesfm_system_create(atoms, ids, mobile, 0, NULL, &w->system));
  fesfm_box box = {
      .dimension = v[DIMENSION] == 2 ? 2 : 3, .xy = v[TILT], .xz = v[TILT + 1], .yz = v[TILT + 2]};
  for (int a = 0; a < 3; a++) {
    box.periodic[a] = v[PERIODIC + a] != 0;
    box.low[a] = v[LOW + a];
    box.length[a] = v[LENGTH + a];
    w->system->origin[a] = v[ORIGIN + a];
    parameters->pinned[a] = v[PINNED + a] != 0;
    parameters->pivot[a] = v[PIVOT + a];
    parameters->axis[a] = v[AXIS + a];
  }
  w->system->unit = v[UNIT];
  fesfm_system_place(w->system, &box, parameters->centre);
  TRY(fesfm_cv_bind(w->cv, w->system));
  w->drift = drift_make(w->cv, v[BY_DISTANCES] != 0, parameters->pinned, &w->memory);
  w->drift.size = v[SIZE];
  return w->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

fesfm_status full_model_make(const fesfm_cv *cv, const prior_parameters *parameters, const drift *d,
                             full_model *w) {
  const fesfm_system *system = cv->system;
  const fesfm_box *box = &system->box;
  double *v = w->settings;
  TRY(cv_copy(cv, &w->cv));
  w->atoms = NEW(&w->memory, double, ATOM_COLUMNS * system->atoms);
  w->group = NEW(&w->memory, double, w->cv->group_count);
  if (w->memory.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < w->cv->group_count; i++) w->group[i] = (double)w->cv->group[i];
  for (int i = 0; i < system->atoms; i++) {
    const double *x = parameters->centre + 3 * i,
                 row[ATOM_COLUMNS] = {(double)system->ids[i], system->mobile[i], x[0], x[1], x[2]};
    memcpy(w->atoms + ATOM_COLUMNS * i, row, sizeof row);
  }
  const double singles[FULL_MODEL_SETTINGS] = {[DIMENSION] = box->dimension,
                                               [TILT] = box->xy,
                                               box->xz,
                                               box->yz,
                                               [UNIT] = system->unit,
                                               [SIGMA] = parameters->sigma,
                                               [MIRROR] = parameters->mirror,
                                               [ALIGN] = parameters->align,
                                               [MODES] = parameters->modes,
                                               [BY_DISTANCES] = d->features.by_distances,
                                               [SIZE] = d->size};
  memcpy(v, singles, sizeof singles);
  for (int a = 0; a < 3; a++) {
    v[PERIODIC + a] = box->periodic[a];
    v[LOW + a] = box->low[a];
    v[LENGTH + a] = box->length[a];
    v[ORIGIN + a] = system->origin[a];
    v[PINNED + a] = d->pinned[a];
    v[PIVOT + a] = parameters->pivot[a];
    v[AXIS + a] = parameters->axis[a];
    v[OUTPUTS + a] = w->cv->requests[a].variant;
  }
  TRY(build(w, system->atoms));
  if (parameters->modes)
    memcpy(w->parameters.vectors, parameters->vectors,
           sizeof(double) * 3 * system->atoms * parameters->modes);
  drift_assign(&w->drift, d);
  return FESFM_OK;
}

/* What build() leaves as zeros. */
static int list_numbers(const full_model *w, tensor *tensors) {
  const feature_layout *f = &w->drift.features;
  tensor *next = tensors;
  *next++ = (tensor){"whole.feature_centres", TENSOR_F64, 1, {f->count}, f->centre};
  *next++ = (tensor){"whole.feature_scales", TENSOR_F64, 1, {f->count}, f->scale};
  if (w->parameters.modes)
    *next++ = (tensor){"whole.modes",
                       TENSOR_F64,
                       2,
                       {w->parameters.modes, 3 * w->system->atoms},
                       w->parameters.vectors};
  return (int)(next - tensors) + mlp_list(&w->drift.network, "whole.drift.", next);
}

static const char *const cv_prefixes[FESFM_MAX_CVS] = {"whole.cv1.", "whole.cv2.", "whole.cv3."};

int full_model_list(const full_model *w, json_t *metadata, tensor *tensors) {
  tensor *next = tensors + list_numbers(w, tensors);
  *next++ = (tensor){"whole.settings", TENSOR_F64, 1, {FULL_MODEL_SETTINGS}, (double *)w->settings};
  *next++ = (tensor){"whole.atoms", TENSOR_F64, 2, {w->system->atoms, ATOM_COLUMNS}, w->atoms};
  if (w->cv->group)
    *next++ = (tensor){"whole.group", TENSOR_F64, 1, {w->cv->group_count}, w->group};
  for (int a = 0; a < FESFM_MAX_CVS; a++)
    if (w->cv->requests[a].net.layers)
      next += perceptron_list(&w->cv->requests[a].net, cv_prefixes[a], metadata, next);
  return (int)(next - tensors);
}

/* The name of a transform is the words of its CV. */
static fesfm_status take_request(const safetensors *file, const cv_transform *c, int a,
                                 full_model *w) {
  char name[sizeof c->name], *rest = NULL;
  const char *words[MOST_CV_WORDS] = {""};
  int count = 0;
  memcpy(name, c->name, sizeof name);
  for (char *word = strtok_r(name, " ", &rest); word && count < MOST_CV_WORDS;
       word = strtok_r(NULL, " ", &rest))
    words[count++] = word;
  const cv_kind *kind = cv_kind_find(words[0]);
  cv_request *request = &w->cv->requests[a];
  if (!kind || (kind->operands != OF_SITES && !kind->read))
    return FAIL(FESFM_BAD_INPUT, "the CV '%s' is unknown", c->name);
  if (!kind->read)
    return cv_parse_request(kind, (cv_words){count - 1, 0, words + 1, &w->cv->own}, request);

  tensor group;
  *request = (cv_request){.kind = kind, .variant = (int)w->settings[OUTPUTS + a]};
  TRY(perceptron_take(file, cv_prefixes[a], &w->cv->own, &request->net));
  TRY(safetensors_numbers(file, "whole.group", &w->memory, &group));
  if (group.rank != 1 || request->variant >= request->net.sizes[request->net.layers])
    return FAIL(FESFM_BAD_INPUT, "the CV '%s' is malformed", c->name);
  w->group = group.data;
  w->cv->group = NEW(&w->cv->own, int64_t, w->cv->group_count = group.shape[0]);
  if (!w->cv->group) return OUT_OF_MEMORY();
  for (int i = 0; i < group.shape[0]; i++) w->cv->group[i] = (int64_t)fmin(fabs(w->group[i]), 1e18);
  return FESFM_OK;
}

fesfm_status full_model_take(const safetensors *file, const cv_transform *transforms, int dims,
                             full_model *w) {
  if (!json_object_get(file->header, "whole.settings")) return FESFM_OK;
  tensor tensors[FULL_MODEL_MAX_TENSORS], atoms = {0};
  const double *v = w->settings;
  TRY(safetensors_copy(
      file, &(tensor){"whole.settings", TENSOR_F64, 1, {FULL_MODEL_SETTINGS}, w->settings}));
  TRY(safetensors_numbers(file, "whole.atoms", &w->memory, &atoms));
  const double n = atoms.shape[0];
  int sound = atoms.rank == 2 && atoms.shape[1] == ATOM_COLUMNS &&
              n <= (v[BY_DISTANCES] != 0 ? 100 : 1e4) && v[MODES] >= 0 &&
              24 * n * v[MODES] <= (double)file->size && v[ALIGN] >= 0 && v[ALIGN] <= ALIGN_FULL;
  for (int a = 0; a < 3; a++)
    sound &= v[LENGTH + a] > 0 && v[OUTPUTS + a] >= 0 && v[OUTPUTS + a] < 3;
  if (!sound) return FAIL(FESFM_BAD_INPUT, "the settings of its drift are out of range");
  w->atoms = atoms.data;
  TRY(cv_copy(&(fesfm_cv){.dims = dims}, &w->cv));
  for (int a = 0; a < dims; a++) TRY(take_request(file, &transforms[a], a, w));
  TRY(build(w, atoms.shape[0]));
  for (int k = 0, count = list_numbers(w, tensors); k < count; k++)
    TRY(safetensors_copy(file, &tensors[k]));
  return FESFM_OK;
}
