/* Prints samples from a model. Usage: draw MODEL COUNT */
#include <fesfm.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  fesfm_model *model = NULL;
  fesfm_sampler *sampler = NULL;
  if (argc != 3) {
    fputs("Usage: draw MODEL COUNT\n", stderr);
    return 2;
  }
  const int ready = fesfm_model_load_many(argv[1], &model) == FESFM_OK &&
                    fesfm_sampler_create(model, 1, FESFM_CORRECTED, 1, &sampler) == FESFM_OK;
  if (!ready) fprintf(stderr, "%s\n", fesfm_last_error());

  for (long i = 0, count = strtol(argv[2], NULL, 10); ready && i < count; i++) {
    double row[FESFM_MAX_COMPONENTS];
    fesfm_sampler_draw(sampler, i, 1, row);
    for (int a = 0; a < fesfm_model_cv_count(model); a++) printf("%.9g ", row[a]);
    putchar('\n');
  }
  fesfm_sampler_free(sampler);
  fesfm_model_free(model);
  return !ready;
}
