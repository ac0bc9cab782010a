/* Reads a CV map from words. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "cv/cv.h"

static fesfm_status missing_arguments(const cv_kind *kind) {
  char others[128] = "";
  if (kind->usage)
    return FAIL(FESFM_BAD_INPUT, "CV %s is missing arguments. Give it %s", kind->name, kind->usage);
  for (int k = 0; k < CV_MAX_OPTIONS && kind->options[k].name && kind->options[k].role == REQUIRED;
       k++)
    words_append(others, sizeof others, ", and a %s", kind->options[k].name);
  return FAIL(FESFM_BAD_INPUT, "CV %s is missing arguments. Give it %d atom ID%s or g_NAME%s%s",
              kind->name, kind->sites, kind->sites > 1 ? "s" : "",
              kind->takes_axis ? ", and x, y or z" : "", others);
}

fesfm_status cv_next_word(cv_words *words, const cv_request *request, const char **word) {
  if (words->used >= words->count) return missing_arguments(request->kind);
  *word = words->words[words->used++];
  return FESFM_OK;
}

/* The axis of a projection may share a site with the distance. */
fesfm_status cv_parse_site(cv_words *words, int must_be_group, cv_request *request) {
  const cv_kind *kind = request->kind;
  const char *word = "";
  TRY(cv_next_word(words, request, &word));
  const int index = request->site_count++;
  cv_site *site = &request->sites[index];
  if (strncmp(word, "g_", 2) == 0 && word[2] && strlen(word + 2) < sizeof site->group)
    words_append(site->group, sizeof site->group, "%s", word + 2);
  else if (!word_to_integer(word, &site->id) || site->id < 1 || must_be_group)
    return FAIL(FESFM_BAD_INPUT, "CV %s has '%s' in place of %s", kind->name, word,
                must_be_group ? "a group. Write g_NAME, as in g_all"
                              : "an atom ID. Give a positive integer, or g_NAME for a group");
  for (int j = kind->qualifier ? index / 2 * 2 : 0;
       j < index && (site->id || kind->operands == OF_SITES); j++)
    if (request->sites[j].id == site->id && strcmp(request->sites[j].group, site->group) == 0)
      return FAIL(FESFM_BAD_INPUT, "%s %s is repeated in CV %s. Give %d different ones",
                  site->id ? "Atom" : "Group", word, kind->name, kind->qualifier ? 2 : kind->sites);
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

static int is_allowed(const cv_request *request, const cv_option *option, double value) {
  const int is_bounded = option->least != 0 || option->most != 0;
  return ((option->quantity != QUANTITY_LENGTH && option->quantity != QUANTITY_POSITIVE) ||
          value > 0) &&
         (option->quantity != QUANTITY_INTEGER || value == floor(value)) &&
         (!is_bounded || (value >= option->least && value <= option->most)) &&
         (!option->exceeds ||
          value > request->options[cv_kind_option(request->kind, option->exceeds)]);
}

static fesfm_status refuse_option(const cv_kind *kind, const cv_option *option, const char *word) {
  static const char *const quantities[] = {[QUANTITY_NUMBER] = "a number",
                                           [QUANTITY_INTEGER] = "an integer",
                                           [QUANTITY_LENGTH] = "a positive length",
                                           [QUANTITY_ANGLE] = "an angle",
                                           [QUANTITY_POSITIVE] = "a positive number",
                                           [QUANTITY_COORDINATE] = "a length"};
  char wanted[128] = "";
  words_append(wanted, sizeof wanted, "%s", quantities[option->quantity]);
  if (option->least != 0 || option->most != 0)
    words_append(wanted, sizeof wanted, isinf(option->most) ? " of %g or more" : " from %g to %g",
                 option->least, option->most);
  if (option->exceeds) words_append(wanted, sizeof wanted, " beyond its %s", option->exceeds);
  return FAIL(FESFM_BAD_INPUT,
              option->role == KEYWORD ? "CV %s has '%s' after '%s'. Give %s"
                                      : "CV %s has '%s' in place of its %s. Give %s",
              kind->name, word, option->name, wanted);
}

/* With those that follow it. */
static fesfm_status parse_option(int k, cv_words *words, cv_request *request) {
  const cv_option *options = request->kind->options;
  if (options[k].role == KEYWORD) cv_name_word(request, options[k].name);
  request->given |= 1U << k;
  if (options[k].quantity == QUANTITY_NONE) return FESFM_OK;
  if (options[k].quantity == QUANTITY_SITE) {
    request->site_count = request->kind->sites;
    request->sites[request->site_count] = (cv_site){0};
    return cv_parse_site(words, 0, request);
  }
  for (const int first = k; k == first || (k < CV_MAX_OPTIONS && options[k].role >= FOLLOWS); k++) {
    const char *word = words->used < words->count ? words->words[words->used] : "";
    double value = 0;
    const int is_number = word_to_number(word, &value);
    if (!is_number && options[k].role == MAY_FOLLOW) break;
    if (!is_number || !is_allowed(request, &options[k], value))
      return refuse_option(request->kind, &options[k], word);
    words->used++;
    request->given |= 1U << k;
    request->options[k] = value;
    words_append(request->name, sizeof request->name, " %.10g", value);
  }
  return FESFM_OK;
}

/* -1 if the next word is none. */
static int find_keyword(const cv_kind *kind, const cv_words *words) {
  const int k = words->used < words->count ? cv_kind_option(kind, words->words[words->used]) : -1;
  return k >= 0 && kind->options[k].role == KEYWORD ? k : -1;
}

fesfm_status cv_parse_request(const cv_kind *kind, cv_words words, cv_request *request) {
  kind = cv_kind_qualify(kind, words.count, words.words);
  int required = 0;
  *request = (cv_request){.kind = kind, .variant = kind->cosine, .about = NAN};
  words_append(request->name, sizeof request->name, "%s", kind->name);
  for (int k = 0; k < CV_MAX_OPTIONS && kind->options[k].name; k++) {
    request->options[k] = kind->options[k].fallback;
    required += kind->options[k].role == REQUIRED;
  }
  if (words.count < kind->sites + kind->takes_axis + required) return missing_arguments(kind);
  for (int k = 0; k < kind->sites; k++) {
    TRY(cv_parse_site(&words, kind->operands != OF_SITES && kind->operands != OF_CONTACTS,
                      request));
    if (k == 1 && kind->qualifier) cv_name_word(request, words.words[words.used++]);
  }
  if (kind->takes_axis) TRY(parse_axis(words.words[words.used++], request));
  if (kind->parse) TRY(kind->parse(&words, request));
  for (int k = 0; k < required; k++) TRY(parse_option(k, &words, request));
  for (int k = 0; (k = find_keyword(kind, &words)) >= 0;) {
    words.used++;
    TRY(parse_option(k, &words, request));
  }
  words_make_printable(request->name);
  request->words = words.used;
  return FESFM_OK;
}

fesfm_status cv_parse_energy(cv_words *words, cv_request *request) {
  (void)words;
  request->sites[request->site_count++] = (cv_site){.group = "all"};
  return FESFM_OK;
}

/* The caller knows what the words mean. */
fesfm_status cv_parse_external(cv_words *words, cv_request *request) {
  enum { SIZE = 1024, SOURCES = 4 };
  char *text = NEW(words->memory, char, SIZE);
  if (!(request->text = text)) return OUT_OF_MEMORY();
  for (int k = 0; k <= SOURCES; k++) {
    const char *word = "";
    if (k == SOURCES &&
        (words->used == words->count || strcmp(words->words[words->used], "virial") != 0))
      break;
    words->used += k == SOURCES;
    TRY(cv_next_word(words, request, &word));
    words_append(text, SIZE, "%s%s", k ? " " : "", word);
    if (k == 0) cv_name_word(request, word);
  }
  return FESFM_OK;
}

static fesfm_status too_many(void) {
  return FAIL(FESFM_BAD_INPUT,
              "There are more than %d CVs. Give 1 to %d: leave some out, or combine them by 'expr'",
              FESFM_MAX_COMPONENTS, FESFM_MAX_COMPONENTS);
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
    if (cv->dims == FESFM_MAX_COMPONENTS) return too_many();
    cv_request *request = &cv->requests[cv->dims++];
    *request = (cv_request){.kind = kind, .variant = output, .net = net, .about = NAN};
    words_append(request->name, sizeof request->name, "%s %.70s", kind->name,
                 slash ? slash + 1 : words[0]);
    if (net.sizes[net.layers] > 1)
      words_append(request->name, sizeof request->name, " output %d", output + 1);
    words_make_printable(request->name);
  }
  return FESFM_OK;
}

static fesfm_status parse(int count, const char *const *words, int most, int *used, fesfm_cv **cv) {
  fesfm_cv parsed = {0};
  fesfm_status status = FESFM_OK;
  const cv_kind *kind = NULL;
  for (*used = 0; status == FESFM_OK && *used < count && (kind = cv_kind_find(words[*used]));
       *used += kind->read ? 2 : 1 + parsed.requests[parsed.dims - 1].words) {
    if (kind->read) status = parse_file(kind, count - *used - 1, words + *used + 1, &parsed);
    else if (parsed.dims == FESFM_MAX_COMPONENTS) status = too_many();
    else
      status =
          cv_parse_request(kind, (cv_words){count - *used - 1, 0, words + *used + 1, &parsed.own},
                           &parsed.requests[parsed.dims++]);
  }
  if (count == 0)
    return FAIL(FESFM_BAD_INPUT, "The CV is missing. Give one of %s", fesfm_cv_kinds());
  if (*used == 0)
    return FAIL(FESFM_BAD_INPUT, "Unknown kind of CV '%s'. Use one of %s", words[0],
                fesfm_cv_kinds());
  if (status == FESFM_OK && parsed.dims > most)
    status = FAIL(FESFM_BAD_INPUT,
                  "There are more than %d CVs. Give 1 to %d, or read them by fesfm_cv_parse_many",
                  most, most);
  if (status == FESFM_OK) status = fesfm_cv_link(&parsed, NULL);
  if (status == FESFM_OK) status = cv_copy(&parsed, cv);
  arena_free(&parsed.linked);
  arena_free(&parsed.own);
  return status;
}

fesfm_status fesfm_cv_parse(int count, const char *const *words, int *used, fesfm_cv **cv) {
  return parse(count, words, FESFM_MAX_CVS, used, cv);
}

fesfm_status fesfm_cv_parse_many(int count, const char *const *words, int *used, fesfm_cv **cv) {
  return parse(count, words, FESFM_MAX_COMPONENTS, used, cv);
}
