/* The constants and tables of potentials of triplets, from the entries of their files. */
#include "base/error.h"
#include "base/numeric.h"
#include "forcefield/terms.h"

static int cube(int n) { return n * n * n; }

/* `by_elements` has the table of a centre and a neighbor. */
static fesfm_status add(fesfm_terms *terms, const fesfm_elements *elements, const int *by_elements,
                        listed_potential p, size_t entry_size) {
  SCRATCH(scratch);
  const int classes = terms->listed.classes, count = FESFM_LEVELS * classes * classes;
  int *tables = NEW(&scratch, int, count);
  if (!tables) return OUT_OF_MEMORY();
  for (int k = 0; k < count; k++) {
    const int i = elements->of_class[k / classes % classes], j = elements->of_class[k % classes];
    tables[k] =
        i >= 0 && j >= 0 && elements->interact[k] ? by_elements[i * elements->count + j] : -1;
  }
  p.elements = elements->count;
  p.tables = tables;
  p.roles = elements->of_class;
  p.entries = arena_copy(&terms->memory, p.entries, (size_t)cube(p.elements), entry_size);
  return potential_add(terms, p);
}

typedef struct sw_pair {
  const fesfm_sw_entry *entry;
  double scale;
} sw_pair;

/* Half of phi = A epsilon (B (sigma / r)^p - (sigma / r)^q) exp(sigma / (r - a sigma)), and
 * g = exp(gamma sigma / (r - a sigma)). */
static void sw_functions(void *context, double r, double *values) {
  const sw_pair *pair = context;
  const fesfm_sw_entry *e = pair->entry;
  const double fall = e->sigma / (r - e->a * e->sigma), rate = -fall * fall / e->sigma;
  const double size = 0.5 * e->big_a * e->epsilon * exp(fall);
  const double repulsion = e->big_b * pow(e->sigma / r, e->p), attraction = pow(e->sigma / r, e->q);
  values[0] = size * (repulsion - attraction);
  values[1] = size * (e->q * attraction - e->p * repulsion) / r + values[0] * rate;
  values[2] = pair->scale * exp(e->gamma * fall);
  values[3] = values[2] * e->gamma * rate;
}

fesfm_status fesfm_terms_add_sw(fesfm_terms *terms, const fesfm_elements *elements,
                                const fesfm_sw_entry *entries, double kt) {
  SCRATCH(scratch);
  const int n = elements->count;
  int *tables = NEW(&scratch, int, n *n);
  sw_pair pair = {NULL, kt}; /* so that the error of g counts as that of an energy */
  if (!tables) return OUT_OF_MEMORY();
  for (int k = 0; k < cube(n); k++)
    pair.scale = fmax(pair.scale, fabs(entries[k].lambda * entries[k].epsilon));
  for (int k = 0; k < n * n; k++) {
    pair.entry = &entries[k * n + k % n];
    const fesfm_curve curve = {FESFM_OF_DISTANCE, 2, sw_functions, &pair,
                               .end = pair.entry->cutoff};
    tables[k] = -1;
    if (curve.end > 0) TRY(fesfm_terms_tabulate(terms, &curve, kt, &tables[k]));
  }
  const listed_potential p = {FESFM_STILLINGER_WEBER, .entries = entries, .sw_scale = pair.scale};
  return add(terms, elements, tables, p, sizeof *entries);
}

fesfm_status fesfm_terms_add_tersoff(fesfm_terms *terms, const fesfm_elements *elements,
                                     const fesfm_tersoff_entry *entries) {
  SCRATCH(scratch);
  const int n = elements->count;
  int *tables = NEW(&scratch, int, n *n);
  if (!tables) return OUT_OF_MEMORY();
  for (int k = 0; k < n * n; k++) {
    double cutoff = 0; /* for a neighbor, beside any other */
    for (int other = 0; other < n; other++) {
      const fesfm_tersoff_entry *e = &entries[(k / n * n + other) * n + k % n];
      cutoff = fmax(cutoff, e->big_r + e->big_d - e->shift);
    }
    TRY(table_add_cutoff(terms, cutoff, &tables[k]));
  }
  const listed_potential p = {FESFM_TERSOFF, .entries = entries};
  return add(terms, elements, tables, p, sizeof *entries);
}

static triplet_tersoff reduce_tersoff(const fesfm_tersoff_entry *e, const reduction *units) {
  const double length = units->length, never = -1e4;
  return (triplet_tersoff){.repulsion = (float)(0.5 * e->big_a / units->energy),
                           .repulsion_rate = (float)(e->lambda1 * length),
                           .attraction = (float)(0.5 * e->big_b / units->energy),
                           .attraction_rate = (float)(e->lambda2 * length),
                           .log_beta = (float)fmax(log(e->beta), never),
                           .n = (float)(e->n > 0 ? e->n : 1),
                           .middle = (float)(e->big_r / length),
                           .inverse_width = (float)fmin(length / e->big_d, 1e9),
                           .gamma = (float)e->gamma,
                           .rise = (float)(e->c != 0 ? e->gamma * square(e->c / e->d) : 0),
                           .d2 = (float)(e->c != 0 ? square(e->d) : 1),
                           .cosine = (float)e->cosine,
                           .lambda3 = (float)(e->lambda3 * length),
                           .is_cubed = e->m == 3 ? 1.0F : 0.0F,
                           .shift = (float)(e->shift / length)};
}

const float *triplets_pack(const listed_potential *p, const reduction *units, arena *memory) {
  const int count = cube(p->elements);
  if (p->form == FESFM_TERSOFF) {
    triplet_tersoff *out = NEW(memory, triplet_tersoff, count);
    for (int k = 0; k < count && out; k++)
      out[k] = reduce_tersoff((const fesfm_tersoff_entry *)p->entries + k, units);
    return (const float *)out;
  }
  const fesfm_sw_entry *e = p->entries;
  triplet_sw *out = NEW(memory, triplet_sw, count);
  for (int k = 0; k < count && out; k++)
    out[k] = (triplet_sw){(float)(e[k].lambda * e[k].epsilon * units->energy / square(p->sw_scale)),
                          (float)e[k].cosine};
  return (const float *)out;
}
