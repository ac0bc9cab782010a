/* One CV as the user wrote it. */
#ifndef FESFM_CV_REQUEST_H
#define FESFM_CV_REQUEST_H

#include "base/structure.h"
#include "cv/kinds.h"

/* An atom, or a group if the ID is 0. */
typedef struct cv_site {
  int64_t id;
  char group[64];
} cv_site;

enum { PATH_ALONG, PATH_ACROSS };

typedef struct cv_request {
  const cv_kind *kind;
  int variant; /* as in cv_component, the output of a perceptron, or a way of a path */
  double options[CV_MAX_OPTIONS]; /* in the user's units */
  unsigned given; /* a bit for each option that was not left out */
  int site_count;
  cv_site sites[CV_MAX_SITES];

  int words; /* that it took after its kind */
  perceptron net;
  structure reference; /* or environments, or the frames of a path */
  const char *text; /* a formula; the words of an external CV; the name of a reference's file */
  double about; /* a periodic term of a formula is wrapped to lie about this value, unless NaN */
  char name[sizeof((cv_transform *)0)->name];
} cv_request;

/* The words after the name of a kind, as they are read. */
typedef struct cv_words {
  int count, used;
  const char *const *words;
  arena *memory; /* for what the request keeps */
} cv_words;

/* For any kind but a perceptron. */
fesfm_status cv_parse_request(const cv_kind *kind, cv_words words, cv_request *request);
/* Takes one, or fails for want of it. */
fesfm_status cv_next_word(cv_words *words, const cv_request *request, const char **word);
/* Takes the next word as one more site. */
fesfm_status cv_parse_site(cv_words *words, int must_be_group, cv_request *request);
/* Adds a word to its name; of a path, only the last part. */
void cv_name_word(cv_request *request, const char *word);
/* Whether the kind has this option, and the user gave it. */
int cv_has_option(const cv_request *request, const char *name);

/* For the table of kinds. */
fesfm_status cv_parse_environments(cv_words *words, cv_request *request);
fesfm_status cv_parse_reference(cv_words *words, cv_request *request);
fesfm_status cv_parse_path(cv_words *words, cv_request *request);
fesfm_status cv_parse_formula(cv_words *words, cv_request *request);
fesfm_status cv_parse_energy(cv_words *words, cv_request *request);
fesfm_status cv_parse_external(cv_words *words, cv_request *request);

/* The formula of a path, whose options are known. NULL without memory. */
const char *cv_path_formula(const cv_request *request, arena *memory);
/* The sharpness for a path with these squared gaps, which it sorts. */
double cv_path_sharpness(int count, double *gaps);

cv_request cv_request_copy(const cv_request *request, arena *memory);
/* Continues a hash. */
uint64_t cv_request_hash(uint64_t hash, const cv_request *request, const fesfm_system *system);

#endif
