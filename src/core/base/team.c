#include "base/team.h"

#include <math.h>
#include <string.h>

team team_make(const fesfm_team *processes, int by_groups) {
  if (processes->ranks < 2) return (team){*processes, 0, 1, 1};
  return by_groups ? (team){*processes, processes->group, processes->groups, processes->leads}
                   : (team){*processes, processes->rank, processes->ranks, 1};
}

static void combine(const team *t, fesfm_combination how, void *data, size_t count) {
  if (t->members == 1) return;
  if (!t->speaks && how == FESFM_OR) memset(data, 0, count);
  for (size_t i = 0; i < count && !t->speaks && how != FESFM_OR; i++)
    ((double *)data)[i] = how == FESFM_SUM ? 0 : -INFINITY;
  t->processes.combine(t->processes.context, how, data, (int64_t)count);
}

void team_sum(const team *t, double *values, size_t count) { combine(t, FESFM_SUM, values, count); }

void team_max(const team *t, double *values, size_t count) { combine(t, FESFM_MAX, values, count); }

void team_merge(const team *t, void *bytes, size_t size) { combine(t, FESFM_OR, bytes, size); }

void team_share(const team *t, int member, void *bytes, size_t size) {
  if (t->member != member) memset(bytes, 0, size);
  team_merge(t, bytes, size);
}
