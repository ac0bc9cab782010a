/* Evaluates a rank's part of a CV map: each member's value, gradient and virial. */
#include "backend/real_double.h"

#include <string.h>

#include "base/error.h"
#include "cv/part.h"
#include "kernel/cv.h"
#include "kernel/virial.h"

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares h */
#define EACH_OWNED(h, m) for (const held_atom *h = (m)->held; h < (m)->held + (m)->owned; h++)

static vec3 whole_place(const fesfm_part *p, const k_cell *cell, const fesfm_local_atom *a,
                        const double *x) {
  const int *more = p->whole[a->atom];
  return k_shift(cell, v_load(x, a->local), -a->image[0] - more[0], -a->image[1] - more[1],
                 -a->image[2] - more[2]);
}

/* Whether an entry belongs to the site that a region lies about. */
static int is_anchor(const cv_component *c, int entry) {
  return c->shell.form == SHELL_PRESENCE && entry >= c->first + c->shell.first_end;
}

static void add_to_sums(fesfm_part *p, const part_member *m, const k_cell *cell, const double *x) {
  const cv_component *c = m->c;
  const double *shares = p->cv->layout.shares;
  const int has_centres = c->sites || c->kernel == CV_gyration;
  double *sums = p->sums + m->start;
  if (!has_centres && !part_gathers(c) && !is_anchor(c, c->first + c->count - 1)) return;
  EACH_OWNED(h, m) {
    const vec3 place = whole_place(p, cell, h->atom, x);
    if (c->kernel == CV_gyration) sums[3] += shares[h->entry] * v_dot(place, place);
    if (has_centres || is_anchor(c, h->entry))
      v_push(sums, p->site_of[h->entry], shares[h->entry], place);
    else if (part_gathers(c)) v_store(sums, h->entry - c->first, place);
  }
}

/* The period of a position, or of a distance along an axis, follows the box. Over a whole period it
 * may be scaled with the box, and then has no virial. Returns the factor of that. */
static double follow_box(const fesfm_part *p, part_member *m, const k_cell *cell) {
  const cv_component *c = m->c;
  const int axis = c->variant, i = (int)(m - p->members);
  const double length = cell->length[axis],
               middle = c->kernel == CV_position ? cell->low[axis] + length / 2 : 0;
  if (p->scales && i < p->cv->dims && p->cv->transforms[i].periodic) {
    const cv_transform *range = &p->cv->transforms[i];
    const double scale = (range->high - range->low) / length;
    m->s = range->low + scale * (m->s - middle + length / 2);
    return scale;
  }
  if (c->period > 0) m->s -= length * rint((m->s - c->centre) / length);
  m->virial[axis] = p->ranks.rank == 0 ? m->s - middle : 0;
  return 1;
}

static void evaluate_sites(fesfm_part *p, part_member *m, const k_cell *cell) {
  const cv_component *c = m->c;
  const double *places = p->sums + m->start;
  double by_site[3 * CV_MAX_SITES] = {0};
  const k_cv_point point = k_cv_of(
      c->kernel, (k_cv_input){cell, &p->cv->layout, 0, places, c->site_order, c->site_mobility, c,
                              by_site, p->gradient + p->cv->layout.work, 0});
  const int follows = c->kernel == CV_position || cv_wraps_with_box(p->cv, c);
  m->s = follows ? point.s : k_cv_fold(c, point.s);
  if (follows) k_rescale(3 * c->sites, follow_box(p, m, cell), by_site);
  vec3 joined = v_zero();
  for (int k = 1; k < c->sites && p->ranks.rank == 0 && !follows; k++) {
    joined = v_add(joined, k_join(cell, places, k - 1, k));
    virial_add(m->virial, v_load(by_site, k), joined);
  }
  const vec3 along = v_load(by_site, c->sites - 1);
  v_store(m->end, 0, v_load(places, c->sites - 1));
  v_store(m->shift, 0, v_scale(1 / (v_dot(along, along) + TINY), along));
  v_store(m->spin, 0, point.spin);
  EACH_OWNED(h, m)
  v_store(p->gradient, h->entry,
          v_scale(p->cv->layout.shares[h->entry], v_load(by_site, p->site_of[h->entry])));
}

/* The volume too, which has no atoms to gather. */
static void evaluate_gathered(fesfm_part *p, part_member *m, const k_cell *cell) {
  const cv_layout *layout = &p->cv->layout;
  const cv_component *c = m->c;
  const double *places = p->sums + m->start;
  double *gradient = p->gradient + 3 * c->first;
  m->s = k_cv_fold(c, k_cv_of(c->kernel, (k_cv_input){cell, layout, 0, places, p->identity,
                                                      layout->mobility + c->first, c, gradient,
                                                      p->gradient + layout->work, 0})
                          .s);
  for (int k = 0; k < c->count && p->ranks.rank == 0; k++)
    virial_add_place(m->virial, cell, v_load(gradient, k), v_load(places, k));
  for (int a = 0; a < cell->dimension && p->ranks.rank == 0 && c->kernel == CV_volume; a++)
    m->virial[a] = m->s;
}

static void evaluate_gyration(fesfm_part *p, part_member *m, const k_cell *cell, const double *x) {
  const double *sums = p->sums + m->start;
  m->s = sqrt(fmax(sums[3] - v_squares(sums, 1), TINY));
  EACH_OWNED(h, m) {
    const vec3 d = v_sub(whole_place(p, cell, h->atom, x), v_load(sums, 0));
    v_store(p->gradient, h->entry, v_scale(p->cv->layout.shares[h->entry] / m->s, d));
    virial_add(m->virial, v_load(p->gradient, h->entry), d);
  }
}

/* A strain moves the atoms and the site of a region, but not the numbers that place it. */
static void evaluate_shells(fesfm_part *p, part_member *m, const k_cell *cell, const double *x) {
  const cv_component *c = m->c;
  shell_host *host = m->host;
  const int has_anchor = is_anchor(c, c->first + c->count - 1);
  const vec3 given = v_load(c->shell.origin, 0);
  v_store(host->origin, 0, has_anchor ? v_add(given, v_load(p->sums + m->start, 0)) : given);
  m->s = shell_host_evaluate(host, &p->box, x, p->gradient + 3 * c->first);
  memcpy(m->virial, host->virial, sizeof m->virial);
  const vec3 recoil = v_load(host->origin_gradient, 0);
  if (p->ranks.rank == 0 && has_anchor) virial_add(m->virial, v_negate(recoil), given);
  else if (p->ranks.rank == 0) virial_add_place(m->virial, cell, v_negate(recoil), given);
  if (has_anchor) EACH_OWNED(h, m)
  if (is_anchor(c, h->entry))
    v_store(p->gradient, h->entry, v_scale(p->cv->layout.shares[h->entry], recoil));
}

/* A contact is continuous where the nearest image changes, but a direction is not. */
static fesfm_status require_room(const fesfm_part *p, int member) {
  const shell_layout *h = &p->members[member].c->shell;
  const double half = box_half(&p->box);
  if (h->form == NO_SHELL || h->form == SHELL_CONTACTS || h->form == SHELL_PRESENCE ||
      half >= (1 + UNTAPERED_SHARE) / 2 * fmin(h->cutoff, h->fade))
    return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT,
              "CV '%s' now reaches beyond half the periodic box, which has shrunk to %g. Give it a "
              "smaller radius or cutoff, or use a larger box",
              cv_member_request(p->cv, member)->name, half);
}

static void take_given(fesfm_part *p, part_member *m) {
  m->s = m->given->value;
  if (!m->given->gradient) return;
  memcpy(m->virial, m->given->virial, sizeof m->virial);
  EACH_OWNED(h, m) v_store(p->gradient, h->entry, v_load(m->given->gradient, h->atom->local));
}

/* Returns the sum of its derivatives. */
static double evaluate_formula(fesfm_part *p, part_member *m) {
  const cv_layout *layout = &p->cv->layout;
  const formula_layout *f = &m->c->formula;
  const part_member *terms = p->members + p->cv->dims + f->first_term;
  double *s = p->gradient + 3 * layout->all_entries, sum = 0;
  for (int k = 0; k < f->terms; k++) s[k] = terms[k].s;
  m->s = k_cv_combine(layout, f, s, p->gradient + layout->work);
  EACH_OWNED(h, m) v_store(p->gradient, h->entry, v_zero());
  for (int k = 0; k < f->terms; sum += s[k++]) {
    for (int a = 0; a < TENSOR_SIZE; a++) m->virial[a] += s[k] * terms[k].virial[a];
    EACH_OWNED(h, &terms[k])
    v_push(p->gradient, layout->targets[h->entry], s[k], v_load(p->gradient, h->entry));
  }
  return sum;
}

fesfm_status fesfm_part_evaluate(fesfm_part *p, const fesfm_box *box, const double *x,
                                 double *values) {
  const k_cell cell = k_cell_of(box);
  part_member *const end = p->members + cv_members(p->cv);
  p->box = *box;
  for (int i = 0; i < cv_members(p->cv); i++) TRY(require_room(p, i));
  memset(p->sums, 0, (size_t)p->sum_count * sizeof *p->sums);
  for (const part_member *m = p->members; m < end; m++) add_to_sums(p, m, &cell, x);
  if (p->sum_count) comm_sum(&p->ranks, p->sums, (size_t)p->sum_count);
  for (part_member *m = p->members; m < end; m++) {
    const k_cell own_cell = k_cv_cell(m->c, &cell);
    memset(m->virial, 0, sizeof m->virial);
    if (m->c->sites) evaluate_sites(p, m, &own_cell);
    else if (m->host) evaluate_shells(p, m, &cell, x);
    else if (m->given) take_given(p, m);
    else if (m->c->kernel == CV_gyration) evaluate_gyration(p, m, &cell, x);
    else if (!m->c->formula.count) evaluate_gathered(p, m, &own_cell);
  }
  for (int i = 0; i < p->cv->dims; i++) {
    part_member *m = &p->members[i];
    const double slopes = m->c->formula.count ? evaluate_formula(p, m) : 0;
    p->s[i] = m->s;
    values[i] = transform_value(&p->cv->transforms[i], m->s);
    TRY(cv_require_finite(p->cv, i, m->s, slopes));
  }
  return FESFM_OK;
}
