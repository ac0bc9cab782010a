#include "base/error.h"
#include "job/state.h"

/* If the job now has fewer jackknife blocks, several are summed into one, as their samples are. */
static fesfm_status deviations_of(archive *a, const char *name, int saved, int blocks,
                                  const window_fes *part) {
  SCRATCH(scratch);
  const size_t cells = (size_t)grid_size(&part->field.grid);
  float *values = a->loading ? NEW(&scratch, float, (cells * saved)) : part->deviations;
  if (!values) return OUT_OF_MEMORY();
  archive_array(a, NAMED(name), TENSOR_F32, values, cells * saved);
  for (size_t i = 0; i < cells * saved && a->loading; i++)
    part->deviations[i / saved * blocks + i % saved % blocks] += values[i];
  return a->status;
}

static int is_sound(const window_fes *part) {
  for (int cell = 0; cell < grid_size(&part->field.grid); cell++)
    if (part->samples[cell] < 0 || part->coverage[cell] > COVERAGE_SOUND) return 0;
  return 1;
}

static fesfm_status marginal_of(archive *a, int saved, window_fes *all_kept, surface *known) {
  const int last = known->count - 1, blocks = known->populations;
  for (int k = 0; k <= last; k++) {
    window_fes *kept = &all_kept[k];
    const size_t cells = (size_t)grid_size(&kept->field.grid);
    archive_array(a, NUMBERED("knot.%d.samples", k), TENSOR_F32, known->windows[k].samples, cells);
    archive_array(a, NUMBERED("kept.%d.samples", k), TENSOR_F32, kept->samples, cells);
    archive_array(a, NUMBERED("kept.%d.level", k), TENSOR_F32, kept->level, cells);
    archive_array(a, NUMBERED("kept.%d.coverage", k), TENSOR_U8, kept->coverage, cells);
    archive_array(a, NUMBERED("kept.%d.log_z", k), TENSOR_F64, &kept->log_z, 1);
    if (!is_sound(kept) || !is_sound(&known->windows[k]))
      return FAIL(FESFM_BAD_INPUT, "its samples are out of range");
  }
  TRY(deviations_of(a, "kept.deviations", saved, blocks, &all_kept[last]));
  return deviations_of(a, "deviations", saved, blocks, &known->windows[last]);
}

fesfm_status state_of_kept(archive *a, protocol *p, surface *known) {
  int saved = known->populations;
  archive_int(a, "kept", &p->has_kept, 0, 1);
  archive_int(a, "kept.blocks", &saved, 1, MAX_POPULATIONS);
  for (int m = p->marginals - 1; m >= 0; m--) {
    state_turn_to(a, m);
    TRY(marginal_of(a, saved, p->kept[m], known + m));
  }
  return FESFM_OK;
}
