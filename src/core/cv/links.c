/* Pairs the entries of a CV map that lie in one body, for the products of its gradients. */
#include <string.h>

#include "base/error.h"
#include "cv/cv.h"

/* Counts the links, and stores them if there is room already. */
static fesfm_status link_entries(fesfm_cv *cv) {
  SCRATCH(scratch);
  cv_layout *layout = &cv->layout;
  /* The entries of one component in a body, as a chain; counted from 1. */
  int *last = NEW(&scratch, int, cv->system->atoms), *before = NEW(&scratch, int, layout->entries),
      count = 0;
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int pair = 0; pair < FESFM_MAX_COMPONENTS * FESFM_MAX_COMPONENTS; pair++) {
    const cv_component *a = &layout->components[pair / FESFM_MAX_COMPONENTS],
                       *b = &layout->components[pair % FESFM_MAX_COMPONENTS];
    layout->link_start[pair + 1] = layout->link_start[pair] = count;
    if (b > a || (b < a && MARGINALS(cv->dims) > 1)) continue;
    for (int f = b->first; f < b->first + b->count; f++) {
      before[f] = last[cv->bodies[f]];
      last[cv->bodies[f]] = f + 1;
    }
    for (int e = a->first; e < a->first + a->count; e++)
      for (int f = last[cv->bodies[e]]; f && cv->mobility[e] > 0; f = before[f - 1], count++)
        if (cv->links) memcpy(cv->links + 2 * count, (int[]){e, f - 1}, 2 * sizeof(int));
    for (int f = b->first; f < b->first + b->count; f++) last[cv->bodies[f]] = 0;
    layout->link_start[pair + 1] = count;
  }
  return FESFM_OK;
}

fesfm_status cv_link_entries(fesfm_cv *cv) {
  cv->links = NULL;
  TRY(link_entries(cv));
  cv->layout.links = cv->links =
      NEW(&cv->memory, int, 2 * cv->layout.link_start[FESFM_MAX_COMPONENTS * FESFM_MAX_COMPONENTS]);
  return cv->links ? link_entries(cv) : OUT_OF_MEMORY();
}

#define REVERSE(type, array, count) \
  for (int low = 0, high = (count)-1; low < high; low++, high--) { \
    const type kept = (array)[low]; \
    (array)[low] = (array)[high]; \
    (array)[high] = kept; \
  }

fesfm_status cv_reverse(fesfm_cv *cv, int component) {
  cv_component *c = &cv->layout.components[component];
  c->reversed = !c->reversed;
  REVERSE(int, cv->atoms + c->first, c->count)
  REVERSE(int, cv->bodies + c->first, c->count)
  REVERSE(float, cv->mobility + c->first, c->count)
  REVERSE(double, cv->shares + c->first, c->count)
  REVERSE(int, c->site_size, c->sites)
  REVERSE(float, c->site_mobility, c->sites)
  return link_entries(cv);
}
