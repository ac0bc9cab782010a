/* Independent normal coordinates. */
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "prior/prior.h"
#include "tuning/parameters.h"

static fesfm_status parse(int count, const char *const *words, double temperature, int *used,
                          fesfm_prior *prior) {
  (void)temperature;
  if (count < 1 || !word_to_number(words[0], &prior->parameter) || prior->parameter <= 0)
    return FAIL(FESFM_BAD_INPUT,
                "Prior gaussian has '%s' in place of sigma. Give it a positive length",
                count ? words[0] : "");
  prior->numbers = NEW(&prior->memory, double, count);
  if (!prior->numbers) return OUT_OF_MEMORY();
  const int named = count > 1 && strcmp(words[1], "mean") == 0;
  for (*used = 1 + named;
       *used < count && word_to_number(words[*used], &prior->numbers[prior->count]); ++*used)
    prior->count++;
  if (named && prior->count == 0)
    return FAIL(FESFM_BAD_INPUT,
                "Prior gaussian has no numbers after 'mean'. Give its coordinates");
  words_append(prior->description, sizeof prior->description, "gaussian %.10g", prior->parameter);
  return FESFM_OK;
}

static fesfm_status prepare(const fesfm_prior *prior, const target_system *target, logger report,
                            prepared_prior *out) {
  (void)report;
  const fesfm_system *system = target->system;
  const double sigma = prior->parameter / system->unit;
  prior_layout *layout = &out->layout;
  *layout = (prior_layout){.form = PRIOR_GAUSSIAN, .factor = (float)(1 / square(sigma))};
  if (!isnormal(layout->factor) || sigma > 1e6 || sigma < 1e-4)
    return FAIL(FESFM_BAD_INPUT,
                "Prior gaussian has sigma = %g, but the atoms move by about %g. Give a sigma near "
                "the range of their motion",
                prior->parameter, system->unit);
  float *centre = prior_list_atoms(system, out);
  if (!centre) return OUT_OF_MEMORY();

  const int dimension = system->box.dimension, n = layout->count, given = prior->count;
  const int stride = given == n * dimension ? dimension : given == 3 * n ? 3 : 0;
  if (given > 1 && !stride && given != dimension && given != 3)
    return FAIL(FESFM_BAD_INPUT,
                "Prior gaussian has %d numbers for its mean. Give 1, or %d for all atoms alike, or "
                "%d for the atoms of the group one after another",
                given, dimension, n * dimension);
  for (int i = 0; i < n; i++)
    for (int a = 0; a < dimension; a++)
      centre[3 * i + a] =
          (float)(given == 0
                      ? system->x[3 * layout->atoms[i] + a]
                      : (prior->numbers[given == 1 ? 0 : stride * i + a] - system->origin[a]) /
                            system->unit);
  /* Where the prior reaches round the box, the centroid is no longer independent of the rest. */
  for (int a = 0; a < dimension; a++)
    if (system->box.periodic[a] && sigma > system->box.length[a] / PINNED_SIGMAS)
      out->pinned[a] = 0;

  prior_parameters *parameters = &layout->parameters;
  double *whole = COPY(&out->memory, double, system->x, 3 * system->atoms);
  if (out->memory.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < 3 * n; i++) whole[3 * layout->atoms[i / 3] + i % 3] = centre[i];
  *parameters = (prior_parameters){.centre = whole, .sigma = 1 / sqrt((double)layout->factor)};
  memcpy(parameters->pinned, out->pinned, sizeof parameters->pinned);
  return FESFM_OK;
}

const prior_kind prior_gaussian = {"gaussian", &drawn_traits, parse, prepare};
