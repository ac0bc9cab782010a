/* Sets up a rank's part of a CV map, and evaluates it. */
#include "backend/real_double.h"

#include "cv/part.h"

#include <string.h>

#include "base/error.h"
#include "kernel/cv.h"

/* Whether all ranks get all its atoms, for want of sums of its own. */
static int is_gathered(const cv_component *c) {
  return !c->sites && c->kernel != CV_gyration && c->kernel != CV_coordination;
}

static void lay_out_sums(cv_part *p, int i) {
  const cv_component *c = &p->cv->layout.components[i];
  part_component *own = &p->components[i];
  own->start = p->sum_count;
  if (is_gathered(c)) own->shared_end = c->count;
  if (c->kernel == CV_coordination) {
    const int first_is_smaller = c->first_end <= c->count - c->second_start;
    own->shared_first = first_is_smaller ? 0 : c->second_start;
    own->shared_end = first_is_smaller ? c->first_end : c->count;
    p->contact_count += 1 + 3 * (own->shared_end - own->shared_first);
  }
  p->sum_count +=
      3 * (c->sites + own->shared_end - own->shared_first) + (c->kernel == CV_gyration ? 4 : 0);
}

static void chain_entries(cv_part *p, int i) {
  const cv_layout *layout = &p->cv->layout;
  const cv_component *c = &layout->components[i];
  for (int e = c->first, site = 0, end = c->first + c->site_size[0]; e < c->first + c->count; e++) {
    if (e == end && site + 1 < c->sites) end += c->site_size[++site];
    p->component_of[e] = i;
    p->site_of[e] = site;
    p->identity[e] = e;
    p->next_entry[e] = p->first_entry[layout->atoms[e]];
    p->first_entry[layout->atoms[e]] = e;
  }
  for (int k = 0; k < c->side_count; k++) p->sides[c->side[k]] |= 1 << i;
}

fesfm_status part_init(cv_part *p, const fesfm_cv *cv, const double *unwrapped,
                       const fesfm_team *ranks) {
  const fesfm_system *system = cv->system;
  const k_cell cell = k_cell_of(&system->box);
  p->cv = cv;
  p->ranks = comm_make(ranks, 0);

  p->box = system->box;
  for (int i = 0; i < cv->dims; i++) lay_out_sums(p, i);
  p->first_entry = NEW(&p->memory, int, system->atoms);
  p->next_entry = NEW(&p->memory, int, cv->layout.entries);
  p->component_of = NEW(&p->memory, int, cv->layout.entries);
  p->site_of = NEW(&p->memory, int, cv->layout.entries);
  p->identity = NEW(&p->memory, int, cv->layout.entries);
  p->sides = NEW(&p->memory, unsigned char, system->atoms);
  p->whole = arena_alloc(&p->memory, (size_t)system->atoms, sizeof *p->whole);
  p->sums = NEW(&p->memory, double, p->sum_count);
  p->contacts = NEW(&p->memory, double, p->contact_count);
  p->gradient = NEW(&p->memory, double, cv->layout.room);
  if (p->memory.failed) return OUT_OF_MEMORY();
  for (int atom = 0; atom < system->atoms; atom++) {
    const vec3 images = k_images(&cell, v_sub(v_load(system->x, atom), v_load(unwrapped, atom)));
    memcpy(p->whole[atom], (int[]){(int)images.x, (int)images.y, (int)images.z}, sizeof *p->whole);
    p->first_entry[atom] = -1;
  }
  for (int i = 0; i < cv->dims; i++) chain_entries(p, i);
  return FESFM_OK;
}

static vec3 whole_place(const cv_part *p, const k_cell *cell, const fesfm_local_atom *a,
                        const double *x) {
  const int *more = p->whole[a->atom];
  return k_shift(cell, v_load(x, a->local), -a->image[0] - more[0], -a->image[1] - more[1],
                 -a->image[2] - more[2]);
}

static void add_virial(double *virial, vec3 g, vec3 x) {
  const double terms[] = {g.x * x.x, g.y * x.y, g.z * x.z, g.x * x.y, g.x * x.z, g.y * x.z};
  for (int k = 0; k < TENSOR_SIZE; k++) virial[k] += terms[k];
}

/* A barostat scales the coordinates about the centre of the box. */
static vec3 box_centre(const k_cell *cell) {
  return k_shift(cell, v_splat_double(cell->low), -0.5, -0.5, -0.5);
}

/* Where an entry stands among the atoms that all ranks get; -1 if it is none of them. */
static int shared_index(const cv_part *p, int e) {
  const part_component *own = &p->components[p->component_of[e]];
  const int k = e - p->cv->layout.components[p->component_of[e]].first;
  return k >= own->shared_first && k < own->shared_end ? k - own->shared_first : -1;
}

static void gather(cv_part *p, const k_cell *cell, const double *x) {
  const cv_layout *layout = &p->cv->layout;
  memset(p->sums, 0, (size_t)p->sum_count * sizeof *p->sums);
  for (const fesfm_local_atom *a = p->atoms; a < p->atoms + p->owned; a++)
    for (int e = p->first_entry[a->atom]; e >= 0; e = p->next_entry[e]) {
      const cv_component *c = &layout->components[p->component_of[e]];
      const vec3 place = whole_place(p, cell, a, x);
      double *sums = p->sums + p->components[p->component_of[e]].start;
      if (c->kernel == CV_gyration) sums[3] += layout->shares[e] * v_dot(place, place);
      if (c->sites || c->kernel == CV_gyration)
        v_push(sums, p->site_of[e], layout->shares[e], place);
      else if (shared_index(p, e) >= 0) v_store(sums, shared_index(p, e), place);
    }
  comm_sum(&p->ranks, p->sums, (size_t)p->sum_count);
}

/* The period of a position follows the box. Over a whole period it is scaled with the box, and has
 * no virial; within a range it is not. Returns ds/dx. */
static double follow_box(cv_part *p, int i, const k_cell *cell, int axis) {
  const cv_transform *range = &p->cv->transforms[i];
  const double length = cell->length[axis], middle = cell->low[axis] + length / 2;
  if (range->periodic) {
    const double scale = (range->high - range->low) / length;
    p->s[i] = range->low + scale * (p->s[i] - cell->low[axis]);
    return scale;
  }
  if (range->period > 0)
    p->s[i] -= length * rint((p->s[i] - (range->low + range->high) / 2) / length);
  p->components[i].virial[axis] = p->ranks.rank == 0 ? p->s[i] - middle : 0;
  return 1;
}

/* Leaves the gradients of the sites in `by_site`. */
static void evaluate_sites(cv_part *p, int i, const k_cell *cell, double *by_site) {
  const cv_component *c = &p->cv->layout.components[i];
  part_component *own = &p->components[i];
  const double *places = p->sums + own->start;
  const k_cv_point point =
      k_cv_of(c->kernel, (k_cv_input){cell, &p->cv->layout, i, places, c->site_order,
                                      c->site_mobility, c, by_site, p->cv->spare_gradient, 0});
  p->s[i] = point.s;
  if (c->kernel == CV_position) by_site[c->variant] = follow_box(p, i, cell, c->variant);
  else p->s[i] = k_cv_fold(c, point.s);
  vec3 joined = v_zero();
  for (int k = 1; k < c->sites && p->ranks.rank == 0; k++) {
    joined = v_add(joined, k_join(cell, places, k - 1, k));
    add_virial(own->virial, v_load(by_site, k), joined);
  }
  const vec3 along = v_load(by_site, c->sites - 1);
  v_store(own->end, 0, v_load(places, c->sites - 1));
  v_store(own->shift, 0, v_scale(1 / (v_dot(along, along) + TINY), along));
  v_store(own->spin, 0, point.spin);
}

static void evaluate_gathered(cv_part *p, int i, const k_cell *cell) {
  const cv_layout *layout = &p->cv->layout;
  const cv_component *c = &layout->components[i];
  const double *places = p->sums + p->components[i].start;
  double *gradient = p->gradient + 3 * c->first;
  p->s[i] = k_cv_of(c->kernel,
                    (k_cv_input){cell, layout, i, places, p->identity, layout->mobility + c->first,
                                 c, gradient, p->gradient + 3 * layout->entries, 0})
                .s;
  p->s[i] = k_cv_fold(c, p->s[i]);
  for (int k = 0; k < c->count && p->ranks.rank == 0; k++)
    add_virial(p->components[i].virial, v_load(gradient, k),
               v_sub(v_load(places, k), box_centre(cell)));
}

/* The terms of one owned atom with the shared ones. `sums` has the value, then their gradients. */
static vec3 add_contacts(cv_part *p, const k_cell *cell, int e, vec3 place, double *sums) {
  const cv_component *c = &p->cv->layout.components[p->component_of[e]];
  part_component *own = &p->components[p->component_of[e]];
  const int k = e - c->first,
            first_is_shared = own->shared_first == 0 && own->shared_end == c->first_end;
  vec3 gradient = v_zero();
  if (first_is_shared ? k < c->second_start : k >= c->first_end) return gradient;
  /* A pair counts once, with its lower entry in the first group. */
  const int from = first_is_shared || k < own->shared_first ? own->shared_first : k + 1,
            end = first_is_shared && k < own->shared_end ? k : own->shared_end;
  for (int j = from - own->shared_first; j < end - own->shared_first; j++) {
    const vec3 d = k_wrap(cell, v_sub(place, v_load(p->sums + own->start, j)));
    const double r2 = v_dot(d, d) + TINY;
    if (!(r2 < c->cutoff * c->cutoff)) continue;
    const double inverse = r_rsqrt(r2);
    double slope = 0, curvature = 0;
    sums[0] += k_contact(c, r2 * inverse, inverse, &slope, &curvature);
    gradient = v_step(gradient, slope * inverse, d);
    v_push(sums + 1, j, -slope * inverse, d);
    add_virial(own->virial, v_scale(slope * inverse, d), d);
  }
  return gradient;
}

/* The gradients of the owned entries, but for what other ranks add to those of a coordination. */
static void spread(cv_part *p, const k_cell *cell, const double *x,
                   double (*by_site)[3 * CV_MAX_SITES], double *const *contacts) {
  const cv_layout *layout = &p->cv->layout;
  for (const fesfm_local_atom *a = p->atoms; a < p->atoms + p->owned; a++)
    for (int e = p->first_entry[a->atom]; e >= 0; e = p->next_entry[e]) {
      const int i = p->component_of[e];
      if (layout->components[i].sites) {
        v_store(p->gradient, e, v_scale(layout->shares[e], v_load(by_site[i], p->site_of[e])));
      } else if (contacts[i]) {
        v_store(p->gradient, e, add_contacts(p, cell, e, v_load(x, a->local), contacts[i]));
      } else if (layout->components[i].kernel == CV_gyration) {
        const vec3 d =
            v_sub(whole_place(p, cell, a, x), v_load(p->sums + p->components[i].start, 0));
        v_store(p->gradient, e, v_scale(layout->shares[e] / p->s[i], d));
        add_virial(p->components[i].virial, v_load(p->gradient, e), d);
      }
    }
}

static void finish_contacts(cv_part *p, double *const *contacts) {
  comm_sum(&p->ranks, p->contacts, (size_t)p->contact_count);
  for (int i = 0; i < p->cv->dims; i++)
    if (contacts[i]) p->s[i] = contacts[i][0];
  for (const fesfm_local_atom *a = p->atoms; a < p->atoms + p->owned; a++)
    for (int e = p->first_entry[a->atom]; e >= 0; e = p->next_entry[e])
      if (contacts[p->component_of[e]] && shared_index(p, e) >= 0)
        v_push(p->gradient, e, 1, v_load(contacts[p->component_of[e]] + 1, shared_index(p, e)));
}

void part_evaluate(cv_part *p, const fesfm_box *box, const double *x) {
  const k_cell cell = k_cell_of(box);
  double by_site[FESFM_MAX_CVS][3 * CV_MAX_SITES] = {{0}}, *contacts[FESFM_MAX_CVS] = {NULL},
                                    *free_contacts = p->contacts;
  p->box = *box;
  gather(p, &cell, x);
  memset(p->contacts, 0, (size_t)p->contact_count * sizeof *p->contacts);
  for (int i = 0; i < p->cv->dims; i++) {
    const cv_component *c = &p->cv->layout.components[i];
    part_component *own = &p->components[i];
    const double *sums = p->sums + own->start;
    memset(own->virial, 0, sizeof own->virial);
    const k_cell own_cell = k_cv_cell(c, &cell);
    if (c->sites) evaluate_sites(p, i, &own_cell, by_site[i]);
    else if (is_gathered(c)) evaluate_gathered(p, i, &own_cell);
    else if (c->kernel == CV_gyration) p->s[i] = sqrt(fmax(sums[3] - v_squares(sums, 1), TINY));
    else {
      contacts[i] = free_contacts;
      free_contacts += 1 + 3 * (own->shared_end - own->shared_first);
    }
  }
  spread(p, &cell, x, by_site, contacts);
  if (p->contact_count) finish_contacts(p, contacts);
}
