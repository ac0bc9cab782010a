#include "walkers/plan.h"

#include "base/numeric.h"

double plan_step(const protocol_plan *p, int stage) {
  const int before = stage / p->substeps, rest = stage % p->substeps;
  return rest ? log_mix(p->steps[before], p->steps[before + 1], (double)rest / p->substeps)
              : p->steps[before];
}

int plan_cells(const protocol_plan *p, int dims, int window) {
  return window == p->windows - 1 ? TARGET_CELLS(dims) : PATH_CELLS(dims);
}
