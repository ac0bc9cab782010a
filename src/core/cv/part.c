/* Sets up a rank's part of a CV map, and finds its atoms. */
#include "backend/real_double.h"

#include "cv/part.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "kernel/cell.h"

static void chain_entries(fesfm_part *p, int i) {
  const cv_layout *layout = &p->cv->layout;
  const cv_component *c = p->members[i].c;
  for (int e = c->first, site = 0, end = c->first + c->site_size[0]; e < c->first + c->count; e++) {
    if (e == end && site + 1 < c->sites) end += c->site_size[++site];
    p->member_of[e] = i;
    p->site_of[e] = site;
    p->identity[e] = e;
    p->next_entry[e] = p->first_entry[layout->atoms[e]];
    p->first_entry[layout->atoms[e]] = e;
  }
  for (int k = 0; k < c->side_count; k++) p->sides[c->side[k]] |= 1 << i;
}

static fesfm_status add_member(fesfm_part *p, int i) {
  const cv_component *c = cv_member(p->cv, i);
  const cv_request *request = cv_member_request(p->cv, i);
  part_member *m = &p->members[i];
  *m = (part_member){.c = c, .start = p->sum_count, .held = NEW(&p->memory, held_atom, c->count)};
  if (!m->held) return OUT_OF_MEMORY();
  p->sum_count += c->kernel == CV_gyration
                      ? 4
                      : 3 * (part_gathers(c) ? c->count : c->sites + cv_has_option(request, "of"));
  if (request->kind->operands == OF_CALLER)
    *(m->given = &p->givens[p->given_count++]) = (fesfm_given){
        .name = request->name, .group = request->sites->group, .words = request->text};
  if (!c->shell.form) return FESFM_OK;
  TRY(shell_host_create(p->cv, c, &p->ranks, &p->memory, &p->hosts));
  m->host = p->hosts;
  return FESFM_OK;
}

static fesfm_status set_up(fesfm_part *p) {
  const fesfm_cv *cv = p->cv;
  const int atoms = cv->system->atoms, entries = cv->layout.all_entries;
  p->box = cv->system->box;
  p->first_entry = NEW(&p->memory, int, atoms);
  p->next_entry = NEW(&p->memory, int, entries);
  p->member_of = NEW(&p->memory, int, entries);
  p->site_of = NEW(&p->memory, int, entries);
  p->identity = NEW(&p->memory, int, entries);
  p->is_held = NEW(&p->memory, unsigned char, entries);
  p->sides = NEW(&p->memory, unsigned short, atoms);
  p->whole = arena_alloc(&p->memory, (size_t)atoms, sizeof *p->whole);
  p->gradient = NEW(&p->memory, double, cv->layout.room);
  p->members = NEW(&p->memory, part_member, cv_members(cv));
  p->givens = NEW(&p->memory, fesfm_given, cv_members(cv));
  if (p->memory.failed) return OUT_OF_MEMORY();
  memset(p->first_entry, -1, (size_t)atoms * sizeof *p->first_entry);
  for (int i = 0; i < cv_members(cv); i++) TRY(add_member(p, i));
  for (int i = cv_members(cv); i-- > 0;) chain_entries(p, i);
  p->sums = NEW(&p->memory, double, p->sum_count);
  return p->sums ? FESFM_OK : OUT_OF_MEMORY();
}

fesfm_status fesfm_part_create(const fesfm_cv *cv, const double *unwrapped, const fesfm_team *ranks,
                               fesfm_part **part) {
  fesfm_part *p = calloc(1, sizeof *p);
  if (!p) return OUT_OF_MEMORY();
  p->cv = cv;
  p->ranks = comm_make(ranks, 0);
  const fesfm_status status = set_up(p);
  if (status == FESFM_OK) fesfm_part_rejoin(*part = p, unwrapped);
  else fesfm_part_free(p);
  return status;
}

void fesfm_part_rejoin(fesfm_part *p, const double *unwrapped) {
  const fesfm_system *system = p->cv->system;
  const k_cell cell = k_cell_of(&system->box);
  for (int atom = 0; atom < system->atoms; atom++) {
    const vec3 images = k_images(&cell, v_sub(v_load(system->x, atom), v_load(unwrapped, atom)));
    memcpy(p->whole[atom], (int[]){(int)images.x, (int)images.y, (int)images.z}, sizeof *p->whole);
  }
}

int fesfm_part_involves(const fesfm_part *p, int atom) {
  return p->first_entry[atom] >= 0 || (p->sides[atom] && p->wants_sides);
}

void fesfm_part_locate(fesfm_part *p, const fesfm_locals *locals) {
  part_member *const end = p->members + cv_members(p->cv);
  p->locals = *locals;
  for (part_member *m = p->members; m < end; m++) m->owned = m->count = 0;
  for (int k = 0; k < locals->count; k++)
    for (int e = p->first_entry[locals->atoms[k].atom]; e >= 0; e = p->next_entry[e]) {
      part_member *m = &p->members[p->member_of[e]];
      if (p->is_held[e]) continue;
      p->is_held[e] = 1;
      m->held[m->count++] = (held_atom){e, &locals->atoms[k]};
      m->owned += k < locals->owned;
    }
  for (part_member *m = p->members; m < end; m++) {
    for (int k = 0; k < m->count; k++) p->is_held[m->held[k].entry] = 0;
    if (m->host) shell_host_locate(m->host, locals, m->held, m->owned, m->count);
  }
}

fesfm_given *fesfm_part_given(fesfm_part *p, int index) {
  return index < p->given_count ? &p->givens[index] : NULL;
}

void fesfm_part_free(fesfm_part *p) {
  if (!p) return;
  shell_host_release(&p->hosts);
  arena_free(&p->memory);
  free(p);
}
