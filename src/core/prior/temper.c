/* The target itself at a higher temperature: U0 = U1 T / Thigh. */
#include "base/error.h"
#include "base/words.h"
#include "prior/prior.h"

static fesfm_status parse(int count, const char *const *words, double temperature, int *used,
                          fesfm_prior *prior) {
  if (count < 1 || !word_to_number(words[0], &prior->parameter))
    return FAIL(FESFM_BAD_INPUT,
                "Prior temper has '%s' in place of its temperature. Write 'prior temper Thigh'",
                count ? words[0] : "");
  if (prior->parameter < temperature)
    return FAIL(FESFM_BAD_INPUT,
                "Prior temper has Thigh = %g, below the target temperature T = %g. Give a Thigh of "
                "at least T",
                prior->parameter, temperature);
  words_append(prior->description, sizeof prior->description, "temper %.10g", prior->parameter);
  *used = 1;
  return FESFM_OK;
}

static fesfm_status prepare(const fesfm_prior *prior, const target_system *target, logger report,
                            prepared_prior *out) {
  (void)report;
  out->layout = (prior_layout){.form = PRIOR_SCALED_TARGET,
                               .factor = (float)(target->temperature / prior->parameter)};
  out->target_share = 1 - out->layout.factor;
  return FESFM_OK;
}

const prior_kind prior_temper = {"temper", &hot_traits, parse, prepare};
