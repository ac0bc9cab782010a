/* From what the walkers did along the path to the plan of the next cycles. */
#ifndef FESFM_TUNING_PLAN_H
#define FESFM_TUNING_PLAN_H

#include "prior/traits.h"
#include "walkers/plan.h"
#include "walkers/statistics.h"

/* What stays the same in a job. */
typedef struct plan_setting {
  const prior_traits *prior;
  int dims;
  const cv_transform *transforms;
  int asked_stages; /* 0 if the user has left them open */
  int population_size;
  int inner_steps, is_large; /* as in move_plan */
  double half_box;
  int is_bulk; /* as in move_plan */
} plan_setting;

/* A new plan is short. These lengthen it. */
typedef struct move_factors {
  int equilibration; /* on the moves that bring the walkers to equilibrium */
  int production;
} move_factors;

protocol_plan plan_protocol(const plan_setting *setting, const path_statistics *seen);
bias_plan plan_bias(const plan_setting *setting, const path_statistics *seen,
                    const protocol_plan *plan, int window);
/* The step that would bring the rejection rate of this one to the aim. */
double plan_corrected_step(const plan_setting *setting, double step, double rejection);
/* Changes the factors on its moves. Its samples still draw from the same ensembles. */
void plan_rescale(protocol_plan *plan, move_factors old, move_factors new_factors);
/* The factor on the stages that a long production calls for. `z_scatter` is as in an ensemble. */
int plan_refinement(const plan_setting *setting, const protocol_plan *plan, double z_scatter);
/* The range that a window's next grid should have. Returns 1 if the present one holds the walkers
 * back. */
int plan_range(const plan_setting *setting, const window_extents *seen, cv_range *range);

#endif
