/* Reference environments: the vectors from an atom to its neighbours, in a lattice or from a file.
 */
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "cv/request.h"

#define ROOT_3 1.7320508075688772
#define HCP_HEIGHT 1.632993161855452 /* the root of 8 / 3 */

enum { MOST_SITES = 14 };

/* As LAMMPS's lattice command lays them out, in units of the lattice constant. */
static const struct lattice {
  const char *name;
  double cell[3], reach;
  int is_polar; /* half of its atoms have the inverted environment */
  int count;
  double basis[8][3];
} lattices[] = {
    {"sc", {1, 1, 1}, 1.1, 0, 1, {{0, 0, 0}}},
    {"bcc", {1, 1, 1}, 1.1, 0, 2, {{0, 0, 0}, {0.5, 0.5, 0.5}}},
    {"fcc", {1, 1, 1}, 0.8, 0, 4, {{0, 0, 0}, {0.5, 0.5, 0}, {0.5, 0, 0.5}, {0, 0.5, 0.5}}},
    {"hcp",
     {1, ROOT_3, HCP_HEIGHT},
     1.1,
     1,
     4,
     {{0, 0, 0}, {0.5, 0.5, 0}, {0.5, 5.0 / 6, 0.5}, {0, 1.0 / 3, 0.5}}},
    {"diamond",
     {1, 1, 1},
     0.5,
     1,
     4,
     {{0.25, 0.25, 0.25}, {0.25, 0.75, 0.75}, {0.75, 0.25, 0.75}, {0.75, 0.75, 0.25}}}};

static fesfm_status build(const struct lattice *l, double constant, arena *memory, structure *out) {
  *out = (structure){.frames = 1 + l->is_polar, .x = NEW(memory, double, (2 * 3 * MOST_SITES))};
  if (!out->x) return OUT_OF_MEMORY();
  for (int k = 0; k < 27 * l->count; k++) {
    const int cell[] = {k % 3 - 1, k / 3 % 3 - 1, k / 9 % 3 - 1};
    double d[3];
    for (int a = 0; a < 3; a++) d[a] = constant * l->cell[a] * (cell[a] + l->basis[k / 27][a]);
    if (inner(3, d, d) > 0 && inner(3, d, d) < square(constant * l->reach))
      memcpy(out->x + 3 * out->atoms++, d, sizeof d);
  }
  for (int k = 0; k < 3 * out->atoms; k++) out->x[3 * out->atoms + k] = -out->x[k];
  return FESFM_OK;
}

/* A file may list the central atom too, at the origin of every frame. */
static fesfm_status read_file(const char *path, arena *memory, structure *out) {
  structure file;
  TRY(structure_read(path, memory, &file));
  int kept = 0;
  for (int k = 0; k < file.frames * file.atoms; k++) {
    if (inner(3, file.x + 3 * k, file.x + 3 * k) > 0)
      memmove(file.x + 3 * kept++, file.x + 3 * k, 3 * sizeof *file.x);
    if (k + 1 == file.atoms) out->atoms = kept;
    if ((k + 1) % file.atoms == 0 && (kept == 0 || kept != out->atoms * ((k + 1) / file.atoms) ||
                                      k / file.atoms >= MOST_ATOM_MOMENTS))
      return FAIL(FESFM_BAD_INPUT,
                  "%s must hold 1 to %d environments, each a frame with the same number of "
                  "neighbours about the origin",
                  path, MOST_ATOM_MOMENTS);
  }
  out->frames = file.frames;
  out->x = file.x;
  return FESFM_OK;
}

fesfm_status cv_parse_environments(cv_words *words, cv_request *request) {
  const char *word = "";
  double constant = 0;
  TRY(cv_next_word(words, request, &word));
  cv_name_word(request, word);
  for (const struct lattice *l = lattices; l < lattices + sizeof lattices / sizeof *lattices; l++) {
    if (strcmp(word, l->name) != 0) continue;
    TRY(cv_next_word(words, request, &word));
    if (!word_to_number(word, &constant) || constant <= 0)
      return FAIL(FESFM_BAD_INPUT,
                  "CV similarity has '%s' in place of its lattice constant. Give a positive length",
                  word);
    cv_name_word(request, word);
    return build(l, constant, words->memory, &request->reference);
  }
  return read_file(word, words->memory, &request->reference);
}
