#include "base/archive.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"

enum { MOST_TENSORS = 4096 };

fesfm_status archive_start_saving(archive *a, const char *format, const char *version) {
  a->metadata = json_pack("{ssss}", "format", format, "format_version", version);
  a->tensors = NEW(&a->file.memory, tensor, MOST_TENSORS);
  return a->metadata && a->tensors ? FESFM_OK : OUT_OF_MEMORY();
}

fesfm_status archive_finish_saving(archive *a) {
  TRY(a->status);
  return safetensors_build(a->metadata, a->tensors, a->count, &a->file);
}

void archive_close(archive *a) {
  json_decref(a->metadata);
  safetensors_close(&a->file);
}

int archive_has(const archive *a, const char *name) {
  tensor found;
  return !a->loading || safetensors_text(&a->file, name) ||
         safetensors_find(&a->file, name, &found) == FESFM_OK;
}

static void reject(archive *a, const char *name) {
  a->status = FAIL(FESFM_BAD_INPUT, "its entry '%s' is missing or out of range", name);
}

void archive_text(archive *a, const char *bare_name, char *text, size_t size) {
  char name[64] = "";
  words_append(name, sizeof name, "%s%s", a->prefix, bare_name);
  if (a->status != FESFM_OK) return;
  if (!a->loading) {
    if (json_object_set_new(a->metadata, name, json_string(text))) a->status = OUT_OF_MEMORY();
    return;
  }
  const char *found = safetensors_text(&a->file, name);
  if (!found || strlen(found) >= size) reject(a, name);
  else words_make_printable(memcpy(text, found, strlen(found) + 1));
}

void archive_real(archive *a, const char *name, double *value, double low, double high) {
  char text[32], *end = NULL;
  snprintf(text, sizeof text, "%.17g", *value);
  archive_text(a, name, text, sizeof text);
  if (a->status != FESFM_OK || !a->loading) return;
  const double found = strtod(text, &end);
  if (end == text || *end || !(found >= low && found <= high)) reject(a, name);
  else *value = found;
}

void archive_int(archive *a, const char *name, int *value, int low, int high) {
  double wide = *value;
  archive_real(a, name, &wide, low, high);
  *value = (int)wide;
}

void archive_count(archive *a, const char *name, int64_t *value) {
  double wide = (double)*value;
  archive_real(a, name, &wide, 0, 1e15);
  *value = (int64_t)wide;
}

static tensor make_tensor(const archive *a, archive_name name, tensor_type type, void *values) {
  tensor t = {.type = type, .rank = 1, .data = values};
  const int length = snprintf(t.name, sizeof t.name, "%s", a->prefix);
  snprintf(t.name + length, sizeof t.name - (size_t)length, name.pattern, name.number);
  return t;
}

static void append(archive *a, tensor t) {
  if (a->count == MOST_TENSORS) a->status = OUT_OF_MEMORY();
  else a->tensors[a->count++] = t;
}

void archive_array(archive *a, archive_name name, tensor_type type, void *values, size_t count) {
  if (a->status != FESFM_OK || count == 0) return;
  tensor t = make_tensor(a, name, type, values);
  t.shape[0] = (int)count;
  if (a->loading) a->status = safetensors_copy(&a->file, &t);
  else append(a, t);
}

void archive_items(archive *a, archive_name name, tensor_type type, void *values,
                   const int *shape) {
  if (a->status != FESFM_OK) return;
  tensor t = make_tensor(a, name, type, values), found;
  t.rank = 4;
  memcpy(t.shape, shape, sizeof t.shape);
  if (!a->loading) {
    append(a, t);
    return;
  }
  if (safetensors_find(&a->file, t.name, &found) != FESFM_OK || found.type != type ||
      found.rank != 4 || found.shape[0] != shape[0] || found.shape[3] != shape[3]) {
    reject(a, t.name);
    return;
  }
  const size_t size = tensor_bytes(&t) / shape[0] / shape[1] / shape[2];
  char *next = values;
  for (size_t i = 0; i < (size_t)shape[0]; i++)
    for (int j = 0; j < shape[1]; j++)
      for (int k = 0; k < shape[2]; k++, next += size)
        memcpy(next,
               (char *)found.data + ((i * found.shape[1] + j % found.shape[1]) * found.shape[2] +
                                     k % found.shape[2]) *
                                        size,
               size);
}

void archive_trimmed(archive *a, archive_name name, void *values, const int *shape,
                     const char *is_saved, arena *memory) {
  const int size = shape[0] * shape[1] * shape[2] * shape[3];
  double *all = values, *saved = NEW(memory, double, size);
  int width = 0;
  if (!saved) {
    a->status = OUT_OF_MEMORY();
    return;
  }
  for (int k = 0; k < shape[3]; k++) width += is_saved[k];
  for (int e = 0, n = 0; e < size; e++)
    if (is_saved[e % shape[3]]) saved[n++] = all[e];
  archive_items(a, name, TENSOR_F64, saved, (int[]){shape[0], shape[1], shape[2], width});
  for (int e = 0, n = 0; e < size; e++)
    if (is_saved[e % shape[3]]) all[e] = saved[n++];
}

void archive_expect(archive *a, archive_name name, int rows) {
  if (a->status != FESFM_OK || !a->loading) return;
  tensor t = make_tensor(a, name, TENSOR_U8, NULL), found;
  if (safetensors_find(&a->file, t.name, &found) != FESFM_OK || found.shape[0] != rows)
    reject(a, t.name);
}
