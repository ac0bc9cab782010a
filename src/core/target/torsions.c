#include "target/torsions.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "tuning/parameters.h"

/* The best-connected partner of `atom` besides two others; -1 if there is none. */
static int other_partner(const fesfm_system *s, int atom, int skip, int skip_too) {
  int best = -1;
  for (int e = s->first[atom]; e < s->first[atom + 1]; e++) {
    const int p = s->partners[e];
    if (p != skip && p != skip_too && (best < 0 || system_degree(s, p) > system_degree(s, best)))
      best = p;
  }
  return best;
}

/* Whether the atoms that hang on `hub`, away from `stem`, can trade places with no effect on the
 * energy or the CVs, as in a methyl group. */
static int is_symmetric_top(const reduced_potential *u, const cv_layout *cv, int stem, int hub,
                            const double *x, double *traded, double *gradient) {
  const fesfm_system *s = u->system;
  int last = -1;
  if (system_degree(s, hub) < 3) return 0;
  memcpy(traded, x, 3 * (size_t)s->atoms * sizeof *x);
  for (int e = s->first[hub]; e < s->first[hub + 1]; e++) {
    const int atom = s->partners[e];
    if (atom == stem) continue;
    if (system_degree(s, atom) > 1 || !s->mobile[atom]) return 0;
    for (int k = 0; k < cv->entries; k++)
      if (cv->atoms[k] == atom) return 0;
    for (int a = 0; a < 3 && last >= 0; a++) {
      traded[3 * atom + a] = traded[3 * last + a];
      traded[3 * last + a] = x[3 * atom + a];
    }
    last = atom;
  }
  return fabs(potential_energy(u, traded, gradient) - potential_energy(u, x, gradient)) < 1e-6;
}

fesfm_status torsions_find(const reduced_potential *u, const cv_layout *cv, arena *memory,
                           torsion_list *out) {
  SCRATCH(scratch);
  const fesfm_system *s = u->system;
  const int n = 3 * s->atoms;
  double *x = NEW(&scratch, double, n), *traded = NEW(&scratch, double, n),
         *gradient = NEW(&scratch, double, n);
  *out = (torsion_list){0, NEW(memory, int, 4 * s->bond_count)};
  if (scratch.failed || !out->atoms) return OUT_OF_MEMORY();
  potential_probe(u, 0, PROBE_SIZE, x, gradient);
  for (int b = 0; b < s->bond_count && s->box.dimension == 3; b++) {
    const int j = s->bonds[2 * b], k = s->bonds[2 * b + 1], i = other_partner(s, j, k, -1),
              l = other_partner(s, k, j, i);
    if (i < 0 || l < 0 || !(s->mobile[i] || s->mobile[l])) continue;
    if (is_symmetric_top(u, cv, j, k, x, traded, gradient) ||
        is_symmetric_top(u, cv, k, j, x, traded, gradient))
      continue;
    memcpy(out->atoms + 4 * out->count++, (int[]){i, j, k, l}, 4 * sizeof(int));
  }
  return FESFM_OK;
}
