#include "walkers/audit.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "target/domain.h"
#include "target/drive.h"
#include "tuning/parameters.h"

fesfm_status audit_init(audit *a, int atoms) {
  a->width = AUDIT_X + 3 * (size_t)atoms;
  a->capacity =
      (int)clamp(MOST_KEPT_NUMBERS / (double)a->width, AUDITED_WALKERS, KEPT_CONFIGURATIONS);
  a->rows = NEW(&a->memory, double, a->capacity * a->width);
  return a->rows ? FESFM_OK : OUT_OF_MEMORY();
}

int audit_is_due(int64_t cycles) {
  int64_t due = 1;
  while (due < cycles) due = (int64_t)ceil(AUDIT_GROWTH * (double)due);
  return due == cycles;
}

/* How far out a walker is in some way: by its energy, and at either end of each CV. */
static double extremity(const walker *w, int way) {
  return way == 0 ? w->target : way % 2 ? w->s[(way - 1) / 2] : -w->s[(way - 1) / 2];
}

/* Lists living walkers: first the most extreme, and then others, from a place that moves on with
 * the cycles. */
static int choose(const ensemble *e, int64_t cycles, int *chosen) {
  const walker *all = e->monitored->walkers;
  const int total = ensemble_monitored(e);
  char is_open[MAX_POPULATIONS * MOST_MONITORED];
  int count = 0;
  for (int i = 0; i < total; i++) is_open[i] = (char)isfinite(all[i].log_weight);
  for (int way = 0; way <= 2 * e->target->cv->dims && count < AUDITED_WALKERS; way++) {
    int best = -1;
    for (int i = 0; i < total; i++)
      if (is_open[i] && (best < 0 || extremity(&all[i], way) > extremity(&all[best], way)))
        best = i;
    if (best >= 0) is_open[chosen[count++] = best] = 0;
  }
  for (int k = 0; k < total && count < AUDITED_WALKERS; k++) {
    const int place = (int)((k + cycles * AUDITED_WALKERS) % total),
              i = place % e->blocks * e->shape.monitored_size + place / e->blocks;
    if (is_open[i]) chosen[count++] = i;
  }
  return count;
}

static fesfm_status keep(audit *a, const reduced_potential *u, const double *x, int is_hot) {
  SCRATCH(scratch);
  double *gradient = NEW(&scratch, double, a->width), *row = a->rows + a->next * a->width;
  if (!gradient) return OUT_OF_MEMORY();
  const double energy = potential_energy(u, x, gradient);
  if (!isfinite(energy)) return FESFM_OK;
  row[AUDIT_ENERGY] = energy;
  row[AUDIT_IS_HOT] = is_hot;
  memcpy(row + AUDIT_X, x, (a->width - AUDIT_X) * sizeof *x);
  a->next = (a->next + 1) % a->capacity;
  a->count = int_min(a->count + 1, a->capacity);
  return FESFM_OK;
}

static fesfm_status inspect(const audit *a, const reduced_potential *u, const double *x) {
  SCRATCH(scratch);
  double *own = NEW(&scratch, double, a->width);
  if (!own) return OUT_OF_MEMORY();
  TRY(drive_check(u, x));
  potential_for_caller(u, x, own);
  const char *objection = a->inspect ? a->inspect(a->context, own) : NULL;
  return objection ? FAIL(FESFM_BAD_SYSTEM, "%s", objection) : FESFM_OK;
}

static fesfm_status compare_engine(const ensemble *e, const double *x, int *holds) {
  const force_engine *engine = e->engine;
  if (engine->plan.target) return FESFM_OK;
  const fesfm_status status = engine_compare_at(
      engine, &e->target->potential, engine->device ? e->kind->target : engine_vector_target,
      engine->device ? e->local : (void *)engine, x);
  *holds = status != FESFM_BAD_SYSTEM;
  if (!*holds) error_set("on a walker's configuration %s", fesfm_last_error());
  return *holds ? status : FESFM_OK;
}

fesfm_status audit_run(audit *a, const ensemble *e, int64_t cycles, int *engine_holds) {
  const reduced_potential *u = &e->target->potential;
  const size_t n = a->width - AUDIT_X;
  int chosen[AUDITED_WALKERS];
  ensemble_share_monitored(e, 1);
  const int count = choose(e, cycles, chosen);
  *engine_holds = 1;
  for (int k = 0; k < 2 * count; k++) {
    const double *cold = e->monitored->x + chosen[k / 2] * n,
                 *hot = e->monitored->hot_x ? e->monitored->hot_x + chosen[k / 2] * n : cold,
                 *x = k % 2 ? hot : cold;
    if (k % 2 && memcmp((const void *)hot, (const void *)cold, n * sizeof *x) == 0) continue;
    TRY(compare_engine(e, x, engine_holds));
    if (!*engine_holds) return FESFM_OK;
    if (k < INSPECTED_WALKERS) TRY(inspect(a, u, x));
    TRY(domain_check(e->target, x));
    TRY(keep(a, u, x, k % 2));
  }
  return FESFM_OK;
}

fesfm_status audit_recheck(const audit *a, const reduced_potential *u, int *is_same) {
  SCRATCH(scratch);
  double *gradient = NEW(&scratch, double, a->width);
  if (!gradient) return OUT_OF_MEMORY();
  *is_same = 1;
  for (const double *row = a->rows; row < a->rows + a->count * a->width && *is_same;
       row += a->width)
    *is_same = fabs(potential_energy(u, row + AUDIT_X, gradient) - row[AUDIT_ENERGY]) <=
               KEPT_ENERGY_SLACK + KEPT_ENERGY_SHARE * fabs(row[AUDIT_ENERGY]);
  return FESFM_OK;
}
