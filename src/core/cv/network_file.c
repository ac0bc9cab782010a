/* Perceptrons in files. The tensors are named as PyTorch names those of a Sequential. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/text_table.h"
#include "base/words.h"
#include "cv/network.h"

enum { MOST_UNITS = 4096, MOST_INPUTS = 30000 };

const char *const activation_names[ACTIVATION_COUNT] = {"tanh", "silu", "sigmoid", "softplus"};

fesfm_status perceptron_read_vector(const char *path, arena *memory, perceptron *out) {
  text_table table;
  static const text_form form = {
      0, "the coefficients of x, y and z, atom by atom", {"x", "y", "z"}};
  TRY(text_table_read(path, &form, memory, &table));
  *out = (perceptron){.layers = 1,
                      .sizes = {table.count, 1},
                      .weights = {table.numbers},
                      .biases = {NEW(memory, double, 1)}};
  return memory->failed ? OUT_OF_MEMORY() : FESFM_OK;
}

/* Lists the names that end in "weight", without that, in the order of the numbers in them. */
static fesfm_status list_layers(const safetensors *file, const char *prefix,
                                char stems[][sizeof((tensor *)0)->name], int *count) {
  const char *key = NULL;
  json_t *entry = NULL;
  json_object_foreach(file->header, key, entry) {
    const size_t length = strlen(key);
    if (strncmp(key, prefix, strlen(prefix)) != 0 || strcmp(key, "__metadata__") == 0 ||
        (length >= 4 && strcmp(key + length - 4, "bias") == 0))
      continue;
    if (length < 6 || length >= sizeof *stems || strcmp(key + length - 6, "weight") != 0)
      return FAIL(FESFM_BAD_INPUT, "tensor %.60s is no weight or bias of a linear layer", key);
    if (*count == CV_MAX_LAYERS)
      return FAIL(FESFM_BAD_INPUT, "it has more than %d layers", CV_MAX_LAYERS);
    char stem[sizeof *stems];
    snprintf(stem, sizeof stem, "%.*s", (int)length - 6, key);
    const size_t digits = strlen(prefix) + strcspn(stem + strlen(prefix), "0123456789");
    int k = (*count)++;
    for (; k > 0; k--) {
      if (strncmp(stems[k - 1], stem, digits) != 0 || !stem[digits])
        return FAIL(FESFM_BAD_INPUT, "the names %s and %s do not give the order of the layers",
                    stems[k - 1], stem);
      if (strtol(stems[k - 1] + digits, NULL, 10) < strtol(stem + digits, NULL, 10)) break;
      memcpy(stems[k], stems[k - 1], sizeof stem);
    }
    memcpy(stems[k], stem, sizeof stem);
  }
  return *count ? FESFM_OK : FAIL(FESFM_BAD_INPUT, "it has no layers");
}

static fesfm_status read_activation(const char *name, cv_activation *out) {
  for (*out = 0; name && *out < ACTIVATION_COUNT; ++*out)
    if (strcasecmp(name, activation_names[*out]) == 0) return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT,
              "its metadata has the unknown activation '%.30s'. The mean force needs a smooth one: "
              "tanh, silu, sigmoid or softplus",
              name ? name : "");
}

fesfm_status perceptron_take(const safetensors *file, const char *prefix, arena *memory,
                             perceptron *out) {
  char stems[CV_MAX_LAYERS][sizeof((tensor *)0)->name], name[96];
  *out = (perceptron){0};
  TRY(list_layers(file, prefix, stems, &out->layers));
  snprintf(name, sizeof name, "%sactivation", prefix);
  if (out->layers > 1) TRY(read_activation(safetensors_text(file, name), &out->activation));
  for (int l = 0; l < out->layers; l++) {
    tensor t;
    snprintf(name, sizeof name, "%.47sweight", stems[l]);
    TRY(safetensors_numbers(file, name, memory, &t));
    const int rows = out->sizes[l + 1] = t.shape[0],
              most = l == out->layers - 1 ? FESFM_MAX_COMPONENTS : MOST_UNITS;
    if (t.rank != 2 || rows > most ||
        (l > 0 ? t.shape[1] != out->sizes[l] : t.shape[1] > MOST_INPUTS))
      return FAIL(FESFM_BAD_INPUT,
                  "tensor %s has the wrong size: it must be outputs x inputs, with at most %d "
                  "outputs, and fit the layer before",
                  name, most);
    out->sizes[l] = t.shape[1];
    out->weights[l] = t.data;
    snprintf(name, sizeof name, "%.47sbias", stems[l]);
    t = (tensor){.rank = 1, .shape = {rows}, .data = NEW(memory, double, rows)};
    if (json_object_get(file->header, name)) TRY(safetensors_numbers(file, name, memory, &t));
    if (t.rank != 1 || t.shape[0] != rows)
      return FAIL(FESFM_BAD_INPUT, "tensor %s has the wrong size: it must have %d numbers", name,
                  rows);
    out->biases[l] = t.data;
  }
  return memory->failed ? OUT_OF_MEMORY() : FESFM_OK;
}

fesfm_status perceptron_read(const char *path, arena *memory, perceptron *out) {
  __attribute__((cleanup(safetensors_close))) safetensors file = {0};
  fesfm_status status = safetensors_open(path, "network file", &file);
  if (status == FESFM_OK) status = perceptron_take(&file, "", memory, out);
  if (status != FESFM_BAD_INPUT) return status;
  return FAIL(status, "Cannot use the network %s: %s. See the layout on the page of compute cv",
              path, fesfm_last_error());
}

int perceptron_list(const perceptron *p, const char *prefix, json_t *metadata, tensor *tensors) {
  char key[64] = "";
  words_append(key, sizeof key, "%sactivation", prefix);
  json_object_set_new(metadata, key, json_string(activation_names[p->activation]));
  for (int l = 0; l < p->layers; l++)
    layer_tensors(prefix, l, TENSOR_F64, p->sizes + l, p->weights[l], p->biases[l],
                  tensors + 2 * l);
  return 2 * p->layers;
}
