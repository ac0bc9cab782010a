/* Samples as text or in NumPy's format, streamed in blocks. */
#include <string.h>

#include "base/error.h"
#include "base/output.h"
#include "model/sampler.h"

enum { BLOCK = 16384 };

typedef struct content {
  const fesfm_sampler *sampler;
  int64_t count;
  int binary;
} content;

/* Version 1.0: a magic string, the length of the header, and a Python dictionary that is padded so
 * that the data are aligned. */
static void write_npy_header(FILE *file, int64_t count, int dims) {
  char text[128 - 10];
  const int length =
      snprintf(text, sizeof text, "{'descr': '<f8', 'fortran_order': False, 'shape': (%lld, %d), }",
               (long long)count, dims);
  memset(text + length, ' ', sizeof text - (size_t)length);
  text[sizeof text - 1] = '\n';
  fwrite((unsigned char[]){0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, sizeof text, 0}, 1, 10, file);
  fwrite(text, 1, sizeof text, file);
}

static fesfm_status write_samples(FILE *file, const void *data) {
  SCRATCH(scratch);
  const content *c = data;
  const int dims = fesfm_model_cv_count(c->sampler->model);
  double *rows = NEW(&scratch, double, (BLOCK * dims));
  if (!rows) return OUT_OF_MEMORY();
  if (c->binary) write_npy_header(file, c->count, dims);
  else {
    fprintf(file, "# FESFM samples: %lld draws from %s, seed %u\n", (long long)c->count,
            (const char *[]){"the bare flow", "exp(-F/kT)",
                             "the full flow (NETS-P)"}[c->sampler->method],
            c->sampler->seed);
    model_write_header(c->sampler->model, c->sampler->time, file);
    for (int a = 0; a < dims; a++)
      model_write_column(model_transform(c->sampler->model, a), a, file);
  }
  for (int64_t first = 0; first < c->count && !ferror(file); first += BLOCK) {
    const int count = c->count - first < BLOCK ? (int)(c->count - first) : BLOCK;
    fesfm_sampler_draw(c->sampler, first, count, rows);
    if (c->binary) fwrite(rows, sizeof *rows, (size_t)count * (size_t)dims, file);
    for (int i = 0; i < count * dims && !c->binary; i++)
      fprintf(file, (i + 1) % dims ? "%.9g " : "%.9g\n", rows[i]);
  }
  return FESFM_OK;
}

fesfm_status fesfm_sampler_write(const fesfm_sampler *sampler, int64_t count, const char *path) {
  if (count < 0 || count > (int64_t)1e12)
    return FAIL(FESFM_BAD_INPUT, "The number of samples is %lld. Give 0 to 1e12", (long long)count);
  const char *ending = strrchr(path, '.');
  const content c = {sampler, count, ending && strcmp(ending, ".npy") == 0};
  return output_write(path, write_samples, &c);
}
