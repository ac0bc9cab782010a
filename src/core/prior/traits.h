/* All that the walkers and the tuning need to know of a prior. They never ask which one it is.
 * tuning/parameters.h gives the reasons for the numbers. */
#ifndef FESFM_PRIOR_TRAITS_H
#define FESFM_PRIOR_TRAITS_H

typedef struct prior_traits {
  int keeps_walkers; /* it has no direct draws, so its walkers go on from epoch to epoch */
  int takes_constraints;

  int least_stages;
  double shortest_move[2]; /* in steps, for a small and for a large system */
  double production_share; /* of the steps on the path */
  double start_share; /* moves at t = 0, for each one of the production */
  int start_windows; /* or as many as there are stages in so many windows */
  int most_equilibration_factor; /* as in move_factors */
  int relax_moves; /* at t = 1, before the production */
  double bias_onset; /* the progress from which the bias has its full strength */
  const char *trapped_advice;
} prior_traits;

/* For walkers that are kept at a higher temperature, and for those that are drawn anew. */
extern const prior_traits hot_traits, drawn_traits;

/* From 0, for no bias, to 1. */
static inline double prior_bias_strength(const prior_traits *prior, double progress) {
  const double share = progress < prior->bias_onset ? progress / prior->bias_onset : 1;
  return share * share;
}

#endif
