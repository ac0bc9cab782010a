/* Confines CVs. The walls stand outside the range, so they do not change F within it. */
#include <math.h>

#include "base/error.h"
#include "base/words.h"
#include "cv/cv.h"

static fesfm_status confine(const double *range, cv_transform *c) {
  const double first = transform_coordinate(c, range[0]),
               second = transform_coordinate(c, range[1]), low = fmin(first, second),
               high = fmax(first, second), period = c->high - c->low;
  if (c->periodic && !(high - low <= period * (1 + 1e-9)))
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' is periodic, so its range needs two ends within %g of each other", c->name,
                period * c->scale);
  if (c->periodic && high - low > period * (1 - 1e-9)) return FESFM_OK;
  if (c->periodic) { /* the range may cross the seam, which moves to the far side of it */
    c->period = period;
    c->periodic = 0;
    c->low = low;
    c->high = high;
  }
  if (!(fmin(high, c->high) > fmax(low, c->low)))
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' cannot lie in the range %g to %g. Give one within %g and %g", c->name,
                range[0], range[1], transform_value(c, c->cosine ? c->high : c->low),
                transform_value(c, c->cosine ? c->low : c->high));
  c->cut = c->cut && high > c->high;
  c->low = fmax(low, c->low);
  c->high = fmin(high, c->high);
  c->confined = isfinite(range[0]) && isfinite(range[1]) ? CONFINED_BOTH : CONFINED_ONE;
  return FESFM_OK;
}

int cv_range_is_given(const double *range) {
  return range[0] < range[1] && (isfinite(range[0]) || isfinite(range[1]));
}

void cv_set_transform(fesfm_cv *cv, int component, const cv_transform *transform) {
  cv_component *own = &cv->layout.components[component];
  cv->transforms[component] = *transform;
  own->period = transform->period;
  own->centre = transform->period > 0 ? (transform->low + transform->high) / 2 : 0;
}

fesfm_status cv_confine(fesfm_cv *cv, const double (*ranges)[2]) {
  for (int i = 0; i < cv->dims && i < FESFM_MAX_CVS; i++) {
    cv_transform narrowed = cv->transforms[i];
    if (cv_range_is_given(ranges[i])) TRY(confine(ranges[i], &narrowed));
    cv_set_transform(cv, i, &narrowed);
    const cv_transform *c = &narrowed;
    if (c->cut && c->confined && isfinite(ranges[i][1]))
      words_append(cv->warnings, sizeof cv->warnings,
                   "The range of CV '%s' ends at %.5g, not %g: further on, the shortest side of "
                   "the periodic box would cut into the sphere. Use a larger box.\n",
                   c->name, transform_value(c, c->high), ranges[i][1]);
  }
  return FESFM_OK;
}
