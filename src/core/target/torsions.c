/* Lists the torsions that could hide a slow motion. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "target/problem.h"

enum { MOST_TORSIONS = 256 };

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
static int is_symmetric_top(problem *p, int stem, int hub, const double *x, double *traded,
                            double *gradient) {
  const fesfm_system *s = p->system;
  int last = -1;
  if (system_degree(s, hub) < 3) return 0;
  memcpy(traded, x, 3 * (size_t)s->atoms * sizeof *x);
  for (int e = s->first[hub]; e < s->first[hub + 1]; e++) {
    const int atom = s->partners[e];
    if (atom == stem) continue;
    if (system_degree(s, atom) > 1 || !s->mobile[atom]) return 0;
    for (int k = 0; k < p->plan.cv.entries; k++)
      if (p->plan.cv.atoms[k] == atom) return 0;
    for (int a = 0; a < 3 && last >= 0; a++) {
      traded[3 * atom + a] = traded[3 * last + a];
      traded[3 * last + a] = x[3 * atom + a];
    }
    last = atom;
  }
  return fabs(problem_energy(p, traded, gradient) - problem_energy(p, x, gradient)) < 1e-6;
}

fesfm_status torsions_find(problem *p) {
  SCRATCH(scratch);
  const fesfm_system *s = p->system;
  const int n = 3 * s->atoms;
  double *x = NEW(&scratch, double, n), *traded = NEW(&scratch, double, n),
         *gradient = NEW(&scratch, double, n);
  p->torsions = NEW(&p->memory, int, 4 * MOST_TORSIONS);
  if (scratch.failed || !p->torsions) return OUT_OF_MEMORY();
  problem_probe(p, 0, 0.5, x, gradient);
  for (int b = 0; b < s->bond_count && p->torsion_count < MOST_TORSIONS && s->box.dimension == 3;
       b++) {
    const int j = s->bonds[2 * b], k = s->bonds[2 * b + 1], i = other_partner(s, j, k, -1),
              l = other_partner(s, k, j, i);
    if (i < 0 || l < 0 || !(s->mobile[i] || s->mobile[l])) continue;
    if (is_symmetric_top(p, j, k, x, traded, gradient) ||
        is_symmetric_top(p, k, j, x, traded, gradient))
      continue;
    memcpy(p->torsions + 4 * p->torsion_count++, (int[]){i, j, k, l}, 4 * sizeof(int));
  }
  return FESFM_OK;
}
