/* Joins two estimates of one window, from samples under different biases.
 *
 * The mean force is the same under any bias on the CVs. So each estimate gives the rise of F
 * between two neighbouring cells, with a weight that follows its samples there, and the joint
 * estimate fits both. For the linear fit of cell_fit.h, that is the same as to fit all their mean
 * forces at once. Beyond the crossover length it is their levels that are averaged. */
#ifndef FESFM_ESTIMATE_MERGE_H
#define FESFM_ESTIMATE_MERGE_H

#include "surface/window.h"

/* Adds `other` to `own`, which has the same grid, in the cells with coverage. The levels are then
 * not normalised. `crossover` is in cells. With 0 populations, the deviations are left alone. */
fesfm_status window_merge(window_fes *own, const window_fes *other, double crossover,
                          int populations);

#endif
