/* Finds what formulas refer to. A formula within another is written out in it, so that each ends as
 * one list of operations on terms that are no formulas. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "cv/cv.h"
#include "cv/formula.h"

enum { MOST_TERMS = 20000, MOST_NESTING = 20 };

typedef struct linker {
  fesfm_cv *cv;
  const fesfm_directory *directory;
  formula_builder builder;
  int first_term, capacity;
  const cv_request **sources; /* of each term; NULL for a frame */
} linker;

/* A formula that is being read. */
typedef struct visit {
  linker *l;
  const cv_request *request;
  const struct visit *outer;
  int depth, first_frame;
} visit;

static fesfm_status grow(linker *l) {
  fesfm_cv *cv = l->cv;
  if (cv->term_count < l->capacity) return FESFM_OK;
  if (cv->term_count >= MOST_TERMS) return FAIL(FESFM_BAD_INPUT, "it has too many terms");
  l->capacity = 2 * l->capacity + 4;
  cv_request *terms = NEW(&cv->linked, cv_request, l->capacity);
  const cv_request **sources = NEW(&cv->linked, const cv_request *, l->capacity);
  if (!terms || !sources) return OUT_OF_MEMORY();
  for (int k = 0; l->sources && k < cv->term_count; k++) {
    terms[k] = cv->terms[k];
    sources[k] = l->sources[k];
  }
  cv->terms = terms;
  l->sources = sources;
  return FESFM_OK;
}

static int node_of_term(linker *l, int term) {
  return formula_add(&l->builder, (formula_node){.op = OP_TERM, .a = term - l->first_term});
}

static fesfm_status add_term(linker *l, const cv_request *source, const cv_request *term,
                             int *node) {
  fesfm_cv *cv = l->cv;
  int k = l->first_term;
  while (k < cv->term_count && !(source && l->sources[k] == source &&
                                 (cv->terms[k].about == term->about ||
                                  (isnan(cv->terms[k].about) && isnan(term->about)))))
    k++;
  if (k == cv->term_count) {
    TRY(grow(l));
    l->sources[k] = source;
    cv->terms[cv->term_count++] = cv_request_copy(term, &cv->linked);
  }
  *node = node_of_term(l, k);
  return FESFM_OK;
}

/* Each frame of a path of structures is a term, the RMSD from it. */
static fesfm_status add_frames(linker *l, const cv_request *path) {
  const structure *all = &path->reference;
  for (int k = 0, node = 0; k < all->frames && path->site_count; k++) {
    cv_request frame = *path;
    frame.kind = cv_kind_find("rmsd");
    frame.variant = 0;
    frame.given = 0;
    frame.reference.frames = 1;
    frame.reference.x += 3 * (size_t)k * all->atoms;
    if (all->boxes) frame.reference.boxes += k;
    TRY(add_term(l, NULL, &frame, &node));
  }
  return FESFM_OK;
}

/* NOLINTBEGIN(misc-no-recursion): formulas refer to formulas, to MOST_NESTING */
static fesfm_status resolve(void *context, const formula_name *name, int *node);

static fesfm_status write_out(linker *l, const cv_request *request, const visit *outer, int *node) {
  SCRATCH(scratch);
  const visit here = {l, request, outer, outer ? outer->depth + 1 : 0, l->cv->term_count};
  const char *text = request->reference.frames ? cv_path_formula(request, &scratch) : request->text;
  if (!text) return OUT_OF_MEMORY();
  TRY(add_frames(l, request));
  return formula_parse(&l->builder, text, resolve, (void *)&here, node);
}

static fesfm_status resolve_compute(const visit *v, const formula_name *name, int *node) {
  const fesfm_directory *directory = v->l->directory;
  const fesfm_cv *found = NULL;
  const char *id = name->word + 2, *group = "";
  if (!directory->compute(directory->context, id, &found, &group))
    return FAIL(FESFM_BAD_INPUT, "there is no compute cv with the ID %s. Define it first", id);
  const int index = name->index < 0 && found->dims == 1 ? 1 : name->index;
  if (index < 1 || index > found->dims)
    return FAIL(FESFM_BAD_INPUT,
                "compute %s has %d CV%s. Give an index from 1 to that, as in c_%s[1]", id,
                found->dims, found->dims > 1 ? "s" : "", id);
  const cv_request *source = &found->requests[index - 1];
  for (const visit *outer = v; outer; outer = outer->outer)
    if (outer->request == source)
      return FAIL(FESFM_BAD_INPUT, "c_%s[%d] refers to itself. Name other CVs", id, index);
  if (v->depth == MOST_NESTING || v->l->builder.is_full)
    return FAIL(FESFM_BAD_INPUT, "too many formulas refer to each other");
  if (source->kind->operands == OF_FORMULA) return write_out(v->l, source, v, node);
  cv_request term = *source;
  term.about = term.kind->may_wrap ? name->about : NAN;
  if (term.kind->operands == OF_FILE)
    words_append(term.sites[term.site_count++].group, sizeof term.sites->group, "%s", group);
  return add_term(v->l, source, &term, node);
}

/* Without a directory, the names of others are only checked for their form. */
static fesfm_status resolve(void *context, const formula_name *name, int *node) {
  const visit *v = context;
  linker *l = v->l;
  const int frames = v->request->site_count ? v->request->reference.frames : 0;
  const int is_compute = strncmp(name->word, "c_", 2) == 0;
  formula_node number = {.op = OP_NUMBER};
  if (frames && name->index >= 0) {
    *node = node_of_term(l, v->first_frame + name->index);
    return FESFM_OK;
  }
  if (frames) { /* the default sharpness, from so many terms */
    number.a = v->first_frame + 1;
    number.b = frames;
  } else if (!is_compute && (strncmp(name->word, "v_", 2) != 0 || name->index >= 0)) {
    return FAIL(FESFM_BAD_INPUT, "%s is unknown. Write c_ID[i] for a CV, or v_NAME for a number",
                name->word);
  } else if (!l->directory) {
    l->cv->awaits_link = 1;
  } else if (is_compute) {
    return resolve_compute(v, name, node);
  } else if (!l->directory->variable(l->directory->context, name->word + 2, &number.number)) {
    return FAIL(FESFM_BAD_INPUT,
                "there is no variable %s that holds a constant. Define it first; a CV must be "
                "named as c_ID[i]",
                name->word + 2);
  }
  *node = formula_add(&l->builder, number);
  return FESFM_OK;
}
/* NOLINTEND(misc-no-recursion) */

static fesfm_status link_all(fesfm_cv *cv, const fesfm_directory *directory) {
  linker l = {.cv = cv, .directory = directory};
  for (int i = 0, result = 0; i < cv->dims; i++) {
    if (cv->requests[i].kind->operands != OF_FORMULA) continue;
    l.builder = (formula_builder){.memory = &cv->linked};
    l.first_term = cv->term_count;
    TRY(write_out(&l, &cv->requests[i], NULL, &result));
    cv->formulas[i] = (formula_layout){l.builder.count, result, l.builder.nodes, l.first_term,
                                       cv->term_count - l.first_term};
    cv->steps[i] = l.builder.step;
  }
  return cv->linked.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

fesfm_status fesfm_cv_link(fesfm_cv *cv, const fesfm_directory *directory) {
  arena_free(&cv->linked);
  memset(cv->formulas, 0, sizeof cv->formulas);
  cv->term_count = cv->awaits_link = 0;
  const fesfm_status status = link_all(cv, directory);
  cv->awaits_link |= status != FESFM_OK;
  return status;
}

fesfm_status cv_parse_formula(cv_words *words, cv_request *request) {
  const char *word = "";
  TRY(cv_next_word(words, request, &word));
  words_append(request->name, sizeof request->name, " %s", word);
  request->text = COPY(words->memory, char, word, strlen(word) + 1);
  return request->text ? FESFM_OK : OUT_OF_MEMORY();
}

/* Between two walls, a periodic CV is taken about their middle. */
fesfm_status fesfm_cv_restraint(const char *name, const double *spring, const double *lower,
                                const double *upper, fesfm_cv **cv) {
  char text[1024] = "0", seen[256] = "";
  const double middle = (lower[1] + upper[1]) / 2;
  if (lower[0] > 0 && upper[0] > 0)
    words_append(seen, sizeof seen, "difference(%.100s,%.17g)+%.17g", name, middle, middle);
  else words_append(seen, sizeof seen, "%.100s", name);
  if (spring[0] > 0)
    words_append(text, sizeof text, "+%.17g*difference(%.100s,%.17g)^2", spring[0] / 2, name,
                 spring[1]);
  if (lower[0] > 0)
    words_append(text, sizeof text, "+%.17g*min(0,%s-%.17g)^2", lower[0] / 2, seen, lower[1]);
  if (upper[0] > 0)
    words_append(text, sizeof text, "+%.17g*max(0,%s-%.17g)^2", upper[0] / 2, seen, upper[1]);
  int used = 0;
  TRY(fesfm_cv_parse(2, (const char *[]){"expr", text}, &used, cv));
  snprintf((*cv)->requests->name, sizeof(*cv)->requests->name, "restraint on %.80s", name);
  return FESFM_OK;
}
