#include "backend/real_double.h"

#include "walkers/equilibration.h"

#include <stdio.h>

#include "base/error.h"
#include "base/numeric.h"
#include "kernel/cell.h"
#include "kernel/geometry.h"

enum { MOST_BONDS = 256 };

/* The part of its variance that a feature may keep from one window to the next, and the drift of
 * its mean in standard deviations. The first is passed after about three correlation times. */
#define MEMORY_LIMIT 0.1
#define DRIFT_LIMIT 0.3

fesfm_status equilibration_init(equilibration *s, const ensemble *c) {
  const fesfm_system *system = c->problem->system;
  s->torsion_atoms = c->problem->torsions;
  s->torsions = c->problem->torsion_count;
  s->bonds = int_min(system->bond_count, MOST_BONDS);
  s->features = 1 + c->problem->cv->dims + s->bonds + s->torsions;
  s->sums = NEW(&s->memory, equilibration_sums, c->count * c->monitored_size * s->features);
  s->statistic = INFINITY;
  snprintf(s->culprit, sizeof s->culprit, "the start");
  return s->sums ? FESFM_OK : OUT_OF_MEMORY();
}

static void add(equilibration_sums *sums, double a, double b) {
  sums->now[0] += a;
  sums->now[1] += b;
  sums->squares += square(a) + square(b);
}

void equilibration_observe(void *context, const ensemble *c, int index) {
  equilibration *s = context;
  const problem *p = c->problem;
  const k_cell cell = k_cell_of(&p->plan.box);
  s->samples[index]++;
  for (int i = 0; i < c->monitored_size; i++) {
    const walker *w = &c->monitored[index].walkers[i];
    const double *x = c->monitored[index].x + (size_t)i * 3 * p->plan.atoms;
    equilibration_sums *sums = s->sums + (size_t)(index * c->monitored_size + i) * s->features;
    add(sums++, w->target, 0);
    for (int a = 0; a < p->cv->dims; a++) {
      double pair[2];
      transform_embed(&p->cv->transforms[a], w->s[a], pair);
      add(sums++, pair[0], pair[1]);
    }
    for (const int *b = p->system->bonds; b < p->system->bonds + 2 * s->bonds; b += 2) {
      const vec3 d = k_separation(&cell, x, b[0], b[1]);
      add(sums++, sqrt(v_dot(d, d)), 0);
    }
    for (const int *t = s->torsion_atoms; t < s->torsion_atoms + 4 * s->torsions; t += 4) {
      const k_dihedral dihedral =
          k_dihedral_of(k_separation(&cell, x, t[0], t[1]), k_separation(&cell, x, t[1], t[2]),
                        k_separation(&cell, x, t[2], t[3]));
      add(sums++, dihedral.cosine, dihedral.sine);
    }
  }
}

/* Memory and drift against their limits, less three standard errors. A torsion is measured against
 * the whole circle, so that one stray walker in a rare state does not hold up the run. */
static double statistic_of(const equilibration *s, int walkers, int feature, int is_torsion) {
  double now[2] = {0}, before[2] = {0}, squares = 0, product = 0, now_spread = 0, before_spread = 0;
  for (int i = 0; i < walkers; i++) {
    const equilibration_sums *w = &s->sums[(size_t)i * s->features + feature];
    squares += w->squares / (s->samples[0] * walkers);
    for (int k = 0; k < 2; k++) {
      now[k] += w->now[k] / (s->samples[0] * walkers);
      before[k] += w->before[k] / walkers;
    }
  }
  for (int i = 0; i < walkers; i++)
    for (int k = 0; k < 2; k++) {
      const equilibration_sums *w = &s->sums[(size_t)i * s->features + feature];
      const double a = w->now[k] / s->samples[0] - now[k], b = w->before[k] - before[k];
      product += a * b / walkers;
      now_spread += square(a) / walkers;
      before_spread += square(b) / walkers;
    }
  const double variance = is_torsion ? 1 : squares - inner(2, now, now);
  if (!(variance > 1e-10 * squares)) return 0;
  const double memory = product - 3 * sqrt(now_spread * before_spread / walkers);
  const double drift = hypot(now[0] - before[0], now[1] - before[1]) -
                       3 * sqrt((now_spread + before_spread) / walkers);
  return fmax(memory / (MEMORY_LIMIT * variance), drift / (DRIFT_LIMIT * sqrt(variance)));
}

static void name_feature(equilibration *s, const problem *p, int feature) {
  const int64_t *ids = p->system->ids;
  const int bond = feature - 1 - p->cv->dims, torsion = bond - s->bonds;
  if (feature == 0) snprintf(s->culprit, sizeof s->culprit, "the energy");
  else if (bond < 0)
    snprintf(s->culprit, sizeof s->culprit, "the CV %s", p->cv->transforms[feature - 1].name);
  else {
    const int *pair =
        torsion < 0 ? p->system->bonds + 2 * bond : s->torsion_atoms + 4 * torsion + 1;
    snprintf(s->culprit, sizeof s->culprit, "the %s bond %lld-%lld",
             torsion < 0 ? "length of" : "torsion about", (long long)ids[pair[0]],
             (long long)ids[pair[1]]);
  }
}

void equilibration_share(equilibration *s, const ensemble *c) {
  ensemble_share(c, s->sums, (size_t)c->monitored_size * (size_t)s->features * sizeof *s->sums, 1);
  ensemble_share(c, s->samples, sizeof *s->samples, 1);
}

void equilibration_compare(equilibration *s, const ensemble *c) {
  const int walkers = c->count * c->monitored_size;
  if (s->moves < s->last_moves || s->samples[0] == 0) return;
  if (s->last_moves > 0) s->statistic = 0;
  for (int feature = 0; feature < s->features && s->last_moves > 0; feature++) {
    const double statistic =
        statistic_of(s, walkers, feature, feature >= s->features - s->torsions);
    if (!(statistic > s->statistic)) continue;
    s->statistic = statistic;
    name_feature(s, c->problem, feature);
  }
  for (equilibration_sums *w = s->sums; w < s->sums + (size_t)walkers * s->features; w++)
    *w = (equilibration_sums){.before = {w->now[0] / s->samples[0], w->now[1] / s->samples[0]}};
  for (int i = 0; i < c->count; i++) s->samples[i] = 0;
  s->last_moves = s->moves;
  s->moves = 0;
}
