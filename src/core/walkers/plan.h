/* The course of a cycle: some moves at t = 0, a move at each stage of the path, and the production
 * at t = 1. Every `substeps`-th stage is a window, which has a bias and an F of its own. */
#ifndef FESFM_WALKERS_PLAN_H
#define FESFM_WALKERS_PLAN_H

#include "estimate/flatten.h"

typedef struct protocol_plan {
  schedule path;
  double length; /* thermodynamic */
  int windows, substeps;
  double steps[MAX_WINDOWS];
  int start_moves, production_moves;
  int relax_moves; /* before the production; every other one is heated, and none is sampled */
  int long_move, short_move; /* steps in a move at the ends, and between them */
} protocol_plan;

/* What a window's bias is made from, besides F. */
typedef struct bias_plan {
  cv_range range;
  flattening how;
} bias_plan;

static inline int plan_stages(const protocol_plan *p) { return (p->windows - 1) * p->substeps; }
/* Of a whole cycle. */
static inline double plan_steps(const protocol_plan *p) {
  return (double)plan_stages(p) * p->short_move +
         (double)(p->start_moves + p->relax_moves + p->production_moves) * p->long_move;
}
static inline double plan_progress(const protocol_plan *p, int stage) {
  return p->windows > 1 ? (double)stage / plan_stages(p) : 1;
}
static inline double plan_time(const protocol_plan *p, int stage) {
  return path_time(&p->path, plan_progress(p, stage));
}
static inline double plan_window_time(const protocol_plan *p, int window) {
  return plan_time(p, window * p->substeps);
}
static inline int plan_nearest_window(const protocol_plan *p, int stage) {
  return stage / p->substeps + (2 * (stage % p->substeps) > p->substeps);
}
/* The time step at a stage. */
double plan_step(const protocol_plan *p, int stage);
/* The cells along each axis of a window's grid. */
int plan_cells(const protocol_plan *p, int dims, int window);

#endif
