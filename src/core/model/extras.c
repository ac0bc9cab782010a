#include "model/extras.h"

#include <float.h>

#include "base/error.h"
#include "base/words.h"

#define LARGE 1e100

void quantities_archive(archive *a, quantity_list *q) {
  if (!archive_holds(a, "quantities", q->count > 0)) return;
  archive_int(a, "quantities", &q->count, 1, FESFM_MAX_QUANTITIES);
  archive_int(a, "energy_quantity", &q->energy, -1, q->count - 1);
  for (int k = 0; k < q->count; k++) {
    char key[24] = "";
    words_append(key, sizeof key, "quantity%d", k + 1);
    archive_text(a, key, q->names[k], sizeof q->names[k]);
  }
}

fesfm_status history_archive(archive *a, history *h, arena *memory) {
  if (!archive_holds(a, "snapshots", h->count > 0)) return a->status;
  archive_int(a, "snapshots", &h->count, 1, MOST_HISTORY);
  archive_real(a, "tolerance", &h->tolerance, 0, DBL_MAX);
  TRY(history_keep(h, 1, memory));
  archive_array(a, NAMED("history"), TENSOR_F64, h->snapshots,
                (size_t)h->count * DOUBLES(snapshot));
  for (const snapshot *s = h->snapshots; s < h->snapshots + h->count && a->status == FESFM_OK; s++)
    if (!(s->time > 0 && s->error > 0 && s->volume > 0))
      return FAIL(FESFM_BAD_INPUT, "its history is out of range");
  return a->status;
}

/* Under the archive's prefix, which it clears. */
static fesfm_status fit_archive(archive *a, local_fit *fit, const surface *f, arena *memory) {
  cv_grid *nodes = &fit->nodes;
  if (a->loading) *nodes = (cv_grid){.dims = f->dims, .cells = {1, 1, 1}, .step = {1, 1, 1}};
  archive_int(a, "nodes", nodes->cells, 2, MOST_FIT_INTERVALS(f->dims) + 1);
  archive_real(a, "offset", &fit->offset, -DBL_MAX, DBL_MAX);
  archive_real(a, "systematic_error", &fit->systematic, 0, DBL_MAX);
  archive_array(a, NAMED("low"), TENSOR_F64, nodes->low, (size_t)f->dims);
  archive_array(a, NAMED("step"), TENSOR_F64, nodes->step, (size_t)f->dims);
  TRY(a->status);
  for (int i = 0; i < f->dims && a->loading; i++) {
    nodes->cells[i] = nodes->cells[0];
    nodes->periodic[i] = f->transforms[i].periodic;
    if (!(nodes->step[i] > 0)) return FAIL(FESFM_BAD_INPUT, "the grid of a fit is out of range");
  }
  if (a->loading) TRY(local_fit_allocate(fit, memory));
  archive_array(a, NAMED("terms"), TENSOR_F32, fit->terms, local_fit_size(fit));
  archive_array(a, NAMED("known"), TENSOR_U8, fit->is_known, (size_t)grid_size(nodes));
  a->prefix[0] = 0;
  return a->status;
}

static fesfm_status diffusion_archive(archive *a, diffusion *d, const surface *f, arena *memory) {
  if (f->dims != 1 || !archive_holds(a, "time_unit", d->time_unit[0])) return a->status;
  archive_text(a, "time_unit", d->time_unit, sizeof d->time_unit);
  words_append(a->prefix, sizeof a->prefix, "motion.");
  archive_real(a, "lag", &d->lag, 0, LARGE);
  archive_real(a, "change", &d->change, 0, DBL_MAX);
  archive_real(a, "displacement", &d->displacement, 0, LARGE);
  archive_real(a, "speed", &d->speed, 0, LARGE);
  return d->lag > 0 ? fit_archive(a, &d->coefficient, f, memory) : a->status;
}

fesfm_status extras_archive(archive *a, model_extras *e, const surface *f, arena *memory) {
  TRY(history_archive(a, &e->history, memory));
  if (f->dims == 0) return FESFM_OK; /* a joint model */
  quantities_archive(a, &e->quantities);
  for (int k = 0; k < e->quantities.count; k++) {
    words_append(a->prefix, sizeof a->prefix, "mean%d.", k + 1);
    TRY(fit_archive(a, &e->means[k], f, memory));
  }
  return diffusion_archive(a, &e->diffusion, f, memory);
}
