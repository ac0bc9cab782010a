#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/words.h"
#include "cv/cv.h"

fesfm_status cv_parse_request(const cv_kind *kind, int count, const char *const *words,
                              cv_request *request) {
  *request = (cv_request){.kind = kind, .option = kind->cosine};
  words_append(request->name, sizeof request->name, "%s", kind->name);
  if (count < kind->atoms + kind->takes_axis)
    return FAIL(FESFM_BAD_INPUT, "CV %s is missing arguments. Give it %d atom ID%s", kind->name,
                kind->atoms, kind->takes_axis ? " and x, y or z" : "s");
  for (int i = 0; i < kind->atoms; i++) {
    if (!word_to_integer(words[i], &request->ids[i]) || request->ids[i] < 1)
      return FAIL(FESFM_BAD_INPUT,
                  "CV %s has '%s' in place of an atom ID. Give it %d positive integer%s",
                  kind->name, words[i], kind->atoms, kind->atoms > 1 ? "s" : "");
    for (int j = 0; j < i; j++)
      if (request->ids[j] == request->ids[i])
        return FAIL(FESFM_BAD_INPUT, "Atom %s is repeated in CV %s. Give %d different atoms",
                    words[i], kind->name, kind->atoms);
    words_append(request->name, sizeof request->name, " %lld", (long long)request->ids[i]);
  }
  if (kind->takes_axis) {
    const char *axis = words[kind->atoms];
    if (strlen(axis) != 1 || !strchr("xyz", axis[0]))
      return FAIL(FESFM_BAD_INPUT, "CV %s has '%s' in place of an axis. Use x, y or z", kind->name,
                  axis);
    request->option = axis[0] - 'x';
    words_append(request->name, sizeof request->name, " %s", axis);
  }
  return FESFM_OK;
}

static fesfm_status too_many(void) {
  return FAIL(FESFM_BAD_INPUT, "There are more than %d CVs. Give 1 to %d", FESFM_MAX_CVS,
              FESFM_MAX_CVS);
}

/* Each output is a CV. */
static fesfm_status parse_file(const cv_kind *kind, int count, const char *const *words,
                               fesfm_cv *cv) {
  if (count < 1)
    return FAIL(FESFM_BAD_INPUT, "CV %s is missing its file. Write '%s FILE'", kind->name,
                kind->name);
  perceptron net;
  TRY(kind->read(words[0], &cv->own, &net));
  const char *slash = strrchr(words[0], '/');
  for (int output = 0; output < net.sizes[net.layers]; output++) {
    if (cv->dims == FESFM_MAX_CVS) return too_many();
    cv_request *request = &cv->requests[cv->dims++];
    *request = (cv_request){.kind = kind, .option = output, .net = net};
    words_append(request->name, sizeof request->name, "%s %.70s", kind->name,
                 slash ? slash + 1 : words[0]);
    if (net.sizes[net.layers] > 1)
      words_append(request->name, sizeof request->name, " output %d", output + 1);
    for (char *c = request->name; *c; c++) /* the name goes into comments, JSON and XML */
      if (*c < ' ' || *c > '~') *c = '?';
  }
  return FESFM_OK;
}

fesfm_status fesfm_cv_parse(int count, const char *const *words, int *used, fesfm_cv **cv) {
  fesfm_cv parsed = {0};
  fesfm_status status = FESFM_OK;
  const cv_kind *kind = NULL;
  for (*used = 0; status == FESFM_OK && *used < count && (kind = cv_kind_find(words[*used]));
       *used += kind->read ? 2 : 1 + kind->atoms + kind->takes_axis) {
    if (kind->read) status = parse_file(kind, count - *used - 1, words + *used + 1, &parsed);
    else if (parsed.dims == FESFM_MAX_CVS) status = too_many();
    else
      status = cv_parse_request(kind, count - *used - 1, words + *used + 1,
                                &parsed.requests[parsed.dims++]);
  }
  if (count == 0)
    return FAIL(FESFM_BAD_INPUT, "The CV is missing. Give one of %s", fesfm_cv_kinds());
  if (*used == 0)
    return FAIL(FESFM_BAD_INPUT, "Unknown kind of CV '%s'. Use one of %s", words[0],
                fesfm_cv_kinds());
  if (status == FESFM_OK) status = cv_copy(&parsed, cv);
  arena_free(&parsed.own);
  return status;
}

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

uint64_t cv_hash(const fesfm_cv *cv) {
  uint64_t hash = HASH_START;
  for (const cv_request *r = cv->requests; r < cv->requests + cv->dims; r++)
    hash = perceptron_hash(hash_more(hash, r->name, strlen(r->name)), &r->net);
  return hash;
}

int fesfm_cv_count(const fesfm_cv *cv) { return cv->dims; }

void fesfm_cv_free(fesfm_cv *cv) {
  if (!cv) return;
  arena_free(&cv->memory);
  arena_free(&cv->own);
  free(cv);
}
