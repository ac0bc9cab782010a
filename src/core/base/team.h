/* The members among which a job's walkers are shared: all processes, or the groups of them that
 * compute forces together. The processes of one member do the same, and one speaks for it. */
#ifndef FESFM_BASE_TEAM_H
#define FESFM_BASE_TEAM_H

#include <stddef.h>

#include "fesfm.h"

typedef struct team {
  fesfm_team processes;
  int member, members, speaks;
} team;

team team_make(const fesfm_team *processes, int by_groups);
/* Over the members. */
void team_sum(const team *t, double *values, size_t count);
void team_max(const team *t, double *values, size_t count);
/* Each byte is 0 in all members but the one that has it. Gives it to all. */
void team_merge(const team *t, void *bytes, size_t size);
/* Gives all the bytes of one member. */
void team_share(const team *t, int member, void *bytes, size_t size);

#endif
