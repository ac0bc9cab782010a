/* Reads a CV map from words. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "cv/cv.h"

static fesfm_status parse_site(const char *word, int index, cv_request *request) {
  const cv_kind *kind = request->kind;
  cv_site *site = &request->sites[index];
  if (strncmp(word, "g_", 2) == 0 && word[2] && strlen(word + 2) < sizeof site->group)
    words_append(site->group, sizeof site->group, "%s", word + 2);
  else if (!word_to_integer(word, &site->id) || site->id < 1 || kind->geometry == GEOMETRY_gyration)
    return FAIL(FESFM_BAD_INPUT, "CV %s has '%s' in place of %s", kind->name, word,
                kind->geometry == GEOMETRY_gyration
                    ? "a group. Write g_NAME, as in g_all"
                    : "an atom ID. Give a positive integer, or g_NAME for a group");
  for (int j = 0; j < index && (site->id || kind->geometry != GEOMETRY_coordination); j++)
    if (request->sites[j].id == site->id && strcmp(request->sites[j].group, site->group) == 0)
      return FAIL(FESFM_BAD_INPUT, "%s %s is repeated in CV %s. Give %d different ones",
                  site->id ? "Atom" : "Group", word, kind->name, kind->sites);
  if (site->id) words_append(request->name, sizeof request->name, " %lld", (long long)site->id);
  else words_append(request->name, sizeof request->name, " %s", word);
  return FESFM_OK;
}

static fesfm_status parse_axis(const char *word, cv_request *request) {
  if (strlen(word) != 1 || !strchr("xyz", word[0]))
    return FAIL(FESFM_BAD_INPUT, "CV %s has '%s' in place of an axis. Use x, y or z",
                request->kind->name, word);
  request->option = word[0] - 'x';
  words_append(request->name, sizeof request->name, " %s", word);
  return FESFM_OK;
}

/* R0 [power N] [cutoff RC] */
static fesfm_status parse_contact(int count, const char *const *words, cv_request *request) {
  if (!word_to_number(words[0], &request->radius) || !(request->radius > 0))
    return FAIL(FESFM_BAD_INPUT,
                "CV coordination has '%s' in place of its radius. Give a positive length",
                words[0]);
  words_append(request->name, sizeof request->name, " %.10g", request->radius);
  request->option = 6;
  for (int k = 1; k < count; k += 2, request->words += 2) {
    const int is_power = strcmp(words[k], "power") == 0;
    if (!is_power && strcmp(words[k], "cutoff") != 0) break;
    double value = 0;
    if (k + 1 == count || !word_to_number(words[k + 1], &value) ||
        !(is_power ? value >= 2 && value <= 50 && value == floor(value) : value > request->radius))
      return FAIL(FESFM_BAD_INPUT, "CV coordination has '%s' after '%s'. Give %s",
                  k + 1 < count ? words[k + 1] : "", words[k],
                  is_power ? "an integer from 2 to 50" : "a length beyond its radius");
    if (is_power) request->option = (int)value;
    else request->cutoff = value;
    words_append(request->name, sizeof request->name, " %s %.10g", words[k], value);
  }
  return FESFM_OK;
}

fesfm_status cv_parse_request(const cv_kind *kind, int count, const char *const *words,
                              cv_request *request) {
  const int is_contact = kind->geometry == GEOMETRY_coordination;
  *request = (cv_request){
      .kind = kind, .option = kind->cosine, .words = kind->sites + kind->takes_axis + is_contact};
  words_append(request->name, sizeof request->name, "%s", kind->name);
  if (count < request->words)
    return FAIL(FESFM_BAD_INPUT, "CV %s is missing arguments. Give it %d atom ID%s or g_NAME%s",
                kind->name, kind->sites, kind->sites > 1 ? "s" : "",
                kind->takes_axis ? ", and x, y or z"
                : is_contact     ? ", and a radius"
                                 : "");
  for (int i = 0; i < kind->sites; i++) TRY(parse_site(words[i], i, request));
  words_make_printable(request->name);
  if (kind->takes_axis) return parse_axis(words[kind->sites], request);
  return is_contact ? parse_contact(count - kind->sites, words + kind->sites, request) : FESFM_OK;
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
    words_make_printable(request->name);
  }
  return FESFM_OK;
}

fesfm_status fesfm_cv_parse(int count, const char *const *words, int *used, fesfm_cv **cv) {
  fesfm_cv parsed = {0};
  fesfm_status status = FESFM_OK;
  const cv_kind *kind = NULL;
  for (*used = 0; status == FESFM_OK && *used < count && (kind = cv_kind_find(words[*used]));
       *used += kind->read ? 2 : 1 + parsed.requests[parsed.dims - 1].words) {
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
