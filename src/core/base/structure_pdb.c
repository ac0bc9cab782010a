/* ATOM and HETATM records, in frames that MODEL, ENDMDL or END set apart. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/hash.h"
#include "base/structure_reader.h"
#include "base/words.h"

/* Where the fields of a record start, counted from 0, and their widths. */
enum { NAME = 12, LOCATION = 16, RESIDUE = 21, X = 30, ELEMENT = 76 };
enum { NAME_WIDTH = 4, RESIDUE_WIDTH = 6 /* chain, number, insertion code */, X_WIDTH = 8 };
enum { FIELD_SIZE = 16, MOST_WORDS = 16 };

typedef struct pdb_location {
  const char *record; /* the first of its residue that has an alternate location */
  int frame;
} pdb_location;

typedef struct pdb_state {
  pdb_location *locations; /* a hash table of residues */
  size_t slots;
  const char *last_residue; /* its name, in the last record without fixed columns */
} pdb_state;

static size_t keyword_length(const char *line) {
  if (strncasecmp(line, "HETATM", 6) == 0) return 6;
  return strncasecmp(line, "ATOM", 4) == 0 && !isalpha((unsigned char)line[4]) ? 4 : 0;
}

int structure_is_pdb_atom(const char *line) { return keyword_length(line) > 0; }

/* Copies some columns to `out` without the blanks around them, and returns it. */
static char *field(const char *line, size_t start, size_t width, char *out) {
  const char *from = line + strnlen(line, start), *to = from + strnlen(from, width);
  while (from < to && *from == ' ') from++;
  while (from < to && to[-1] == ' ') to--;
  memcpy(out, from, (size_t)(to - from));
  out[to - from] = '\0';
  return out;
}

static int is_decimal(const char *word, double *number) {
  return strchr(word, '.') && word_to_number(word, number);
}

/* How many of x, y and z in turn end at the last of their fixed columns. */
static int fixed_coordinates(const char *line, double *x) {
  const size_t length = strlen(line);
  char text[FIELD_SIZE];
  for (size_t a = 0; a < 3; a++) {
    const size_t start = X + a * X_WIDTH, end = start + X_WIDTH;
    if (length < end || line[X - 1] != ' ' || line[end - 1] == ' ' ||
        !is_decimal(field(line, start, X_WIDTH, text), &x[a]))
      return (int)a;
  }
  return 3;
}

/* The locations of a residue need not follow each other, hence the table. */
static int is_later_location(pdb_state *s, const char *line, int frame) {
  const char mark = line[LOCATION];
  const int ends_long_name = isdigit((unsigned char)mark) && line[LOCATION - 1] != ' ';
  if (mark == ' ' || ends_long_name) return 0;
  size_t slot = hash_more(HASH_START, line + RESIDUE, RESIDUE_WIDTH) % s->slots;
  while (s->locations[slot].record &&
         memcmp(s->locations[slot].record + RESIDUE, line + RESIDUE, RESIDUE_WIDTH) != 0)
    slot = (slot + 1) % s->slots;
  pdb_location *first = &s->locations[slot];
  if (!first->record || first->frame != frame) *first = (pdb_location){line, frame};
  return first->record[LOCATION] != mark;
}

static fesfm_status add_atom(structure_reader *r, const char *serial, const char *name,
                             const char *element, const double *x) {
  structure_atom *atom = NULL;
  const int is_readable =
      *serial && !serial[strspn(serial, "0123456789")] && strlen(serial) < FIELD_SIZE;
  TRY(structure_add_atom(r, is_readable ? serial : NULL, element, &atom));
  snprintf(atom->name, LABEL_SIZE, "%.*s", NAME_WIDTH, name);
  memcpy(atom->x, x, sizeof atom->x);
  return FESFM_OK;
}

static fesfm_status add_fixed(structure_reader *r, const char *line, const double *x) {
  char serial[FIELD_SIZE], name[FIELD_SIZE], element[FIELD_SIZE];
  const size_t start = keyword_length(line); /* a long serial number may grow to either side */
  field(line, start, NAME - start, serial);
  field(line, NAME, NAME_WIDTH, name);
  field(line, ELEMENT, 2, element);
  return add_atom(r, serial, name, isalpha((unsigned char)*element) ? element : NULL, x);
}

/* The words are serial number, name, residue name, perhaps a chain, residue number, x, y, z and
 * perhaps occupancy and B factor. Only a decimal point tells x from what comes before. Returns 0 if
 * a missing or whole number could have shifted the three. */
static int loose_coordinates(const char **word, int words, double *x) {
  int first = 3, decimals = 0;
  int64_t integer = 0;
  double number = 0;
  while (first < words && !strchr(word[first], '.')) first++;
  for (; first + decimals < words && is_decimal(word[first + decimals], &number); decimals++)
    if (decimals < 3) x[decimals] = number;
  if (decimals != 3 && decimals != 5) return 0;
  return strpbrk(word[first - 1], "0123456789") && !word_to_integer(word[first - 2], &integer);
}

static fesfm_status bad_record(const structure_reader *r) {
  return BAD_LINE(r, r->line,
                  "this atom has no finite x, y and z. Give them with decimal points in columns %d "
                  "to %d, or remove the frame if it was cut short",
                  X + 1, X + 3 * X_WIDTH);
}

/* Without columns, location B of a serine reads BSER. */
static int follows_location_a(const char *residue, const char *last) {
  return strlen(residue) == 4 && *residue == 'B' && *last == 'A' &&
         strcmp(residue + 1, last + 1) == 0;
}

static fesfm_status add_loose(structure_reader *r, pdb_state *s, char *line) {
  int columns[MOST_WORDS];
  const char *word[MOST_WORDS];
  double x[3];
  for (int k = 0; k < MOST_WORDS; k++) columns[k] = k;
  const int words = structure_pick(line + keyword_length(line), MOST_WORDS, columns, word);
  if (words > MOST_WORDS || !loose_coordinates(word, words, x)) return bad_record(r);
  if (follows_location_a(word[2], s->last_residue))
    return BAD_LINE(r, r->line,
                    "'%s' seems to be an alternate location, in a record without fixed columns. "
                    "Keep one location of each atom",
                    word[2]);
  s->last_residue = word[2];
  return add_atom(r, word[0], word[1], NULL, x);
}

static fesfm_status read_record(structure_reader *r, pdb_state *s, char *line) {
  double x[3];
  const int found = fixed_coordinates(line, x);
  if (found == 2 && strlen(line) < X + 3 * X_WIDTH) return bad_record(r); /* z was cut short */
  if (found < 3) return add_loose(r, s, line);
  return is_later_location(s, line, r->frames) ? FESFM_OK : add_fixed(r, line, x);
}

static int ends_frame(char *line) {
  return structure_after(line, "MODEL") || structure_after(line, "ENDMDL") ||
         structure_after(line, "END");
}

fesfm_status structure_read_pdb(structure_reader *r) {
  pdb_state s = {.slots = 2 * (size_t)r->most_atoms, .last_residue = ""};
  s.locations = NEW(r->scratch, pdb_location, s.slots);
  if (!s.locations) return OUT_OF_MEMORY();
  r->ids_are_serial = 1;
  for (char *line = structure_next_content(r); line; line = structure_next_content(r)) {
    if (structure_is_pdb_atom(line)) TRY(read_record(r, &s, line));
    else if (ends_frame(line) && structure_pending(r) > 0) TRY(structure_end_frame(r));
  }
  return structure_pending(r) > 0 ? structure_end_frame(r) : FESFM_OK;
}
