/* Fits formulas to their terms, once those are bound. */
#include "backend/real_double.h"

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "cv/cv.h"
#include "kernel/cv.h"

static cv_transform describe_term(const fesfm_cv *cv, int k) {
  return cv_kind_describe(cv->terms[k].kind, cv->system, &cv->term_components[k]);
}

static void set_units(fesfm_cv *cv, int k) {
  cv_component *c = &cv->term_components[k];
  const cv_transform range = describe_term(cv, k);
  c->scale = range.cosine ? 0 : range.unit[0] ? range.scale : cv->system->unit;
  c->offset = c->kernel == CV_position ? cv->system->origin[c->variant] : 0;
  if (!range.periodic || isnan(cv->terms[k].about)) return;
  c->period = range.high - range.low;
  c->centre = (cv->terms[k].about - c->offset) / c->scale;
}

/* From the RMSD between each frame and the next. */
static fesfm_status set_sharpness(const fesfm_cv *cv, formula_node *node) {
  SCRATCH(scratch);
  const cv_component *frames = cv->term_components + node->a - 1;
  const k_cell cell = k_cell_of(&cv->system->box);
  double *gaps = NEW(&scratch, double, node->b);
  if (!gaps) return OUT_OF_MEMORY();
  for (int k = 0; k + 1 < node->b; k++) {
    for (int i = 0; i < frames->count; i++)
      v_store(cv->spare_x, cv->atoms[frames->first + i], v_load(frames[k + 1].reference.twice, i));
    gaps[k] =
        square(cv->system->unit *
               k_cv_simple(&cv->layout, &frames[k], 0, &cell, cv->spare_x, 0, cv->gradient).s);
  }
  node->number = cv_path_sharpness(node->b - 1, gaps);
  return FESFM_OK;
}

/* With one term set to `changed`. */
static double value_with(const fesfm_cv *cv, const formula_layout *f, const double *now, int k,
                         double changed) {
  double *s = cv->gradient + 3 * cv->layout.all_entries;
  for (int j = 0; j < f->terms; j++) s[j] = j == k ? changed : now[j];
  return k_cv_combine(&cv->layout, f, s, cv->gradient + cv->layout.work);
}

/* A periodic term jumps at its seam, so the formula must be the same on both sides of that. */
static fesfm_status warn_of_jumps(fesfm_cv *cv, int i) {
  SCRATCH(scratch);
  const formula_layout *f = &cv->layout.components[i].formula;
  const k_cell cell = k_cell_of(&cv->system->box);
  double *now = NEW(&scratch, double, f->terms);
  if (!now) return OUT_OF_MEMORY();
  if (cv->steps[i])
    words_append(cv->warnings, sizeof cv->warnings,
                 "CV '%s' may jump, since it uses %s(). No force stands for a jump, so F is wrong "
                 "unless the formula is continuous.\n",
                 cv->requests[i].name, cv->steps[i]);
  for (int k = 0; k < f->terms; k++)
    now[k] = k_cv_simple(&cv->layout, &cv->term_components[f->first_term + k], 0, &cell,
                         cv->system->x, 0, cv->gradient)
                 .s;
  for (int k = 0; k < f->terms; k++) {
    const cv_component *c = &cv->term_components[f->first_term + k];
    const cv_transform range = describe_term(cv, f->first_term + k);
    if (!range.periodic) continue;
    const double period = range.high - range.low,
                 low = c->period > 0 ? c->centre - period / 2 : range.low,
                 first = value_with(cv, f, now, k, low),
                 last = value_with(cv, f, now, k, low + period),
                 within = value_with(cv, f, now, k, low + period / M_PI);
    if (!(fabs(last - first) >
          1e-6 * (fabs(first - within) + fabs(last - within)) + 1e-12 * fabs(first)))
      continue;
    words_append(
        cv->warnings, sizeof cv->warnings,
        "CV '%s' may jump, since '%s' is periodic, and wraps at %.5g. F is wrong if the atoms go "
        "there. Make the formula periodic, or move that seam with difference().\n",
        cv->requests[i].name, cv->terms[f->first_term + k].name,
        c->offset + c->scale * (low + period));
    break;
  }
  return FESFM_OK;
}

fesfm_status cv_bind_formulas(fesfm_cv *cv) {
  for (int k = 0; k < cv->term_count; k++) set_units(cv, k);
  for (int i = 0; i < cv->dims; i++) {
    formula_layout *f = &cv->layout.components[i].formula;
    if (!f->count) continue;
    formula_node *nodes = COPY(&cv->memory, formula_node, f->nodes, f->count);
    if (!(f->nodes = nodes)) return OUT_OF_MEMORY();
    for (formula_node *node = nodes; node < nodes + f->count; node++)
      if (node->op == OP_NUMBER && node->a) TRY(set_sharpness(cv, node));
    TRY(warn_of_jumps(cv, i));
  }
  return FESFM_OK;
}
