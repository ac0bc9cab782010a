/* The numbers that tune means along the CVs, diffusion, and the picture of convergence. */
#ifndef FESFM_TUNING_NEW_PARAMETERS_H
#define FESFM_TUNING_NEW_PARAMETERS_H

#include "tuning/parameters.h"

/* ---- Means along the CVs ---- */

/* A series takes up to 8 MB, in memory and in a saved job. For one quantity along one CV that is
 * 200,000 samples, which few runs have independent ones for. */
#define MOST_SERIES_NUMBERS 1000000
/* Steps between the first samples of the user's dynamics. Closer ones are much the same, and a step
 * that tallies the energy costs more. */
#define FIRST_SERIES_STRIDE 10
/* The finest fit has so many intervals along each CV. In three CVs its sums take 40 MB. */
#define MOST_FIT_INTERVALS(dims) BY_DIMS(dims, 128, 46, 16)
/* Each fit that is tried has this many times the intervals of the last. Its error of resolution
 * goes as the fourth power of their width, so that is a quarter. */
#define FIT_REFINEMENT 1.4142
/* A finer fit may leave this share of the samples without a value: the strays at the rim. */
#define MOST_UNFITTED_SHARE 0.02
/* Slopes and curvatures are held at 0 as by this many samples, so that a node with few can be
 * solved. With a hundred samples that shrinks them by under 1 %. */
#define FIT_RIDGE 0.02
/* A point has a value if nodes with enough samples hold this share of its weight. */
#define LEAST_KNOWN_WEIGHT 0.25
/* A mean is doubted if this share of its probability lies where there are no samples of it. */
#define NOTABLE_UNMEASURED_SHARE 0.02

/* ---- Diffusion ---- */

/* The lags are 1, 2, 4, ... steps. The last is 33 ps at 2 fs, beyond the memory of water. */
#define DIFFUSION_LAGS 15
/* One thermal step in two million is this many times the rms one. */
#define THROWN_STEPS 5.0
/* D may change by this share from one lag to the next. Under Langevin friction the later of the two
 * is then within 2 % of the limit. */
#define NEXT_LAG_SLACK 0.15
/* At all longer lags it may differ by this share, which leaves room for what the bias has not
 * flattened. That holds while the rms displacement is under a share of the range, at which the ends
 * take less than 5 % from the D of its middle half. */
#define LONG_LAG_SLACK 0.3
#define FREE_RANGE_SHARE 0.125
/* A change counts beyond so many standard errors. */
#define LAG_CHANGE_SIGMAS 2.5
/* A lag at which D has a larger relative error can show no plateau. */
#define MOST_LAG_ERROR 0.15
/* Within so many rms displacements of a wall, D comes out too low by over 15 %. A passage is
 * doubted if this share of its resistance lies there. */
#define WALL_DISPLACEMENTS 1.5
#define NOTABLE_WALL_SHARE 0.2
/* The most that the diffusive rate may be of that of transition state theory. By Kramers's formula,
 * inertia then makes the true time 14 % longer. */
#define MOST_TRANSMISSION 0.4
/* Cells of the integral for a passage time: some tens across the narrowest barrier of a spline. */
#define PASSAGE_CELLS 4096

/* ---- Convergence ---- */

/* A job notes its state when its time has grown by this factor: 47 points in a decade. */
#define HISTORY_GROWTH 1.05
/* That many span ten decades. */
#define MOST_HISTORY 480

#endif
