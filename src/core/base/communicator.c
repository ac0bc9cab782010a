#include "base/communicator.h"

#include <math.h>
#include <string.h>

communicator comm_make(const fesfm_team *processes, int by_groups) {
  if (processes->ranks < 2) return (communicator){*processes, 0, 1, 1};
  return by_groups
             ? (communicator){*processes, processes->group, processes->groups, processes->leads}
             : (communicator){*processes, processes->rank, processes->ranks, 1};
}

static void combine(const communicator *comm, fesfm_combination how, void *data, size_t count) {
  if (comm->ranks == 1) return;
  if (!comm->is_root && how == FESFM_OR) memset(data, 0, count);
  for (size_t i = 0; i < count && !comm->is_root && how != FESFM_OR; i++)
    ((double *)data)[i] = how == FESFM_SUM ? 0 : -INFINITY;
  comm->processes.combine(comm->processes.context, how, data, (int64_t)count);
}

void comm_sum(const communicator *comm, double *values, size_t count) {
  combine(comm, FESFM_SUM, values, count);
}

void comm_max(const communicator *comm, double *values, size_t count) {
  combine(comm, FESFM_MAX, values, count);
}

void comm_merge(const communicator *comm, void *bytes, size_t size) {
  combine(comm, FESFM_OR, bytes, size);
}

void comm_broadcast(const communicator *comm, int rank, void *bytes, size_t size) {
  if (comm->rank != rank) memset(bytes, 0, size);
  comm_merge(comm, bytes, size);
}
