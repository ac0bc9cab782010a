/* Named numbers, to or from safetensors, so that one function can both save and load a thing.
 * Single values are entries of the metadata. After a failure, all calls do nothing. */
#ifndef FESFM_BASE_ARCHIVE_H
#define FESFM_BASE_ARCHIVE_H

#include "base/safetensors.h"

typedef struct archive {
  int loading;
  fesfm_status status;
  char prefix[8]; /* stands before every name */
  safetensors file;
  /* For saving: */
  json_t *metadata;
  tensor *tensors;
  int count;
} archive;

/* `a` starts as zeros. Close it after a failure too. */
fesfm_status archive_start_saving(archive *a, const char *format, const char *version);
/* The arrays must have lasted until now. Leaves the bytes in a->file. */
fesfm_status archive_finish_saving(archive *a);
void archive_close(archive *a);

/* Whether an entry or a tensor is to be saved or loaded. Files of earlier releases lack new ones.
 */
int archive_has(const archive *a, const char *name);

/* A value that is loaded must lie within the bounds. */
void archive_real(archive *a, const char *name, double *value, double low, double high);
void archive_int(archive *a, const char *name, int *value, int low, int high);
void archive_count(archive *a, const char *name, int64_t *value);
void archive_text(archive *a, const char *name, char *text, size_t size);

/* A tensor's name, from a pattern with at most one number. */
typedef struct archive_name {
  const char *pattern;
  int number;
} archive_name;
#define NAMED(text) ((archive_name){text, 0})
#define NUMBERED(text, number) ((archive_name){text, number})

/* Numbers that are loaded must be finite. */
void archive_array(archive *a, archive_name name, tensor_type type, void *values, size_t count);
/* shape[0] x shape[1] x shape[2] items of shape[3] numbers, which need not be finite. When it
 * loads, the middle two extents may differ from those that were saved, and it repeats or leaves
 * out. */
void archive_items(archive *a, archive_name name, tensor_type type, void *values, const int *shape);
/* Likewise for items of doubles, of which only those count that are marked in `is_saved`. The copy
 * is made in `memory`. */
void archive_trimmed(archive *a, archive_name name, void *values, const int *shape,
                     const char *is_saved, arena *memory);
/* Fails unless there is a tensor with this first extent, before room is made for it. */
void archive_expect(archive *a, archive_name name, int rows);

#endif
