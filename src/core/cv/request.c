#include "cv/request.h"

#include <string.h>

#include "base/hash.h"
#include "base/words.h"

void cv_name_word(cv_request *request, const char *word) {
  const char *slash = strrchr(word, '/');
  words_append(request->name, sizeof request->name, " %.70s", slash ? slash + 1 : word);
}

int cv_has_option(const cv_request *request, const char *name) {
  const int k = cv_kind_option(request->kind, name);
  return k >= 0 && request->given >> k & 1;
}

static void *copy_of(const void *source, size_t count, size_t size, arena *memory) {
  return source ? arena_copy(memory, source, count, size) : NULL;
}

cv_request cv_request_copy(const cv_request *request, arena *memory) {
  cv_request copy = *request;
  structure *s = &copy.reference;
  copy.net = perceptron_copy(&request->net, memory);
  copy.text = copy_of(request->text, request->text ? strlen(request->text) + 1 : 0, 1, memory);
  s->ids = copy_of(s->ids, (size_t)s->atoms, sizeof *s->ids, memory);
  s->labels = copy_of(s->labels, (size_t)s->atoms, sizeof *s->labels, memory);
  s->x = copy_of(s->x, 3 * (size_t)s->frames * s->atoms, sizeof *s->x, memory);
  s->boxes = copy_of(s->boxes, (size_t)s->frames, sizeof *s->boxes, memory);
  return copy;
}

/* Saved jobs hold this hash, so what a kind lacks must leave it as it is. */
uint64_t cv_request_hash(uint64_t hash, const cv_request *r, const fesfm_system *system) {
  const structure *s = &r->reference;
  hash = perceptron_hash(hash_more(hash, r->name, strlen(r->name)), &r->net);
  for (int k = 0; k < r->site_count; k++) {
    const atom_group *group = system_group(system, r->sites[k].group);
    for (int i = 0; group && i < group->count; i++)
      hash = hash_more(hash_more(hash, &group->atoms[i], sizeof(int)),
                       &system->masses[group->atoms[i]], sizeof(double));
  }
  const int is_cut_short = strlen(r->name) + 1 == sizeof r->name;
  if (is_cut_short && (r->kind->operands == OF_SHELLS || r->kind->operands == OF_FORMULA))
    hash = hash_more(hash, r->options, sizeof r->options);
  return hash_more(hash, s->x, 3 * sizeof *s->x * s->frames * s->atoms);
}
