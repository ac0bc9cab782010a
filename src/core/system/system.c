#include "backend/real_double.h"

#include "system/system.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "kernel/cell.h"

static void link_bonds(fesfm_system *s, int *filled) {
  for (int e = 0; e < 2 * s->bond_count; e++) s->first[s->bonds[e] + 1]++;
  for (int i = 0; i < s->atoms; i++) s->first[i + 1] += s->first[i];
  for (int e = 0; e < 2 * s->bond_count; e++) {
    const int i = s->bonds[e];
    s->partners[s->first[i] + filled[i]++] = s->bonds[e ^ 1];
  }
}

static void grow_forest(fesfm_system *s, char *seen) {
  int count = 0;
  for (int i = 0; i < s->atoms; i++)
    if (!seen[i]) count += system_connected(s, i, seen, s->order + count);
  memset(seen, 0, (size_t)s->atoms);
  for (int k = 0; k < s->atoms; k++) {
    const int i = s->order[k];
    s->parent[i] = -1;
    for (int e = s->first[i]; e < s->first[i + 1]; e++)
      if (seen[s->partners[e]]) s->parent[i] = s->partners[e];
    seen[i] = 1;
  }
}

fesfm_status fesfm_system_create(int atoms, const int64_t *ids, const int *mobile, int bond_count,
                                 const int *bonds, fesfm_system **system) {
  if (atoms < 1) return FAIL(FESFM_BAD_INPUT, "There are no atoms. Create or read them first");
  for (int i = 1; i < atoms; i++)
    if (ids[i] <= ids[i - 1])
      return FAIL(FESFM_BAD_INPUT, "Atom IDs must ascend, but %lld follows %lld", (long long)ids[i],
                  (long long)ids[i - 1]);
  for (int e = 0; e < 2 * bond_count; e++)
    if (bonds[e] < 0 || bonds[e] >= atoms)
      return FAIL(FESFM_BAD_INPUT, "Bond %d names an atom that does not exist", e / 2);

  SCRATCH(scratch);
  fesfm_system *s = calloc(1, sizeof *s);
  if (!s) return OUT_OF_MEMORY();
  s->atoms = atoms;
  s->unit = 1;
  s->bond_count = bond_count;
  s->ids = COPY(&s->memory, int64_t, ids, atoms);
  s->mobile = COPY(&s->memory, int, mobile, atoms);
  s->bonds = COPY(&s->memory, int, bonds, 2 * bond_count);
  s->first = NEW(&s->memory, int, atoms + 1);
  s->partners = NEW(&s->memory, int, 2 * bond_count);
  s->order = NEW(&s->memory, int, atoms);
  s->parent = NEW(&s->memory, int, atoms);
  s->molecule = NEW(&s->memory, int, atoms);
  s->moves = NEW(&s->memory, float, 3 * atoms);
  s->masses = NEW(&s->memory, double, atoms);
  s->mates = NEW(&s->memory, int, atoms);
  s->clusters = NEW(&s->memory, rigid_cluster, 0);
  s->x = NEW(&s->memory, double, 3 * atoms);
  int *filled = NEW(&scratch, int, atoms);
  char *seen = NEW(&scratch, char, atoms);
  if (s->memory.failed || scratch.failed) {
    fesfm_system_free(s);
    return OUT_OF_MEMORY();
  }
  for (int i = 0; i < atoms; i++) s->masses[s->mates[i] = i] = 1;
  link_bonds(s, filled);
  grow_forest(s, seen);
  *system = s;
  return FESFM_OK;
}

void fesfm_system_expect(fesfm_system *system, fesfm_field field) { system->field = field; }

void fesfm_system_weigh(fesfm_system *system, const double *masses) {
  memcpy(system->masses, masses, (size_t)system->atoms * sizeof *masses);
}

fesfm_status fesfm_system_add_group(fesfm_system *system, const char *name, int count,
                                    const int *atoms) {
  for (int k = 0; k < count; k++)
    if (atoms[k] <= (k ? atoms[k - 1] : -1) || atoms[k] >= system->atoms)
      return FAIL(FESFM_BAD_INPUT, "The atoms of group %s must exist and ascend", name);
  const atom_group group = {system->groups, COPY(&system->memory, char, name, strlen(name) + 1),
                            count, COPY(&system->memory, int, atoms, count)};
  const atom_group *kept = COPY(&system->memory, atom_group, &group, 1);
  if (system->memory.failed) return OUT_OF_MEMORY();
  system->groups = kept;
  return FESFM_OK;
}

const atom_group *system_group(const fesfm_system *system, const char *name) {
  const atom_group *group = system->groups;
  while (group && strcmp(group->name, name) != 0) group = group->next;
  return group;
}

/* A bond that the spanning forest has left stretched across the box closes a loop round it. */
static void find_frameworks(fesfm_system *system, const k_cell *cell, const double *x) {
  int *molecule = system->molecule;
  for (int k = 0; k < system->atoms; k++) {
    const int i = system->order[k];
    molecule[i] = system->parent[i] < 0 ? i : molecule[system->parent[i]];
  }
  int found = 0;
  for (const int *bond = system->bonds; bond < system->bonds + 2 * system->bond_count; bond += 2) {
    const vec3 d = v_sub(v_load(system->x, bond[1]), v_load(system->x, bond[0])),
               images = v_sub(d, k_wrap(cell, d));
    if (v_dot(images, images) > 0 && molecule[bond[0]] >= 0)
      found = molecule[molecule[bond[0]]] = -1;
  }
  for (int k = 0; k < system->atoms && found; k++) {
    const int i = system->order[k];
    if (system->parent[i] >= 0) molecule[i] = molecule[system->parent[i]];
    for (int a = 0; a < cell->dimension && molecule[i] < 0; a++)
      system->x[3 * i + a] = x[3 * i + a];
  }
}

void fesfm_system_place(fesfm_system *system, const fesfm_box *box, const double *x) {
  system->box = *box;
  if (box->dimension == 2) system->box.periodic[2] = 0;
  const k_cell cell = k_cell_of(box);
  for (int k = 0; k < system->atoms; k++) {
    const int i = system->order[k], parent = system->parent[i];
    v_store(system->x, i,
            parent < 0 ? v_load(x, i)
                       : v_add(v_load(system->x, parent), k_separation(&cell, x, parent, i)));
    if (box->dimension == 2) system->x[3 * i + 2] = 0;
    for (int a = 0; a < 3; a++)
      system->moves[3 * i + a] = system->mobile[i] && a < box->dimension ? 1 : 0;
  }
  find_frameworks(system, &cell, x);
}

const double *fesfm_system_coordinates(const fesfm_system *system) { return system->x; }

void fesfm_system_free(fesfm_system *system) {
  if (system) arena_free(&system->memory);
  free(system);
}

fesfm_status system_rescale(const fesfm_system *system, const double *origin, double unit,
                            fesfm_system **copy) {
  TRY(fesfm_system_create(system->atoms, system->ids, system->mobile, system->bond_count,
                          system->bonds, copy));
  fesfm_system_weigh(*copy, system->masses);
  for (const atom_group *g = system->groups; g; g = g->next)
    TRY(fesfm_system_add_group(*copy, g->name, g->count, g->atoms));
  memcpy((*copy)->mates, system->mates, (size_t)system->atoms * sizeof *system->mates);
  memcpy((*copy)->molecule, system->molecule, (size_t)system->atoms * sizeof *system->molecule);
  (*copy)->cluster_count = system->cluster_count;
  (*copy)->clusters =
      COPY(&(*copy)->memory, rigid_cluster, system->clusters, system->cluster_count);
  if (!(*copy)->clusters) return OUT_OF_MEMORY();
  for (int e = 0; e < 3 * system->cluster_count; e++)
    (*copy)->clusters[e / 3].lengths[e % 3] /= unit;
  fesfm_box *box = &(*copy)->box;
  *box = system->box;
  (*copy)->unit = unit;
  (*copy)->field = system->field;
  memcpy((*copy)->moves, system->moves, 3 * (size_t)system->atoms * sizeof *system->moves);
  memcpy((*copy)->origin, origin, sizeof(*copy)->origin);
  for (int a = 0; a < 3; a++) {
    box->low[a] = (box->low[a] - origin[a]) / unit;
    box->length[a] /= unit;
  }
  box->xy /= unit;
  box->xz /= unit;
  box->yz /= unit;
  for (int i = 0; i < 3 * system->atoms; i++) (*copy)->x[i] = (system->x[i] - origin[i % 3]) / unit;
  return FESFM_OK;
}

static int compare_ids(const void *a, const void *b) {
  const int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
  return (first > second) - (first < second);
}

int system_find(const fesfm_system *system, int64_t id) {
  const int64_t *found = bsearch(&id, system->ids, (size_t)system->atoms, sizeof id, compare_ids);
  return found ? (int)(found - system->ids) : -1;
}

int system_degree(const fesfm_system *system, int atom) {
  return system->first[atom + 1] - system->first[atom];
}

int system_connected(const fesfm_system *system, int seed, char *seen, int *list) {
  seen[list[0] = seed] = 1;
  return system_spread(system, 1, seen, list);
}

int system_spread(const fesfm_system *system, int count, char *seen, int *list) {
  for (int k = 0; k < count; k++)
    for (int e = system->first[list[k]]; e < system->first[list[k] + 1]; e++)
      if (!seen[system->partners[e]]) {
        list[count++] = system->partners[e];
        seen[system->partners[e]] = 1;
      }
  return count;
}

int system_in_one_molecule(const fesfm_system *system, int count, const int *atoms) {
  for (int k = 0; k < count; k++)
    if (system->molecule[atoms[k]] < 0 || system->molecule[atoms[k]] != system->molecule[atoms[0]])
      return 0;
  return 1;
}

/* They fit in half the box as nearest images of the first, and are a quarter of it wider as they
 * are. */
int system_splits(const fesfm_system *system, int count, const int *atoms) {
  const k_cell cell = k_cell_of(&system->box);
  double least[6] = {0}, most[6] = {0};
  if (system_in_one_molecule(system, count, atoms)) return 0;
  for (int k = 1; k < count; k++) {
    double offsets[6];
    v_store(offsets, 0, v_sub(v_load(system->x, atoms[k]), v_load(system->x, atoms[0])));
    v_store(offsets, 1, k_wrap(&cell, v_load(offsets, 0)));
    for (int a = 0; a < 6; a++) {
      least[a] = fmin(least[a], offsets[a] * cell.inverse[a % 3]);
      most[a] = fmax(most[a], offsets[a] * cell.inverse[a % 3]);
    }
  }
  for (int a = 0; a < 3; a++) {
    const double near = most[3 + a] - least[3 + a];
    if (near < 0.5 && most[a] - least[a] > near + 0.25) return 1;
  }
  return 0;
}

int system_centroid(const fesfm_system *system, const double *x, double *centroid) {
  vec3 sum = v_zero();
  int count = 0;
  for (int i = 0; i < system->atoms; i++)
    if (system->mobile[i]) {
      sum = v_add(sum, v_load(x, i));
      count++;
    }
  v_store(centroid, 0, v_scale(count ? 1.0 / count : 0, sum));
  return count;
}

void system_project(const fesfm_system *system, const int *pinned, double *vectors) {
  v_project(vectors, system->atoms, system->moves, pinned);
}

int system_freedom(const fesfm_system *system, const int *pinned) {
  int count = -pinned[0] - pinned[1] - pinned[2];
  for (int i = 0; i < system->atoms; i++) count += system->mobile[i] ? system->box.dimension : 0;
  return count;
}

double box_half(const fesfm_box *box) {
  double least = INFINITY;
  for (int a = 0; a < 3; a++)
    if (box->periodic[a] && a < box->dimension) least = fmin(least, box->length[a]);
  return least / 2;
}
