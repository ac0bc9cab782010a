/* The envelope of a saved job: its format, version, size and checksum. */
#ifndef FESFM_JOB_SAVED_STATE_H
#define FESFM_JOB_SAVED_STATE_H

#include "base/archive.h"

typedef enum saved_kind { SAVED_WALKERS, SAVED_DYNAMICS } saved_kind;

fesfm_status saved_state_start(archive *a, saved_kind kind);
/* Release `*state` with free(). */
fesfm_status saved_state_finish(archive *a, void **state, int64_t *size);
fesfm_status saved_state_open(archive *a, saved_kind kind, const void *state, int64_t size);
/* Turns bad input into the message that the saved job is damaged. */
fesfm_status saved_state_damaged(fesfm_status status);

#endif
