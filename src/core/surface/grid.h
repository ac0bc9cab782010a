/* Grids in the space of the CVs, and smooth fields on them. */
#ifndef FESFM_SURFACE_GRID_H
#define FESFM_SURFACE_GRID_H

#include "base/arena.h"
#include "cv/transform.h"
#include "kernel/layout/field.h"

typedef struct cv_range {
  double low[FESFM_MAX_CVS], high[FESFM_MAX_CVS];
} cv_range;

/* A range that holds nothing, until range_join adds to it. */
cv_range range_empty(void);
void range_join(cv_range *range, const cv_range *other);
void range_include(cv_range *range, int dims, const double *s);

/* `cells` along each axis, over the part of `range` that the transforms allow, or their whole
 * period or given range. */
cv_grid grid_make(const cv_transform *transforms, int dims, const cv_range *range, int cells);
/* Whether one from a file is safe to use. */
int grid_is_sound(const cv_grid *grid);
cv_range grid_range(const cv_grid *grid);

double grid_cell_volume(const cv_grid *grid);
/* Where cell `index` lies along an axis, and its centre. */
int grid_place(const cv_grid *grid, int index, int axis);
void grid_centre(const cv_grid *grid, int index, double *s);
/* The next cell up (+1) or down (-1) an axis; -1 past an end. */
int grid_neighbour(const cv_grid *grid, int index, int axis, int direction);
/* -1 outside. */
int grid_locate(const cv_grid *grid, const double *s);

/* The number of values, margins included. */
int field_size(const cv_grid *grid);
/* Check memory->failed afterwards. */
cv_field field_make(const cv_grid *grid, arena *memory);
void field_set(cv_field *field, const float *values);
/* At the centre of a cell. */
double field_at(const cv_field *field, int cell);
double field_value(const cv_field *field, const double *s, double *gradient);

#endif
