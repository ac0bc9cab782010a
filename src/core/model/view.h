/* A model's surface at one time, on one grid. */
#ifndef FESFM_MODEL_VIEW_H
#define FESFM_MODEL_VIEW_H

#include "fesfm_answers.h"
#include "model/model.h"
#include "surface/table.h"

enum { ALL_AXES = (1 << FESFM_MAX_CVS) - 1, AXIS_LABEL_SIZE = 96 };

struct fesfm_surface {
  arena memory;
  const fesfm_model *model;
  /* If the caller's model has more CVs than a grid takes: that, and a bit for each CV that is kept.
   * `model` then has only those, and belongs to the surface. */
  const fesfm_model *joint;
  int joint_keep;
  double time;
  int is_tempered; /* the model's notes have the temperature of that time, not the target's */
  int is_pmf; /* the geometric factors are taken out */
  table_request request;
  struct table table;
  int dims; /* the CVs that are kept: these are its axes */
  const cv_transform *transforms[FESFM_MAX_CVS];
  char labels[FESFM_MAX_CVS][AXIS_LABEL_SIZE]; /* empty for the name of the CV */
};

/* From the model, the time and the request's `keep`, fills in all but the table. */
fesfm_status view_locate(fesfm_surface *s);
/* Which CV of the model an axis is. */
static inline int view_cv(const fesfm_surface *s, int axis) {
  return (int)(s->transforms[axis] - s->model->surface.transforms);
}
/* Likewise of the caller's model. */
int view_whole_cv(const fesfm_surface *s, int axis);
/* A table for barriers and pictures, in `memory`. It keeps the axes whose bits are set. */
fesfm_status view_fine_table(const fesfm_surface *s, int axes, arena *memory, table *out);

/* Adds a line if an integral lacks so many kT that it matters, for want of coverage. */
void view_warn_of_shortfall(double shortfall, char *text, size_t size);

/* A point, for messages. */
typedef struct place_text {
  char text[16 * FESFM_MAX_CVS];
} place_text;
place_text view_place(int dims, const double *y);

/* Each line as a comment. */
void view_write_warnings(const char *lines, FILE *file);
/* The comment lines of the model, and one for each axis. */
void view_write_axes(const fesfm_surface *s, FILE *file);
/* A row for each grid point. `columns` has so many pairs of a column of values and one of errors.
 */
void view_write_pairs(const fesfm_surface *s, const double *columns, int pairs, FILE *file);
/* Fails unless the surface has means of other quantities. */
fesfm_status view_require_means(const fesfm_surface *s);
/* The writers of fesfm_surface_write. */
fesfm_status surface_write_plumed(const fesfm_surface *s, const char *path);
fesfm_status surface_write_colvars(const fesfm_surface *s, const char *prefix);

#endif
