#include "surface/history.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

fesfm_status history_keep(history *h, int is_kept, arena *memory) {
  if (!is_kept) *h = (history){0};
  else if (!h->snapshots) h->snapshots = NEW(memory, snapshot, MOST_HISTORY);
  return is_kept && !h->snapshots ? OUT_OF_MEMORY() : FESFM_OK;
}

static double covered_volume(const surface *f) {
  const window_fes *last = surface_last(f);
  const int lowest = window_lowest(last, f->transforms, COVERAGE_SOUND);
  if (lowest < 0) return 0;
  const double top = window_height(last, f->transforms, lowest) + surface_relevant_height(f);
  int cells = 0;
  for (int i = 0; i < grid_size(&last->field.grid); i++)
    cells += last->coverage[i] == COVERAGE_SOUND && window_height(last, f->transforms, i) < top;
  return cells * grid_cell_volume(&last->field.grid);
}

static fesfm_status append(history *h, double time, double error, const surface *f, int marginals) {
  snapshot now = {.time = time, .error = error, .volume = 1};
  basin basins[MAX_BASINS];
  int count = 0;
  if (!(error > 0 && isfinite(error))) return FESFM_OK;
  for (int m = 0; m < marginals; m++) now.volume *= covered_volume(f + m);
  if (now.volume == 0 || time <= 0) return FESFM_OK;
  if (marginals == 1) TRY(basins_find(f, basins, &count));
  for (int k = 0; k < count; k++) {
    now.basins[k] = (past_basin){.probability = basins[k].probability, .error = basins[k].error};
    memcpy(now.basins[k].bottom, basins[k].bottom, (size_t)f->dims * sizeof(double));
  }
  if (h->count == MOST_HISTORY || (h->count > 0 && h->snapshots[h->count - 1].time >= time))
    h->count--;
  h->snapshots[h->count++] = now;
  return FESFM_OK;
}

fesfm_status history_note(history *h, double time, double error, const surface *f, int marginals) {
  if (!h->snapshots || (h->count > 0 && time < HISTORY_GROWTH * h->snapshots[h->count - 1].time))
    return FESFM_OK;
  return append(h, time, error, f, marginals);
}

fesfm_status history_close(const history *h, double time, double error, const surface *f,
                           int marginals, arena *memory, history *out) {
  *out = *h;
  if (!h->snapshots) return FESFM_OK;
  out->snapshots = COPY(memory, snapshot, h->snapshots, MOST_HISTORY);
  return out->snapshots ? append(out, time, error, f, marginals) : OUT_OF_MEMORY();
}

/* Each CV counts by the share of its span. */
static int nearest(const snapshot *last, const surface *f, const double *y) {
  const cv_grid *grid = &surface_last(f)->field.grid;
  double least = INFINITY;
  int best = 0;
  for (int k = 0; k < MAX_BASINS && last->basins[k].probability > 0; k++) {
    double squares = 0;
    for (int a = 0; a < f->dims; a++) {
      const cv_transform *c = &f->transforms[a];
      const double share =
          (transform_coordinate(c, y[a]) - transform_coordinate(c, last->basins[k].bottom[a])) /
          (grid->cells[a] * grid->step[a]);
      squares += square(c->periodic ? remainder(share, 1) : share);
    }
    if (squares < least) best = k;
    least = fmin(least, squares);
  }
  return best;
}

/* A snapshot's errors are against its own first basin, which has none. */
double history_free_energy(const history *h, const surface *f, int index, int which,
                           double *error) {
  const past_basin *then = h->snapshots[index].basins;
  double masses[MAX_BASINS] = {0}, errors[MAX_BASINS] = {0};
  for (int k = MAX_BASINS - 1; k >= 0; k--) {
    if (!(then[k].probability > 0)) continue;
    const int own = nearest(&h->snapshots[h->count - 1], f, then[k].bottom);
    masses[own] += then[k].probability;
    errors[own] = then[k].error;
  }
  *error = which ? hypot(errors[0], errors[which]) : 0;
  return masses[0] > 0 && masses[which] > 0 ? log(masses[0] / masses[which]) : NAN;
}
