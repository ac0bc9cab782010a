/* Lays the potentials with neighbor lists out for the kernels. */
#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "forcefield/terms.h"
#include "tuning/parameters.h"

static neighbor_term term_of(const fesfm_terms *terms, const listed_potential *p,
                             const reduction *units, arena *memory) {
  const listed_potentials *all = &terms->listed;
  const int pairs = all->classes * all->classes;
  neighbor_term term = {.form = p->form,
                        .levels = 1,
                        .elements = p->elements,
                        .triplets = triplets_pack(p, units, memory)};
  for (int k = 0; k < (all->special_count ? FESFM_LEVELS : 1) * pairs; k++) {
    if (p->tables[k] != p->tables[k % pairs]) term.levels = FESFM_LEVELS;
    if (p->tables[k] < 0) continue;
    const fitted_table *t = &terms->tables[p->tables[k]];
    term.cutoff = fmaxf(term.cutoff, (float)(t->reach / units->length));
    term.is_alloy |= t->columns == 2 * FESFM_MOST_FUNCTIONS;
  }
  term.tables = COPY(memory, int, p->tables, term.levels *pairs);
  if (p->roles) term.roles = COPY(memory, int, p->roles, all->classes);
  return term;
}

static void shift_of(const fesfm_box *box, const double *edges, double *shift) {
  shift[0] = edges[0] * box->length[0] + edges[1] * box->xy + edges[2] * box->xz;
  shift[1] = edges[1] * box->length[1] + edges[2] * box->yz;
  shift[2] = edges[2] * box->length[2];
}

/* The copy that lies so many edges of the box away, in a grid of `counts` copies. */
static int copy_at(const int *counts, const double *edges) {
  int copy = 0;
  for (int a = 2; a >= 0; a--)
    copy = copy * counts[a] + (int)(edges[a] - counts[a] * floor(edges[a] / counts[a]));
  return copy;
}

static fesfm_status copy_box(neighbor_layout *layout, const fesfm_box *box, double cutoff,
                             int *counts, arena *memory) {
  double sites = layout->atoms;
  layout->box = *box;
  for (int a = 0; a < 3; a++) {
    const int wraps = box->periodic[a] && a < box->dimension;
    counts[a] = wraps ? (int)clamp(ceil(2 * cutoff / box->length[a]), 1, MOST_SITES + 1) : 1;
    layout->box.length[a] *= counts[a];
    sites *= counts[a];
  }
  if (sites > MOST_SITES)
    return FAIL(FESFM_BAD_SYSTEM, "neighbor lists of more than %d atoms%s are not covered",
                MOST_SITES, sites > layout->atoms ? " and images" : "");
  layout->box.xy *= counts[1];
  layout->box.xz *= counts[2];
  layout->box.yz *= counts[2];
  layout->sites = (int)sites;
  const int copies = layout->sites / layout->atoms;
  float *shifts = NEW(memory, float, 3 * copies);
  int *opposite = NEW(memory, int, copies);
  if (memory->failed) return OUT_OF_MEMORY();
  for (int copy = 0; copy < copies; copy++) {
    const int place[3] = {copy % counts[0], copy / counts[0] % counts[1],
                          copy / counts[0] / counts[1]};
    double shift[3];
    shift_of(box, (double[3]){place[0], place[1], place[2]}, shift);
    for (int a = 0; a < 3; a++) shifts[3 * copy + a] = (float)shift[a];
    opposite[copy] = copy_at(counts, (double[3]){-place[0], -place[1], -place[2]});
  }
  layout->shifts = shifts;
  layout->opposite = opposite;
  return FESFM_OK;
}

/* The site of atom j that is nearest to atom i. Only that one is special. */
static int nearest_site(const fesfm_system *system, const int *counts, int i, int j) {
  const fesfm_box *box = &system->box;
  double edges[3] = {0}, shift[3];
  for (int a = box->dimension - 1; a >= 0; a--) {
    shift_of(box, edges, shift);
    if (box->periodic[a])
      edges[a] = -rint((system->x[3 * j + a] + shift[a] - system->x[3 * i + a]) / box->length[a]);
  }
  return copy_at(counts, edges) * system->atoms + j;
}

static void list_specials(neighbor_layout *layout, const listed_potentials *all,
                          const fesfm_system *system, const int *counts, arena *memory) {
  int *start = NEW(memory, int, all->atoms + 2),
      *specials = NEW(memory, int, 4 * all->special_count);
  if (memory->failed) return;
  for (int k = 0; k < 2 * all->special_count; k++) start[all->specials[k / 2 * 3 + k % 2] + 2]++;
  for (int i = 0; i < all->atoms; i++) start[i + 2] += start[i + 1];
  for (int k = 0; k < 2 * all->special_count; k++) {
    const int *pair = all->specials + k / 2 * 3, i = pair[k % 2], place = start[i + 1]++;
    specials[2 * place] = nearest_site(system, counts, i, pair[1 - k % 2]);
    specials[2 * place + 1] = pair[2];
  }
  layout->special_start = start;
  layout->specials = specials;
}

typedef struct placed_atom {
  double key, x[3];
  int index;
} placed_atom;

static int by_key(const void *first, const void *second) {
  const placed_atom *a = first, *b = second;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->index - b->index;
}

/* Halves the atoms across their widest axis, between two blocks, until each part is one block. */
static void gather_blocks(placed_atom *atoms, int first, int end) {
  const int middle = (first / SCAN_BLOCK + (end - 1) / SCAN_BLOCK + 1) / 2 * SCAN_BLOCK;
  if (middle <= first) return;
  double widest = -1;
  for (int a = 0; a < 3; a++) {
    weighted_sums places = {0};
    for (int k = first; k < end; k++) weighted_add(&places, 1, atoms[k].x[a]);
    for (int k = first; k < end && weighted_spread(places) > widest; k++)
      atoms[k].key = atoms[k].x[a];
    widest = fmax(widest, weighted_spread(places));
  }
  qsort(atoms + first, (size_t)(end - first), sizeof *atoms, by_key);
  gather_blocks(atoms, first, middle);
  gather_blocks(atoms, middle, end);
}

static fesfm_status order_atoms(neighbor_layout *layout, const fesfm_system *system,
                                arena *memory) {
  SCRATCH(scratch);
  const fesfm_box *box = &system->box;
  placed_atom *atoms = NEW(&scratch, placed_atom, system->atoms);
  int *order = NEW(memory, int, system->atoms), *rank = NEW(memory, int, system->atoms);
  if (!atoms || memory->failed) return OUT_OF_MEMORY();
  for (int i = 0; i < system->atoms; i++) {
    atoms[i] = (placed_atom){.key = system->mobile[i] != 0, .index = i};
    for (int a = 0; a < 3; a++) {
      const double x = system->x[3 * i + a];
      atoms[i].x[a] = box->periodic[a] ? remainder(x, layout->box.length[a]) : x;
    }
    layout->frozen += !system->mobile[i];
  }
  qsort(atoms, (size_t)system->atoms, sizeof *atoms, by_key);
  gather_blocks(atoms, 0, layout->frozen);
  gather_blocks(atoms, layout->frozen, system->atoms);
  for (int k = 0; k < system->atoms; k++) rank[order[k] = atoms[k].index] = k;
  layout->order = order;
  layout->rank = rank;
  return FESFM_OK;
}

fesfm_status neighbors_pack(const fesfm_terms *terms, const fesfm_system *system,
                            const reduction *units, arena *memory, neighbor_layout *layout) {
  const listed_potentials *all = &terms->listed;
  neighbor_term *list = NEW(memory, neighbor_term, all->count);
  double cutoff = 0;
  int counts[3];
  if (!list) return OUT_OF_MEMORY();
  if (all->atoms != system->atoms)
    return FAIL(FESFM_BAD_INPUT, "The classes are of %d atoms, and the system has %d", all->atoms,
                system->atoms);
  *layout = (neighbor_layout){all->count, all->atoms, .classes = all->classes, .terms = list};
  for (int k = 0; k < all->count; k++) {
    list[k] = term_of(terms, &all->list[k], units, memory);
    cutoff = fmax(cutoff, list[k].cutoff);
  }
  TRY(copy_box(layout, &system->box, cutoff, counts, memory));
  TRY(order_atoms(layout, system, memory));
  list_specials(layout, all, system, counts, memory);
  int *class_of = NEW(memory, int, layout->sites), *moves = NEW(memory, int, layout->sites);
  for (int site = 0; site < layout->sites && !memory->failed; site++) {
    class_of[site] = all->class_of[site % all->atoms];
    moves[site] = system->mobile[site % all->atoms] != 0;
  }
  layout->class_of = class_of;
  layout->moves = moves;
  for (int k = 0; k < all->count; k++) {
    float *charges = all->list[k].charges ? NEW(memory, float, layout->sites) : NULL;
    for (int site = 0; site < layout->sites && charges; site++)
      charges[site] = (float)all->list[k].charges[site % all->atoms];
    list[k].charges = charges;
  }
  if (memory->failed) return OUT_OF_MEMORY();
  return FESFM_OK;
}
