#include "backend/real_double.h"

#include "walkers/equilibration.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "kernel/term.h"

fesfm_status equilibration_init(equilibration *q, const ensemble *e) {
  if (!e->prior->keeps_walkers) return FESFM_OK;
  q->target = e->target;
  q->walkers = ensemble_monitored(e);
  q->block_size = e->shape.monitored_size;
  q->features = 1 + q->target->cv->dims + q->target->system->bond_count + q->target->torsions.count;
  q->sums = NEW(&q->memory, equilibration_sums, q->walkers * q->features);
  q->statistic = INFINITY;
  snprintf(q->culprit, sizeof q->culprit, "the start");
  return q->sums ? FESFM_OK : OUT_OF_MEMORY();
}

static void add(equilibration_sums *sums, double a, double b) {
  sums->now[0] += a;
  sums->now[1] += b;
  sums->squares += square(a) + square(b);
}

void equilibration_observe(equilibration *q, const ensemble *e, int block) {
  const fesfm_system *system = q->target->system;
  const fesfm_cv *cv = q->target->cv;
  const torsion_list *torsions = &q->target->torsions;
  const k_cell cell = k_cell_of(&system->box);
  q->samples[block]++;
  for (int i = 0; i < e->shape.monitored_size; i++) {
    const walker *w = &e->monitored[block].walkers[i];
    const double *x = e->monitored[block].x + (size_t)i * 3 * system->atoms;
    equilibration_sums *sums =
        q->sums + (size_t)(block * e->shape.monitored_size + i) * q->features;
    add(sums++, w->target, 0);
    for (int a = 0; a < cv->dims; a++) {
      double pair[2];
      transform_embed(&cv->transforms[a], w->s[a], pair);
      add(sums++, pair[0], pair[1]);
    }
    for (const int *b = system->bonds; b < system->bonds + 2 * system->bond_count; b += 2) {
      const vec3 d = k_separation(&cell, x, b[0], b[1]);
      add(sums++, sqrt(v_dot(d, d)), 0);
    }
    for (int k = 0; k < torsions->count; k++) {
      const k_dihedral dihedral = k_dihedral_at(&cell, x, torsions->atoms + 4 * k);
      add(sums++, dihedral.cosine, dihedral.sine);
    }
  }
}

static void close_period(equilibration *q, int block) {
  const size_t count = (size_t)q->block_size * q->features;
  const double samples = fmax(q->samples[block], 1);
  for (equilibration_sums *w = q->sums + block * count; w < q->sums + (block + 1) * count; w++)
    *w = (equilibration_sums){.before = {w->now[0] / samples, w->now[1] / samples}};
  q->samples[block] = 0;
}

void equilibration_mark(equilibration *q, const ensemble *e, int block) {
  close_period(q, block);
  equilibration_observe(q, e, block);
  close_period(q, block);
}

void equilibration_share(equilibration *q, const ensemble *e) {
  if (!q->features) return;
  ensemble_share(e, q->sums,
                 (size_t)e->shape.monitored_size * (size_t)q->features * sizeof *q->sums, 1);
  ensemble_share(e, q->samples, sizeof *q->samples, 1);
}

/* A torsion is measured against the whole circle, so that one stray walker in a rare state does not
 * hold up the run. */
static feature_statistics measure(const equilibration *q, int feature) {
  const int n = q->walkers, is_torsion = feature >= q->features - q->target->torsions.count;
  feature_statistics out = {.walkers = n};
  double now[2] = {0}, before[2] = {0}, squares = 0;
  for (int i = 0; i < n; i++) {
    const equilibration_sums *w = &q->sums[(size_t)i * q->features + feature];
    squares += w->squares / (q->samples[i / q->block_size] * n);
    for (int k = 0; k < 2; k++) {
      now[k] += w->now[k] / (q->samples[i / q->block_size] * n);
      before[k] += w->before[k] / n;
    }
  }
  for (int i = 0; i < n; i++)
    for (int k = 0; k < 2; k++) {
      const equilibration_sums *w = &q->sums[(size_t)i * q->features + feature];
      const double a = w->now[k] / q->samples[i / q->block_size] - now[k],
                   b = w->before[k] - before[k];
      out.covariance += a * b / n;
      out.now += square(a) / n;
      out.before += square(b) / n;
    }
  const double variance = is_torsion ? 1 : squares - inner(2, now, now);
  out.variance = variance > 1e-10 * squares ? variance : 0;
  out.drift = hypot(now[0] - before[0], now[1] - before[1]);
  return out;
}

static void name_feature(const equilibration *q, int feature, char *name, size_t size) {
  const target_system *target = q->target;
  const int64_t *ids = target->system->ids;
  const int bond = feature - 1 - target->cv->dims, torsion = bond - target->system->bond_count;
  if (feature == 0) snprintf(name, size, "the energy");
  else if (bond < 0) snprintf(name, size, "the CV %s", target->cv->transforms[feature - 1].name);
  else {
    const int *pair =
        torsion < 0 ? target->system->bonds + 2 * bond : target->torsions.atoms + 4 * torsion + 1;
    snprintf(name, size, "the %s bond %lld-%lld", torsion < 0 ? "length of" : "torsion about",
             (long long)ids[pair[0]], (long long)ids[pair[1]]);
  }
}

/* All torsions as one feature, each by its variance between the walkers. A chain that refolds keeps
 * some memory in many of them, of which few walkers could show none alone. */
static feature_statistics pool_torsions(const equilibration *q) {
  feature_statistics sum = {.variance = 1};
  double total = 0, squares = 0;
  for (int feature = q->features - q->target->torsions.count; feature < q->features; feature++) {
    const feature_statistics own = measure(q, feature);
    const double weight = sqrt(own.now * own.before);
    sum.now += weight * own.now;
    sum.before += weight * own.before;
    sum.covariance += weight * own.covariance;
    total += weight;
    squares += square(weight);
  }
  if (!(square(total) > LEAST_POOLED_TORSIONS * squares)) return (feature_statistics){0};
  return (feature_statistics){(int)(q->walkers * square(total) / squares),
                              1,
                              sum.now / total,
                              sum.before / total,
                              sum.covariance / total,
                              0};
}

double equilibration_test(equilibration *q, double (*statistic_of)(const feature_statistics *)) {
  double worst = 0;
  for (int feature = 0; feature < q->features; feature++) {
    const feature_statistics measured = measure(q, feature);
    const double statistic = statistic_of(&measured);
    if (!(statistic > worst)) continue;
    worst = statistic;
    name_feature(q, feature, q->culprit, sizeof q->culprit);
  }
  return worst;
}

void equilibration_compare(equilibration *q, double (*statistic_of)(const feature_statistics *)) {
  if (q->moves < q->last_moves || q->samples[0] == 0) return;
  if (q->last_moves > 0) {
    const feature_statistics pooled = pool_torsions(q);
    q->statistic = equilibration_test(q, statistic_of);
    q->pooled_statistic = fmax(statistic_of(&pooled), 0);
  }
  for (int block = 0; block < q->walkers / q->block_size; block++) close_period(q, block);
  q->last_moves = q->moves;
  q->moves = 0;
}
