/* Lets the caller cut long work short. */
#ifndef FESFM_BASE_WATCH_H
#define FESFM_BASE_WATCH_H

#include "fesfm.h"

typedef struct watch {
  fesfm_watch ask; /* may be NULL */
  void *context;
  int has_stopped; /* one thread sets it, and all read it */
} watch;

static inline int watch_has_stopped(const watch *w) {
  return __atomic_load_n(&w->has_stopped, __ATOMIC_RELAXED);
}

/* On the caller's thread. Returns whether to stop. */
static inline int watch_poll(watch *w, int together) {
  if (w->ask && !w->has_stopped && w->ask(w->context, together))
    __atomic_store_n(&w->has_stopped, 1, __ATOMIC_RELAXED);
  return w->has_stopped;
}

#endif
