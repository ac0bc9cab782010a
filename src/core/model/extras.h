/* What a model holds besides F if its job was asked for it. Its file lacks what it lacks. */
#ifndef FESFM_MODEL_EXTRAS_H
#define FESFM_MODEL_EXTRAS_H

#include "base/archive.h"
#include "fesfm_answers.h"
#include "surface/diffusion.h"
#include "surface/history.h"

enum { QUANTITY_NAME_SIZE = 64, EXTRAS_MAX_TENSORS = 4 * (FESFM_MAX_QUANTITIES + 1) + 1 };

typedef struct quantity_list {
  int count, energy; /* the latter is the index of the potential energy, or -1 */
  char names[FESFM_MAX_QUANTITIES][QUANTITY_NAME_SIZE];
} quantity_list;

typedef struct model_extras {
  quantity_list quantities;
  local_fit means[FESFM_MAX_QUANTITIES];
  struct diffusion diffusion;
  struct history history;
} model_extras;

/* Each saves or loads, as the archive says. What is loaded is made in `memory`. */
void quantities_archive(archive *a, quantity_list *q);
fesfm_status history_archive(archive *a, history *h, arena *memory);
fesfm_status extras_archive(archive *a, model_extras *e, const surface *f, arena *memory);

/* Whether an optional part is there: in the file, or else in the job. */
static inline int archive_holds(const archive *a, const char *name, int is_in_use) {
  return a->loading ? archive_has(a, name) : is_in_use;
}

#endif
