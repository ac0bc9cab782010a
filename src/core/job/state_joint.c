#include <float.h>

#include "base/error.h"
#include "base/words.h"
#include "job/state.h"

void state_turn_to(archive *a, int marginal) {
  a->prefix[0] = 0;
  if (marginal) words_append(a->prefix, sizeof a->prefix, "cv%d.", marginal + 1);
}

/* If the job now has fewer blocks, the samples of several go into one, as their sums do. */
fesfm_status state_of_joint(archive *a, const ensemble *e, protocol *p, arena *memory) {
  reservoir *r = &p->reservoir;
  sample_list list = {.dims = r->dims, .blocks = e->blocks};
  reservoir_block *blocks = COPY(memory, reservoir_block, r->blocks, MAX_POPULATIONS);
  if (!blocks) return OUT_OF_MEMORY();
  if (!a->loading) TRY(reservoir_list(r, e->blocks, memory, &list));
  archive_array(a, NAMED("joint.shares"), TENSOR_F32, &p->shares, sizeof p->shares / sizeof(float));
  archive_array(a, NAMED("joint.blocks"), TENSOR_F64, blocks,
                (size_t)MAX_POPULATIONS * DOUBLES(reservoir_block));
  archive_int(a, "joint.columns", &list.blocks, 1, MAX_POPULATIONS);
  archive_int(a, "joint.count", &list.count, 0, (int)(MOST_JOINT_NUMBERS / (SAMPLE_S + r->dims)));
  const size_t size = (size_t)list.count * (size_t)(SAMPLE_S + list.dims);
  if (a->loading && !(list.rows = NEW(memory, float, size + 1))) return OUT_OF_MEMORY();
  archive_array(a, NAMED("joint.samples"), TENSOR_F32, list.rows, size);
  if (!a->loading || a->status != FESFM_OK) return a->status;
  if (!sample_list_is_sound(&list)) return FAIL(FESFM_BAD_INPUT, "its samples are out of range");
  for (int i = 0; i < list.count; i++)
    reservoir_offer(r, sample_block(&list, i) % e->blocks, sample_row(&list, i));
  for (int i = 0; i < e->blocks && list.blocks == e->blocks; i++) {
    r->blocks[i].threshold = clamp(blocks[i].threshold, -DBL_MAX, MOST_LOG_WEIGHT);
    r->blocks[i].offered = clamp(blocks[i].offered, 0, 1e15);
  }
  return FESFM_OK;
}
