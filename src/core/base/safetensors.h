/* The safetensors format: the length of a JSON header as 8 little-endian bytes, the header, and the
 * tensors without gaps. */
#ifndef FESFM_BASE_SAFETENSORS_H
#define FESFM_BASE_SAFETENSORS_H

#include <jansson.h>

#include "base/arena.h"
#include "fesfm.h"

typedef enum tensor_type { TENSOR_F64, TENSOR_F32, TENSOR_U8, TENSOR_TYPES } tensor_type;

enum { TENSOR_MAX_RANK = 4 };

typedef struct tensor {
  char name[48];
  tensor_type type;
  int rank, shape[TENSOR_MAX_RANK];
  void *data;
} tensor;

size_t tensor_bytes(const tensor *t);
/* The two tensors of a layer from sizes[0] to sizes[1] units, named as in PyTorch's Sequential, in
 * which the activations take the odd numbers. */
void layer_tensors(const char *prefix, int layer, tensor_type type, const int *sizes, void *weights,
                   void *biases, tensor *out);

/* Adds "checksum" to the metadata, which are strings: the FNV-1a hash of the whole file, taken with
 * zeros in place of its own 16 digits. */
fesfm_status safetensors_write(const char *path, json_t *metadata, const tensor *tensors,
                               int count);

typedef struct safetensors {
  arena memory;
  unsigned char *bytes, *data;
  size_t size;
  json_t *header;
} safetensors;

/* Fails with FESFM_BAD_INPUT and a bare cause if the content is at fault. `file` starts as zeros;
 * close it after a failure too. */
fesfm_status safetensors_open(const char *path, const char *what, safetensors *file);
/* Likewise from a copy of some bytes. */
fesfm_status safetensors_adopt(const void *bytes, size_t size, safetensors *file);
/* Makes the bytes that safetensors_write would write. */
fesfm_status safetensors_build(json_t *metadata, const tensor *tensors, int count,
                               safetensors *file);
void safetensors_close(safetensors *file);
int safetensors_intact(safetensors *file);
/* A string of the metadata, or NULL. */
const char *safetensors_text(const safetensors *file, const char *key);
/* Fills in the tensor of this name. Its data lie in the file, unaligned. */
fesfm_status safetensors_find(const safetensors *file, const char *name, tensor *out);
/* Likewise for one of F32 or F64, whose numbers are made in `memory`, as finite doubles. */
fesfm_status safetensors_numbers(const safetensors *file, const char *name, arena *memory,
                                 tensor *out);
/* Copies a tensor of the same name, type and shape to wanted->data. Its numbers must be finite. */
fesfm_status safetensors_copy(const safetensors *file, const tensor *wanted);

#endif
