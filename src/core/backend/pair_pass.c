/* It is compiled once for each kind of processor, with BACKEND as its name. */
#include "backend/real_pairs.h"

#include "backend/pair_pass.h"

#include <string.h>

#include "base/numeric.h"
#include "kernel/cell.h"
#include "kernel/shell_pair.h"
#include "kernel/virial.h"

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
  real sum, virial[TENSOR_SIZE];
} pass_state;

/* Rows of a block that have a pair within reach. */
enum { MOST_NEAR = 32 };
typedef struct near_rows {
  int count;
  const int *partners[MOST_NEAR];
  vec3 d[MOST_NEAR];
} near_rows;

/* Looks at as many rows as fit, and returns the next. It has no branch that hangs on a distance. */
KERNEL const int *find_near(const pair_pass *p, const pass_state *s, const int *centres,
                            const int *partners, const int *end, near_rows *near) {
  const double reach = k_shell_reach(&s->shell);
  const vec3 nowhere = v_make(r_splat(2 * s->shell.cutoff), r_splat(0), r_splat(0));
  real own_numbers, numbers;
  const vec3 own = gather(p->places, centres, &own_numbers);
  const int *last = end - partners > MOST_NEAR * LANES ? partners + MOST_NEAR * LANES : end;
  int count = 0;
  for (; partners < last; partners += LANES) {
    const vec3 d = k_wrap(&s->cell, v_sub(gather(p->places, partners, &numbers), own));
    const mask counts = (v_dot(d, d) < reach * reach) & (numbers != own_numbers);
    near->partners[count] = partners;
    near->d[count] = v_select(counts, d, nowhere);
    count += r_any(counts) != 0;
  }
  near->count = count;
  return partners;
}

KERNEL void push_near(const pair_pass *p, const near_rows *near, const vec3 *pulls,
                      const int *centres, real *virial) {
  vec3 recoil = v_zero();
  for (int k = 0; k < near->count; k++) {
    recoil = v_sub(recoil, pulls[k]);
    scatter(p->gradient, near->partners[k], pulls[k]);
    virial_add(virial, pulls[k], near->d[k]);
  }
  scatter(p->gradient, centres, recoil);
}

/* Three short loops let the processor overlap their rounds, which one long one does not. */
KERNEL void run_block(const pair_pass *p, shell_form form, int pulls, int block, const int *centres,
                      pass_state *s, real *row) {
  real other[MOST_ATOM_MOMENTS];
  vec3 gradients[MOST_NEAR];
  near_rows near;
  for (const int *partners = p->pairs.partners + p->pairs.starts[block],
                 *end = p->pairs.partners + p->pairs.starts[block + 1];
       partners < end;) {
    partners = find_near(p, s, centres, partners, end, &near);
    for (int k = 0; k < near.count; k++) {
      if (form == SHELL_AVERAGE) load_rows(p->others, s->shell.width, near.partners[k], other);
      if (pulls) gradients[k] = k_pair_pull(&s->shell, form, near.d[k], other, row, &s->sum);
      else k_pair_add(&s->shell, form, near.d[k], other, row);
    }
    if (pulls) push_near(p, &near, gradients, centres, s->virial);
  }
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
  for (int k = 0; k < TENSOR_SIZE && pulls; k++) p->virial[k] += total(s.virial[k]);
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
