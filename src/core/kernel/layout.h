/* The plain data that kernel bodies read. The host fills it once, for any processor.
 * Energies are in kT and masses are 1. */
#ifndef FESFM_KERNEL_LAYOUT_H
#define FESFM_KERNEL_LAYOUT_H

#include <stdint.h>

#include "fesfm.h"

/* ---- Collective variables: X(name) has its body k_cv_name in cv_name.h ---- */

#define CV_GEOMETRIES(X) \
  X(distance) X(angle) X(dihedral) X(position) X(network) X(gyration) X(coordination)

#define AS_ENUM(name) GEOMETRY_##name,
typedef enum cv_geometry { CV_GEOMETRIES(AS_ENUM) } cv_geometry;
#undef AS_ENUM

enum { CV_MAX_LAYERS = 8, CV_MAX_SITES = 4 };

typedef enum cv_activation {
  ACTIVATION_TANH,
  ACTIVATION_SILU,
  ACTIVATION_SIGMOID,
  ACTIVATION_SOFTPLUS,
  ACTIVATION_COUNT
} cv_activation;

/* The same numbers in both precisions. A body reads its own with PICK. */
typedef struct twin_array {
  const float *single;
  const double *twice;
} twin_array;

/* From x, y and z of each atom to one output. Weights are outputs x inputs. */
typedef struct cv_network {
  int layers, sizes[CV_MAX_LAYERS + 1], widest;
  cv_activation activation;
  float scale; /* a length over which the first layer is linear */
  twin_array weights[CV_MAX_LAYERS], biases[CV_MAX_LAYERS];
} cv_network;

typedef struct cv_component {
  cv_geometry geometry;
  int option; /* position: the axis; dihedral: 1 to drop the sign; coordination: the power */
  int count; /* atoms */
  int first; /* where they start in cv_layout's lists */
  int side_count; /* atoms that move rigidly with the last site; 0 for the pseudo-inverse */
  const int *side;
  const cv_network *network;

  /* A distance, angle, dihedral or position joins sites, each the centre of some of the atoms. */
  int sites, site_size[CV_MAX_SITES], site_order[CV_MAX_SITES]; /* the last is 0, 1, 2, 3 */
  int joined; /* they lie in one molecule, which is whole, so no nearest image is taken */
  float site_ease[CV_MAX_SITES]; /* the share of each in the Laplacian; for gyration, of all */
  /* The first group of a coordination number ends, and the second starts, at these atoms. */
  int first_end, second_start;
  double radius, cutoff;
  double period, centre; /* unless the period is 0, s is wrapped to lie about the centre */
} cv_component;

/* The mean force moves a rigid cluster of atoms as one body. Any other atom is a body of
 * its own. */
typedef struct cv_layout {
  int dims, entries;
  int room; /* reals for the gradients of the entries, and for workspace after them */
  cv_component components[FESFM_MAX_CVS];
  const int *atoms; /* of all components, one after another; these are the entries */
  const float *ease; /* for each, 1 / the atoms in its body; 0 if that is fixed */
  const double *shares; /* of the mass of its site */
  const int *bodies; /* the first atom of its body */
  const int *mates; /* for each atom of the system, the next of its body, in a ring */
  /* Pairs of entries in one mobile body. Those of components i >= j start at link_start[3 i
   * + j]. */
  const int *links;
  int link_start[FESFM_MAX_CVS * FESFM_MAX_CVS + 1];
} cv_layout;

/* ---- Constraints ---- */

/* Up to three fixed distances. For the vectors d of the pairs, the Gram matrix of the constraints
 * is coupling[k][l] d_k . d_l: with the walkers' masses of 1, and with the user's. */
typedef struct rigid_cluster {
  int count, pairs[3][2];
  double lengths[3];
  float coupling[3][3], user_coupling[3][3];
  int bends; /* its angles are free */
} rigid_cluster;

/* ---- Functions of the CVs ---- */

/* Equal cells. Axes beyond `dims` have one cell. The last axis runs fastest. */
typedef struct cv_grid {
  int dims;
  int cells[FESFM_MAX_CVS], periodic[FESFM_MAX_CVS];
  double low[FESFM_MAX_CVS], step[FESFM_MAX_CVS];
} cv_grid;

enum { FIELD_MARGIN = 2 };

/* Values at the centres of cells, with FIELD_MARGIN more on each side of each axis in use. */
typedef struct cv_field {
  cv_grid grid;
  float *padded;
  float wall; /* off the grid the field rises by this times (excess / range)^2 */
} cv_field;

/* ---- Force field: X(name, shape, atoms, coefficients) has its body k_name in a term_*.h ---- */

enum { TORSION_ORDER = 6 };

/* The stiff ones set the length of a step, and cost little. */
#define STIFF_FORMS(X) \
  X(bond_polynomial, span, 2, 4) \
  X(bond_morse, span, 2, 3) \
  X(bond_fene, span, 2, 4) \
  X(angle_harmonic, bend, 3, 2) \
  X(angle_cosine, bend, 3, 1)
#define SOFT_FORMS(X) \
  X(torsion_series, twist, 4, 2 + 2 * TORSION_ORDER) \
  X(torsion_harmonic, twist, 4, 2) \
  X(pair_cut, span, 2, 6) \
  X(pair_switched, span, 2, 7)
#define TERM_FORMS(X) STIFF_FORMS(X) SOFT_FORMS(X)

#define AS_ENUM(name, shape, atoms, coefficients) FORM_##name,
typedef enum term_form { TERM_FORMS(AS_ENUM) FORM_COUNT } term_form;
#undef AS_ENUM

typedef struct term_list {
  int count;
  const int *atoms; /* after the last term's come the same in reverse, for loops that look ahead */
  const float *coefficients;
} term_list;

enum {
  BORN_RADIUS,
  BORN_CORE, /* the radius less the offset */
  BORN_INVERSE_CORE,
  BORN_SCREEN, /* the screening factor times the core */
  BORN_CHARGE, /* times the root of coulomb * (1 / solute - 1 / solvent) */
  BORN_SURFACE, /* 4 pi tension (radius + probe)^2 */
  BORN_CONSTANTS
};

typedef struct born_layout {
  int count;
  const int *atoms;
  twin_array constants; /* of one atom after another */
} born_layout;

/* A double well, which has an axis, or a Mueller-Brown surface. Its coefficients are in the user's
 * units, in which a position is origin + unit x and kT is `energy`. */
typedef struct landscape {
  int count, rows;
  const int *atoms;
  const double *coefficients;
  const float *axis;
  double unit, energy;
  float origin[3];
} landscape;

typedef struct force_layout {
  term_list lists[FORM_COUNT];
  born_layout born;
  landscape field;
} force_layout;

/* ---- Priors ---- */

typedef enum prior_form { PRIOR_SCALED_TARGET, PRIOR_GAUSSIAN, PRIOR_HESSIAN } prior_form;

/* The rotations over which the Hessian prior aligns. LINE is all of them for collinear atoms. */
typedef enum alignment { ALIGN_NONE, ALIGN_AXIS, ALIGN_LINE, ALIGN_FULL } alignment;

/* A prior as the paper draws from it, without weights, and with nothing else to know. */
typedef struct prior_sketch {
  double *centre; /* a whole configuration */
  int modes; /* if 0, every mobile coordinate has the spread `sigma` */
  double sigma, *vectors; /* each mode over all atoms, times its spread */
  int pinned[3], mirror;
  alignment align;
  double pivot[3], axis[3];
} prior_sketch;

typedef struct prior_layout {
  prior_form form;
  float factor; /* U0 / U1, or the Gaussian's 1 / sigma^2 */
  int count; /* mobile atoms */
  const int *atoms;
  const float *centre; /* the mean, or the minimum relative to the pivot */
  const float *hessian; /* (3 count)^2 */
  alignment align;
  int mirror;
  float pivot[3], axis[3];
  float volume; /* of the orbit of the minimum */
  prior_sketch sketch; /* of a prior with a potential of its own */
} prior_layout;

/* ---- The drift ---- */

/* What the network of the drift sees of a configuration: the progress, two numbers for each CV, and
 * then either all distances, which makes the drift equivariant, or the coordinates and the sum of
 * their squares. */
typedef struct feature_layout {
  int by_distances;
  int count, first_own; /* the latter is where the distances or coordinates start */
  double *centre, *scale; /* a feature is (raw - centre) * scale */
  double frequency[FESFM_MAX_CVS]; /* an angle enters by its cosine, which is smooth; else 0 */
  int periodic[FESFM_MAX_CVS]; /* and by its sine */
} feature_layout;

/* dx/dp is `size` times the gradient of the network. */
typedef struct drift_layout {
  feature_layout features;
  cv_network network;
  double size;
} drift_layout;

/* ---- Moves ---- */

/* Returns U1 at `x` and fills its gradient. */
typedef double (*target_function)(void *context, const double *x, double *gradient);

/* All that stays the same through a job. */
typedef struct move_plan {
  int atoms;
  fesfm_box box;
  const float *mobile; /* 1 or 0 for each coordinate */
  int pinned[3]; /* nothing depends on the centroid along this axis, so it is kept still */
  int cluster_count;
  const rigid_cluster *clusters;
  int record_interval; /* steps between records: the next step says little that is new */
  int inner_steps; /* that the stiff terms take in each step, if more than 1 */
  int is_large; /* so that jumps of the energy at cutoffs add up */
  cv_layout cv;
  prior_layout prior;
  force_layout force;
  target_function target; /* in place of `force`, on the double-precision back end */
  target_function push; /* likewise, where only the gradient is wanted */
  void *context;
} move_plan;

/* One trajectory on U = (1 - t) U0 + t U1 + (1 - blend) bias[0] + blend bias[1]. */
typedef struct move_stage {
  double t, blend, step;
  int length;
  int switching; /* U differs from that of the last move, and the weights take the work */
  const cv_field *bias[2]; /* NULL for none */
  int record; /* the bias whose ensemble the records are weighted to, or -1 for no records */
  double record_t;
  double heat; /* without records: the log of the factor by which it may heat up midway */
  double recall; /* the share that earlier moves keep in a walker's acceptance */
  double ceiling; /* what a population's log Z has above this comes off its records */
} move_stage;

/* One step of drift and diffusion, from one stage to the next. */
typedef struct transport_step {
  move_stage from, to;
  double progress, dp; /* midway; between them */
  double h, log_q; /* as in transport.h */
  int freedom; /* the number of directions in which the walkers move */
} transport_step;

/* Names the random numbers of a move. */
typedef struct move_key {
  uint32_t seed, walker, epoch, move;
} move_key;

/* Values of `move` that no move has. A transport takes the number of the next move from
 * the last. */
#define KEY_DRAW UINT32_MAX
#define KEY_SAMPLE (UINT32_MAX - 1)
#define KEY_TRANSPORT (UINT32_MAX - 2)

/* ---- Walkers ---- */

typedef struct walker {
  double log_weight;
  double energy, s[FESFM_MAX_CVS]; /* after the last move */
  double acceptance, work; /* of the last moves, and of the switch before them */
  double smooth_acceptance; /* as if the energy had no jumps */
  double target, gap, speed[FESFM_MAX_CVS]; /* U1, U1 - U0 and |grad s|^2 before that move */
} walker;

/* A population when it was last weighed. */
typedef struct population_state {
  double log_z; /* the log of the mean weight */
  double survival; /* the product of the effective shares at this epoch's resamplings */
  double sample_size; /* (sum w)^2 / sum w^2, as if there had been none */
} population_state;

#endif
