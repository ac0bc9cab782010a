/* Turns a rotatable bond of the walkers at t = 1 all the way round. That gives the distribution
 * that the torsion should have, given all else. */
#ifndef FESFM_WALKERS_TORSION_SCAN_H
#define FESFM_WALKERS_TORSION_SCAN_H

#include "estimate/joint_bias.h"
#include "walkers/audit.h"
#include "walkers/statistics.h"

typedef struct torsion_scan {
  const struct ensemble *ensemble;
  const struct audit *audit;
  joint_bias bias;
  double *x; /* a configuration for each angle */
  void *work;
  char *seen;
  int *side, count; /* the atoms that turn */
  double evaluations; /* of the forces, so far */
} torsion_scan;

/* Check memory->failed afterwards. */
torsion_scan torsion_scan_make(const ensemble *e, const audit *kept, joint_bias bias,
                               arena *memory);
/* Of four atoms. Returns 0 if neither side can turn, being fixed or in a ring. */
int torsion_scan_measure(torsion_scan *s, const int *atoms, torsion_statistics *out);

#endif
