#include "prior/traits.h"

#include "tuning/parameters.h"

const prior_traits hot_traits = {.keeps_walkers = 1,
                                 .takes_constraints = 1,
                                 .shortest_move = {HOT_SHORTEST_MOVE, HOT_SHORTEST_LARGE_MOVE},
                                 .production_share = 1,
                                 .start_share = HOT_START_SHARE,
                                 .most_equilibration_factor = MOST_EQUILIBRATION_FACTOR,
                                 .trapped_advice = "Raise Thigh, or make it a CV"};

const prior_traits drawn_traits = {.least_stages = DRAWN_LEAST_STAGES,
                                   .shortest_move = {DRAWN_SHORTEST_MOVE, DRAWN_SHORTEST_MOVE},
                                   .production_share = DRAWN_PRODUCTION_SHARE,
                                   .start_windows = 1,
                                   .most_equilibration_factor = MOST_RELAX_FACTOR,
                                   .relax_moves = DRAWN_RELAX_MOVES,
                                   .bias_onset = DRAWN_BIAS_ONSET,
                                   .trapped_advice = "Use prior temper"};
