#include "backend/real_double.h"

#include "cv/pair_list.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "kernel/cell.h"
#include "kernel/shell_pair.h"

fesfm_status pair_list_init(pair_list *list, int places, arena *memory) {
  list->rows.starts = NEW(memory, size_t, places / PAIR_LANES + 2);
  list->built = NEW(memory, double, (PLACE_SIZE * (size_t)places));
  return memory->failed ? OUT_OF_MEMORY() : FESFM_OK;
}

static vec3 place_of(const double *places, int i) {
  return v_load(places + PLACE_SIZE * (size_t)i, 0);
}
static int number_of(const pair_query *q, int i) {
  return (int)q->places[PLACE_SIZE * (size_t)i + 3];
}

/* A change of the box moves the images, and may hide as much in each of two displacements. */
static int is_due(const pair_list *list, const pair_query *q, double skin) {
  const fesfm_box *a = &list->box, *b = q->box;
  const k_cell cell = k_cell_of(b);
  double change = fabs(a->xy - b->xy) + fabs(a->xz - b->xz) + fabs(a->yz - b->yz), most = 0;
  for (int k = 0; k < 3; k++) change += b->periodic[k] ? fabs(a->length[k] - b->length[k]) : 0;
  const double room = (skin - 3 * change) / 2;
  if (!list->is_built || !(room > 0)) return 1;
  for (int i = 0; i < q->count; i++) {
    vec3 d = v_sub(place_of(q->places, i), place_of(list->built, i));
    if (v_dot(d, d) > room * room) d = k_wrap(&cell, d);
    most = r_max(v_dot(d, d), most);
  }
  return most > room * room;
}

/* Cells that are equal parts of the box's edges, or along an open axis of the atoms' extent. */
typedef struct grid {
  k_cell cell;
  double reach, radius;
  int takes_all; /* the radius is over half the box, so one cell holds all */
  int cells[3], span[3]; /* the latter to each side of an atom's own */
  double low[3], rate[3]; /* from parts of the edges to cells */
  int *starts; /* of each cell among the partners */
  struct partner {
    vec3 place; /* within the box */
    int index, number;
  } * partners;
  struct hit { /* a partner within the radius of the present centre */
    const struct partner *partner;
    double squared_distance;
  } * hits;
  int hit_count;
} grid;

static void to_edges(const k_cell *cell, vec3 p, double *parts) {
  parts[2] = (p.z - cell->low[2]) / cell->length[2];
  parts[1] = (p.y - cell->low[1] - parts[2] * cell->yz) / cell->length[1];
  parts[0] = (p.x - cell->low[0] - parts[1] * cell->xy - parts[2] * cell->xz) / cell->length[0];
}

/* Brings a place into the box, and returns its cell. */
static int locate(const grid *g, vec3 *place, int *at) {
  double parts[3], images[3];
  to_edges(&g->cell, *place, parts);
  for (int a = 0; a < 3; a++) {
    images[a] = g->cell.inverse[a] > 0 ? floor(parts[a]) : 0;
    at[a] = (int)clamp((parts[a] - images[a] - g->low[a]) * g->rate[a], 0, g->cells[a] - 1);
  }
  *place = k_shift(&g->cell, *place, images[0], images[1], images[2]);
  return (at[2] * g->cells[1] + at[1]) * g->cells[0] + at[0];
}

/* Cells are half the radius thick, or more if they would far outnumber the atoms. */
static void size_grid(grid *g, const pair_query *q) {
  enum { CELLS_PER_ATOM = 8 };
  double high[3], thickness[3], unit[3][3];
  for (int a = 0; a < 3; a++) {
    const double *low = g->cell.low;
    to_edges(&g->cell, v_make(low[0] + (a == 0), low[1] + (a == 1), low[2] + (a == 2)), unit[a]);
    g->low[a] = g->cell.inverse[a] > 0 ? 0 : INFINITY;
    high[a] = g->cell.inverse[a] > 0 ? 1 : -INFINITY;
    g->takes_all |= 2 * g->radius * g->cell.inverse[a] > 1;
  }
  const int is_open = isinf(g->low[0] + g->low[1] + g->low[2]);
  for (int i = 0; i < q->count && is_open; i++) {
    double parts[3];
    to_edges(&g->cell, place_of(q->places, i), parts);
    for (int a = 0; a < 3; a++) {
      if (g->cell.inverse[a] > 0) continue;
      g->low[a] = fmin(g->low[a], parts[a]);
      high[a] = fmax(high[a], parts[a]);
    }
  }
  for (int a = 0; a < 3; a++)
    thickness[a] = (high[a] - g->low[a]) / hypot(hypot(unit[0][a], unit[1][a]), unit[2][a]);
  double size = g->radius / 2;
  do {
    for (int a = 0; a < 3; a++)
      g->cells[a] = g->takes_all ? 1 : (int)clamp(thickness[a] / size, 1, 1000);
    size *= 1.25;
  } while ((double)g->cells[0] * g->cells[1] * g->cells[2] > CELLS_PER_ATOM * (double)q->all &&
           isfinite(size));
  for (int a = 0; a < 3; a++) {
    g->rate[a] = g->cells[a] / (high[a] - g->low[a]);
    g->span[a] = g->takes_all
                     ? 0
                     : (int)ceil(clamp(g->radius * g->cells[a] / thickness[a], 0, g->cells[a] + 2));
  }
}

static fesfm_status fill_grid(grid *g, const pair_query *q, arena *memory) {
  const int cells = g->cells[0] * g->cells[1] * g->cells[2];
  g->starts = NEW(memory, int, cells + 2);
  g->partners = NEW(memory, struct partner, q->count);
  g->hits = NEW(memory, struct hit, q->count + 1);
  if (memory->failed) return OUT_OF_MEMORY();
  for (int places = 0; places < 2; places++) {
    for (int i = 0, at[3]; i < q->count; i++) {
      struct partner p = {place_of(q->places, i), i, number_of(q, i)};
      if (p.number < q->shell->second_start) continue;
      const int k = locate(g, &p.place, at);
      if (places) g->partners[g->starts[k + 1]++] = p;
      else g->starts[k + 2]++;
    }
    for (int k = 0; k < cells && !places; k++) g->starts[k + 2] += g->starts[k + 1];
  }
  return FESFM_OK;
}

static void scan(grid *g, vec3 place, int first, int end) {
  const double far2 = g->radius * g->radius;
  struct hit *hit = g->hits + g->hit_count;
  for (const struct partner *p = g->partners + g->starts[first],
                            *last = g->partners + g->starts[end];
       p < last; p++) {
    vec3 d = v_sub(p->place, place);
    if (g->takes_all) d = k_nearest(&g->cell, d);
    *hit = (struct hit){p, v_dot(d, d)};
    hit += hit->squared_distance < far2;
  }
  g->hit_count = (int)(hit - g->hits);
}

/* What one centre keeps: those within reach from the front, and those in the skin from the back. So
 * the last rows of a block are mostly skipped. */
typedef struct finding {
  int *slots, near, far;
} finding;

/* Where a pair counts once, the parity of its numbers says which of its two centres has it. */
static finding keep_hits(const grid *g, const pair_query *q, int own, finding f) {
  const double near2 = g->reach * g->reach;
  const int first_end =
      q->shell->is_global && own >= q->shell->second_start ? q->shell->first_end : 0;
  for (const struct hit *hit = g->hits; hit < g->hits + g->hit_count; hit++) {
    const int other = hit->partner->number, is_near = hit->squared_distance < near2,
              is_mine =
                  (other != own) & ((other >= first_end) | (((other + own) & 1) == (own < other)));
    f.slots[f.near] = f.slots[f.far] = hit->partner->index;
    f.near += is_mine & is_near;
    f.far -= is_mine & !is_near;
  }
  return f;
}

/* The image of the box that holds a cell. Along an open axis there is none but 0. */
static int image_of(const grid *g, int a, int at) {
  return (at + 4 * g->cells[a]) / g->cells[a] - 4;
}

static void find_neighbours(grid *g, const pair_query *q, int centre) {
  g->hit_count = 0;
  vec3 place = place_of(q->places, centre);
  int at[3], low[3], high[3];
  locate(g, &place, at);
  for (int a = 0; a < 3; a++) {
    const int wraps = g->cell.inverse[a] > 0;
    low[a] = wraps ? at[a] - g->span[a] : int_max(at[a] - g->span[a], 0);
    high[a] = wraps ? at[a] + g->span[a] + 1 : int_min(at[a] + g->span[a] + 1, g->cells[a]);
  }
  const int first_a = image_of(g, 0, low[0]), first_b = image_of(g, 1, low[1]);
  for (int z = low[2], c = image_of(g, 2, z); z < high[2]; c += ++z == (c + 1) * g->cells[2])
    for (int y = low[1], b = first_b; y < high[1]; b += ++y == (b + 1) * g->cells[1])
      for (int x = low[0], a = first_a; x < high[0]; x = ++a * g->cells[0]) {
        const int line =
            ((z - c * g->cells[2]) * g->cells[1] + y - b * g->cells[1] - a) * g->cells[0];
        scan(g, k_shift(&g->cell, place, a, b, c), line + x,
             line + int_min(high[0], (a + 1) * g->cells[0]));
      }
}

static fesfm_status reserve(pair_list *list, size_t used, size_t needed) {
  if (needed <= list->capacity) return FESFM_OK;
  arena larger = {0};
  int *partners = NEW(&larger, int, 2 * needed);
  if (!partners) return OUT_OF_MEMORY();
  if (used) memcpy(partners, list->rows.partners, used * sizeof *partners);
  arena_free(&list->memory);
  list->memory = larger;
  list->rows.partners = partners;
  list->capacity = 2 * needed;
  return FESFM_OK;
}

static fesfm_status add_block(pair_list *list, grid *g, const pair_query *q, int block,
                              int *slots) {
  const int last = q->count + 1;
  finding found[PAIR_LANES];
  int all = 0;
  for (int lane = 0; lane < PAIR_LANES; lane++) {
    const int centre = block * PAIR_LANES + lane;
    finding *f = &found[lane];
    *f = (finding){slots + lane * (size_t)(last + 1), 0, last};
    if (centre >= q->centres) continue;
    find_neighbours(g, q, centre);
    *f = keep_hits(g, q, number_of(q, centre), *f);
    all = int_max(all, f->near + last - f->far);
  }
  const size_t start = list->rows.starts[block];
  TRY(reserve(list, start, list->rows.starts[block + 1] = start + (size_t)all * PAIR_LANES));
  for (int lane = 0; lane < PAIR_LANES; lane++) {
    const finding *f = &found[lane];
    const int self = int_min(block * PAIR_LANES + lane, q->centres - 1);
    for (int k = 0; k < all; k++)
      list->rows.partners[start + (size_t)k * PAIR_LANES + lane] =
          k < f->near                     ? f->slots[k]
          : last - (k - f->near) > f->far ? f->slots[last - (k - f->near)]
                                          : self;
  }
  return FESFM_OK;
}

fesfm_status pair_list_update(pair_list *list, const pair_query *q) {
  SCRATCH(scratch);
  const double reach = k_shell_reach(q->shell), skin = SKIN_SHARE * reach;
  if (!is_due(list, q, skin)) return FESFM_OK;
  grid g = {.cell = k_cell_of(q->box), .reach = reach, .radius = reach + skin};
  int *slots = NEW(&scratch, int, (PAIR_LANES * ((size_t)q->count + 2)));
  list->rows.centres = list->is_built = 0;
  if (!slots) return OUT_OF_MEMORY();
  size_grid(&g, q);
  TRY(fill_grid(&g, q, &scratch));
  for (int block = 0; block * PAIR_LANES < q->centres; block++)
    TRY(add_block(list, &g, q, block, slots));
  list->rows.centres = q->centres;
  list->is_built = 1;
  list->box = *q->box;
  memcpy(list->built, q->places, PLACE_SIZE * sizeof *q->places * q->count);
  return FESFM_OK;
}
