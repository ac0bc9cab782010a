#include "base/communicator.h"

#include <math.h>
#include <string.h>

communicator comm_make(const fesfm_team *processes, int by_groups) {
  if (processes->ranks < 2) return (communicator){*processes, 0, 1, 1};
  return by_groups
             ? (communicator){*processes, processes->group, processes->groups, processes->leads}
             : (communicator){*processes, processes->rank, processes->ranks, 1};
}

static void combine(const communicator *t, fesfm_combination how, void *data, size_t count) {
  if (t->ranks == 1) return;
  if (!t->is_root && how == FESFM_OR) memset(data, 0, count);
  for (size_t i = 0; i < count && !t->is_root && how != FESFM_OR; i++)
    ((double *)data)[i] = how == FESFM_SUM ? 0 : -INFINITY;
  t->processes.combine(t->processes.context, how, data, (int64_t)count);
}

void comm_sum(const communicator *t, double *values, size_t count) {
  combine(t, FESFM_SUM, values, count);
}

void comm_max(const communicator *t, double *values, size_t count) {
  combine(t, FESFM_MAX, values, count);
}

void comm_merge(const communicator *t, void *bytes, size_t size) {
  combine(t, FESFM_OR, bytes, size);
}

void comm_broadcast(const communicator *t, int rank, void *bytes, size_t size) {
  if (t->rank != rank) memset(bytes, 0, size);
  comm_merge(t, bytes, size);
}
