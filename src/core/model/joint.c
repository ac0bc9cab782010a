#include "model/joint.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "estimate/joint_surface.h"
#include "surface/pairs.h"
#include "surface/states.h"

fesfm_status model_add_joint(fesfm_model *model, int dims) {
  if (!(model->joint = NEW(&model->memory, joint_model, 1))) return OUT_OF_MEMORY();
  model->joint->dims = dims;
  return FESFM_OK;
}

static fesfm_status require_samples(const fesfm_model *model, double time) {
  if (time != 1)
    return FAIL(FESFM_BAD_INPUT,
                "The time is %g, and a model of %d CVs knows their coupling only at the target. "
                "Use time 1, or keep a single CV",
                time, model->joint->dims);
  return model->joint->samples.count > 0
             ? FESFM_OK
             : FAIL(FESFM_BAD_SYSTEM,
                    "The model has no samples of its CVs together. Run more epochs");
}

fesfm_status model_require_joint_flow(const fesfm_model *model, double time) {
  TRY(require_samples(model, time));
  return model->spline.dims
             ? FESFM_OK
             : FAIL(FESFM_BAD_INPUT, "The model is a draft, and has no flow. Use fesfm_job_model");
}

fesfm_status model_keep(const fesfm_model *model, int keep, double time, arena *memory,
                        fesfm_model **out) {
  const joint_model *joint = model->joint;
  const int kept = __builtin_popcount((unsigned)keep);
  if (keep >> joint->dims)
    return FAIL(FESFM_BAD_INPUT, "The model has %d CVs. Keep only those", joint->dims);
  if (kept == 0 || kept > FESFM_MAX_CVS)
    return FAIL(FESFM_BAD_INPUT,
                "There is no full grid of %d CVs. Keep 1 to %d of them, as by 'keep 1 2'; or draw "
                "samples, which have all",
                kept ? kept : joint->dims, FESFM_MAX_CVS);
  if (!(*out = NEW(memory, fesfm_model, 1))) return OUT_OF_MEMORY();
  (*out)->notes = model->notes;
  if (kept > 1) {
    (*out)->notes.bins = 0; /* those were for one CV */
    TRY(require_samples(model, time));
    return joint_surface(&joint->samples, joint->marginals, keep, memory, &(*out)->surface);
  }
  (*out)->surface = joint->marginals[__builtin_ctz((unsigned)keep)];
  (*out)->surface.memory = (arena){0};
  return FESFM_OK;
}

static int is_within(const cv_transform *c, const double *ends, double s) {
  const double y = transform_value(c, s), period = (c->high - c->low) * c->scale;
  if (!c->periodic || isinf(ends[1] - ends[0])) return y >= ends[0] && y < ends[1];
  return y - period * floor((y - ends[0]) / period) < ends[1];
}

static fesfm_status weigh_box(const fesfm_model *model, const double *weights, const double *ends,
                              const char *which, double *sums) {
  const sample_list *l = &model->joint->samples;
  int visitors = 0;
  for (int i = 0; i < l->count; i++) {
    int a = 0;
    while (a < l->dims &&
           is_within(model_transform(model, a), ends + 2 * a, sample_row(l, i)[SAMPLE_S + a]))
      a++;
    if (a == l->dims) sums[sample_block(l, i)] += weights[i];
  }
  for (int p = 0; p < l->blocks; p++) visitors += sums[p] > 0;
  return visitors >= SOUND_POPULATIONS(l->blocks)
             ? FESFM_OK
             : FAIL(FESFM_BAD_INPUT,
                    "The model has %s samples in the %s region. Check its ends, or run more epochs",
                    visitors ? "too few" : "no", which);
}

/* A single CV has its surface, which knows more than the samples do. */
fesfm_status model_joint_between(const fesfm_model *model, double time, const double *from,
                                 const double *to, region_comparison *out) {
  SCRATCH(scratch);
  const joint_model *joint = model->joint;
  int limited = 0, last = 0;
  for (int a = 0; a < joint->dims; a++) {
    const double *first = from + 2 * a, *second = to + 2 * a;
    TRY(region_check_ends(first, a));
    TRY(region_check_ends(second, a));
    if (isinf(first[0]) && isinf(first[1]) && isinf(second[0]) && isinf(second[1])) continue;
    limited++;
    last = a;
  }
  double progress = 0, first[MAX_POPULATIONS] = {0}, second[MAX_POPULATIONS] = {0};
  TRY(model_progress(model, time, &progress));
  if (limited <= 1)
    return region_difference(joint->marginals + last, progress, from + 2 * last, to + 2 * last,
                             out);
  TRY(require_samples(model, time));
  const double *weights = sample_weights(&joint->samples, &scratch);
  if (!weights) return OUT_OF_MEMORY();
  TRY(weigh_box(model, weights, from, "first", first));
  TRY(weigh_box(model, weights, to, "second", second));
  *out = (region_comparison){0};
  out->gap = sample_difference(joint->samples.blocks, first, second, &out->error);
  return FESFM_OK;
}

static fesfm_status log_couplings(const joint_model *joint, logger out) {
  SCRATCH(scratch);
  pair_histogram *pairs = NULL;
  char text[256] = "";
  TRY(pairs_rank(&joint->samples, joint->marginals, &scratch, &pairs));
  for (int k = 0; k < SHOWN_PAIRS && pairs[k].information > NOTABLE_INFORMATION; k++)
    words_append(text, sizeof text, "%s%d and %d (%.2g)", k ? ", " : "", pairs[k].first + 1,
                 pairs[k].second + 1, pairs[k].information);
  if (text[0]) log_line(out, "the most coupled CVs, by mutual information: %s", text);
  else log_line(out, "no two CVs have a mutual information above %g", NOTABLE_INFORMATION);
  return FESFM_OK;
}

fesfm_status model_log_states(const fesfm_model *model, logger out) {
  const joint_model *joint = model->joint;
  const model_notes *notes = &model->notes;
  joint_state states[LISTED_STATES];
  int count = 0, total = 0;
  if (joint->samples.count == 0) return FESFM_OK;
  TRY(states_find(&joint->samples, joint->marginals, states, &count, &total));
  SCRATCH(scratch);
  const double *weights = sample_weights(&joint->samples, &scratch);
  if (!weights) return OUT_OF_MEMORY();
  log_line(
      out,
      "%d samples of all CVs, worth %.0f of equal weight, lie in %d states. The most likely are:",
      joint->samples.count, 1 / inner(joint->samples.count, weights, weights), total);
  log_line(out, "state  probability  free energy (%s)%*s  near", notes->energy_unit,
           11 - (int)strlen(notes->energy_unit), "");
  for (int k = 0; k < count; k++) {
    char place[16 * FESFM_MAX_COMPONENTS] = "";
    for (int a = 0; a < joint->dims; a++)
      words_append(place, sizeof place, "%s%.3g", a ? ", " : "", states[k].bottoms[a]);
    log_line(out, "%5d  %11.4g  %10.4g +- %-11.2g  %s", k + 1, states[k].probability,
             notes->kt * states[k].free_energy, notes->kt * states[k].error, place);
  }
  if (model->spline.dims)
    log_line(
        out,
        "the flow misplaces %.1f %% of the samples that it was not trained on, beyond their noise",
        100 * model->spline.misfits[0]);
  return log_couplings(joint, out);
}
