#include "prior/prior.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"

static const prior_kind *const kinds[] = {&prior_gaussian, &prior_hessian, &prior_temper, NULL};

fesfm_status fesfm_prior_parse(int count, const char *const *words, double temperature, int *used,
                               fesfm_prior **prior) {
  char names[128] = "";
  for (const prior_kind *const *kind = kinds; *kind; kind++) {
    words_append(names, sizeof names, "%s%s", kind == kinds ? "" : ", ", (*kind)->name);
    if (count < 1 || strcmp(words[0], (*kind)->name) != 0) continue;
    fesfm_prior *parsed = calloc(1, sizeof *parsed);
    if (!parsed) return OUT_OF_MEMORY();
    parsed->kind = *kind;
    const fesfm_status status = (*kind)->parse(count - 1, words + 1, temperature, used, parsed);
    if (status != FESFM_OK) {
      fesfm_prior_free(parsed);
      return status;
    }
    ++*used;
    *prior = parsed;
    return FESFM_OK;
  }
  if (count < 1) return FAIL(FESFM_BAD_INPUT, "The prior is missing. Give one of %s", names);
  return FAIL(FESFM_BAD_INPUT, "Unknown prior '%s'. Use one of %s", words[0], names);
}

void fesfm_prior_free(fesfm_prior *prior) {
  if (prior) arena_free(&prior->memory);
  free(prior);
}

float *prior_list_atoms(problem *p) {
  prior_layout *layout = &p->plan.prior;
  int *atoms = NEW(&p->memory, int, p->plan.atoms);
  float *centre = NEW(&p->memory, float, 3 * p->plan.atoms);
  if (p->memory.failed) return NULL;
  layout->atoms = atoms;
  layout->centre = centre;
  for (int i = 0; i < p->plan.atoms; i++)
    if (p->system->mobile[i]) atoms[layout->count++] = i;
  return centre;
}
