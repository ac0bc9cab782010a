/* A CV map: as the user wrote it, and bound to the atoms of a system. */
#ifndef FESFM_CV_CV_H
#define FESFM_CV_CV_H

#include "cv/request.h"
#include "fesfm_part.h"

struct fesfm_cv {
  int dims;
  cv_request requests[FESFM_MAX_COMPONENTS];
  arena own;
  int group_count;
  int64_t *group; /* the IDs that a perceptron reads; if NULL, those of the mobile atoms */

  /* From fesfm_cv_link: */
  arena linked;
  int term_count, awaits_link;
  cv_request *terms;
  formula_layout formulas[FESFM_MAX_COMPONENTS];
  const char *steps[FESFM_MAX_COMPONENTS]; /* a function that may make a formula jump; or NULL */

  /* From fesfm_cv_bind: */
  arena memory;
  const fesfm_system *system;
  cv_layout layout;
  cv_transform transforms[FESFM_MAX_COMPONENTS];
  char warnings[1024]; /* one a line */
  int dependent; /* the first component that is constant or follows from those before; or -1 */
  /* The sites of a component share a body, so that its Laplacian is not that over the bodies. */
  int tangled[FESFM_MAX_COMPONENTS];
  cv_component *term_components; /* the lists of the layout */
  int *atoms, *bodies, *links, *targets;
  struct shell_host *hosts;
  float *mobility;
  double *shares;
  double *probe; /* a configuration with no special geometry */
  double *gradient, *spare_gradient, *spare_x;
};

/* Its members are its components, and then the terms of their formulas. */
static inline int cv_members(const fesfm_cv *cv) { return cv->dims + cv->term_count; }
static inline const cv_request *cv_member_request(const fesfm_cv *cv, int i) {
  return i < cv->dims ? &cv->requests[i] : &cv->terms[i - cv->dims];
}
static inline const cv_component *cv_member(const fesfm_cv *cv, int i) {
  return i < cv->dims ? &cv->layout.components[i] : &cv->term_components[i - cv->dims];
}
static inline int cv_marginal_of(const fesfm_cv *cv, int component) {
  return MARGINALS(cv->dims) > 1 ? component : 0;
}
/* Whether member i is this component, or a term of it. */
int cv_is_within(const fesfm_cv *cv, int i, int component);

/* An unbound copy, which keeps the group that `cv` is bound to. */
fesfm_status cv_copy(const fesfm_cv *cv, fesfm_cv **copy);
/* Of its definition, with the groups of this system. */
uint64_t cv_hash(const fesfm_cv *cv, const fesfm_system *system);
/* Whether the names of the transforms say all about it, but for its perceptrons. */
int cv_is_plain(const fesfm_cv *cv);
/* Fills the lists and the components of the layout, for cv->system. */
fesfm_status cv_list_entries(fesfm_cv *cv);
/* Steps of that, for a member whose atoms are listed. */
fesfm_status cv_bind_shells(fesfm_cv *cv, const cv_request *request, cv_component *c);
fesfm_status cv_bind_reference(fesfm_cv *cv, const cv_request *request, cv_component *c);
/* Once the terms are: fits the formulas to their units, and warns of those that may jump. */
fesfm_status cv_bind_formulas(fesfm_cv *cv);
/* The same numbers in both precisions. It keeps the array. */
twin_array cv_twin(const double *numbers, int count, arena *memory);
/* The last step: the links. */
fesfm_status cv_link_entries(fesfm_cv *cv);
/* Turns the order of a component's sites round. */
fesfm_status cv_reverse(fesfm_cv *cv, int component);
/* Whether a range of the options sets a limit. */
int cv_range_is_given(const double *range);
/* Gives a component other limits. */
void cv_set_transform(fesfm_cv *cv, int component, const cv_transform *transform);
/* Narrows the transforms to ranges, as in fesfm_job_options. */
fesfm_status cv_confine(fesfm_cv *cv, const double (*ranges)[2]);
/* Whether it is a position, or a distance along x, y or z, whose period is a length of the box. */
int cv_wraps_with_box(const fesfm_cv *cv, const cv_component *c);
/* The shift along `axis` at the face across `face`; 0 if that is open. */
double cv_tilt(const fesfm_box *box, int axis, int face);
/* Whether a component is such a CV, or has one, that jumps at a tilted face of the box. */
int cv_jumps_at_faces(const fesfm_cv *cv, int component);
/* After cv_confine: the surface does not join up across such a face, so a position that crosses it
 * stops being periodic. Warns where that is not enough. */
void cv_cut_seams(fesfm_cv *cv);
/* Fails if the bound CVs cannot vary independently, or have no mean force. */
fesfm_status cv_require_independent(const fesfm_cv *cv);
/* Fails unless the value of a component, and what stands for its derivatives, are finite. */
fesfm_status cv_require_finite(const fesfm_cv *cv, int component, double value, double slopes);
/* The internal coordinates of the configuration `x`. Leaves their gradients in cv->gradient. */
void cv_coordinates(const fesfm_cv *cv, const double *x, double *s);
/* A bit for each CV that changes when all mobile atoms shift along an axis. */
int cv_feels_shift(const fesfm_cv *cv, int axis);

/* Configurations near equilibrium, one after another, with the gradients of U. */
typedef struct cv_trials {
  int count;
  const double *x, *gradients;
} cv_trials;

/* Gives each component a rigid motion where one leaves the others unchanged: by the bonds alone if
 * `trials` is NULL, else the one with the least noise. May reverse the order of a component's
 * atoms. */
fesfm_status cv_choose_sides(fesfm_cv *cv, const cv_trials *trials);

#endif
