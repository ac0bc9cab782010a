/* It is compiled once for each kind of processor, with BACKEND as its name. */
#include "backend/real_pairs.h"

#include "backend/pair_pass.h"

#include <string.h>

#include "base/numeric.h"
#include "kernel/cell.h"
#include "kernel/shell_pair.h"

KERNEL void transpose(real *m) {
  const real a = __builtin_shufflevector(m[0], m[1], 0, 4, 2, 6),
             b = __builtin_shufflevector(m[0], m[1], 1, 5, 3, 7),
             c = __builtin_shufflevector(m[2], m[3], 0, 4, 2, 6),
             d = __builtin_shufflevector(m[2], m[3], 1, 5, 3, 7);
  m[0] = __builtin_shufflevector(a, c, 0, 1, 4, 5);
  m[1] = __builtin_shufflevector(b, d, 0, 1, 4, 5);
  m[2] = __builtin_shufflevector(a, c, 2, 3, 6, 7);
  m[3] = __builtin_shufflevector(b, d, 2, 3, 6, 7);
}

/* The arrays are aligned. */
KERNEL vec3 gather(const double *places, const int *atoms, real *numbers) {
  const real *rows = (const real *)places;
  real m[] = {rows[atoms[0]], rows[atoms[1]], rows[atoms[2]], rows[atoms[3]]};
  transpose(m);
  *numbers = m[3];
  return v_make(m[0], m[1], m[2]);
}

KERNEL void scatter(double *gradient, const int *atoms, vec3 v) {
  real m[] = {v.x, v.y, v.z, r_splat(0)}, *rows = (real *)gradient;
  transpose(m);
  rows[atoms[0]] += m[0];
  rows[atoms[1]] += m[1];
  rows[atoms[2]] += m[2];
  rows[atoms[3]] += m[3];
}

KERNEL void load_rows(const double *rows, int width, const int *atoms, real *out) {
  const double *a = rows + (size_t)atoms[0] * width, *b = rows + (size_t)atoms[1] * width,
               *c = rows + (size_t)atoms[2] * width, *d = rows + (size_t)atoms[3] * width;
  for (int k = 0; k < width; k++) out[k] = (real){a[k], b[k], c[k], d[k]};
}

KERNEL double total(real a) { return (a[0] + a[1]) + (a[2] + a[3]); }

/* What stays the same through a pass, and what it sums. */
typedef struct pass_state {
  shell_layout shell;
  k_cell cell;
  real sum, virial[6];
} pass_state;

KERNEL void run_block(const pair_pass *p, shell_form form, int pulls, int block, const int *centres,
                      pass_state *s, real *row) {
  const double reach = k_shell_reach(&s->shell);
  const vec3 nowhere = v_make(r_splat(2 * s->shell.cutoff), r_splat(0), r_splat(0));
  real own_numbers, numbers, other[MOST_ATOM_MOMENTS];
  const vec3 own = gather(p->places, centres, &own_numbers);
  vec3 recoil = v_zero();
  for (const int *partners = p->pairs.partners + p->pairs.starts[block],
                 *end = p->pairs.partners + p->pairs.starts[block + 1];
       partners < end; partners += LANES) {
    vec3 d = k_wrap(&s->cell, v_sub(gather(p->places, partners, &numbers), own));
    const mask counts = (v_dot(d, d) < reach * reach) & (numbers != own_numbers);
    if (!r_any(counts)) continue;
    d = v_select(counts, d, nowhere);
    if (form == SHELL_AVERAGE) load_rows(p->others, s->shell.width, partners, other);
    if (!pulls) {
      k_pair_add(&s->shell, form, d, other, row);
      continue;
    }
    const vec3 g = k_pair_pull(&s->shell, form, d, other, row, &s->sum);
    recoil = v_sub(recoil, g);
    scatter(p->gradient, partners, g);
    s->virial[0] += g.x * d.x;
    s->virial[1] += g.y * d.y;
    s->virial[2] += g.z * d.z;
    s->virial[3] += g.x * d.y;
    s->virial[4] += g.x * d.z;
    s->virial[5] += g.y * d.z;
  }
  if (pulls) scatter(p->gradient, centres, recoil);
}

KERNEL double run(const pair_pass *p, shell_form form, int pulls) {
  pass_state s = {.shell = *p->shell, .cell = k_cell_of(p->box)};
  const int width = form == SHELL_CONTACTS ? s.shell.width = 1 : s.shell.width,
            is_global = s.shell.is_global;
  real row[MOST_MOMENTS];
  for (int k = 0; k < width; k++) row[k] = r_splat(pulls && is_global ? p->rates[k] : 0);
  for (int first = 0; first < p->pairs.centres; first += LANES) {
    int centres[LANES];
    for (int lane = 0; lane < LANES; lane++)
      centres[lane] = int_min(first + lane, p->pairs.centres - 1);
    if (pulls && !is_global) load_rows(p->rates, width, centres, row);
    run_block(p, form, pulls, first / LANES, centres, &s, row);
    if (pulls || is_global) continue;
    for (int lane = 0; lane < LANES && first + lane < p->pairs.centres; lane++)
      for (int k = 0; k < width; k++) p->moments[(size_t)(first + lane) * width + k] = row[k][lane];
    memset(row, 0, (size_t)width * sizeof *row);
  }
  for (int k = 0; k < width && is_global && !pulls; k++) p->moments[k] = total(row[k]);
  for (int k = 0; k < 6 && pulls; k++) p->virial[k] += total(s.virial[k]);
  return total(s.sum);
}

/* Each form gets loops of its own. */
#define AS_CASE(form) \
  case form: \
    return pass->moments ? run(pass, form, 0) : run(pass, form, 1);
#define NAMED(name) pair_pass_##name
#define EXPANDED(name) NAMED(name)

double EXPANDED(BACKEND)(const pair_pass *pass) {
  switch (pass->form) {
    AS_CASE(SHELL_CONTACTS)
    AS_CASE(SHELL_HARMONICS)
    AS_CASE(SHELL_AVERAGE)
    AS_CASE(SHELL_OVERLAP)
    AS_CASE(SHELL_RADIAL)
    default:
      return 0;
  }
}
