/* What the readers of XYZ, PDB and dump files share: lines, words and the frames so far. */
#ifndef FESFM_BASE_STRUCTURE_READER_H
#define FESFM_BASE_STRUCTURE_READER_H

#include "base/error.h"
#include "base/structure.h"

#define BLANKS " \t"

enum { ABSENT = -1, SHORTEST_ROW = 4 /* bytes: two numbers, a blank and the end of the line */ };

typedef struct structure_atom {
  int64_t id; /* or ABSENT */
  int line;
  char label[LABEL_SIZE], name[LABEL_SIZE]; /* the name serves only to compare frames */
  double x[3];
} structure_atom;

typedef struct structure_reader {
  const char *path;
  arena *scratch;
  char *rest; /* the text that is still to be read, or NULL */
  int line; /* the number of the last line that was read */
  int most_atoms, count; /* in all frames: what the text has room for, and what was read */
  structure_atom *all;
  int frames, atoms; /* complete frames, and the atoms in each */
  int ids_are_serial;
  fesfm_box *boxes;
} structure_reader;

/* `format` is a literal, and at least one value follows it. */
#define BAD_LINE(reader, line, format, ...) \
  FAIL(FESFM_BAD_INPUT, "%s, line %d: " format, (reader)->path, line, __VA_ARGS__)

/* The next line without its indentation, or NULL. The second passes over blank lines and those
 * that start with #. */
char *structure_next_line(structure_reader *r);
char *structure_next_content(structure_reader *r);
/* Whether a line starts with these words, in any case and with any blanks between them. If so,
 * returns what follows; else NULL. */
char *structure_after(char *line, const char *words);
/* Cuts a line into words and counts them. picked[k] is the word in columns[k], or NULL. */
int structure_pick(char *line, int count, const int *columns, const char **picked);

fesfm_status structure_number(const structure_reader *r, const char *word, double *number);
/* From the first word of a line. */
fesfm_status structure_atom_count(const structure_reader *r, char *line, int *count);
/* The line of the next atom, in a frame that claims `count` of them. */
fesfm_status structure_next_row(structure_reader *r, int count, char **line);

/* Adds an atom from the last line. `id` and `label` may be NULL. */
fesfm_status structure_add_atom(structure_reader *r, const char *id, const char *label,
                                structure_atom **out);
/* The atoms added since the last frame ended. */
static inline int structure_pending(const structure_reader *r) {
  return r->count - r->frames * r->atoms;
}
/* Sorts those atoms by ID, unless the IDs are serial, and checks them against the first frame. */
fesfm_status structure_end_frame(structure_reader *r);

fesfm_status structure_read_xyz(structure_reader *r);
fesfm_status structure_read_pdb(structure_reader *r);
fesfm_status structure_read_dump(structure_reader *r);
/* Whether a line without indentation is an ATOM or HETATM record. */
int structure_is_pdb_atom(const char *line);

#endif
