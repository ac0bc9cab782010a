/* Tests the derivatives of a CV that the caller evaluates. */
#include <math.h>

#include "base/error.h"
#include "fesfm_part.h"
#include "tuning/parameters.h"

/* A short step suits a sharp CV, and a long one a CV in single precision. Either may agree. */
static int agrees(const fesfm_given_probe *p, int direction, double *given, double *measured) {
  static const double shares[] = {1, 0.01, 10};
  double size = 0;
  *given = p->slope(p->context, direction, &size);
  for (int k = 0; k < 3; k++) {
    const double step = shares[k] * EXTERNAL_STEP, ahead = p->value(p->context, direction, step),
                 behind = p->value(p->context, direction, -step),
                 slope = (ahead - behind) / (2 * step);
    if (k == 0) *measured = slope;
    if (fabs(slope - *given) <= EXTERNAL_TOLERANCE * size + 1e-13 * fabs(ahead) / step) return 1;
  }
  return 0;
}

fesfm_status fesfm_given_check(const fesfm_given *given, const fesfm_given_probe *probe) {
  static const char *const strains[] = {"xx", "yy", "zz", "xy", "xz", "yz"};
  double stated = 0, measured = 0;
  for (int k = 0; k < EXTERNAL_DIRECTIONS; k++)
    if (!agrees(probe, FESFM_STRAINS + k, &stated, &measured))
      return FAIL(FESFM_BAD_INPUT,
                  "The gradient of CV '%s' is not that of its value: along a trial step it gives "
                  "%.4g, and differences give %.4g. "
                  "Check its sign and its units, that its group holds all atoms that count, and "
                  "that both follow the present coordinates",
                  given->name, stated, measured);
  for (int k = 0; k < FESFM_STRAINS; k++)
    if (probe->strains >> k & 1 && !agrees(probe, k, &stated, &measured))
      return FAIL(FESFM_BAD_INPUT,
                  "The virial of CV '%s' is wrong, and the barostat needs it: its %s is %.4g, and "
                  "differences give %.4g. "
                  "Give the six derivatives by the strain after 'virial'",
                  given->name, strains[k], stated, measured);
  return FESFM_OK;
}
