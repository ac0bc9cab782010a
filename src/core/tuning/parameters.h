/* Every number that tunes FESFM, with its reason. It includes nothing, so any layer may read it.
 *
 * Where a comment gives neither a derivation nor a source, the value was found by trial on the
 * benchmarks, and the comment says what it trades. No such value biases the walkers' samples: their
 * weights and Metropolis tests are exact under any plan.
 *
 * Energies are in kT. The walkers' lengths are in reduced units, as in target/potential.h, and
 * their masses are 1. BY_DIMS has a value for one, two and three CVs. */
#ifndef FESFM_TUNING_PARAMETERS_H
#define FESFM_TUNING_PARAMETERS_H

/* The sum with 0 keeps the analysers from taking two equal values for a slip. */
#define BY_DIMS(dims, one, two, three) ((dims) == 1 ? (one) : (dims) == 2 ? (two) : 0 + (three))

/* ==== Walkers ==== */

/* ---- Probing the potential ---- */

/* A probe shakes the start by half the thermal motion: off any special geometry, into no overlap.
 */
#define PROBE_SIZE 0.5
/* Halving a shake this often reaches 1e-12 of it. */
#define PROBE_ATTEMPTS 40
/* The unit of length is the mean over so many directions. It sets only the first step. */
#define UNIT_PROBES 3
/* Its search starts far below any thermal motion, and ends at this share of half the box if the
 * atoms are free. */
#define FIRST_UNIT_SHARE 1e-4
#define UNIT_BOX_SHARE 0.125
/* A shake there and back should cost 1 for each coordinate, within a factor of root 2. */
#define LEAST_UNIT_COST 0.7
#define MOST_UNIT_COST 1.4
/* The power that corrects it. A harmonic well would take 0.5, and a steep core overshoots then. */
#define UNIT_GAIN 0.3
#define MOST_UNIT_CHANGE 4.0
/* It is rounded to under 1 %, so that rounding in the forces does not change it. */
#define UNIT_BITS 7
/* The force is compared with central differences over this step, at so many probes. Tabulated and
 * mesh forces are off by up to a few per cent. */
#define GRADIENT_PROBES 4
#define GRADIENT_STEP 0.01
#define GRADIENT_TOLERANCE 0.05
/* Twice the six rigid motions that they must tell apart. */
#define SYMMETRY_PROBES 12
/* Places at which the box is searched for a force that acts only in a part of it. Two atoms find,
 * 19 times in 20, what fills a two-thousandth of it. */
#define BOX_PROBES(mobile) (8 + 4000 / (mobile))
/* The noise of a mean force is measured on so many probes, which gives its variance to 25 %. */
#define SIDE_PROBES 32
/* The pseudo-inverse takes more time than a rigid motion, so its variance counts this many times. A
 * side that is cut off within a molecule counts more too, and the size of a side breaks ties. */
#define PSEUDO_INVERSE_COST 1.5
#define CUT_SIDE_COST 0.5
#define SIDE_SIZE_COST 0.01
/* Sides are cut at each of so many atoms, which goes round any usual ring. */
#define LARGEST_SIDE_PART 40
/* A Gaussian prior is far from its own image if the box is this many sigma: 6 to each side. */
#define PINNED_SIGMAS 12

/* ---- CVs ---- */

/* A divergence with random signs takes steps of this share of a length over which the gradients are
 * smooth. Its bias goes as the square, and single precision needs about as much. */
#define PROBE_STEP 0.02
/* The signs flip so often over that length that they follow nothing else. */
#define PROBE_DIGITS 37.7
/* Where no temperature sets that length, it is this share of the least distance within the CV. */
#define GRAIN_SHARE 0.1
/* Up to so many atoms, compute cv can afford the exact divergence. */
#define SINGLY_STEPPED_ATOMS 100
/* With more pairs than this, a neighbor list is faster than all pairs. */
#define FEW_PAIRS 20000
/* Without a cutoff, more pairs than this would take seconds for each step. */
#define MOST_PAIRS 1e8
/* The skin of a list, as a share of its reach. In a liquid it then lasts ten steps or more. */
#define SKIN_SHARE 0.25
/* Terms are tapered beyond this share of the cutoff. It is part of the definition of those CVs. */
#define UNTAPERED_SHARE 0.8
/* A term under this is lost in the rounding of a sum, so its pair is left out. */
#define FADED_TERM 1e-13
/* As the weight of an atom's neighbours falls under this, its Q_l goes smoothly to 0. With one
 * whole neighbour, that changes Q_l by 5e-7 of itself. */
#define LEAST_SHELL_WEIGHT 1e-3
/* Of the soft maximum over reference environments: it is at most 0.007 above the better of two. */
#define ENVIRONMENT_SHARPNESS 100
/* By default the taper starts so many sigma beyond the farthest site of an environment. */
#define ENVIRONMENT_MARGIN 3
/* A region must end so many widths short of its own image, where its edge has fallen to 3e-4. */
#define REGION_MARGIN 2
/* The sharpness of a path, times the squared gap between its nodes: a tenth of the weight then
 * falls on the next node (Branduardi, Gervasio and Parrinello 2007). */
#define PATH_SHARPNESS 2.3
/* Newton steps for an alignment. A prior's walkers lie near their reference; a CV's need not. */
#define PRIOR_ALIGN_ITERATIONS 8
#define RMSD_ITERATIONS 24
/* A formula must have a value wherever a walker could go for so many kT. It is tried at steps that
 * double, from a fraction of the stiffest thermal motion to the size of a soft one. */
#define DOMAIN_RISE 4.0
#define LEAST_DOMAIN_STEP 0.25
#define DOMAIN_PROBES 7
/* The gradient of a CV that the user supplies may miss its differences by this share, which leaves
 * room for single precision. The step is a share of the mean distance between atoms. */
#define EXTERNAL_TOLERANCE 0.02
#define EXTERNAL_STEP 1e-3
/* A wrong gradient passes along one random direction once in ten times at most. */
#define EXTERNAL_DIRECTIONS 4

/* ---- The engine ---- */

/* Two engines are compared at shakes of 1, 2, ... times this size: up to twice the thermal one. */
#define ENGINE_PROBES 8
#define ENGINE_PROBE_SIZE 0.25
/* What a sum in single precision may lose: some ten roundings of 1.2e-7. */
#define SINGLE_ROUNDING 1e-6
/* The forces must agree to this share of their size plus a floor; the energies to this much, plus
 * what rounded coordinates cause. All are far below any error that a run reaches. */
#define ENGINE_FORCE_TOLERANCE 1e-3
#define ENGINE_LEAST_FORCE 0.1
#define ENGINE_ENERGY_TOLERANCE 3e-3
#define ENGINE_PLACE_TOLERANCE 1e-4
/* Atoms that stand far from the origin are rounded by this share of that distance, which changes
 * their forces by some times as much. */
#define FAR_ROUNDING 1e-6
/* Two engines differ only if they still do after so many shakes of this size, since a pair may
 * stand within rounding of its cutoff. */
#define ENGINE_RETRIES 2
#define ENGINE_RETRY_SIZE 0.01
/* More rounding than this in an energy would show in F. */
#define MOST_ENERGY_NOISE 0.03
/* Each engine is timed so many times on so many forces. */
#define TIMED_TRIES 3
#define TIMED_FORCES 2
/* The kernels take twice the walkers, which must each relax, and so must lead by this at the start.
 * Their lists grow as the walkers of a liquid part. So they are timed again in the first few
 * cycles, whose samples are of little worth, and dropped if their lead has fallen below the second
 * figure. */
#define LEAST_LEAD 1.5
#define LEAST_KEPT_LEAD 1.0
#define TIMED_CYCLES 3
/* Inner steps pay while they cost no more than the other forces; the offset rounds that up. Longer
 * outer steps resonate with the bonds. */
#define INNER_STEP_OFFSET 1.5
#define MOST_INNER_STEPS 3
/* In pair terms: a step of an atom besides its forces, and a whole step of the caller's engine. */
#define MOVED_ATOM_COST 8
#define CALLER_STEP_COST(atoms) (100.0 * ((atoms) + 20))
/* From so many mobile atoms, the jumps of the energy at cutoffs add up to a rejection of their own.
 */
#define LARGE_SYSTEM 64

/* ---- Tables, neighbor lists and Ewald sums ---- */

/* The rms error of a tabulated energy E, in kT. Ten thousand of them add up to a thousandth. It
 * grows with E from 10 kT on, where single precision could not hold it, and faster from 100 kT on,
 * where a steep core would else decide the size of a table. */
#define TABLE_ERROR(size) (1e-5 * (1 + (size) / 10 + (size) * (size) / 1e4))
/* That of a slope is this many times as large, over this share of the range, which is about the
 * amplitude of a vibration. It may also be off by this share. */
#define TABLE_SLOPE_FACTOR 10
#define TABLE_SLOPE_LENGTH 0.02
#define TABLE_SLOPE_SHARE 1e-4
/* One energy may be off by so many times as much, as at a kink. More is a jump. */
#define MOST_TABLE_EXCESS 100
/* A spline can be copied exactly, and so is held to less. Up to so many pieces it always is. */
#define MOST_SPLINE_EXCESS 5
#define FEW_TABLE_PIECES 512
/* The pieces are doubled until the error is met. The most of them take 0.5 MB a column; all tables
 * may take 130 MB in single precision. */
#define LEAST_TABLE_PIECES 32
#define MOST_TABLE_PIECES 32768
#define MOST_TABLE_NUMBERS 3.2e7
/* A table of a distance ends where the energy passes this many kT. It is sought in so many steps,
 * down to this share of the cutoff, or without one up to this many times the length of a bond. */
#define TABLE_WALL 1e5
#define TABLE_SEARCH_STEPS 512
#define LEAST_TABLE_DISTANCE 1e-4
#define MOST_TABLE_STRETCH 1024
/* It also ends at this share of that energy, where r dE/dr passes it, lest a step skip a pole. */
#define STEEP_WALL_SHARE 0.003
/* A system with fewer pairs that move takes a term for each, if it has a formula; one with more
 * than the second takes lists. Between them, a listed pair costs as much as so many terms: twice
 * for its table, and as much again since the walkers of a liquid have different neighbors. */
#define FEW_PAIR_TERMS 4000
#define MOST_PAIR_TERMS 5e5
#define LISTED_PAIR_COST 4
/* Up to so many classes of atoms have their charges within their tables, which then fit a cache. */
#define MOST_CHARGED_CLASSES 8
/* Pairs within molecules that can be excluded one by one, in 100 MB. */
#define MOST_EXCLUDED_PAIRS 1000000
/* The neighbors of an atom in a close-packed metal. */
#define SHELL_NEIGHBORS 12
/* Walls are sought up to so many lengths of the box. An outer force must be constant or harmonic at
 * so many shifts of all atoms through the box. */
#define FARTHEST_WALL 1e6
#define FIELD_TRIALS 32
/* The skin of a neighbor list, as a share of the cutoff, and the factor by which it changes. */
#define FIRST_SKIN 0.2
#define LEAST_SKIN 0.02
#define MOST_SKIN 0.6
#define SKIN_GROWTH 1.12
/* A list grows as the cube of its reach, and a scan's test costs more than a listed pair's. So the
 * cost is least when the scans have about this many times the skin's share of the pairs. */
#define SKIN_BALANCE 1
/* A list that still holds is renewed after so many times the cost of that, so that it can shrink.
 */
#define LIST_RENEWAL 100
/* The mean position of an atom goes over a few vibrations. Its anchor is at most this share of the
 * skin from where it is: under a half, which would end the list at once. */
#define ANCHOR_RATE (1.0 / 64)
#define ANCHOR_SHARE 0.35
/* A list has room for this many times the pairs within the widest skin at the start, and for these
 * many more for each atom. That holds those of all lanes in a liquid, whose skin is thin. The most
 * take 160 MB. */
#define LIST_ROOM(lanes) (1 + (lanes) / 3.0)
#define LEAST_LIST_ROOM 8
#define MOST_LISTED_PAIRS 2e7
/* Pairs whose slopes an EAM keeps between its two passes. With 16 lanes they take up to 100 MB. */
#define MOST_NOTED_PAIRS 5e5
/* Beyond so many sites, a scan over all of them takes too long. */
#define MOST_SITES 20000
/* The waves that an Ewald sum leaves out cause this share of the error that the caller allows. */
#define EWALD_ERROR_SHARE 0.5
/* Each charge meets each wave. With more of them, a mesh is faster by far. */
#define MOST_WAVES 20000
/* An estimate of a mesh's error is for random charges, and may be short by this factor. */
#define EWALD_ERROR_MARGIN 4

/* ---- The audit ---- */

/* Walkers are audited whenever the cycles have grown by this factor: so many at the target, and as
 * many hot ones. That takes under 2 % of the shortest job. The caller inspects the first few. */
#define AUDIT_GROWTH 1.4
#define AUDITED_WALKERS 16
#define INSPECTED_WALKERS 6
/* So many of the last are kept with their energies, in at most 24 MB if that leaves one audit's. */
#define KEPT_CONFIGURATIONS 128
#define MOST_KEPT_NUMBERS 3e6
/* Such an energy must stay the same to this much, plus this share, for the order of the sum. */
#define KEPT_ENERGY_SLACK 1e-6
#define KEPT_ENERGY_SHARE 1e-9
/* Each force is compared with differences of its own energy over these shares of the spacing of the
 * atoms, to GRADIENT_TOLERANCE, plus a force that does this much work over that spacing, plus
 * rounding. */
#define INSPECTION_STEPS 1e-4, 1e-6, 1e-8
#define LEAST_INSPECTED_FORCE 0.01
#define DOUBLE_ROUNDING 1e-14
/* The first inspection is this share of that spacing from the start, where a spring exerts no
 * force. */
#define INSPECTED_SHAKE 0.01
/* A style may have a kink here and there. So many failures are no chance. */
#define LEAST_INSPECTION_FAILURES 3
/* Under a kspace style, a shrink-wrapped face gives way in steps of this share of the box, up to so
 * many. Its mesh has become too coarse if one more step changes the energy by this much. */
#define MESH_STEP 0.25
#define MOST_MESH_STEPS 100
#define MOST_MESH_ERROR 0.05
/* A fixed face matters if it stops one move in a hundred. The first trials account for a few. */
#define MOST_STOPPED_TRIALS(trials) (10 + 1e-4 * (trials))
/* A molecule is driven if it gains at least this in a turn round the box, and as much again, to
 * this share, in the next. A spring would give another amount. */
#define LEAST_DRIVE 0.01
#define DRIVE_SLACK 1e-3

/* ---- The ensemble ---- */

/* Jackknife blocks: enough for an error of 20 % in an error. Files of format 1 have at most this.
 */
#define MAX_POPULATIONS 16
/* A batched population fills the widest vector. */
#define BATCHED_POPULATION 16
/* Hot walkers must each relax, which takes the longer the larger a molecule is. So their
 * populations are halved while they have more pairs of atoms than this: 4 walkers at 22 atoms, and
 * 1 from 35. */
#define POPULATION_PAIRS 2400.0
/* With fewer atoms in each rank, the messages of a force take longer than its sums. */
#define LEAST_RANK_ATOMS 500
/* By default a device gets no more walkers than fit in this, which any GPU has. */
#define DEFAULT_DEVICE_BYTES 4e9
/* One thread of a device weighs a whole population. */
#define LARGEST_DEVICE_POPULATION 64
/* With the caller's engine every walker costs its own time, and a large system needs that for long
 * walks. Under FEW_ATOMS a population has several walkers, then one, and from MANY_ATOMS the whole
 * job has this few. From FEW_ATOMS on, a system may also melt. */
#define FEW_ATOMS 32
#define FEW_ATOMS_POPULATION 4
#define MANY_ATOMS 128
#define MANY_ATOMS_WALKERS 8
/* Walkers of each block that the tuning and the checks see: 256 in all give a spread to 5 %. */
#define MOST_MONITORED 16
/* Coordinates of all walkers in a rank, which take 24 GB; and in a saved job, 240 MB. */
#define MOST_WALKER_NUMBERS 1e9
#define MOST_SAVED_NUMBERS 3e7
/* No force field binds an atom by 3000 kT, so a walker that lies deeper has fallen into a hole. */
#define DEEPEST_FALL(atoms) (3e3 * ((atoms) + 3))

/* ---- A move ---- */

/* Each move takes 0.7 to 1.1 of the step, which breaks resonances. */
#define LEAST_STEP_SHARE 0.7
#define STEP_JITTER 0.4
/* A rare one takes 2 to 22 % of that, which frees a walker in a stiff spot. */
#define SHORT_STEP_CHANCE 0.05
#define SHORT_STEP_SHARE 0.02
#define SHORT_STEP_JITTER 4
/* Steps between samples. The next step says little that is new, and its energy costs time. */
#define SAMPLE_INTERVAL(is_large) ((is_large) ? 4 : 2)
/* A point whose energy error is more than this either way gives no sample, since its mean force may
 * be wild. Its weight would be under 0.04 %. */
#define MOST_SAMPLED_RISE 8
/* The most that a point of a trajectory may weigh. With 1, the weight of all rejections lies on the
 * starts, whose noise no neighbouring point cancels. But except in a bulk of single atoms, the
 * energy error has long tails, which more would let into the samples. */
#define SAMPLE_WEIGHT_CAP(is_bulk) ((is_bulk) ? 3.0 : 1.0)
/* An energy error beyond the first is not from cutoffs; beyond the second, nothing comes back. */
#define MOST_JUMP_RISE 50
#define BLOWN_UP_RISE 1e4
/* The effective share of the walkers at which a population is resampled. Half is usual; small
 * populations do better with more. */
#define RESAMPLE_BELOW 0.7
/* It is always resampled before a production that has this share of the steps. */
#define EVENED_PRODUCTION 0.7
/* The limit on a population's weight is set once there are so many earlier ones. It is this factor
 * over the typical weight at least, grows as the root of their number (Ionides), and lies above
 * all but 0.02 % of log-normal weights. */
#define TRUNCATION_HISTORY 16
#define LEAST_TRUNCATION 4
#define TRUNCATION_SIGMAS 3.5

/* ---- The step ---- */

/* Under the 35 % that is best for plain hybrid Monte Carlo: a rejection here also loses a long
 * trajectory's samples, and the limit of stability is near. Both hold less for such a bulk. */
#define REJECTION_AIM(is_bulk) ((is_bulk) ? 0.2 : 0.12)
/* A protocol is flawed beyond this. */
#define MOST_REJECTION(is_bulk) (REJECTION_AIM(is_bulk) + 0.18)
/* The rejection goes as the square of the step, so the power would be 0.5; less damps the noise.
 * The floor keeps the ratio finite. */
#define STEP_GAIN 0.4
#define LEAST_REJECTION 1e-6
/* It falls faster than it grows, since trajectories blow up suddenly. */
#define MOST_STEP_CUT 0.3
#define MOST_STEP_GROWTH 1.4
/* Where nothing is rejected, longer steps would only carry the coordinates beyond single precision,
 * or across the box. Shorter ones than the least do not move them. */
#define LONGEST_STEP 1e3
#define STEP_BOX_SHARE 0.5
#define SHORTEST_STEP 1e-7
/* The rejection without jumps of the energy is exact only for a harmonic system; this is the margin
 * for others. */
#define ANHARMONIC_REJECTION 1.5

/* ---- The pilot run ---- */

/* Well within the limit of stability, which is 2 for a typical coordinate. */
#define PILOT_FIRST_STEP 0.2
/* Moves at its start, at each stage and at each end, and their lengths in steps. They only need to
 * find the step and the spread roughly: the first round corrects both. */
#define PILOT_START_MOVES 16
#define PILOT_STAGE_MOVES 2
#define PILOT_END_MOVES 8
#define PILOT_SHORT_MOVE 8
#define PILOT_MOVE 16
#define PILOT_LONG_MOVE 32
/* It stays for more moves while so much is rejected. They can cut the step by 1e15. */
#define PILOT_MOST_REJECTION(is_bulk) (REJECTION_AIM(is_bulk) + 0.24)
#define PILOT_EXTRA_MOVES 30
/* A stage has this thermodynamic length, which keeps 70 % of the weight, and at most this much t.
 */
#define PILOT_STAGE_LENGTH 0.6
#define PILOT_LONGEST_STAGE 0.2
/* A path with more would need millions of stages in each cycle. */
#define MOST_PILOT_STAGES 4000
/* The first grids reach this share of the walkers' range beyond it, on each side. */
#define PILOT_RANGE_MARGIN 0.5
/* Moves that bring the start to T, and that measure its energy there before it is heated. */
#define COLD_START_MOVES 24
#define COLD_MOVES 8

/* ---- The path ---- */

/* Windows lie this thermodynamic length apart, so that neighbours overlap well. */
#define WINDOW_LENGTH 0.9
/* A cubic between them needs four and an end. Each has a grid, which bounds their number; files of
 * format 1 have at most MAX_WINDOWS. */
#define LEAST_WINDOWS 5
#define MAX_WINDOWS 25
#define MOST_WINDOWS(dims) BY_DIMS(dims, MAX_WINDOWS, MAX_WINDOWS, 17)
/* Stages from one window to the next, so that the bias changes in steps of half. */
#define LEAST_SUBSTEPS 2
/* Beyond this a cycle takes too long for the tuning to get anywhere. */
#define MOST_STAGES 4096
/* A stage is reweighted to a window over at most this length, which keeps 57 % of the weight. */
#define MOST_REWEIGHTED_LENGTH 0.75
/* The inverse of the spread of dU/dt grows by at most this for each unit of t. */
#define SLOWNESS_GROWTH 0.4
/* The variance of the whole work should be near 1. A larger population bears more, by resampling.
 */
#define WALKERS_A_WORK_VARIANCE 12.0
#define LEAST_WORK_VARIANCE 0.5
#define MOST_WORK_VARIANCE 1.5
/* One stage counts up to this spread, since more is due to overlaps that stages do not cure. */
#define MOST_WORK_SPREAD 2
/* The variance of the populations' log Z at which 60 % of them count. More asks for more stages: at
 * most twice as many in a round, and this many times what the work alone asks for. */
#define Z_SCATTER_AIM 0.5
#define MOST_SCATTER_GROWTH 2
#define MOST_LAG_STAGES 8
/* A round keeps at least this share of the stages, since its measurements are noisy. */
#define MOST_STAGE_CUT 0.5
/* A protocol is flawed if it wants this many times its stages, or if one interval between its
 * windows is this many times the mean. Mending less would not pay for the samples that are dropped.
 */
#define MOST_STAGE_SHORTFALL 1.8
#define MOST_UNEVENNESS 1.7

/* ---- The moves of a cycle ---- */

/* Inner steps make a step longer, so a move takes this share of the steps. */
#define NESTED_BREVITY(inner_steps) (2.0 / (1 + (inner_steps)))
/* Steps in a move on the path, and the most at its ends. A longer one loses more when it is
 * rejected. Files of format 1 have at most the latter. */
#define PATH_MOVE 24
#define LONGEST_MOVE 256
/* A full production has as many steps as the path, and at least these, beside which the fixed costs
 * of a cycle are small. An epoch has as many, and as many again for a path. */
#define LEAST_PRODUCTION_STEPS 1024
/* The factors on a production. The first makes it a full one. It has the second once the protocol
 * is accepted, and up to the third if the walkers at the target forget their past. */
#define TUNING_PRODUCTION 4
#define ACCEPTED_PRODUCTION 8
#define MOST_PRODUCTION 256
/* It grows only while a cycle is under this share of the job so far, so that the job ends in time.
 */
#define LONGEST_CYCLE_SHARE 0.2
/* Moves in the first production, and in any part of a cycle. Saved jobs have at most the last. */
#define LEAST_PRODUCTION_MOVES 2
#define MOST_PRODUCTION_MOVES 1024
#define MOST_MOVES 262144
/* So that the window at t = 0 has samples. */
#define LEAST_START_MOVES 2
/* Hot walkers must also carry the motions that are no CV, so their moves are long. They take half
 * as many at t = 0 as at t = 1, and are looked at about this often meanwhile. */
#define HOT_SHORTEST_MOVE 64
#define HOT_SHORTEST_LARGE_MOVE 128
#define HOT_START_SHARE 0.5
#define HOT_OBSERVATIONS 8
/* Walkers that are drawn anew need only follow the CVs. Their path costs little beside the
 * production up to this many stages, and a bolder one gives heavy-tailed weights. */
#define DRAWN_SHORTEST_MOVE 12
#define DRAWN_LEAST_STAGES 64
/* They relax before the production, which takes the place of a part of it. */
#define DRAWN_RELAX_MOVES 12
#define DRAWN_PRODUCTION_SHARE 0.75
/* Direct draws know no bias, so theirs grows from nothing over this share of the path. */
#define DRAWN_BIAS_ONSET 0.5
/* A relaxing move heats up by 30 to 100 % of the log of this factor, which lifts it over some 10
 * kT. It needs a shorter step, and enough of them to heat gently. */
#define RELAX_HEATING 10
#define LEAST_HEAT_SHARE 0.3
#define HEAT_JITTER 0.7
#define HEATED_STEP_SHARE 0.7
#define SHORTEST_HEATED_MOVE 64

/* ---- The bias and its range ---- */

/* Errors are quoted and walkers are judged up to this height, which leaves out 0.03 % of a well. */
#define RELEVANT_KT 8.0
/* How high F is sought within a range; and at most, so that exp(-F) is still a number. */
#define RANGE_HEIGHT 100.0
#define MOST_HEIGHT 500.0
/* The pass between the basins is sought up to this much higher, to this precision. */
#define HIGHEST_PASS 32
#define PASS_PRECISION 0.3
/* The bias leaves a step of 1 about RELEVANT_KT, so that more of the walkers stay below it. */
#define BIAS_STEP_START 5
#define BIAS_STEP_WIDTH 8
/* From this far below the pass it leaves a parabola, whose slope is 1 after BIAS_TAIL. */
#define BIAS_TAIL_OVERLAP 3
#define BIAS_TAIL 25.0
/* It is smoothed over up to so many steps of the CV, and this share of its grid, while that changes
 * it by less than this rms. */
#define SMOOTHING_STEPS 3
#define MOST_SMOOTHING 0.125
#define SMOOTHING_SLACK 0.25
/* A bias is flawed if it is off by this rms, which costs 40 % of the samples; as far as that
 * exceeds this many times the error of F. */
#define MOST_BIAS_MISFIT 0.7
#define BIAS_NOISE_FACTOR 1.5
/* Along a path of temperatures, the bias is that of the target, tempered likewise, unless the hot F
 * differs from that by this rms. The noise of each window's own would add more to the work. */
#define MOST_TEMPERING_MISFIT 1.0
/* A wall rises by 1/2 over so many steps of the CV, but over a sixteenth to a thousandth of the
 * range. While most walkers get past it, it grows by this factor. */
#define WALL_STRIDES 3
#define SOFTEST_WALL 128.0
#define STIFFEST_WALL 5e5
#define WALL_GROWTH 4
/* Above the pass: the bias leaves 5 kT at the first height, so walkers are often there; and 10 at
 * the second, up to which a grid goes. */
#define BUSY_HEIGHT 11
#define WANTED_HEIGHT 18
/* A grid holds the walkers back if they are busy within so many cells of its end. It then grows by
 * the first share of its width, and else has the second as a margin. */
#define EDGE_CELLS 1.5
#define HELD_RANGE_MARGIN 0.5
#define RANGE_MARGIN 0.15
/* That is a flaw if it gains this share: one of this size, which is more than fair and not grave.
 */
#define LEAST_RANGE_GAIN 0.1
#define HELD_RANGE_STATISTIC 1.5
/* On a plateau, as where a bond has broken, the range would grow for ever. It stops at this many
 * widths of the relevant region. */
#define PLATEAU_WIDTHS 6

/* ---- More CVs than a grid takes ---- */

/* The sum of the biases takes away this share of each F at most, and at least; in these steps, as
 * much as leaves this effective share of the samples. It is cheap to lose: neighbouring samples of
 * a walker are much alike, and what counts is how often it changes its state. */
#define MOST_TEMPERING 0.8
#define LEAST_TEMPERING 0.2
#define TEMPERING_STEP 0.02
#define LEAST_TEMPERED_EFFICIENCY 0.05
/* So many samples tell to some per cent how much the CVs rise together. */
#define MULTIPLICITY_SAMPLES 20000
/* The samples of all CVs take up to 16 MB. They are kept as if this share of the bias were on. */
#define MOST_JOINT_NUMBERS 4e6
#define KEPT_BIAS_SHARE 0.6
/* When a block is full, the log of its threshold goes this far beyond its median importance, which
 * frees a fifth of it or more. Single precision must be able to tell that step. */
#define THRESHOLD_RISE 0.25
#define MOST_LOG_WEIGHT 1e6F
/* Pairs of CVs are compared in so many bins each: 30 degrees, so that each bin of a well has
 * thousands of samples. The log and the plot show so many pairs, and the log only those whose
 * mutual information is that of a correlation of 0.14 or more. It lists so many states. */
#define PAIR_BINS 12
#define SHOWN_PAIRS 4
#define NOTABLE_INFORMATION 0.01
#define LISTED_STATES 10
/* The coupling of two or three CVs is smoothed by up to twice so many passes of a three-point mean,
 * less one. For torsions that reaches about 12 degrees, beyond which wells would run together. */
#define MOST_WIDENING(dims) BY_DIMS(dims, 1, 4, 1)

/* ---- The rounds ---- */

/* Test statistics are scaled so that under 1 is good, which the tuning asks for. An accepted
 * protocol is given up beyond the first while most of the work lies ahead, and else beyond the
 * second. Beyond the first, a poor bias also scatters Z, so that says nothing about the stages. */
#define FAIR_LIMIT 1.5
#define GRAVE_LIMIT 2.5
/* Most of the work lies ahead if the whole is this many times what is done. */
#define FAR_TO_GO 2
/* The walkers climb if their territory has grown by this factor, or their height by this much. A
 * short round lifts them by twice that. */
#define CLIMB_GROWTH 1.3
#define CLIMB_HEIGHT 3
/* A part of the territory is deserted if it has under this share of its samples. The walkers are
 * lured back if that holds where so many of them should be. Parts along an axis: each should get
 * hundreds. */
#define DESERTED_SHARE 0.1
#define MOST_DESERTED 0.05
#define LURE_CELLS(dims) BY_DIMS(dims, 12, 6, 4)
/* That goes on until the job has grown by this factor since they last climbed: longer if F is asked
 * for all over the territory. */
#define LURE_PATIENCE(has_height) ((has_height) ? 200 : 8)
/* A round is at least this share of the job so far, so that slow walkers are dragged ever less. */
#define LEAST_ROUND_SHARE 0.04
/* A new protocol keeps this share of samples that may be out of equilibrium, so that they fade
 * within a few rounds, and yet tell the bias where the walkers have been. When a protocol is
 * accepted, they are cut to this share of its own, and later samples dilute them further. */
#define FADING_SHARE 0.7
#define MOST_DOUBTFUL_SHARE 0.05
/* A protocol is not accepted while points are missing for this share of those that are known,
 * unless they have ceased to dwindle. */
#define MOST_MISSING_POINTS 0.1
/* If the estimators disagree within so many cycles, a new protocol is tried, so many times. */
#define MOST_RETRIED_CYCLES 16
#define MOST_RETRIALS 2
/* After so many rounds, the protocol is taken as it is, with a warning: for a trapped torsion, for
 * any other flaw, and for hot walkers that are not in equilibrium. */
#define MOST_TRAPPED_ROUNDS 9
#define MOST_ROUNDS 14
#define MOST_EQUILIBRATION_ROUNDS 18
/* Rounds have one cycle at first. Then, against noise, they double after every so many. */
#define SHORT_ROUNDS 3
#define MOST_ROUND_DOUBLINGS 3
/* A bias is not judged by much less than it was made from: by this share of the cycles, up to
 * these. */
#define JUDGING_SHARE 0.5
#define MOST_JUDGING_CYCLES 16
/* A round goes on until its surface is this good, unless the protocol is plainly flawed. */
#define JUDGING_ERROR 0.5
/* After so many cycles, neither noise nor weak coverage holds up a round or the end. */
#define PATIENT_CYCLES 64
/* Slow walkers get twice the moves in each round, up to this factor: at t = 0, and in the
 * relaxation. Saved jobs have at most the first. */
#define MOST_EQUILIBRATION_FACTOR 128
#define MOST_RELAX_FACTOR 32
/* Once they are in equilibrium they need only stay there, so the factor is cut by this. */
#define ACCEPTED_RELIEF 4
/* After the short rounds, an error this large means that the mean force alone is too noisy to steer
 * by. */
#define NOISY_FORCE_ERROR 0.4

/* ---- The end ---- */

/* More cycles do not cure a systematic error, so the job also ends once this many times the rest is
 * within the tolerance. */
#define NOISE_MARGIN 2
/* An error bar cannot show a state that was never seen. So, however small the error is, the job
 * takes this many times the forces that it had when the walkers last climbed or were slow. If it
 * was the prior's walkers that were slow, which have only a part of the steps, it takes the second.
 */
#define SEARCH_FACTOR 2
#define HOT_SEARCH_FACTOR 3
/* It also takes the forces that nobody waits for: a second or two of one core. */
#define LEAST_SEARCH(atoms, by_caller) \
  ((by_caller) ? 5e7 / pow((atoms) + 12, 2) : 5.5e8 / pow(fmax(atoms, 5), 2))
/* With more CVs than a grid takes, this many times as long: their marginals may be known long
 * before there are samples enough to show their coupling. */
#define JOINT_SEARCH_FACTOR 4
/* A point without a value counts as missing up to this much above the height, since its own is a
 * guess. */
#define MISSING_MARGIN 0.5
/* Missing points hold a job for this many times the forces that it had when they last fell to this
 * share. */
#define MISSING_PATIENCE 3
#define MISSING_GAIN 0.9
/* The error is worked out after this share of the cycles so far; with a tolerance, where that
 * should be met, within these shares. So it costs little, and the job overshoots little. */
#define CHECK_SHARE 0.25
#define LEAST_CHECK_SHARE 0.0625
#define MOST_CHECK_SHARE 0.5
/* The log has a line after this share of the time so far, within these seconds. */
#define REPORT_SHARE (1 / 60.0)
#define REPORT_SECONDS 2.0
#define MOST_REPORT_SECONDS 5.0
/* Within a long cycle it has one after this silence. Once the run is to end, an epoch gets this
 * long to end by itself. */
#define SILENT_SECONDS 7.0
#define GRACE_SECONDS 2.0
/* In the user's dynamics the ranks ask each other for a signal as often as LAMMPS does for its
 * timer. */
#define SIGNAL_STEPS 10
/* A saved job may have its atoms this share of the box away, as a rounded data file has; those of a
 * framework count as other images only if they are this near to one. */
#define START_SLACK 1e-3
#define IMAGE_SLACK 2e-9

/* ---- The checks ---- */

/* The share of its variance that a feature of a hot walker may keep from one period to the next,
 * which is passed after about three correlation times; and the drift of its mean, in standard
 * deviations. Both count beyond so many standard errors, since there are many features. */
#define MOST_MEMORY 0.1
#define MOST_HOT_DRIFT 0.3
#define EQUILIBRATION_SIGMAS 3
/* The torsions together may keep this share of that memory without a warning. Walkers that have
 * more still share the history of their start, which no scatter between them shows. */
#define LINGERING_STATISTIC 0.25
/* That is for so many slow ones, in effect, and under so many walkers. Else the test of each alone
 * is as strong. */
#define FEW_LINGERING_WALKERS 64
#define LEAST_POOLED_TORSIONS 3
/* The walkers are too few to tell unless they would show this correlation between the periods. */
#define NOTICED_MEMORY 0.95
/* So many walkers have their torsions turned. With more torsions than the second number, that takes
 * no more forces than the job has, and its answer stands until the job has spent this many times as
 * many again. */
#define MOST_SCANNED_WALKERS 128
#define FEW_TORSIONS 64
#define SCAN_PATIENCE 4
/* The drift during the production, in standard deviations, beyond a bound near Student's t at 0.1 %
 * for that many populations and cycles. Fewer than the least give no scatter to go by. */
#define MOST_LAG 0.02
#define LAG_SIGMAS(count) (3.5 + 12 / (count))
#define LEAST_LAG_COUNT 8
/* A torsion is turned in steps of 11 degrees, and counted in sectors narrower than a rotamer. */
#define SCAN_ANGLES 32
#define TORSION_SECTORS 8
/* It is trapped if sectors with under this share of their due lack this share of all walkers, plus
 * a number that chance does not reach. */
#define EMPTY_SECTOR_SHARE 0.2
#define MOST_MISSING_SHARE 0.1
#define MISSING_NOISE 8
/* With fewer walkers than this, those of earlier cycles count as well. They tell better which
 * sectors are empty, and leave only this noise, from the few that are turned. */
#define FEW_SCANNED_WALKERS 64
#define LEAST_MISSING_NOISE 2
/* The walkers are too few to tell unless that would show a missing state of this probability. */
#define NOTICED_STATE_SHARE 0.5
/* Cooled walkers may lie this much above the start, plus this share of the spread of its energy,
 * plus so many standard errors. Melting gives far more. */
#define RECOVERY_ENERGY 6
#define RECOVERY_SPREADS 0.5
#define RECOVERY_SIGMAS 4
/* Pieces are sought in walkers within this height, where the bias has not pushed them apart. */
#define FRAGMENT_HEIGHT 4
/* A bond is broken at this stretch, if it is also so long that its images are in doubt. */
#define BROKEN_STRETCH 3
#define BROKEN_BOX_SHARE 0.9
/* In an open box, a piece is loose if the system has grown by this factor, and pulling it this many
 * times its gap further off costs less than this. */
#define LOOSE_GROWTH 2
#define LOOSE_PULL 30
#define LOOSE_ENERGY 2

/* ---- The warnings ---- */

/* The probability that a finished surface may have in cells of weak coverage. */
#define MOST_WEAK_MASS 0.01
/* Between the estimators; and from the size of the cells. Both are near the errors that users ask
 * for. */
#define GRAVE_DISAGREEMENT 0.05
#define MOST_GRID_ERROR(dims) BY_DIMS(dims, 0.03, 0.1, 0.1)
/* The populations over their effective number. At 3, an error is itself uncertain by a third. */
#define MOST_WEIGHT_CONCENTRATION 3.0
/* The share of Z that truncation may cut off, which is 0.3 kT. */
#define MOST_TRUNCATED 0.25
/* The share of the effective sample size that a drift must leave: less doubles the errors. */
#define LEAST_DRIFT_GAIN 0.25
/* With so much rejected, a run takes 2.5 times as long as it should. */
#define MOST_JUMP_REJECTION 0.65

/* ---- The fit of a window ---- */

/* Cells along an axis. The target's window gets most of the samples. Files of format 1 have these.
 */
#define TARGET_CELLS(dims) BY_DIMS(dims, 256, 72, 36)
#define PATH_CELLS(dims) BY_DIMS(dims, 128, 48, 24)
/* The crossover lengths that are tried, as shares of the grid: from the mean force alone down to
 * some two or three cells. A shorter one must cut the variance to this share, since that is noisy
 * too. */
#define CROSSOVERS 1, 0.15, 0.04, 0.012
#define CROSSOVER_COUNT(dims) BY_DIMS(dims, 4, 3, 3)
#define CROSSOVER_GAIN 0.8
/* The first stands for this many grids. The histogram then has a say of 1 %, and only joins pieces.
 */
#define LONGEST_CROSSOVER 3
/* The windows on the path take the target's, within these: they have too few samples to choose. */
#define LEAST_PATH_CROSSOVER 0.04
#define MOST_PATH_CROSSOVER 0.3
/* Student's t passes the first about once in a thousand, and the second once in 100,000. */
#define DISAGREEMENT_BOUND(freedom) (3.3 + 12 / (freedom) + 600 / pow(freedom, 3))
#define SPIKE_BOUND(freedom) (4.4 + 28 / (freedom) + 1200 / pow(freedom, 3))
/* A spike within a cell is sought between cells whose log weights differ by less than this, where
 * at least so many populations have been. */
#define STEEPEST_SPIKE 2
#define LEAST_SPIKE_POPULATIONS 4
/* The most by which the weights may misjudge a rise between cells: a floor for the size of the
 * cells, and four standard errors, or more if few populations hold the weight. */
#define WEIGHT_ERROR(error, concentration) \
  (0.15 + (4 + 8 * (concentration)) * (error) + (concentration) * (concentration))
/* A cell has an error bar if about three populations have been there, or most of all. */
#define SOUND_POPULATIONS(populations) fmin(2.5, 0.6 * (populations))
/* In that count, a cell or a population weighs at most this many times a typical one. */
#define HEAVY_CELL 2
#define HEAVY_POPULATION 2
/* A cell lies at a sheer edge if so many populations have been in it, and none beside it. A steep
 * tail may look like that, but holds less than this probability. */
#define EDGE_VISITORS(populations) fmax(6, 0.75 * (populations))
#define FREE_EDGE_MASS 0.002
/* The mean force is integrated across empty cells, up to this length, where samples are sparse. */
#define MOST_SPAN(dims) BY_DIMS(dims, 8, 3, 2)
/* Where the samples end, F is taken to rise by this much more, over this share of the grid. The
 * next bias then draws the walkers on, which doubles what they climb in a round. */
#define UNSEEN_RISE 5
#define UNSEEN_WIDTH 0.1
/* Of the heaviest cell: the solver works in single precision. */
#define LEAST_CELL_WEIGHT 1e-9
/* A lighter neighbour than this share would add more noise than it takes error away. */
#define LEAST_NEIGHBOUR_WEIGHT 0.1
/* A cell is expected to have at most this many times its weight, so that a stray one cannot take
 * over. */
#define MOST_CELL_EXCESS 1e3
/* The jackknife is linear, so it takes no block to hold more than this share of a cell. */
#define MOST_BLOCK_SHARE 0.9F
#define LEAST_REST_SHARE 0.1F
/* Newton's method ends at this rms change for each CV, and each of its steps is solved to this
 * share. The limits on their numbers only guard against a hang. */
#define NEWTON_TOLERANCE 0.01
#define SOLVER_TOLERANCE 0.01
#define MOST_NEWTON_STEPS 12
#define MOST_SOLVER_STEPS 500
/* Along an axis of the preconditioner's grid: at most 128 in all, which a dense solver takes at
 * once. */
#define COARSE_CELLS(dims) BY_DIMS(dims, 64, 10, 5)

/* ==== The surface, the flow and the samples ==== */

/* Points of a table along an axis: 2, 5 and 10 degrees for a torsion. The most take some 600 MB. */
#define DEFAULT_BINS(dims) BY_DIMS(dims, 180, 72, 36)
#define MOST_BINS(dims) BY_DIMS(dims, 1000000, 2000, 200)
/* Along an axis that is integrated over; and for the probability of a region, or for draws. All are
 * finer than the cells of a fit. */
#define DROPPED_BINS 96
#define REGION_CELLS(dims) BY_DIMS(dims, 4096, 288, 64)
#define DENSITY_CELLS(dims) BY_DIMS(dims, 4096, 288, 72)
/* A table of the walkers goes about as high as they look. Draws go to 1e-11 of the peak. */
#define TABLE_HEIGHT 20
#define SAMPLED_HEIGHT 25
/* The log density falls by at most this across a cell. More is due to a Jacobian that vanishes. */
#define MOST_TILT 4
/* Between windows, the progress is shifted by at most this share of an interval to match t. */
#define MOST_TIME_SHIFT 0.25
/* A shallower pool is noise or a shoulder, and a higher one holds under 1e-5 of the first. */
#define LEAST_BASIN_DEPTH 0.5
#define HIGHEST_BASIN 12

/* The knots of the spline flow are as dense as this power of the probability, which is best for
 * straight pieces on a parabola; but this share of them is spread evenly, for the tails. They are
 * placed from so many cells, of which a narrow well in a wide prior still has several. */
#define KNOT_POWER 0.3
#define EVEN_KNOT_SHARE 0.1
#define SPLINE_SKETCH 2048
/* Its networks start from the marginals, which so many sweeps of iterative scaling reach to 0.1 %.
 * A knot with less probability than this counts as having it. */
#define MARGINAL_SWEEPS 40
#define LEAST_HAT 1e-12
/* It learns a surface on lattices, at so many intervals of the path or more. Their cells are
 * multiples of MISFIT_CELLS, and about those of the fits. The target gets this share of the effort.
 */
#define FLOW_INTERVALS(dims) BY_DIMS(dims, 32, 12, 8)
#define LATTICE_CELLS(dims) BY_DIMS(dims, 1024, 144, 60)
#define PATH_LATTICE_CELLS(dims) BY_DIMS(dims, 256, 72, 36)
#define TARGET_TRAINING_SHARE 0.3
/* Rows in a step of Adam, its first rate, and the steps for each CV. A job gets a step for so much
 * of its own work, in pair terms, so that training takes about a tenth of it. */
#define ROW_BATCH 32
#define ROW_LEARNING_RATE 0.02
#define LEAST_ROW_STEPS 300
#define MOST_ROW_STEPS 4000
#define ROW_STEP_COST 5e5
/* The first CV has only one row at each time. */
#define FIRST_CV_STEPS 400

/* From samples, it trains on all blocks but one in so many. It takes at most so many steps, and
 * passes over their effective number, beyond which it would learn them by heart. */
#define JUDGE_SPACING 6
#define SAMPLE_LEARNING_RATE 0.01
#define SAMPLE_STEP_COST 4e6
#define LEAST_SAMPLE_STEPS 100
#define MOST_SAMPLE_STEPS 4000
#define MOST_PASSES 10
/* The earlier CVs count with their marginals to the power of 1 less this, about as the samples were
 * kept. The weights of the networks decay the more, the fewer effective samples there are. */
#define CONTEXT_TEMPERING 0.4
#define WEIGHT_DECAY(samples) (100 / sqrt(samples))
/* The weights are raked in so many sweeps, each by at most this factor: more would be for lack of
 * samples. */
#define RAKING_SWEEPS 3
#define MOST_RAKING 2.0
/* So many shares of what a network has learned are tried, on a batch for so many steps, up to
 * so many. With those it must gain this much log likelihood, which is about the noise of that and
 * would misplace 1 % of the samples. */
#define TRIED_SHARES 4
#define STEPS_A_JUDGED_BATCH 8
#define MOST_JUDGED_BATCHES 100
#define LEAST_COUPLING 5e-4
/* The misfit of the worst of many pairs counts beyond so many standard errors, and gives a warning
 * beyond this share. */

#define JUDGING_SIGMAS 3
#define MOST_FLOW_MISFIT 0.03

/* The paper's flow takes a few steps of Adam in each epoch, on so many points, to have a loss to
 * show and a good start for its last training. Files of format 1 have at most so many points. */
#define TRAINING_POINTS 2048
#define EPOCH_TRAINING_STEPS 8
#define EPOCH_LEARNING_RATE 0.005
/* The points come from this power of the density, so that the barriers have some. */
#define TRAINING_POWER 0.7
/* A step of the last training costs as much as so many forces on an atom. A short job gets a short
 * one, so that it costs less than the walkers did. */
#define TRAINING_STEP_COST 1e5
#define LEAST_FINAL_STEPS 600
#define MOST_FINAL_STEPS(dims) BY_DIMS(dims, 4000, 1500, 1500)
#define FINAL_TRAINING_POINTS 16384
#define FINAL_LEARNING_RATE 0.01
#define FINAL_LAST_RATE 0.0002
/* The last layers are solved for if there are some ten points to an unknown. The damping keeps
 * their weights small enough for single precision. */
#define LEAST_SOLVED_BATCHES 8
#define FLOW_DAMPING 1e-7
/* The bare flow is integrated on a lattice, by Runge-Kutta steps: within a second, and finer than
 * its own error. */
#define FLOW_MAP_NODES(dims) BY_DIMS(dims, 4097, 145, 37)
#define FLOW_STEPS(dims) BY_DIMS(dims, 64, 24, 24)
/* Its misfit is measured on coarse cells, in which the draws have a noise of under 2 %. The surface
 * is summed on finer ones. */
#define MISFIT_CELLS(dims) BY_DIMS(dims, 32, 12, 6)
#define MISFIT_DRAWS 100000
#define MISFIT_REFINEMENT 8

/* The drift sees all distances up to so many atoms: 276 of them. */
#define MOST_EQUIVARIANT_ATOMS 24
/* Many coordinates together count as much as this few, so that they do not drown the CVs. */
#define DRIFT_FEATURE_WEIGHT 7.0
/* Steps of Adam on one rollout, which keeps so many stages, and at most 2.4 GB. */
#define ROLLOUT_STEPS 125
#define MOST_ROLLOUT_STAGES 128
#define MOST_ROLLOUT_NUMBERS 1e8
/* The first rates of Adam for the drift and for a learned CV, and the last. A loss is shown as a
 * mean over some 50 steps. */
#define DRIFT_LEARNING_RATE 0.006
#define CV_LEARNING_RATE 0.005
#define LAST_LEARNING_RATE 1e-4
#define LOSS_MEMORY 0.02
/* The constant c of each stage learns at this rate, which falls to a twentieth. */
#define OFFSET_RATE 0.01
#define OFFSET_RATE_END 1.05
/* After a warm-up of some length, its last layer is solved for, with so many Chebyshev terms for c.
 * That adds a tenth to its time. The damping is more than the flow's, since these equations are
 * noisy. */
#define LEAST_SOLVED_WARMUP 200
#define STEPS_A_SOLVED_BATCH 10
#define MOST_SOLVED_BATCHES 1000
#define OFFSET_TERMS 12
#define DRIFT_DAMPING 1e-5
/* Walkers that give the mean divergence at a stage. Any value is exact. */
#define SPREADING_SAMPLES 64
/* The diffusion of a transport step, as a share of the step squared: far below the limit of
 * stability, yet large beside the error in the drift. Single precision needs the least. */
#define LEAST_DIFFUSION_SHARE 0.005
#define MOST_DIFFUSION_SHARE 0.2
#define LEAST_DIFFUSION 1e-7
/* A learned CV is fit this share of its path past the ends, or it would level off in the very
 * wells. */
#define OVERHANG 0.15
/* The weight of a term that keeps its gradient near 1 / length. Without it, the cheapest way to be
 * parallel at a turn is to vanish, and the density of the CV has spikes. */
#define STEADINESS 0.5

/* ==== Answers from a model ==== */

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

/* ==== The user's dynamics ==== */

/* ---- What is covered ---- */

/* How high F is followed without a range. The volume under a height grows with it the faster, the
 * more CVs. */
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

/* A block's residuals are scaled up for its leverage, by at most 2. */
#define MOST_LEVERAGE 0.75
/* Atoms of a side that lie further from its end than this share of the box may be misplaced. */
#define SAFE_ARM 0.45

/* ---- The bias ---- */

/* The bias has this many times the log of the visits over those wanted, on coarse knots. Visits
 * count from this share of the mean, which bounds the pull into the unknown. */
#define VISIT_GAIN 1.5
#define VISIT_KNOTS(dims) BY_DIMS(dims, 16, 16, 8)
#define VISIT_FLOOR 0.1
/* It reaches this share of the range beyond the samples, and so draws the CVs on. */
#define BIAS_MARGIN 0.1
/* Its knots lie at least this many steps of the CV apart. Velocity Verlet is then stable unless
 * three neighbours bend by 16 kT; on closer ones the noise of the first samples would kick the
 * atoms. */
#define BIAS_KNOT_STEPS 2.0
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
/* Renewals wait until the steps have cost as much as they do, at this many flops an atom-step. Even
 * a system of one atom pays for some 20. */
#define STEP_FLOPS 1000.0
#define STEP_OVERHEAD 20
/* The errors are worked out after this share of the steps so far; near the tolerance, after the
 * second. That costs as much as this many renewals. */
#define REVIEW_SHARE 0.25
#define CLOSE_REVIEW_SHARE 0.08
#define REVIEW_COST 8.0
/* The kinetic temperature is measured every so many steps. */
#define THERMOMETER_STEPS 25
/* Closer frames of a dump would be much alike. */
#define FIRST_FRAME_STRIDE 16
/* A run goes on from the last if no CV is further off than this share of a step. */
#define JOINING_SHARE 1e-3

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
/* It also counts only beyond its noise, and this many degrees of freedom may hold no heat. */
#define TEMPERATURE_SIGMAS 3
#define CONSERVED_MOMENTA 6
/* Samples pile up at an end if they are this much denser there. Whole nodes alone can give 2. */
#define MOST_PILE_UP 2.5
/* F must have risen to this share of the height where the samples end short of the range. */
#define END_SHARE 0.75

#endif
