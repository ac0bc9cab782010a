/* Matches a reference structure with the atoms of a group. */
#include "backend/real_double.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "cv/cv.h"
#include "kernel/cell.h"

fesfm_status cv_parse_reference(cv_words *words, cv_request *request) {
  const char *path = "";
  TRY(cv_next_word(words, request, &path));
  cv_name_word(request, path);
  request->text = COPY(words->memory, char, path, strlen(path) + 1);
  TRY(request->text ? structure_read(path, words->memory, &request->reference) : OUT_OF_MEMORY());
  if (request->reference.frames > 1)
    return FAIL(FESFM_BAD_INPUT,
                "%s has %d frames, but CV rmsd takes one. Keep that one, or use CV path", path,
                request->reference.frames);
  return FESFM_OK;
}

/* Sets the row of the file, from 1, for each atom of the system that has one. Returns an atom of
 * the group that has none, or -1. */
static int match_by_ids(const fesfm_cv *cv, const structure *file, const cv_component *c,
                        int *rows) {
  for (int k = 0; k < file->atoms; k++) {
    const int atom = system_find(cv->system, file->ids[k]);
    if (atom >= 0) rows[atom] = k + 1;
  }
  for (int e = c->first; e < c->first + c->count; e++)
    if (!rows[cv->atoms[e]]) return cv->atoms[e];
  return -1;
}

/* Serial numbers that merely count the lines say nothing. */
static int has_ids(const structure *file) {
  int counts = file->ids_are_serial;
  for (int k = 0; file->ids && k < file->atoms; k++) counts &= file->ids[k] == k + 1;
  return file->ids && !counts;
}

static fesfm_status match(const fesfm_cv *cv, const cv_request *request, const cv_component *c,
                          int *rows) {
  const structure *file = &request->reference;
  const fesfm_system *system = cv->system;
  const int absent = has_ids(file) ? match_by_ids(cv, file, c, rows) : -1;
  if (has_ids(file) && absent < 0) return FESFM_OK;
  if (has_ids(file) && !file->ids_are_serial)
    return FAIL(FESFM_BAD_INPUT,
                "%s is a structure of other atoms: it lacks atom %lld of group %s. Write a dump of "
                "that group",
                request->text, (long long)system->ids[absent], request->sites->group);
  if (file->atoms != c->count && file->atoms != system->atoms)
    return FAIL(
        FESFM_BAD_INPUT,
        "%s is a structure of other atoms: it has %d, but group %s has %d and the system %d. Give "
        "all those of either, in the order of their IDs",
        request->text, file->atoms, request->sites->group, c->count, system->atoms);
  memset(rows, 0, (size_t)system->atoms * sizeof *rows);
  for (int k = 0; k < file->atoms; k++)
    rows[file->atoms == c->count ? cv->atoms[c->first + k] : k] = k + 1;
  return FESFM_OK;
}

/* Elements may be finer than masses, as in a coarse model, or coarser, as with united atoms. If
 * they are neither, the order is wrong. Each atom is compared with some before it. */
static fesfm_status compare_elements(const fesfm_cv *cv, const cv_request *request,
                                     const cv_component *c, const int *rows) {
  enum { COMPARED = 50 };
  const int *atoms = cv->atoms + c->first;
  int splits_mass = -1, splits_element = -1;
  for (int k = 1; k < c->count && request->reference.labels; k++)
    for (int j = int_max(0, k - COMPARED); j < k; j++) {
      const int is_same = strcmp(request->reference.labels[rows[atoms[k]] - 1],
                                 request->reference.labels[rows[atoms[j]] - 1]) == 0,
                weighs_same = cv->system->masses[atoms[k]] == cv->system->masses[atoms[j]];
      if (weighs_same && !is_same && splits_mass < 0) splits_mass = atoms[k];
      if (is_same && !weighs_same && splits_element < 0) splits_element = atoms[k];
    }
  if (splits_mass < 0 || splits_element < 0) return FESFM_OK;
  const int atom = int_max(splits_mass, splits_element);
  return FAIL(FESFM_BAD_INPUT,
              "%s is a structure of other atoms: its elements or types do not go with the masses "
              "of group %s, "
              "as '%s' for atom %lld shows. Give the atoms in the order of their IDs",
              request->text, request->sites->group, request->reference.labels[rows[atom] - 1],
              (long long)cv->system->ids[atom]);
}

/* In the system's units. A file may hold a molecule in pieces, so bonded atoms are joined. */
static void place_whole(const fesfm_system *system, const structure *file, const int *rows,
                        double *x) {
  const k_cell own = k_cell_of(&system->box), given = file->boxes ? k_cell_of(file->boxes) : own;
  const double unit = file->boxes ? system->unit : 1;
  for (const int *atom = system->order; atom < system->order + system->atoms; atom++) {
    if (!rows[*atom]) continue;
    const int parent = system->molecule[*atom] < 0 ? -1 : system->parent[*atom];
    vec3 place = v_scale(1 / system->unit, v_load(file->x, rows[*atom] - 1));
    if (parent >= 0 && rows[parent])
      place = v_step(v_load(x, parent), 1 / unit,
                     k_wrap(&given, v_scale(unit, v_sub(place, v_load(x, parent)))));
    place.z *= system->box.dimension - 2;
    v_store(x, *atom, place);
  }
}

/* Atoms on a line leave a turn open, so they need an alignment of their own. */
static void find_line(const double *places, cv_component *c) {
  vec3 far = v_zero();
  double off = 0;
  for (int k = 0; k < c->count; k++)
    if (v_squares(places + 3 * k, 1) > v_dot(far, far)) far = v_load(places, k);
  for (int k = 0; k < c->count; k++) {
    const vec3 across = v_cross(v_unit(far), v_load(places, k));
    off = fmax(off, v_dot(across, across));
  }
  c->variant = off <= 1e-8 * v_dot(far, far);
  v_store(c->options, 0, v_unit(far));
}

fesfm_status cv_bind_reference(fesfm_cv *cv, const cv_request *request, cv_component *c) {
  SCRATCH(scratch);
  int *rows = NEW(&scratch, int, cv->system->atoms);
  double *whole = NEW(&scratch, double, 3 * cv->system->atoms),
         *places = NEW(&cv->memory, double, 3 * c->count);
  if (scratch.failed || !places) return OUT_OF_MEMORY();
  if (c->count < 2)
    return FAIL(FESFM_BAD_INPUT,
                "Group %s of CV '%s' has one atom, so it always fits. Give it more",
                request->sites->group, request->name);
  TRY(match(cv, request, c, rows));
  TRY(compare_elements(cv, request, c, rows));
  place_whole(cv->system, &request->reference, rows, whole);
  vec3 centroid = v_zero();
  for (int e = c->first; e < c->first + c->count; e++)
    centroid = v_step(centroid, cv->shares[e] = 1.0 / c->count, v_load(whole, cv->atoms[e]));
  for (int k = 0; k < c->count; k++)
    v_store(places, k, v_sub(v_load(whole, cv->atoms[c->first + k]), centroid));
  if (cv->system->box.dimension == 3) find_line(places, c);
  c->reference = cv_twin(places, 3 * c->count, &cv->memory);
  return cv->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}
