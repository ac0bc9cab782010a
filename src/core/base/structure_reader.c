#include "base/structure_reader.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/words.h"

char *structure_next_line(structure_reader *r) {
  if (!r->rest || !*r->rest) return NULL;
  char *line = strsep(&r->rest, "\n");
  r->line++;
  return line + strspn(line, BLANKS);
}

char *structure_next_content(structure_reader *r) {
  char *line = structure_next_line(r);
  while (line && (!*line || *line == '#')) line = structure_next_line(r);
  return line;
}

char *structure_after(char *line, const char *words) {
  while (*words) {
    const size_t length = strcspn(words, " ");
    if (strncasecmp(line, words, length) != 0) return NULL;
    if (isalpha((unsigned char)words[length - 1]) && isalpha((unsigned char)line[length]))
      return NULL;
    line += length + strspn(line + length, BLANKS);
    words += length + strspn(words + length, " ");
  }
  return line;
}

int structure_pick(char *line, int count, const int *columns, const char **picked) {
  for (int k = 0; k < count; k++) picked[k] = NULL;
  int words = 0;
  char *rest = NULL;
  for (const char *word = strtok_r(line, BLANKS, &rest); word && *word != '#';
       word = strtok_r(NULL, BLANKS, &rest), words++)
    for (int k = 0; k < count; k++)
      if (columns[k] == words) picked[k] = word;
  return words;
}

fesfm_status structure_number(const structure_reader *r, const char *word, double *number) {
  if (word_to_number(word, number)) return FESFM_OK;
  return BAD_LINE(r, r->line, "'%.40s' is not a finite number. %s", word,
                  strchr(word, ',') ? "Use a point for decimals, and blanks between numbers"
                                    : "Correct it, or remove the frame");
}

fesfm_status structure_atom_count(const structure_reader *r, char *line, int *count) {
  int64_t claimed = 0;
  line[strcspn(line, BLANKS "#")] = '\0';
  if (!word_to_integer(line, &claimed) || claimed < 1 || claimed > INT32_MAX)
    return BAD_LINE(
        r, r->line,
        "'%.40s' is not a possible number of atoms. Give the number of rows in the frame", line);
  *count = (int)claimed;
  return FESFM_OK;
}

fesfm_status structure_next_row(structure_reader *r, int count, char **line) {
  *line = structure_next_content(r);
  if (*line && !structure_after(*line, "ITEM:")) return FESFM_OK;
  return BAD_LINE(r, r->line,
                  "frame %d ends after %d of its %d atoms. Remove it if it was cut short; else "
                  "correct its header",
                  r->frames + 1, structure_pending(r), count);
}

fesfm_status structure_add_atom(structure_reader *r, const char *id, const char *label,
                                structure_atom **out) {
  structure_atom *atom = *out = &r->all[r->count++];
  *atom = (structure_atom){.id = ABSENT, .line = r->line};
  snprintf(atom->label, LABEL_SIZE, "%s", label ? label : "");
  if (!id || (word_to_integer(id, &atom->id) && atom->id >= 0)) return FESFM_OK;
  return BAD_LINE(r, r->line,
                  "'%.40s' is not an atom ID. Write IDs as whole numbers without a sign", id);
}

static int by_id(const void *left, const void *right) {
  const structure_atom *a = left, *b = right;
  return a->id != b->id ? (a->id > b->id) - (a->id < b->id) : a->line - b->line;
}

static fesfm_status sort_frame(const structure_reader *r, structure_atom *frame, int count) {
  qsort(frame, (size_t)count, sizeof *frame, by_id);
  for (int i = 1; i < count; i++)
    if (frame[i].id == frame[i - 1].id)
      return BAD_LINE(r, frame[i].line,
                      "atom ID %lld is also on line %d. Give each atom once in a frame",
                      (long long)frame[i].id, frame[i - 1].line);
  return FESFM_OK;
}

static int differ(const char *a, const char *b) { return *a && *b && strcasecmp(a, b) != 0; }

/* Some programs go on counting from one frame to the next, and a TER record takes a number too. */
static int64_t serial_offset(const structure_reader *r, const structure_atom *frame) {
  const int64_t step = frame[0].id - frame[-1].id;
  return step == 1 || step == 2 ? frame[0].id - r->all[0].id : 0;
}

static fesfm_status compare_with_first(const structure_reader *r, const structure_atom *frame) {
  const int64_t offset = r->ids_are_serial ? serial_offset(r, frame) : 0;
  for (int i = 0; i < r->atoms; i++) {
    const structure_atom *a = &frame[i], *first = &r->all[i];
    const int has_overflowed = r->ids_are_serial && (a->id == ABSENT || first->id == ABSENT);
    const char *cause = !has_overflowed && a->id - offset != first->id ? "ID"
                        : differ(a->label, first->label)               ? "element or type"
                        : differ(a->name, first->name)                 ? "name"
                                                                       : NULL;
    if (cause)
      return BAD_LINE(r, a->line,
                      "this atom of frame %d differs in its %s from that of frame 1, on line %d. "
                      "Give the same atoms in each frame",
                      r->frames + 1, cause, first->line);
  }
  return FESFM_OK;
}

fesfm_status structure_end_frame(structure_reader *r) {
  const int count = structure_pending(r);
  structure_atom *frame = r->all + r->count - count;
  if (r->frames > 0 && count != r->atoms)
    return BAD_LINE(r, r->line,
                    "frame %d has %d atoms, and frame 1 has %d. Give the same atoms in each frame",
                    r->frames + 1, count, r->atoms);
  if (!r->ids_are_serial && frame->id != ABSENT) TRY(sort_frame(r, frame, count));
  if (r->frames > 0) TRY(compare_with_first(r, frame));
  r->atoms = count;
  r->frames++;
  return FESFM_OK;
}
