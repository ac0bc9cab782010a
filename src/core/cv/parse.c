#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "cv/cv.h"

/* `words` follow the name of the kind. */
static fesfm_status parse_request(const cv_kind *kind, int count, const char *const *words, cv_request *request) {
  *request = (cv_request){.kind = kind, .option = kind->cosine};
  words_append(request->name, sizeof request->name, "%s", kind->name);
  if (count < kind->atoms + kind->takes_axis)
    return FAIL(FESFM_BAD_INPUT, "CV %s is missing arguments. Give it %d atom ID%s", kind->name, kind->atoms,
                kind->takes_axis ? " and x, y or z" : "s");
  for (int i = 0; i < kind->atoms; i++) {
    if (!word_to_integer(words[i], &request->ids[i]) || request->ids[i] < 1)
      return FAIL(FESFM_BAD_INPUT, "CV %s has '%s' in place of an atom ID. Give it %d positive integer%s",
                  kind->name, words[i], kind->atoms, kind->atoms > 1 ? "s" : "");
    for (int j = 0; j < i; j++)
      if (request->ids[j] == request->ids[i])
        return FAIL(FESFM_BAD_INPUT, "Atom %s is repeated in CV %s. Give %d different atoms", words[i], kind->name, kind->atoms);
    words_append(request->name, sizeof request->name, " %lld", (long long)request->ids[i]);
  }
  if (kind->takes_axis) {
    const char *axis = words[kind->atoms];
    if (strlen(axis) != 1 || !strchr("xyz", axis[0]))
      return FAIL(FESFM_BAD_INPUT, "CV %s has '%s' in place of an axis. Use x, y or z", kind->name, axis);
    request->option = axis[0] - 'x';
    words_append(request->name, sizeof request->name, " %s", axis);
  }
  return FESFM_OK;
}

fesfm_status fesfm_cv_parse(int count, const char *const *words, int *used, fesfm_cv **cv) {
  fesfm_cv parsed = {0};
  const cv_kind *kind = NULL;
  for (*used = 0; *used < count && (kind = cv_kind_find(words[*used])); *used += 1 + kind->atoms + kind->takes_axis) {
    if (parsed.dims == FESFM_MAX_CVS)
      return FAIL(FESFM_BAD_INPUT, "There are more than %d CVs. Give 1 to %d", FESFM_MAX_CVS, FESFM_MAX_CVS);
    TRY(parse_request(kind, count - *used - 1, words + *used + 1, &parsed.requests[parsed.dims++]));
  }
  if (count == 0) return FAIL(FESFM_BAD_INPUT, "The CV is missing. Give one of %s", fesfm_cv_kinds());
  if (parsed.dims == 0) return FAIL(FESFM_BAD_INPUT, "Unknown kind of CV '%s'. Use one of %s", words[0], fesfm_cv_kinds());
  return cv_copy(&parsed, cv);
}

fesfm_status cv_copy(const fesfm_cv *cv, fesfm_cv **copy) {
  *copy = calloc(1, sizeof **copy);
  if (!*copy) return OUT_OF_MEMORY();
  (*copy)->dims = cv->dims;
  memcpy((*copy)->requests, cv->requests, sizeof cv->requests);
  return FESFM_OK;
}

int fesfm_cv_count(const fesfm_cv *cv) { return cv->dims; }

void fesfm_cv_free(fesfm_cv *cv) {
  if (cv) arena_free(&cv->memory);
  free(cv);
}
