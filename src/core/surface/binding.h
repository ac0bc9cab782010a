/* The standard binding free energy from the distance r of two partners, in kT:
 *
 *   dG = -log(P_bound / P_unbound) - log(V_unbound / V_standard),
 *
 * where V_unbound is the volume of the shell that is the unbound region. This holds if the
 * potential of mean force is flat there. */
#ifndef FESFM_SURFACE_BINDING_H
#define FESFM_SURFACE_BINDING_H

#include "surface/region.h"

typedef struct binding_request {
  double progress;
  int axis; /* of a CV whose Jacobian is that of a sphere or a circle */
  double bound[2], unbound[2]; /* a lower and a higher r; infinite for the end of the coverage */
  double standard_volume;
} binding_request;

typedef struct binding {
  region_comparison standard; /* its gap is dG */
  /* The difference of W between two parts of the unbound region that most exceeds its noise. */
  double unevenness, unevenness_error;
  int is_plateau;
  double cut_at; /* an r at which the samples end, though the bound state goes on; else NaN */
} binding;

fesfm_status binding_find(const surface *f, const binding_request *request, binding *out);

#endif
