/* The progress along a path, and the distance from it (Branduardi, Gervasio and Parrinello 2007).
 * Both are formulas of the squared distances d_k from its nodes. */
#include <gsl/gsl_statistics_double.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/text_table.h"
#include "base/words.h"
#include "cv/request.h"
#include "tuning/parameters.h"

enum { MOST_NODES = 500, MOST_COLUMNS = 100, NAME_SIZE = 96 };

double cv_path_sharpness(int count, double *gaps) {
  return PATH_SHARPNESS / gsl_stats_median(gaps, 1, (size_t)count);
}

/* The nodes are kept as frames, with each value as the x of an atom; the text has the CVs' names.
 */
static fesfm_status read_values(cv_words *words, cv_request *request) {
  char *names = NEW(words->memory, char, (MOST_COLUMNS * NAME_SIZE));
  const char *word = "";
  int columns = 0;
  if (!(request->text = names)) return OUT_OF_MEMORY();
  for (;; columns++) {
    TRY(cv_next_word(words, request, &word));
    cv_name_word(request, word);
    if (strncmp(word, "c_", 2) != 0 || strchr(word, '.') || columns == MOST_COLUMNS) break;
    words_append(names, (size_t)MOST_COLUMNS * NAME_SIZE, "%.*s ", NAME_SIZE - 2, word);
  }
  if (columns == 0)
    return FAIL(FESFM_BAD_INPUT, "CV path has '%s' in place of a group or a CV. Give it %s", word,
                request->kind->usage);
  text_table table;
  TRY(text_table_read(word, &(text_form){columns, "one value for each CV of the path", {NULL}},
                      words->memory, &table));
  request->reference = (structure){
      .frames = table.rows, .atoms = columns, .x = NEW(words->memory, double, 3 * table.count)};
  if (!request->reference.x) return OUT_OF_MEMORY();
  for (int k = 0; k < table.count; k++) request->reference.x[3 * k] = table.numbers[k];
  return FESFM_OK;
}

static fesfm_status read_structures(cv_words *words, cv_request *request) {
  const char *path = "";
  TRY(cv_parse_site(words, 1, request));
  TRY(cv_next_word(words, request, &path));
  cv_name_word(request, path);
  request->text = COPY(words->memory, char, path, strlen(path) + 1);
  return request->text ? structure_read(path, words->memory, &request->reference) : OUT_OF_MEMORY();
}

static double squared_gap(const structure *nodes, int k) {
  const double *x = nodes->x + 3 * (size_t)k * nodes->atoms;
  double sum = 0;
  for (int a = 0; a < 3 * nodes->atoms; a++) sum += square(x[3 * nodes->atoms + a] - x[a]);
  return sum;
}

fesfm_status cv_parse_path(cv_words *words, cv_request *request) {
  const int has_group = words->count > 0 && strncmp(words->words[0], "g_", 2) == 0;
  const char *way = "";
  TRY(has_group ? read_structures(words, request) : read_values(words, request));
  const int nodes = request->reference.frames;
  if (nodes < 2 || nodes > MOST_NODES)
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' has %d node%s. Give 2 to %d, as frames or rows of the file", request->name,
                nodes, nodes == 1 ? "" : "s", MOST_NODES);
  for (int k = 0; k + 1 < nodes; k++)
    if (squared_gap(&request->reference, k) == 0)
      return FAIL(FESFM_BAD_INPUT, "Nodes %d and %d of CV '%s' are the same. Leave one out", k + 1,
                  k + 2, request->name);
  TRY(cv_next_word(words, request, &way));
  if (strcmp(way, "along") != 0 && strcmp(way, "across") != 0)
    return FAIL(FESFM_BAD_INPUT, "CV path has '%s' after its file. Write along or across", way);
  request->variant = strcmp(way, "along") == 0 ? PATH_ALONG : PATH_ACROSS;
  cv_name_word(request, way);
  return FESFM_OK;
}

static void define_distance(FILE *text, const cv_request *request, int k) {
  const structure *nodes = &request->reference;
  const char *name = request->text;
  if (request->site_count) fprintf(text, ";d%d=frame[%d]^2", k, k);
  else fprintf(text, ";d%d=0", k);
  for (int j = 0; j < nodes->atoms && !request->site_count; j++, name += strcspn(name, " ") + 1)
    fprintf(text, "+difference(%.*s,%.17g)^2", (int)strcspn(name, " "), name,
            nodes->x[3 * (k * nodes->atoms + j)]);
}

/* The least distance m0 is taken out of the weights w_k, so that they cannot all underflow. */
static void write_formula(FILE *text, const cv_request *request) {
  const int nodes = request->reference.frames;
  fputs(request->variant == PATH_ALONG ? "(0" : "m0-log(total)/lambda", text);
  for (int k = 1; k < nodes && request->variant == PATH_ALONG; k++)
    fprintf(text, "+%d/%d*w%d%s", k, nodes - 1, k, k + 1 < nodes ? "" : ")/total");
  fputs(";total=w0", text);
  for (int k = 1; k < nodes; k++) fprintf(text, "+w%d", k);
  for (int k = 0; k < nodes; k++) fprintf(text, ";w%d=exp(lambda*(m0-d%d))", k, k);
  for (int k = 0; k + 1 < nodes; k++) fprintf(text, ";m%d=min(d%d,m%d)", k, k, k + 1);
  fprintf(text, ";m%d=d%d", nodes - 1, nodes - 1);
  for (int k = 0; k < nodes; k++) define_distance(text, request, k);

  double gaps[MOST_NODES];
  for (int k = 0; k + 1 < nodes; k++) gaps[k] = squared_gap(&request->reference, k);
  if (request->given || !request->site_count) /* else it follows from the atoms that are bound */
    fprintf(text, ";lambda=%.17g",
            request->given ? request->options[0] : cv_path_sharpness(nodes - 1, gaps));
}

const char *cv_path_formula(const cv_request *request, arena *memory) {
  char *bytes = NULL;
  size_t size = 0;
  FILE *text = open_memstream(&bytes, &size);
  if (!text) return NULL;
  write_formula(text, request);
  const char *kept = fclose(text) == 0 ? COPY(memory, char, bytes, size + 1) : NULL;
  free(bytes);
  return kept;
}
