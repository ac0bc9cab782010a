/* All walkers of a job. They come in populations that never mix. Each is resampled on its own and
 * has its own hot walkers. Population j adds its records to column j modulo `count`, so the scatter
 * of the columns is an honest error.
 *
 * Each member of the team has an equal run of populations. The tuning and the checks look only at
 * the witnesses of the first `count`, so what they need does not grow with the walkers. */
#ifndef FESFM_ANNEAL_CROWD_H
#define FESFM_ANNEAL_CROWD_H

#include "backend/herd.h"
#include "prior/prior.h"

enum { MOST_WATCHED = 16 };

typedef struct crowd {
  arena memory;
  struct problem *problem;
  int total, size; /* populations of all members; walkers in each */
  int count, watched; /* columns and witnesses; walkers in a witness */
  witness witnesses[MAX_POPULATIONS];

  const herd_kind *kind;
  void *herd;
  herd_shape shape;
  int squads, threads;
  population_state *states; /* of the herd */

  double steps; /* force evaluations of each walker */
  /* After crowd_run: */
  double sample_size; /* summed over the populations */
  double z_scatter; /* the variance of their estimates of log Z, without outliers */
} crowd;

/* Whether the walkers start from hot ones that are kept, and not from draws. */
static inline int crowd_is_hot(const crowd *c) {
  return c->problem->plan.prior.form == PRIOR_SCALED_TARGET;
}
static inline double crowd_evaluations(const crowd *c) { return c->steps * c->total * c->size; }

/* `c` starts as zeros. Free it after a failure too. */
fesfm_status crowd_init(crowd *c, problem *p, const fesfm_prior *prior);
void crowd_free(crowd *c);

/* Populations that take their steps together, and the witnesses among them. */
typedef struct squad {
  struct crowd *crowd;
  int index, first_witness, end_witness;
} squad;

/* Calls task for each squad, on the crowd's threads, and then takes stock with the whole team.
 * Fails if a walker has fallen into a hole of the potential that has no bottom. */
fesfm_status crowd_run(crowd *c, const herd_course *course,
                       void (*task)(void *context, const squad *s), void *context);

/* As in herd_kind. */
void squad_start(const squad *s, uint32_t epoch);
void squad_move(const squad *s, const move_stage *stage, int knot);
void squad_transport(const squad *s, const transport_step *step);
void squad_keep(const squad *s);
void squad_show(const squad *s, int with_x);

/* `data` has rows with an item of `size` bytes for each witness. Gives all members all items. */
void crowd_share(const crowd *c, void *data, size_t size, int rows);
/* Likewise the witnesses themselves. */
void crowd_share_witnesses(const crowd *c, int with_x);

#endif
