/* A CV map: as the user wrote it, and bound to the atoms of a system. */
#ifndef FESFM_CV_CV_H
#define FESFM_CV_CV_H

#include "cv/kinds.h"

/* An atom, or a group if the ID is 0. */
typedef struct cv_site {
  int64_t id;
  char group[64];
} cv_site;

typedef struct cv_request {
  const cv_kind *kind;
  int variant; /* as in cv_component, or the output of a perceptron */
  double options[CV_MAX_OPTIONS]; /* in the user's units */
  cv_site sites[CV_MAX_SITES];

  int words; /* that it took after its kind */
  perceptron net;
  char name[sizeof((cv_transform *)0)->name];
} cv_request;

/* For a kind that takes sites. `words` follow its name. */
fesfm_status cv_parse_request(const cv_kind *kind, int count, const char *const *words,
                              cv_request *request);

struct fesfm_cv {
  int dims;
  cv_request requests[FESFM_MAX_CVS];
  arena own;
  int group_count;
  int64_t *group; /* the IDs that a perceptron reads; if NULL, those of the mobile atoms */

  /* From fesfm_cv_bind: */
  arena memory;
  const fesfm_system *system;
  cv_layout layout;
  cv_transform transforms[FESFM_MAX_CVS];
  char warnings[1024]; /* one a line */
  int dependent; /* the first component that is constant or follows from those before; or -1 */
  /* The sites of a component share a body, so that its Laplacian is not that over the bodies. */
  int tangled[FESFM_MAX_CVS];
  int *atoms, *bodies, *links; /* the lists of the layout */
  float *mobility;
  double *shares;
  double *probe; /* a configuration with no special geometry */
  double *gradient, *spare_gradient, *spare_x;
};

/* An unbound copy, which keeps the group that `cv` is bound to. */
fesfm_status cv_copy(const fesfm_cv *cv, fesfm_cv **copy);
/* Of its definition, with the groups of this system. */
uint64_t cv_hash(const fesfm_cv *cv, const fesfm_system *system);
/* Whether the names of the transforms say all about it, but for its perceptrons. */
int cv_is_plain(const fesfm_cv *cv);
/* Fills the lists and the components of the layout, for cv->system. */
fesfm_status cv_list_entries(fesfm_cv *cv);
/* The last step of that: the links. */
fesfm_status cv_link_entries(fesfm_cv *cv);
/* Turns the order of a component's sites round. */
fesfm_status cv_reverse(fesfm_cv *cv, int component);
/* Whether a range of the options sets a limit. */
int cv_range_is_given(const double *range);
/* Gives a component other limits. */
void cv_set_transform(fesfm_cv *cv, int component, const cv_transform *transform);
/* Narrows the transforms to ranges, as in fesfm_job_options. */
fesfm_status cv_confine(fesfm_cv *cv, const double (*ranges)[2]);
/* Whether a component is a position that jumps at a tilted face of the box. */
int cv_jumps_at_faces(const fesfm_cv *cv, int component);
/* After cv_confine: the surface does not join up across such a face, so a position that crosses it
 * stops being periodic. Warns where that is not enough. */
void cv_cut_seams(fesfm_cv *cv);
/* Fails if the bound CVs cannot vary independently, or have no mean force. */
fesfm_status cv_require_independent(const fesfm_cv *cv);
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
