/* A frame is the number of atoms, a comment line and a row for each atom. In extended XYZ the
 * comment names the columns: Properties=species:S:1:pos:R:3. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/structure_reader.h"
#include "base/words.h"

enum { X, ID = X + 3, LABEL, EXTRA, FIELDS, PLAIN_WORDS = 4, WIDEST_PROPERTY = 1 << 16 };

typedef struct xyz_layout {
  int columns[FIELDS];
  int words; /* 0 if the columns have no names */
} xyz_layout;

/* The value of the key, or NULL. Free prose may have that word too, but not with a colon. */
static char *find_properties(char *comment) {
  for (char *word = comment; *word; word += strcspn(word, BLANKS), word += strspn(word, BLANKS)) {
    char *value = structure_after(word, "Properties =");
    if (!value || !memchr(value, ':', strcspn(value, BLANKS))) continue;
    value[strcspn(value, BLANKS)] = '\0';
    return value;
  }
  return NULL;
}

static int is(const char *name, const char *wanted) { return strcasecmp(name, wanted) == 0; }

static void place_property(const char *name, int width, xyz_layout *layout) {
  int *columns = layout->columns;
  if (width == 3 && (is(name, "pos") || is(name, "positions")))
    for (int a = 0; a < 3; a++) columns[X + a] = layout->words + a;
  if (width == 1 && is(name, "id")) columns[ID] = layout->words;
  if (width == 1 && (is(name, "species") || is(name, "element") ||
                     (columns[LABEL] == ABSENT && (is(name, "type") || is(name, "Z")))))
    columns[LABEL] = layout->words;
  layout->words += width;
}

static fesfm_status read_layout(structure_reader *r, xyz_layout *layout) {
  char *comment = structure_next_line(r), *rest = comment ? find_properties(comment) : NULL;
  *layout = (xyz_layout){{1, 2, 3, ABSENT, 0, PLAIN_WORDS}, 0};
  if (!rest) return FESFM_OK;
  for (int k = 0; k < FIELDS; k++) layout->columns[k] = ABSENT;
  while (rest && *rest) {
    const char *name = strsep(&rest, ":");
    strsep(&rest, ":"); /* the kind of value */
    const char *count = strsep(&rest, ":");
    int64_t width = 0;
    if (!count || !word_to_integer(count, &width) || width < 1 ||
        width > WIDEST_PROPERTY - layout->words)
      return BAD_LINE(
          r, r->line,
          "the property '%.40s' has no possible number of columns. Write each as in pos:R:3", name);
    place_property(name, (int)width, layout);
  }
  if (layout->columns[X] != ABSENT) return FESFM_OK;
  return BAD_LINE(r, r->line, "Properties has no %s. Save the file with the positions", "pos:R:3");
}

static fesfm_status check_length(const structure_reader *r, const xyz_layout *layout, int words) {
  if (layout->words > 0 && words != layout->words)
    return BAD_LINE(
        r, r->line,
        "there are %d columns, and Properties names %d. Correct the row or the header of frame %d",
        words, layout->words, r->frames + 1);
  if (layout->words == 0 && words < PLAIN_WORDS)
    return BAD_LINE(r, r->line,
                    "this is not an element or type followed by x, y and z. Correct the row, or "
                    "the number of atoms and the one comment line that start frame %d",
                    r->frames + 1);
  return FESFM_OK;
}

/* `may_be_numbered` is cleared unless the row also reads as a label, a whole number, x, y and z. */
static fesfm_status read_atom(structure_reader *r, const xyz_layout *layout, char *line,
                              int *may_be_numbered) {
  const char *word[FIELDS];
  structure_atom *atom = NULL;
  double extra = 0;
  const int words = structure_pick(line, FIELDS, layout->columns, word);
  TRY(check_length(r, layout, words));
  TRY(structure_add_atom(r, word[ID], word[LABEL], &atom));
  for (int a = 0; a < 3; a++) TRY(structure_number(r, word[X + a], &atom->x[a]));
  *may_be_numbered &= word[EXTRA] && word_to_number(word[EXTRA], &extra) && atom->x[0] >= 1 &&
                      atom->x[0] == floor(atom->x[0]);
  return FESFM_OK;
}

static fesfm_status read_frame(structure_reader *r, int count) {
  xyz_layout layout;
  TRY(read_layout(r, &layout));
  int may_be_numbered = 1;
  for (int i = 0; i < count; i++) {
    char *line = NULL;
    TRY(structure_next_row(r, count, &line));
    TRY(read_atom(r, &layout, line, &may_be_numbered));
  }
  if (may_be_numbered)
    return BAD_LINE(
        r, r->line,
        "the second column of frame %d may be a type or an atomic number rather than x. Name the "
        "columns in the comment line, as in Properties=species:S:1:type:I:1:pos:R:3",
        r->frames + 1);
  return structure_end_frame(r);
}

/* Whether a line has as many words as a row. It is left as it is. */
static int is_as_long_as_row(const char *line) {
  int words = 0;
  for (; *line && *line != '#'; line += strspn(line, BLANKS), words++)
    line += strcspn(line, BLANKS);
  return words >= PLAIN_WORDS;
}

fesfm_status structure_read_xyz(structure_reader *r) {
  for (char *line = structure_next_content(r); line; line = structure_next_content(r)) {
    int count = 0;
    if (is_as_long_as_row(line))
      return BAD_LINE(r, r->line,
                      "'%.40s' stands where frame %d should start with its number of atoms alone. "
                      "Correct the numbers of atoms, or remove the line",
                      line, r->frames + 1);
    TRY(structure_atom_count(r, line, &count));
    TRY(read_frame(r, count));
  }
  return FESFM_OK;
}
