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
  else if (!word_to_integer(word, &site->id) || site->id < 1 || kind->operands == OF_GROUP)
    return FAIL(FESFM_BAD_INPUT, "CV %s has '%s' in place of %s", kind->name, word,
                kind->operands == OF_GROUP
                    ? "a group. Write g_NAME, as in g_all"
                    : "an atom ID. Give a positive integer, or g_NAME for a group");
  for (int j = 0; j < index && (site->id || kind->operands != OF_CONTACTS); j++)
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
  request->variant = word[0] - 'x';
  words_append(request->name, sizeof request->name, " %s", word);
  return FESFM_OK;
}

static int is_allowed(const cv_option *option, double value, double first) {
  const int is_bounded = option->least != 0 || option->most != 0;
  return (option->quantity != QUANTITY_LENGTH || value > 0) &&
         (option->quantity != QUANTITY_INTEGER || value == floor(value)) &&
         (!is_bounded || (value >= option->least && value <= option->most)) &&
         (!option->exceeds_first || value > first);
}

static fesfm_status refuse_option(const cv_kind *kind, const cv_option *option, const char *word) {
  static const char *const quantities[] = {[QUANTITY_NUMBER] = "a number",
                                           [QUANTITY_INTEGER] = "an integer",
                                           [QUANTITY_LENGTH] = "a positive length",
                                           [QUANTITY_ANGLE] = "an angle"};
  char wanted[128] = "";
  words_append(wanted, sizeof wanted, "%s", quantities[option->quantity]);
  if (option->least != 0 || option->most != 0)
    words_append(wanted, sizeof wanted, " from %g to %g", option->least, option->most);
  if (option->exceeds_first)
    words_append(wanted, sizeof wanted, " beyond its %s", kind->options->name);
  return FAIL(FESFM_BAD_INPUT,
              option->is_keyword ? "CV %s has '%s' after '%s'. Give %s"
                                 : "CV %s has '%s' in place of its %s. Give %s",
              kind->name, word, option->name, wanted);
}

static fesfm_status parse_option(int k, const char *word, cv_request *request) {
  const cv_option *option = &request->kind->options[k];
  double value = 0;
  if (!word_to_number(word, &value) || !is_allowed(option, value, request->options[0]))
    return refuse_option(request->kind, option, word);
  request->options[k] = value;
  if (option->is_keyword) words_append(request->name, sizeof request->name, " %s", option->name);
  words_append(request->name, sizeof request->name, " %.10g", value);
  return FESFM_OK;
}

/* -1 if the word is none. */
static int find_keyword(const cv_kind *kind, const char *word) {
  for (int k = 0; k < CV_MAX_OPTIONS && kind->options[k].name; k++)
    if (kind->options[k].is_keyword && strcmp(kind->options[k].name, word) == 0) return k;
  return -1;
}

fesfm_status cv_parse_request(const cv_kind *kind, int count, const char *const *words,
                              cv_request *request) {
  char others[128] = "";
  int required = 0;
  *request = (cv_request){.kind = kind, .variant = kind->cosine};
  words_append(request->name, sizeof request->name, "%s", kind->name);
  for (int k = 0; k < CV_MAX_OPTIONS && kind->options[k].name; k++) {
    request->options[k] = kind->options[k].fallback;
    if (kind->options[k].is_keyword) continue;
    words_append(others, sizeof others, ", and a %s", kind->options[k].name);
    required++;
  }
  if (count < kind->sites + kind->takes_axis + required)
    return FAIL(FESFM_BAD_INPUT, "CV %s is missing arguments. Give it %d atom ID%s or g_NAME%s%s",
                kind->name, kind->sites, kind->sites > 1 ? "s" : "",
                kind->takes_axis ? ", and x, y or z" : "", others);
  int used = 0;
  for (; used < kind->sites; used++) TRY(parse_site(words[used], used, request));
  words_make_printable(request->name);
  if (kind->takes_axis) TRY(parse_axis(words[used++], request));
  for (int k = 0; k < required; k++) TRY(parse_option(k, words[used++], request));
  for (; used < count && find_keyword(kind, words[used]) >= 0; used += 2)
    TRY(parse_option(find_keyword(kind, words[used]), used + 1 < count ? words[used + 1] : "",
                     request));
  request->words = used;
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
    *request = (cv_request){.kind = kind, .variant = output, .net = net};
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
