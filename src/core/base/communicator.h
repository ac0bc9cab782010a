/* The members among which a job's walkers are shared: all processes, or the groups of them that
 * compute forces together. The processes of one member do the same, and one speaks for it. */
#ifndef FESFM_BASE_COMMUNICATOR_H
#define FESFM_BASE_COMMUNICATOR_H

#include <stddef.h>

#include "fesfm.h"

typedef struct communicator {
  fesfm_team processes;
  int rank, ranks, is_root;
} communicator;

communicator comm_make(const fesfm_team *processes, int by_groups);
/* Over the members. */
void comm_sum(const communicator *t, double *values, size_t count);
void comm_max(const communicator *t, double *values, size_t count);
/* Each byte is 0 in all members but the one that has it. Gives it to all. */
void comm_merge(const communicator *t, void *bytes, size_t size);
/* Gives all the bytes of one member. */
void comm_broadcast(const communicator *t, int rank, void *bytes, size_t size);

#endif
