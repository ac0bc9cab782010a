/* On a path from "prior temper", each time t is a temperature: 1/Tt = (1 - t)/Thigh + t/T. */
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "model/view.h"

#define TEMPER "temper "
/* Temperatures that agree this well are the same: Thigh is saved with ten digits. */
#define ROUNDING 1e-9

fesfm_status fesfm_model_time_at(const fesfm_model *model, double temperature, double *time) {
  const model_notes *notes = &model->notes;
  const double target = notes->temperature;
  double high = target;
  *time = 1;
  if (fabs(temperature - target) <= ROUNDING * target) return FESFM_OK;
  if (strncmp(notes->prior, TEMPER, strlen(TEMPER)) != 0 ||
      !word_to_number(notes->prior + strlen(TEMPER), &high))
    return FAIL(FESFM_BAD_INPUT,
                "The model knows only the temperature %g, not %g: its prior is %s. Run the job "
                "with 'prior temper Thigh' for all temperatures up to Thigh",
                target, temperature, notes->prior);
  if (!(temperature > target && temperature <= high * (1 + ROUNDING)))
    return FAIL(FESFM_BAD_INPUT,
                "The temperature is %g. Give one from %g, the target's, to %g, the prior's",
                temperature, target, high);
  *time = clamp((1 / temperature - 1 / high) / (1 / target - 1 / high), 0, 1);
  return FESFM_OK;
}

/* All that reads the surface takes kT from its model, so it gets a copy with other notes. That
 * shares the arrays of the original. */
fesfm_status fesfm_surface_create_at(const fesfm_model *model, double temperature, int bins,
                                     int keep, fesfm_surface **out) {
  double time = 1;
  fesfm_surface *s = NULL;
  TRY(fesfm_model_time_at(model, temperature, &time));
  TRY(fesfm_surface_create(model, time, bins, keep, &s));
  fesfm_model *tempered = COPY(&s->memory, fesfm_model, s->model, 1);
  if (!tempered) {
    fesfm_surface_free(s);
    return OUT_OF_MEMORY();
  }
  tempered->notes.kt *= temperature / model->notes.temperature;
  tempered->notes.temperature = temperature;
  for (int a = 0; a < s->dims; a++) s->transforms[a] = &tempered->surface.transforms[view_cv(s, a)];
  s->model = tempered;
  s->is_tempered = 1;
  *out = s;
  return FESFM_OK;
}
