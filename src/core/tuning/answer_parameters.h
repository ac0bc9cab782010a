/* The numbers that tune the answers from a model, with their reasons. Energies are in kT. */
#ifndef FESFM_TUNING_ANSWER_PARAMETERS_H
#define FESFM_TUNING_ANSWER_PARAMETERS_H

#include "tuning/parameters.h"

/* ---- Barriers and plots ---- */

/* Points along an axis, by the CVs of the model. About as fine as the finest fit, and a search in
 * three CVs takes under a second. */
#define ANSWER_BINS(dims) BY_DIMS(dims, 720, 144, 60)
/* In a narrow valley, the grid's lowest point may be this many steps from the true one. Further
 * off, a parabola through its neighbours is no guide. */
#define STATIONARY_REACH 2.5
/* A gap in the coverage gives a warning if it could shift an answer by more than this, which
 * changes a rate or a binding constant by 10 %. */
#define NOTABLE_SHIFT 0.1

/* ---- Binding ---- */

/* The unbound region is cut into so many shells: three show a bump, and more are noisier. */
#define PLATEAU_SHELLS 4
/* They may differ by this much; in a region narrower than a factor of e, by this times log(outer /
 * inner radius). A tail 1 / r^n that passes is then about this deep, or less. */
#define PLATEAU_TOLERANCE 0.25
/* And by so many standard errors. With 16 blocks, noise does that to one plateau in 150. */
#define PLATEAU_SIGMAS 4
/* Where the samples of the bound region end, the density must have fallen by this much. A Gaussian
 * well then loses 0.1 % of its weight. */
#define BOUND_EDGE_HEIGHT 5

#endif
