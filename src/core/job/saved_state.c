#include "job/saved_state.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

static const struct {
  const char *format, *version, *origin;
} kinds[] = {[SAVED_WALKERS] = {"fesfm-restart", "1", "walkers, with a prior"},
             [SAVED_DYNAMICS] = {"fesfm-dynamics", "1", "dynamics, without a prior"}};

fesfm_status saved_state_start(archive *a, saved_kind kind) {
  return archive_start_saving(a, kinds[kind].format, kinds[kind].version);
}

fesfm_status saved_state_finish(archive *a, void **state, int64_t *size) {
  TRY(archive_finish_saving(a));
  if (a->file.size > FESFM_MAX_STATE)
    return FAIL(FESFM_BAD_INPUT,
                "The state of the job is too large to save: %zu MB. Use fewer frames or steps",
                a->file.size >> 20);
  if (!(*state = malloc(a->file.size))) return OUT_OF_MEMORY();
  memcpy(*state, a->file.bytes, a->file.size);
  *size = (int64_t)a->file.size;
  return FESFM_OK;
}

fesfm_status saved_state_damaged(fesfm_status status) {
  return status != FESFM_BAD_INPUT
             ? status
             : FAIL(status, "The saved job is damaged: %s. Use an earlier copy, or start anew",
                    fesfm_last_error());
}

fesfm_status saved_state_open(archive *a, saved_kind kind, const void *state, int64_t size) {
  if (size < 0 || size > FESFM_MAX_STATE)
    return saved_state_damaged(FAIL(FESFM_BAD_INPUT, "it is too large"));
  TRY(saved_state_damaged(safetensors_adopt(state, (size_t)size, &a->file)));
  const char *format = safetensors_text(&a->file, "format"),
             *version = safetensors_text(&a->file, "format_version");
  if (format && strcmp(format, kinds[!kind].format) == 0)
    return FAIL(FESFM_BAD_INPUT,
                "The saved job is one of %s, and this is one of %s. Restore that, or start anew",
                kinds[!kind].origin, kinds[kind].origin);
  if (!format || !version || strcmp(format, kinds[kind].format) != 0)
    return saved_state_damaged(FAIL(FESFM_BAD_INPUT, "it is no state of FESFM"));
  if (strcmp(version, kinds[kind].version) != 0)
    return FAIL(FESFM_BAD_INPUT,
                "The saved job has format version %.16s, and this FESFM reads version %s. Unless "
                "it is damaged, update FESFM",
                version, kinds[kind].version);
  return safetensors_intact(&a->file)
             ? FESFM_OK
             : saved_state_damaged(
                   FAIL(FESFM_BAD_INPUT, "its checksum does not match its content"));
}
