#include "base/safetensors.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/input.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "numbers are copied to and from files as they are");

static const char *const type_names[] = {"F64", "F32", "U8"};
static const size_t type_sizes[] = {8, 4, 1};
static const char checksum_key[] = "\"checksum\":\"";
enum { DIGITS = 16 };

size_t tensor_bytes(const tensor *t) {
  size_t size = type_sizes[t->type];
  for (int k = 0; k < t->rank; k++) size *= (size_t)t->shape[k];
  return size;
}

void layer_tensors(const char *prefix, int layer, tensor_type type, const int *sizes, void *weights,
                   void *biases, tensor *out) {
  out[0] = (tensor){"", type, 2, {sizes[1], sizes[0]}, weights};
  out[1] = (tensor){"", type, 1, {sizes[1]}, biases};
  snprintf(out[0].name, sizeof out->name, "%s%d.weight", prefix, 2 * layer);
  snprintf(out[1].name, sizeof out->name, "%s%d.bias", prefix, 2 * layer);
}

/* Writes the right digits into the file's header. Returns 1 if they were there already. */
static int seal(const safetensors *file) {
  char *digits = strstr((char *)file->bytes + 8, checksum_key), old[DIGITS], now[DIGITS + 1];
  if (!digits || digits + strlen(checksum_key) + DIGITS > (char *)file->data) return 0;
  digits += strlen(checksum_key);
  memcpy(old, digits, DIGITS);
  memset(digits, '0', DIGITS);
  snprintf(now, sizeof now, "%016" PRIx64, hash_more(HASH_START, file->bytes, file->size));
  memcpy(digits, now, DIGITS);
  return memcmp(old, now, DIGITS) == 0;
}

int safetensors_intact(safetensors *file) { return seal(file); }

fesfm_status safetensors_build(json_t *metadata, const tensor *tensors, int count,
                               safetensors *file) {
  file->header = json_pack("{sO}", "__metadata__", metadata);
  int failed = json_object_set_new(metadata, "checksum", json_string("0000000000000000"));
  size_t offset = 0;
  /* Widest first, so that each is aligned. */
  for (tensor_type type = 0; type < TENSOR_TYPES; type++)
    for (const tensor *t = tensors; t < tensors + count; t++) {
      if (t->type != type) continue;
      json_t *shape = json_array();
      for (int k = 0; k < t->rank; k++)
        failed |= json_array_append_new(shape, json_integer(t->shape[k]));
      failed |= json_object_set_new(
          file->header, t->name,
          json_pack("{sssos[II]}", "dtype", type_names[type], "shape", shape, "data_offsets",
                    (json_int_t)offset, (json_int_t)offset + (json_int_t)tensor_bytes(t)));
      offset += tensor_bytes(t);
    }
  const uint64_t length = (json_dumpb(file->header, NULL, 0, JSON_COMPACT) + 7) / 8 * 8;
  file->size = 8 + length + offset;
  file->bytes = NEW(&file->memory, unsigned char, file->size + 1);
  if (failed || length == 0 || !file->bytes) return OUT_OF_MEMORY();
  memcpy(file->bytes, &length, 8);
  json_dumpb(file->header, memset(file->bytes + 8, ' ', length), length, JSON_COMPACT);
  file->data = file->bytes + 8 + length;
  for (const tensor *t = tensors; t < tensors + count; t++) {
    tensor place;
    TRY(safetensors_find(file, t->name, &place));
    memcpy(place.data, t->data, tensor_bytes(t));
  }
  seal(file);
  return FESFM_OK;
}

fesfm_status safetensors_write(const char *path, json_t *metadata, const tensor *tensors,
                               int count) {
  __attribute__((cleanup(safetensors_close))) safetensors file = {0};
  TRY(safetensors_build(metadata, tensors, count, &file));
  return fesfm_file_write(path, file.bytes, (int64_t)file.size);
}

static fesfm_status parse(safetensors *file) {
  uint64_t length = 0;
  if (file->size >= 8) memcpy(&length, file->bytes, 8);
  if (file->size < 10 || length > file->size - 8 || length > 1 << 20)
    return FAIL(FESFM_BAD_INPUT, "it is cut short, or is no safetensors file");
  file->data = file->bytes + 8 + length;
  file->header = json_loadb((const char *)file->bytes + 8, length, JSON_REJECT_DUPLICATES, NULL);
  return json_is_object(file->header) ? FESFM_OK
                                      : FAIL(FESFM_BAD_INPUT, "its header is not a JSON object");
}

fesfm_status safetensors_open(const char *path, const char *what, safetensors *file) {
  TRY(input_read(path, what, (size_t)256 << 20, &file->memory, &file->bytes, &file->size));
  return parse(file);
}

fesfm_status safetensors_adopt(const void *bytes, size_t size, safetensors *file) {
  file->size = size;
  file->bytes = NEW(&file->memory, unsigned char, size + 1);
  if (!file->bytes) return OUT_OF_MEMORY();
  if (size) memcpy(file->bytes, bytes, size);
  return parse(file);
}

void safetensors_close(safetensors *file) {
  json_decref(file->header);
  arena_free(&file->memory);
}

const char *safetensors_text(const safetensors *file, const char *key) {
  return json_string_value(json_object_get(json_object_get(file->header, "__metadata__"), key));
}

fesfm_status safetensors_find(const safetensors *file, const char *name, tensor *out) {
  json_t *entry = json_object_get(file->header, name), *shape = NULL;
  const char *type = NULL;
  json_int_t begin = 0, end = 0;
  if (!entry) return FAIL(FESFM_BAD_INPUT, "tensor %s is missing", name);
  if (json_unpack(entry, "{sssos[II!]}", "dtype", &type, "shape", &shape, "data_offsets", &begin,
                  &end) != 0 ||
      !json_is_array(shape) || json_array_size(shape) > TENSOR_MAX_RANK)
    return FAIL(FESFM_BAD_INPUT, "the entry of tensor %s is malformed", name);
  *out = (tensor){.rank = (int)json_array_size(shape)};
  snprintf(out->name, sizeof out->name, "%s", name);
  while (out->type < TENSOR_TYPES && strcmp(type, type_names[out->type]) != 0) out->type++;
  if (out->type == TENSOR_TYPES)
    return FAIL(FESFM_BAD_INPUT, "tensor %s has the type %.16s, which is not supported", name,
                type);
  double size = (double)type_sizes[out->type];
  for (int k = 0; k < out->rank; k++) {
    const json_int_t extent = json_integer_value(json_array_get(shape, (size_t)k));
    size *= extent > 0 ? (double)extent : NAN;
    out->shape[k] = (int)extent;
  }
  if (begin < 0 || end < begin || end > file->bytes + file->size - file->data ||
      size != (double)(end - begin))
    return FAIL(FESFM_BAD_INPUT, "the data of tensor %s are cut short or do not fit its shape",
                name);
  out->data = file->data + begin;
  return FESFM_OK;
}

fesfm_status safetensors_copy(const safetensors *file, const tensor *wanted) {
  tensor found;
  TRY(safetensors_find(file, wanted->name, &found));
  if (found.type != wanted->type || found.rank != wanted->rank ||
      memcmp(found.shape, wanted->shape, sizeof found.shape) != 0)
    return FAIL(FESFM_BAD_INPUT, "tensor %s has the wrong type or shape", wanted->name);
  memcpy(wanted->data, found.data, tensor_bytes(wanted));
  for (size_t i = 0;
       wanted->type != TENSOR_U8 && i < tensor_bytes(wanted) / type_sizes[wanted->type]; i++)
    if (!isfinite(wanted->type == TENSOR_F64 ? ((double *)wanted->data)[i]
                                             : ((float *)wanted->data)[i]))
      return FAIL(FESFM_BAD_INPUT, "tensor %s holds a number that is not finite", wanted->name);
  return FESFM_OK;
}

fesfm_status safetensors_numbers(const safetensors *file, const char *name, arena *memory,
                                 tensor *out) {
  TRY(safetensors_find(file, name, out));
  if (out->type == TENSOR_U8)
    return FAIL(FESFM_BAD_INPUT, "tensor %s is neither F32 nor F64", name);
  const size_t count = tensor_bytes(out) / type_sizes[out->type];
  double *values = NEW(memory, double, count);
  out->data = out->type == TENSOR_F64 ? (void *)values : NEW(memory, float, count);
  if (memory->failed) return OUT_OF_MEMORY();
  TRY(safetensors_copy(file, out));
  for (size_t i = 0; i < count && out->type == TENSOR_F32; i++) values[i] = ((float *)out->data)[i];
  out->type = TENSOR_F64;
  out->data = values;
  return FESFM_OK;
}
