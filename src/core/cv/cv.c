/* A CV map as a whole: its copies, and what tells it from another. */
#include "cv/cv.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "cv/shell_host.h"

fesfm_status cv_copy(const fesfm_cv *cv, fesfm_cv **copy) {
  fesfm_cv *made = calloc(1, sizeof *made);
  if (!made) return OUT_OF_MEMORY();
  made->dims = cv->dims;
  for (int i = 0; i < cv->dims; i++) {
    made->requests[i] = cv_request_copy(&cv->requests[i], &made->own);
    made->steps[i] = cv->steps[i];
    made->formulas[i] = cv->formulas[i];
    made->formulas[i].nodes =
        COPY(&made->own, formula_node, cv->formulas[i].nodes, cv->formulas[i].count);
    const cv_component *c = &cv->layout.components[i];
    if (!c->network || made->group) continue;
    made->group = NEW(&made->own, int64_t, made->group_count = c->count);
    for (int k = 0; k < c->count && made->group; k++)
      made->group[k] = cv->system->ids[cv->atoms[c->first + k]];
  }
  made->awaits_link = cv->awaits_link;
  made->terms = NEW(&made->own, cv_request, made->term_count = cv->term_count);
  for (int k = 0; k < cv->term_count && made->terms; k++)
    made->terms[k] = cv_request_copy(&cv->terms[k], &made->own);
  if (made->own.failed) {
    fesfm_cv_free(made);
    return OUT_OF_MEMORY();
  }
  *copy = made;
  return FESFM_OK;
}

uint64_t cv_hash(const fesfm_cv *cv, const fesfm_system *system) {
  uint64_t hash = HASH_START;
  for (int i = 0; i < cv_members(cv); i++)
    hash = cv_request_hash(hash, cv_member_request(cv, i), system);
  for (const formula_layout *f = cv->formulas; f < cv->formulas + cv->dims; f++)
    for (const formula_node *node = f->nodes; f->count && node < f->nodes + f->count; node++)
      hash =
          hash_more(hash, (double[]){node->op, node->a, node->b, node->number}, 4 * sizeof(double));
  return hash;
}

int cv_is_within(const fesfm_cv *cv, int i, int component) {
  const formula_layout *f = &cv->formulas[component];
  return i == component ||
         (i - cv->dims >= f->first_term && i - cv->dims < f->first_term + f->terms);
}

int fesfm_cv_ingredients(const fesfm_cv *cv) {
  static const int of_operands[] = {
      [OF_SITES] = FESFM_OF_MOLECULES,     [OF_GROUP] = FESFM_OF_MOLECULES,
      [OF_CONTACTS] = FESFM_OF_NEIGHBOURS, [OF_SHELLS] = FESFM_OF_NEIGHBOURS,
      [OF_FILE] = FESFM_OF_MOLECULES,      [OF_CALLER] = FESFM_OF_CALLER,
      [OF_BOX] = FESFM_OF_VOLUME,          [OF_FORMULA] = 0};
  int found = 0;
  for (int i = 0; i < cv_members(cv); i++) {
    const cv_request *r = cv_member_request(cv, i);
    found |= of_operands[r->kind->operands] | (cv_has_option(r, "of") ? FESFM_OF_MOLECULES : 0) |
             (r->kind->operands == OF_CALLER && !r->text ? FESFM_OF_ENERGY : 0);
  }
  return found;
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
  for (int i = 0; i < cv_members(cv); i++) {
    const cv_request *r = cv_member_request(cv, i);
    for (int k = 0; k < r->site_count; k++)
      uses |= !r->sites[k].id && strcmp(r->sites[k].group, name) == 0;
  }
  return uses;
}

void fesfm_cv_free(fesfm_cv *cv) {
  if (!cv) return;
  shell_host_release(&cv->hosts);
  arena_free(&cv->memory);
  arena_free(&cv->linked);
  arena_free(&cv->own);
  free(cv);
}
