#include "prior/prior.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"

extern const prior_kind prior_gaussian, prior_hessian, prior_temper;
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

fesfm_status prior_check(const fesfm_prior *prior, const fesfm_system *system,
                         const fesfm_job_options *options) {
  const prior_kind *kind = prior->kind;
  if (options->warmup && kind->traits->keeps_walkers)
    return FAIL(FESFM_BAD_INPUT,
                "A warmup needs a prior with direct draws, and prior %s has none. Leave it out",
                kind->name);
  if (system->cluster_count && !kind->traits->takes_constraints)
    return FAIL(FESFM_BAD_INPUT,
                "Prior %s knows nothing of constraints. Use prior temper, or give the bonds force "
                "constants",
                kind->name);
  return FESFM_OK;
}

fesfm_status prior_prepare(const fesfm_prior *prior, const target_system *target, logger report,
                           prepared_prior *out) {
  out->traits = prior->kind->traits;
  out->target_share = 1;
  /* Hot walkers need no symmetry in a periodic box. Along an open axis, what the search has missed
   * has no weight beside the endless rest. */
  for (int a = 0; a < 3; a++) {
    const int is_doubtful =
        target->pinned[a] && !target->symmetry.is_sure && target->system->box.periodic[a];
    out->pinned[a] = target->pinned[a] && !(is_doubtful && out->traits->keeps_walkers);
    if (is_doubtful && out->pinned[a])
      log_line(report,
               "a search of the box found nothing that depends on the centroid along %c, so this "
               "prior holds it still; prior temper would not",
               'x' + a);
  }
  return prior->kind->prepare(prior, target, report, out);
}

float *prior_list_atoms(const fesfm_system *system, prepared_prior *out) {
  int *atoms = NEW(&out->memory, int, system->atoms);
  float *centre = NEW(&out->memory, float, 3 * system->atoms);
  if (out->memory.failed) return NULL;
  out->layout.atoms = atoms;
  out->layout.centre = centre;
  for (int i = 0; i < system->atoms; i++)
    if (system->mobile[i]) atoms[out->layout.count++] = i;
  return centre;
}
