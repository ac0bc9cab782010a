/* A CV map as a whole: its copies, and what tells it from another. */
#include "cv/cv.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/hash.h"

fesfm_status cv_copy(const fesfm_cv *cv, fesfm_cv **copy) {
  fesfm_cv *made = calloc(1, sizeof *made);
  if (!made) return OUT_OF_MEMORY();
  made->dims = cv->dims;
  for (int i = 0; i < cv->dims; i++) {
    made->requests[i] = cv->requests[i];
    made->requests[i].net = perceptron_copy(&cv->requests[i].net, &made->own);
    const cv_component *c = &cv->layout.components[i];
    if (!c->network || made->group) continue;
    made->group = NEW(&made->own, int64_t, made->group_count = c->count);
    for (int k = 0; k < c->count && made->group; k++)
      made->group[k] = cv->system->ids[cv->atoms[c->first + k]];
  }
  if (made->own.failed) {
    fesfm_cv_free(made);
    return OUT_OF_MEMORY();
  }
  *copy = made;
  return FESFM_OK;
}

uint64_t cv_hash(const fesfm_cv *cv, const fesfm_system *system) {
  uint64_t hash = HASH_START;
  for (const cv_request *r = cv->requests; r < cv->requests + cv->dims; r++) {
    hash = perceptron_hash(hash_more(hash, r->name, strlen(r->name)), &r->net);
    for (int k = 0; k < r->kind->sites; k++) {
      const atom_group *group = system_group(system, r->sites[k].group);
      for (int i = 0; group && i < group->count; i++)
        hash = hash_more(hash_more(hash, &group->atoms[i], sizeof(int)),
                         &system->masses[group->atoms[i]], sizeof(double));
    }
  }
  return hash;
}

int cv_is_plain(const fesfm_cv *cv) {
  int plain = 1;
  for (int i = 0; i < cv->dims; i++) {
    const cv_component *c = &cv->layout.components[i];
    plain &= (c->network || c->sites == c->count) && !cv->transforms[i].confined;
    for (int k = 0; k < c->sites; k++) plain &= cv->requests[i].sites[k].id > 0;
  }
  return plain;
}

int fesfm_cv_count(const fesfm_cv *cv) { return cv->dims; }

const char *fesfm_cv_warnings(const fesfm_cv *cv) { return cv->warnings; }

int fesfm_cv_uses_group(const fesfm_cv *cv, const char *name) {
  int uses = 0;
  for (const cv_request *r = cv->requests; r < cv->requests + cv->dims; r++)
    for (int k = 0; k < r->kind->sites; k++)
      uses |= !r->sites[k].id && strcmp(r->sites[k].group, name) == 0;
  return uses;
}

void fesfm_cv_free(fesfm_cv *cv) {
  if (!cv) return;
  arena_free(&cv->memory);
  arena_free(&cv->own);
  free(cv);
}
