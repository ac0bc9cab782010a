/* Every number that tunes the sampling in the user's dynamics, with its reason. Energies are in kT.
 * BY_DIMS has a value for one, two and three CVs. */
#ifndef FESFM_TUNING_PARAMETERS_H
#define FESFM_TUNING_PARAMETERS_H

#define BY_DIMS(dims, one, two, three) ((dims) == 1 ? (one) : (dims) == 2 ? (two) : (three))

#define MAX_WINDOWS 25
#define MAX_POPULATIONS 16

/* ---- What is covered ---- */

/* How high F is followed within a range. */
#define RANGE_HEIGHT 100.0
/* Likewise without one. The volume under a height grows with it the faster, the more CVs. */
#define OWN_HEIGHT(dims) BY_DIMS(dims, 100.0, 40.0, 25.0)
/* The bias flattens this much higher, so that the last points have samples on both sides. */
#define HEIGHT_MARGIN 4.0
/* Without a range, most of the volume of several CVs lies high. The time that a point gets falls
 * from this height on, as this power of F. */
#define FLAT_HEIGHT 8.0
#define TAIL_POWER(dims) BY_DIMS(dims, 0.0, 2.0, 2.5)

/* ---- The histogram ---- */

/* Blocks of time and of partitions: enough for an error of 20 % in an error. */
#define BLOCKS 16
/* Partitions are kept apart in up to this many lanes, which leaves each lane four blocks. */
#define MOST_LANES 4
/* A block is closed at this share of the samples of its lane, times the number of lanes. Then
 * merging the smallest two neighbours keeps all within a factor of 2. */
#define BLOCK_SHARE (1 / 14.0)
/* Nodes along an axis: two or more to a knot, in at most 60 MB. */
#define NODES(dims) BY_DIMS(dims, 768, 96, 36)
/* A block counts as coverage this many nodes away, or as far as a step jumps, up to 4 % of them. */
#define MOST_COVERAGE_RADIUS(dims) BY_DIMS(dims, 30, 4, 1)
#define COVERAGE_RADIUS(dims) BY_DIMS(dims, 3, 2, 1)
/* An error bar needs this many blocks. */
#define SOUND_BLOCKS 3
/* The density may end at a hard wall, where F has no slope. Samples within this many steps of an
 * end, but at most this share of the range, are left out of the fit. */
#define EDGE_STEPS 2.0
#define EDGE_SHARE 0.02

/* ---- The fit ---- */

/* Coefficients along an axis: the first, and the most that a dense solver takes in a second. */
#define FIRST_KNOTS(dims) BY_DIMS(dims, 16, 12, 8)
#define MOST_KNOTS(dims) BY_DIMS(dims, 256, 48, 16)
/* Each refinement divides the error of a cubic by 5. */
#define KNOT_RATIO 1.5
/* What the fit misses is sought on knots this many times finer, and again as many times finer. At
 * 2.5, a residual slope times their spacing is the error of F for the longest wave that is missed.
 */
#define MISFIT_RATIO 2.5
/* It counts as a systematic error as far as it exceeds this many times its own noise. */
#define MISFIT_SIGNIFICANCE 2.0
/* The knots are refined while that is above this share of the statistical error, and this floor. */
#define REFINE_SHARE 0.35
#define REFINE_FLOOR 0.002
/* The prior on the first and second differences of the coefficients has this standard deviation, or
 * this share of the highest F so far. So the bias grows with the coverage. */
#define LEAST_PRIOR 5.0
#define PRIOR_SHARE 0.5
/* That of the reported surface is this much wider, and only fills holes. */
#define SURFACE_PRIOR_FACTOR 5.0
/* Until its noise is measured, a CV is taken to keep its velocity for this many steps. */
#define FIRST_MEMORY 5.0
/* Points at which the estimators are compared, and cells of the surface along an axis. */
#define PROBES 1500
#define SURFACE_CELLS(dims) BY_DIMS(dims, 768, 128, 44)
/* An estimator is dropped while it is this many standard errors, and this far, from score
 * matching, which needs the fewest assumptions. */
#define REJECT_SIGNIFICANCE 3.0
#define REJECT_GAP 0.05

/* ---- The bias ---- */

/* The bias has this many times the log of the visits over those wanted, on coarse knots. Visits
 * count from this share of the mean, which bounds the pull into the unknown. */
#define VISIT_GAIN 1.5
#define VISIT_KNOTS(dims) BY_DIMS(dims, 16, 16, 8)
#define VISIT_FLOOR 0.1
/* It reaches this share of the range beyond the samples, and so draws the CVs on. */
#define BIAS_MARGIN 0.1
/* A wall rises by 1/2 over this many steps of the CV, which any integrator can follow, or this
 * share of the range if that is more. */
#define WALL_STEPS 4.0
#define WALL_SHARE 0.015
/* Samples are kept to this many widths outside a wall. */
#define WALL_MARGIN 4.0
/* From a start outside the range, a wall comes in at this share of the CV's thermal speed, and
 * waits while the CV lags by more than this many widths. */
#define WALL_SPEED 0.1
#define WALL_LAG 8.0
/* A range that leaves out less than this share of a period is sampled all round, since walls so
 * near each other could be crossed. */
#define LEAST_GAP 0.2
/* Under a barostat, a distance keeps to this share of half the first box. */
#define BAROSTAT_ROOM 0.97

/* ---- The schedule ---- */

/* Steps without walls, which measure how fast the CVs move; and samples before the first bias. */
#define PACE_STEPS 10
#define FIRST_STEPS 50
/* The bias is renewed after this share of the steps so far, but no sooner than this many. */
#define UPDATE_SHARE 0.03
#define LEAST_UPDATE 25
/* Ranks and partitions pool their samples at least this often. */
#define MOST_BATCH 500
/* Renewals wait until the steps have cost as much as they do, at this many flops an atom-step. */
#define STEP_FLOPS 1000.0
/* The errors are worked out after this share of the steps so far; near the tolerance, after the
 * second. That costs as much as this many renewals. */
#define REVIEW_SHARE 0.25
#define CLOSE_REVIEW_SHARE 0.08
#define REVIEW_COST 8.0
/* The kinetic temperature is measured every so many steps. */
#define THERMOMETER_STEPS 25

/* ---- The checks ---- */

/* A pass takes a CV across this share of its range, or once round. A slow motion may give way only
 * at the very end; but with several CVs the ends are corners, and seldom reached. */
#define PASS_SHARE(dims) BY_DIMS(dims, 0.95, 0.85, 0.8)
/* Three round trips are the fewest whose scatter means anything. */
#define LEAST_PASSES 6
/* A young bias drives a CV across by force, so some must be in the later half of the run. */
#define LEAST_LATE_PASSES 3
/* The range is settled when it has not grown by this share in the last third of the run. */
#define GROWTH_SHARE 0.05
#define SETTLED_FACTOR 1.5
/* An end where F is still low must stand for three quarters of the run, to count as a hard wall. */
#define OPEN_SETTLED_FACTOR 4.0
/* The most of the visited volume that may lack an error bar, or samples of late. */
#define MOST_WEAK_SHARE(dims) BY_DIMS(dims, 0.002, 0.03, 0.05)
/* Variances between halves, quarters and lanes of the blocks, over that between blocks. Chance
 * exceeds each once in about 300 times, if F has a single mode of error. */
#define DRIFT_RATIO 7.5
#define MEMORY_RATIO 3.5
#define LANE_RATIO(lanes) ((lanes) == 2 ? DRIFT_RATIO : MEMORY_RATIO)
/* Work that the bias may lose in a round trip. Evening out the visits takes up to half of it. */
#define MOST_HYSTERESIS 4.0
/* A CV has jumped if it moves this many times its thermal step. No velocity is so rare. */
#define JUMP_STEPS 15.0
/* The kinetic temperature of velocity Verlet is off by up to this share at usual time steps. */
#define TEMPERATURE_SLACK 0.05
/* Samples pile up at an end if they are this much denser there. Whole nodes alone can give 2. */
#define MOST_PILE_UP 2.5
/* F must have risen to this share of the height where the samples end short of the range. */
#define END_SHARE 0.75

#endif
