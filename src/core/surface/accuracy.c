#include "surface/accuracy.h"

#include "base/error.h"
#include "base/numeric.h"
#include "surface/basins.h"

fesfm_status accuracy_of(const surface *f, const table *t, accuracy *out) {
  const double height = f->height > 0 ? f->height : t->relevant_height;
  double passes[MAX_BASINS][FESFM_MAX_CVS], squares = 0;
  int count = 0;
  *out = (accuracy){.low = t->rms_error};
  for (int i = 0; i < grid_size(&t->grid); i++) {
    if (isnan(t->value[i])) out->missing += table_guess(t, f, 1, i) < height + MISSING_MARGIN;
    if (!(t->value[i] < height)) continue;
    out->known++;
    squares += square(t->error[i]);
  }
  if (f->height > 0) out->range = sqrt(squares / fmax(out->known, 1));
  TRY(basins_find_passes(f, passes, &count));
  for (int k = 0; k < count; k++) {
    double error = 0;
    if (isnan(table_at(t, f, 1, passes[k], &error))) out->missing++;
    else out->pass = fmax(out->pass, error);
  }
  return FESFM_OK;
}

double accuracy_worst(const accuracy *a) { return fmax(a->low, fmax(a->range, a->pass)); }
