/* Finds the columns of a dump by their names, and makes unwrapped positions of them. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/numeric.h"
#include "base/structure_dump.h"

/* Indices into `column_names`. The unwrapped form of a coordinate follows the wrapped one. */
enum { X = 0, UNWRAPPED = 3, SCALED = 6, IMAGE = 12, ID = 15, ELEMENT, TYPE_LABEL, TYPE, FIELDS };

static const char *const column_names[FIELDS] = {
    "x",   "y",   "z",  "xu", "yu", "zu", "xs",      "ys",        "zs",  "xsu",
    "ysu", "zsu", "ix", "iy", "iz", "id", "element", "typelabel", "type"};

typedef struct dump_layout {
  int columns[FIELDS], words;
  int is_scaled, coordinate[3], is_wrapped[3]; /* `coordinate` holds fields */
} dump_layout;

static int has(const dump_layout *layout, int field) { return layout->columns[field] != ABSENT; }

static int has_axis(const dump_layout *layout, int form, int axis) {
  return has(layout, form + axis) || has(layout, form + UNWRAPPED + axis);
}

/* One more axis outweighs any number of unwrapped ones. */
static int merit(const dump_layout *layout, int form) {
  int sum = 0;
  for (int a = 0; a < 3; a++)
    sum += 4 * has_axis(layout, form, a) + has(layout, form + UNWRAPPED + a);
  return sum;
}

static void find_columns(char *names, dump_layout *layout) {
  char *rest = NULL;
  for (int k = 0; k < FIELDS; k++) layout->columns[k] = ABSENT;
  for (const char *name = strtok_r(names, BLANKS, &rest); name && *name != '#';
       name = strtok_r(NULL, BLANKS, &rest), layout->words++)
    for (int k = 0; k < FIELDS; k++)
      if (strcasecmp(name, column_names[k]) == 0) layout->columns[k] = layout->words;
}

static fesfm_status choose_coordinates(const structure_reader *r, dump_layout *layout) {
  layout->is_scaled = merit(layout, SCALED) > merit(layout, X);
  const int form = layout->is_scaled ? SCALED : X, other = layout->is_scaled ? X : SCALED;
  for (int a = 0; a < 3; a++) {
    if (!has_axis(layout, form, a) && has_axis(layout, other, a))
      return BAD_LINE(r, r->line, "%c alone is %s. Dump xu yu zu", "xyz"[a],
                      layout -> is_scaled ? "not scaled" : "scaled");
    if (!has_axis(layout, form, a) && a < 2)
      return BAD_LINE(r, r->line, "no column holds %c. Dump xu yu zu", "xyz"[a]);
    layout->is_wrapped[a] = !has(layout, form + UNWRAPPED + a);
    layout->coordinate[a] = form + a + (layout->is_wrapped[a] ? 0 : UNWRAPPED);
  }
  return FESFM_OK;
}

static fesfm_status check_box(const structure_reader *r, const dump_layout *layout,
                              const fesfm_box *box) {
  int needs_box = layout->is_scaled;
  for (int a = 0; a < 3; a++) needs_box |= layout->is_wrapped[a] && has(layout, IMAGE + a);
  if (!box && needs_box)
    return BAD_LINE(r, r->line,
                    "%s need a box, and that of frame %d is general triclinic (abc origin) or "
                    "missing. Dump xu yu zu",
                    layout->is_scaled ? "scaled coordinates" : "image flags", r->frames + 1);
  if (box && layout->is_scaled && !has(layout, layout->coordinate[2]) &&
      (box->xz != 0 || box->yz != 0))
    return BAD_LINE(r, r->line, "scaled coordinates in this tilted box need %s. Dump xu yu zu",
                    "zs");
  return FESFM_OK;
}

/* With the edges as the columns of H, x = low + H s for scaled coordinates s. Image flags n add
 * H n. */
static void place(const dump_layout *layout, const fesfm_box *box, const double *image, double *x) {
  const double h[3][3] = {
      {box->length[0], box->xy, box->xz}, {0, box->length[1], box->yz}, {0, 0, box->length[2]}};
  double s[3];
  for (int a = 0; a < 3; a++) s[a] = x[a] + layout->is_wrapped[a] * image[a];
  for (int a = 0; a < 3; a++) {
    if (!has(layout, layout->coordinate[a])) continue;
    if (layout->is_scaled) x[a] = box->low[a] + inner(3, h[a], s);
    else if (layout->is_wrapped[a]) x[a] += inner(3, h[a], image);
  }
}

static fesfm_status read_atom(structure_reader *r, const dump_layout *layout, const fesfm_box *box,
                              char *line) {
  const char *word[FIELDS];
  structure_atom *atom = NULL;
  double image[3] = {0};
  const int words = structure_pick(line, FIELDS, layout->columns, word);
  if (words != layout->words)
    return BAD_LINE(r, r->line,
                    "there are %d columns, and ITEM: ATOMS names %d. Correct the row, or remove "
                    "the frame if it was cut short",
                    words, layout->words);
  const char *label = word[ELEMENT] ? word[ELEMENT] : word[TYPE] ? word[TYPE] : word[TYPE_LABEL];
  TRY(structure_add_atom(r, word[ID], label, &atom));
  for (int a = 0; a < 3; a++) {
    if (word[layout->coordinate[a]])
      TRY(structure_number(r, word[layout->coordinate[a]], &atom->x[a]));
    if (word[IMAGE + a]) TRY(structure_number(r, word[IMAGE + a], &image[a]));
  }
  if (box) place(layout, box, image, atom->x);
  for (int a = 0; a < 3; a++)
    if (!isfinite(atom->x[a]))
      return BAD_LINE(r, r->line, "%c is not finite once unwrapped. Correct the row or the box",
                      "xyz"[a]);
  return FESFM_OK;
}

fesfm_status structure_read_dump_atoms(structure_reader *r, char *names, int count,
                                       const fesfm_box *box) {
  dump_layout layout = {0};
  if (strchr(names, '?')) /* else a damaged name would pass for a column that does not matter */
    return BAD_LINE(r, r->line,
                    "%s has a character that is not ASCII. Correct the names of the columns",
                    "ITEM: ATOMS");
  find_columns(names, &layout);
  TRY(choose_coordinates(r, &layout));
  TRY(check_box(r, &layout, box));
  for (int i = 0; i < count; i++) {
    char *line = NULL;
    TRY(structure_next_row(r, count, &line));
    TRY(read_atom(r, &layout, box, line));
  }
  return FESFM_OK;
}
