/* Independent normal coordinates. */
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "prior/prior.h"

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

static fesfm_status prepare(const fesfm_prior *prior, problem *p) {
  const double sigma = prior->parameter / p->unit;
  prior_layout *layout = &p->plan.prior;
  *layout = (prior_layout){.form = PRIOR_GAUSSIAN, .factor = (float)(1 / square(sigma))};
  if (!isnormal(layout->factor) || sigma > 1e6 || sigma < 1e-4)
    return FAIL(FESFM_BAD_INPUT,
                "Prior gaussian has sigma = %g, but the atoms move by about %g. Give a sigma near "
                "the range of their motion",
                prior->parameter, p->unit);
  float *centre = prior_list_atoms(p);
  if (!centre) return OUT_OF_MEMORY();

  const int dimension = p->plan.box.dimension, n = layout->count, given = prior->count;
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
                      ? p->system->x[3 * layout->atoms[i] + a]
                      : (prior->numbers[given == 1 ? 0 : stride * i + a] - p->origin[a]) / p->unit);
  /* Where the prior reaches round the box, the centroid is no longer independent of the rest. */
  for (int a = 0; a < dimension; a++)
    if (p->plan.box.periodic[a] && sigma > p->plan.box.length[a] / 12) p->plan.pinned[a] = 0;

  prior_parameters *parameters = &layout->parameters;
  double *whole = COPY(&p->memory, double, p->system->x, 3 * p->plan.atoms);
  if (p->memory.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < 3 * n; i++) whole[3 * layout->atoms[i / 3] + i % 3] = centre[i];
  *parameters = (prior_parameters){.centre = whole, .sigma = 1 / sqrt((double)layout->factor)};
  memcpy(parameters->pinned, p->plan.pinned, sizeof parameters->pinned);
  return FESFM_OK;
}

const prior_kind prior_gaussian = {"gaussian", parse, prepare};
