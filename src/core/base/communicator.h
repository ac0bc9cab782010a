/* The ranks among which a job's work is shared: all processes, or the groups of them that compute
 * forces together. The processes of such a group do the same, and only its root contributes. */
#ifndef FESFM_BASE_COMMUNICATOR_H
#define FESFM_BASE_COMMUNICATOR_H

#include <stddef.h>

#include "fesfm.h"

typedef struct communicator {
  fesfm_team processes;
  int rank, ranks, is_root;
} communicator;

communicator comm_make(const fesfm_team *processes, int by_groups);
/* Over the ranks. */
void comm_sum(const communicator *comm, double *values, size_t count);
void comm_max(const communicator *comm, double *values, size_t count);
/* Each byte is 0 in all ranks but the one that has it. Gives it to all. */
void comm_merge(const communicator *comm, void *bytes, size_t size);
/* Gives all the bytes of one rank. */
void comm_broadcast(const communicator *comm, int rank, void *bytes, size_t size);

#endif
