#include "base/structure.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/input.h"
#include "base/numeric.h"
#include "base/structure_reader.h"

#define FORMATS "an XYZ file, a PDB file or a LAMMPS text dump"

static int is_compressed(const unsigned char *bytes, size_t size) {
  static const char *const signatures[] = {"\x1F\x8B" /* gzip */, "\x28\xB5\x2F\xFD" /* zstd */,
                                           "\xFD\x37zXZ", "BZh", "PK\x03\x04"};
  for (size_t k = 0; k < sizeof signatures / sizeof *signatures; k++)
    if (size >= strlen(signatures[k]) && memcmp(bytes, signatures[k], strlen(signatures[k])) == 0)
      return 1;
  return 0;
}

/* Decoding has turned zero bytes and all that is not ASCII into '?'. */
static int is_binary(const char *text) {
  size_t length = 0, odd = 0;
  for (const char *c = text; *c; c++, length++)
    odd += *c == '?' || (*c < ' ' && !isspace((unsigned char)*c));
  return 4 * odd > length;
}

static char *line_after(char *line) {
  line += strcspn(line, "\n");
  return line + strspn(line, BLANKS "\n");
}

static int has_pdb_atoms(char *text) {
  for (char *line = text; *line; line = line_after(line))
    if (structure_is_pdb_atom(line)) return 1;
  return 0;
}

static int starts_with_count(const char *line) {
  line += *line == '-' || *line == '+';
  const size_t digits = strspn(line, "0123456789");
  return digits > 0 && strchr(BLANKS "\n#", line[digits]);
}

static fesfm_status wrong_kind(const char *path, const char *kind, const char *fix) {
  return FAIL(FESFM_BAD_INPUT, "%s is %s. %s", path, kind, fix);
}

static fesfm_status read_any(structure_reader *r) {
  char *first = r->rest + strspn(r->rest, BLANKS "\n");
  while (*first == '#') first = line_after(first);
  if (!*first) return wrong_kind(r->path, "empty", "Give " FORMATS);
  if (structure_after(first, "ITEM:")) return structure_read_dump(r);
  if (strstr(first, "xlo xhi") && strstr(first, "atom types"))
    return wrong_kind(
        r->path, "a LAMMPS data file",
        "Load it with read_data, and save it by write_dump all custom FILE id type xu yu zu");
  if (strstr(first, "\n_atom_site."))
    return wrong_kind(r->path, "a CIF file", "Convert it to " FORMATS);
  if (starts_with_count(first)) return structure_read_xyz(r);
  if (has_pdb_atoms(first)) return structure_read_pdb(r);
  if (is_binary(first)) return wrong_kind(r->path, "a binary file", "Convert it to " FORMATS);
  const char *line = structure_next_content(r);
  return BAD_LINE(
      r, r->line,
      "'%.40s' is not the start of " FORMATS
      ". The file must start with the number of atoms or with ITEM:, or have ATOM records",
      line);
}

static int ascending(const void *left, const void *right) {
  const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

/* Sorts `ids` in passing. */
static int are_usable(int64_t *ids, int count) {
  qsort(ids, (size_t)count, sizeof *ids, ascending);
  for (int i = 1; i < count; i++)
    if (ids[i] == ids[i - 1]) return 0;
  return ids[0] != ABSENT;
}

static fesfm_status hand_over(const structure_reader *r, arena *memory, structure *out) {
  structure s = {.frames = r->frames, .atoms = r->atoms};
  int64_t *sorted = NEW(r->scratch, int64_t, s.atoms);
  s.ids = NEW(memory, int64_t, s.atoms);
  s.labels = arena_alloc(memory, (size_t)s.atoms, LABEL_SIZE);
  s.x = NEW(memory, double, 3 * r->count);
  s.boxes = r->boxes ? COPY(memory, fesfm_box, r->boxes, s.frames) : NULL;
  if (memory->failed || !sorted) return OUT_OF_MEMORY();
  for (int i = 0; i < r->count; i++) memcpy(s.x + 3 * i, r->all[i].x, sizeof r->all[i].x);
  for (int i = 0; i < s.atoms; i++) {
    sorted[i] = s.ids[i] = r->all[i].id;
    memcpy(s.labels[i], r->all[i].label, LABEL_SIZE);
  }
  if (!are_usable(sorted, s.atoms)) s.ids = NULL;
  s.ids_are_serial = s.ids && r->ids_are_serial;
  *out = s;
  return FESFM_OK;
}

fesfm_status structure_read(const char *path, arena *memory, structure *out) {
  SCRATCH(scratch);
  unsigned char *bytes = NULL;
  size_t size = 0;
  TRY(input_read(path, "structure", (size_t)256 << 20, &scratch, &bytes, &size));
  if (is_compressed(bytes, size)) return wrong_kind(path, "compressed", "Unpack it first");
  structure_reader r = {.path = path, .scratch = &scratch, .rest = (char *)bytes};
  /* The text bounds the memory, so no count in it has to be believed. */
  r.most_atoms = int_min(input_to_ascii(bytes, size), (int)(size / SHORTEST_ROW) + 1);
  r.all = NEW(&scratch, structure_atom, r.most_atoms);
  if (!r.all) return OUT_OF_MEMORY();
  TRY(read_any(&r));
  return hand_over(&r, memory, out);
}
