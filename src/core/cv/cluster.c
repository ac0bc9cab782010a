/* The size of the largest cluster, made continuous.
 *
 * Each pair has a level from 0 to 1. Count the largest cluster of the pairs above a threshold, and
 * average that over all thresholds. If pairs are joined in the order of their levels, as in
 * Kruskal's algorithm, this is the sum of each level times the atoms that it adds to the largest
 * cluster. */
#include "backend/real_double.h"

#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "cv/shell_host.h"
#include "kernel/switching.h"
#include "kernel/virial.h"

enum { OWN, ALL };

static int reserve(shell_host *h, int which, size_t count) {
  if (count <= h->edge_capacity[which]) return 1;
  arena_free(&h->edge_memory[which]);
  h->edges[which] = NEW(&h->edge_memory[which], cluster_edge, 2 * count);
  h->edge_capacity[which] = h->edges[which] ? 2 * count : 0;
  return h->edges[which] != NULL;
}

static vec3 separation(const shell_host *h, const k_cell *cell, int from, int to) {
  return k_wrap(cell, v_sub(v_load(h->places + PLACE_SIZE * (size_t)to, 0),
                            v_load(h->places + PLACE_SIZE * (size_t)from, 0)));
}

static size_t list_edges(shell_host *h, const k_cell *cell, const double *shares) {
  const pair_rows *rows = &h->list.rows;
  size_t count = 0;
  h->has_failed |=
      !reserve(h, OWN, 1 + rows->starts[(rows->centres + PAIR_LANES - 1) / PAIR_LANES]);
  for (int i = 0; i < rows->centres && !h->has_failed; i++)
    for (size_t k = rows->starts[i / PAIR_LANES] + i % PAIR_LANES;
         k < rows->starts[i / PAIR_LANES + 1]; k += PAIR_LANES) {
      const int j = rows->partners[k];
      if (h->numbers[j] <= h->numbers[i] || !(shares[i] * shares[j] > FADED_TERM)) continue;
      const vec3 d = separation(h, cell, i, j);
      if (!(v_dot(d, d) < square(h->c->shell.cutoff))) continue;
      const double level = shares[i] * shares[j] * k_contact(&h->c->shell, sqrt(v_dot(d, d))).value;
      if (level > FADED_TERM)
        h->edges[OWN][count++] = (cluster_edge){level, 0, h->numbers[i], h->numbers[j]};
    }
  return count;
}

static int by_level(const void *first, const void *second) {
  const cluster_edge *a = first, *b = second;
  if (a->level != b->level) return a->level > b->level ? -1 : 1;
  return a->first != b->first ? a->first - b->first : a->second - b->second;
}

static int root_of(int *parents, int atom) {
  while (parents[atom] != atom) atom = parents[atom] = parents[parents[atom]];
  return atom;
}

/* Keeps only the edges that join two clusters, and sets their gains. Returns how many they are. */
static size_t join(shell_host *h, cluster_edge *edges, size_t count) {
  size_t kept = 0;
  int largest = 1;
  if (count) qsort(edges, count, sizeof *edges, by_level);
  for (int k = 0; k < h->c->count; k++) h->sizes[h->parents[k] = k] = 1;
  for (size_t k = 0; k < count; k++) {
    const int a = root_of(h->parents, edges[k].first), b = root_of(h->parents, edges[k].second),
              size = h->sizes[a] + h->sizes[b], root = h->sizes[a] > h->sizes[b] ? a : b;
    if (a == b) continue;
    h->parents[a + b - root] = root;
    h->sizes[root] = size;
    edges[kept] = edges[k];
    edges[kept++].gain = int_max(size - largest, 0);
    largest = int_max(size, largest);
  }
  return kept;
}

/* An edge that closes a loop on one rank does so among all. Returns 0 if any rank has failed. */
static int join_ranks(shell_host *h, size_t *count) {
  SCRATCH(scratch);
  double *counts = NEW(&scratch, double, h->ranks.ranks), failed = h->has_failed || !counts;
  comm_max(&h->ranks, &failed, 1);
  if (failed > 0 || !counts) return 0;
  counts[h->ranks.rank] = (double)*count;
  comm_sum(&h->ranks, counts, (size_t)h->ranks.ranks);
  size_t before = 0, all = 0;
  for (int rank = 0; rank < h->ranks.ranks; all += (size_t)counts[rank++])
    if (rank == h->ranks.rank) before = all;
  failed = !reserve(h, ALL, all + 1);
  comm_max(&h->ranks, &failed, 1);
  if (failed > 0) return 0;
  memset(h->edges[ALL], 0, all * sizeof(cluster_edge));
  memcpy(h->edges[ALL] + before, h->edges[OWN], *count * sizeof(cluster_edge));
  comm_merge(&h->ranks, h->edges[ALL], all * sizeof(cluster_edge));
  *count = h->ranks.ranks > 1 ? join(h, h->edges[ALL], all) : all;
  return 1;
}

static void pull(shell_host *h, const k_cell *cell, int i, int j, double rate) {
  const vec3 d = separation(h, cell, i, j);
  const double r = sqrt(v_dot(d, d) + TINY);
  const vec3 g = v_scale(rate * k_contact(&h->c->shell, r).slope / r, d);
  v_push(h->gradient + PLACE_SIZE * (size_t)i, 0, -1, g);
  v_push(h->gradient + PLACE_SIZE * (size_t)j, 0, 1, g);
  virial_add(h->virial, g, d);
}

/* The first atom comes at the level of the largest share. */
double shell_host_cluster(shell_host *h, const double *shares, double *rates) {
  const k_cell cell = k_cell_of(h->box);
  size_t count = list_edges(h, &cell, shares);
  double size = 0;
  for (int i = 0; i < h->centres; i++) size = fmax(size, shares[i]);
  comm_max(&h->ranks, &size, 1);
  for (int i = 0; i < h->centres; i++) rates[i] = shares[i] == size ? size : 0;
  count = join(h, h->edges[OWN], count);
  if (!join_ranks(h, &count)) return NAN;
  for (const cluster_edge *e = h->edges[ALL]; e < h->edges[ALL] + count; e++) {
    const int i = h->slots[e->first], j = h->slots[e->second];
    size += e->gain * e->level;
    if (j >= 0 && j < h->centres) rates[j] += e->gain * e->level;
    if (i < 0 || i >= h->centres || e->gain == 0) continue;
    rates[i] += e->gain * e->level;
    pull(h, &cell, i, j, e->gain * shares[i] * shares[j]);
  }
  return size;
}
