/* The items that make up the frames of a LAMMPS text dump. */
#include "base/structure_dump.h"

#include <math.h>
#include <strings.h>

typedef struct dump_header {
  int is_begun, count, has_box;
  fesfm_box box;
} dump_header;

static fesfm_status cut_short(const structure_reader *r) {
  return BAD_LINE(r, r->line,
                  "the header of frame %d is incomplete. Remove the frame if it was cut short",
                  r->frames + 1);
}

static fesfm_status next_value(structure_reader *r, char **line) {
  *line = structure_next_content(r);
  return *line && !structure_after(*line, "ITEM:") ? FESFM_OK : cut_short(r);
}

static fesfm_status read_box_row(structure_reader *r, int count, double *numbers) {
  char *line = NULL;
  const char *word[4];
  TRY(next_value(r, &line));
  const int words = structure_pick(line, 4, (const int[]){0, 1, 2, 3}, word);
  if (words != count)
    return BAD_LINE(
        r, r->line,
        "there are %d numbers in place of %d. Correct the box, or the words after BOX BOUNDS",
        words, count);
  for (int k = 0; k < count; k++) TRY(structure_number(r, word[k], &numbers[k]));
  return FESFM_OK;
}

/* A row is the lower bound, the upper bound and a tilt. The bounds take in the corners. */
static fesfm_status make_box(const structure_reader *r, double rows[3][4], fesfm_box *box) {
  const double xy = box->xy = rows[0][2], xz = box->xz = rows[1][2], yz = box->yz = rows[2][2];
  const double below[3] = {fmin(xy, 0) + fmin(xz, 0), fmin(yz, 0), 0},
               above[3] = {fmax(xy, 0) + fmax(xz, 0), fmax(yz, 0), 0};
  box->dimension = 3;
  for (int a = 0; a < 3; a++) {
    box->low[a] = rows[a][0] - below[a];
    box->length[a] = rows[a][1] - above[a] - box->low[a];
    if (!isfinite(box->length[a]) || box->length[a] <= 0)
      return BAD_LINE(r, r->line,
                      "the box has no positive, finite length along %c. Correct its bounds",
                      "xyz"[a]);
  }
  return FESFM_OK;
}

static fesfm_status read_box(structure_reader *r, char *words, dump_header *header) {
  char *after_tilts = structure_after(words, "xy xz yz");
  const int is_general = structure_after(words, "abc origin") != NULL;
  double rows[3][4] = {{0}};
  for (int a = 0; a < 3; a++) TRY(read_box_row(r, is_general ? 4 : after_tilts ? 3 : 2, rows[a]));
  header->has_box = !is_general;
  if (is_general) return FESFM_OK;
  const char *flags[3];
  structure_pick(after_tilts ? after_tilts : words, 3, (const int[]){0, 1, 2}, flags);
  /* Old dumps have no flags. LAMMPS is periodic by default. */
  for (int a = 0; a < 3; a++)
    header->box.periodic[a] = !flags[a] || strcasecmp(flags[a], "pp") == 0;
  return make_box(r, rows, &header->box);
}

static fesfm_status read_frame(structure_reader *r, char *names, dump_header *header) {
  if (header->count == 0) return cut_short(r);
  TRY(structure_read_dump_atoms(r, names, header->count, header->has_box ? &header->box : NULL));
  if (!header->has_box) r->boxes = NULL;
  if (r->boxes) r->boxes[r->frames] = header->box;
  *header = (dump_header){0};
  return structure_end_frame(r);
}

static fesfm_status read_item(structure_reader *r, char *item, dump_header *header) {
  char *names = structure_after(item, "ATOMS"), *flags = structure_after(item, "BOX BOUNDS"),
       *value = NULL;
  header->is_begun = 1;
  if (names) return read_frame(r, names, header);
  if (flags) return read_box(r, flags, header);
  if (structure_after(item, "TIMESTEP") || structure_after(item, "TIME") ||
      structure_after(item, "UNITS"))
    return next_value(r, &value);
  if (!structure_after(item, "NUMBER OF ATOMS"))
    return BAD_LINE(r, r->line,
                    "'ITEM: %.40s' is not part of a dump of atoms. Use dump atom or dump custom",
                    item);
  TRY(next_value(r, &value));
  return structure_atom_count(r, value, &header->count);
}

/* A frame with a box has three items or more, and each has a colon. */
static size_t most_boxes(const char *text) {
  size_t colons = 0;
  for (; *text; text++) colons += *text == ':';
  return colons / 3;
}

fesfm_status structure_read_dump(structure_reader *r) {
  dump_header header = {0};
  r->boxes = NEW(r->scratch, fesfm_box, most_boxes(r->rest));
  if (!r->boxes) return OUT_OF_MEMORY();
  for (char *line = structure_next_content(r); line; line = structure_next_content(r)) {
    char *item = structure_after(line, "ITEM:");
    if (!item)
      return BAD_LINE(
          r, r->line,
          "'%.40s' stands where an ITEM: should. Correct the number of atoms, or remove the line",
          line);
    TRY(read_item(r, item, &header));
  }
  return header.is_begun ? cut_short(r) : FESFM_OK;
}
