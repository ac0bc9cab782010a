/* Runs the passes of kernel/shell_flow.h over a neighbor list. */
#include "backend/real_double.h"

#include "cv/shell_host.h"

#include <string.h>

#include "backend/backend.h"
#include "base/error.h"
#include "base/numeric.h"
#include "kernel/shell_value.h"
#include "kernel/virial.h"

typedef struct k_shells {
  const shell_layout *shell;
  const k_cell *cell;
  int centres;
  double *moments, *own, *averaged, *values, swell;
  shell_host *host;
} k_shells;

#include "kernel/shell_flow.h"

static double run_pass(const k_shells *s, shell_form form, const double *others, double *moments,
                       const double *rates) {
  shell_host *h = s->host;
  return h->pass(&(pair_pass){s->shell, form, h->box, h->list.rows, h->places, others, moments,
                              rates, h->gradient, h->virial});
}

KERNEL void k_shells_sum(k_shells *s, shell_form form, const real *others, real *moments) {
  run_pass(s, form, others, moments, NULL);
}

KERNEL real k_shells_pull(k_shells *s, shell_form form, const real *others, const real *rates) {
  return run_pass(s, form, others, NULL, rates);
}

KERNEL vec3 k_shells_arm(const k_shells *s, int centre) {
  return k_region_arm(s->shell, s->cell, v_load(s->host->origin, 0),
                      v_load(s->host->places + PLACE_SIZE * (size_t)centre, 0));
}

KERNEL void k_shells_push(k_shells *s, int centre, vec3 gradient) {
  v_store(s->host->gradient + PLACE_SIZE * (size_t)centre, 0, gradient);
  v_push(s->host->origin_gradient, 0, -1, gradient);
  virial_add(s->host->virial, gradient, k_shells_arm(s, centre));
}

KERNEL void k_shells_share(k_shells *s, real *rows) {
  shell_host_exchange(s->host, rows, s->shell->width, s->shell->width, 0);
}

/* So all ranks hear of a failure. */
KERNEL void k_shells_total(k_shells *s, real *numbers, int count) {
  for (int k = 0; k < count && s->host->has_failed; k++) numbers[k] = NAN;
  comm_sum(&s->host->ranks, numbers, (size_t)count);
}

KERNEL real k_shells_most(k_shells *s, real number) {
  comm_max(&s->host->ranks, &number, 1);
  return number;
}

/* Without a threshold, each atom counts in full. The arrays follow those of the passes. */
static double evaluate_cluster(k_shells *s) {
  shell_host *h = s->host;
  double *shares = h->room + k_shells_room(s->shell, h->c->count), *rates = shares + h->c->count;
  const int counts = s->shell->reduction == REDUCE_COUNT;
  if (counts) k_shells_forward(s);
  for (int i = 0; i < h->count; i++)
    shares[i] = counts && i < h->centres ? k_counts(s->shell, s->values[i]).value : 1;
  if (counts) shell_host_exchange(h, shares, 1, 1, 0);
  const double size = shell_host_cluster(h, shares, rates);
  if (!counts) return size;
  for (int i = 0; i < h->centres; i++)
    s->values[i] = rates[i] * k_counts(s->shell, s->values[i]).slope / (shares[i] + TINY);
  k_shells_backward(s);
  return size;
}

static void place_atoms(shell_host *h, const double *x) {
  for (int i = 0; i < h->count; i++) {
    double *place = h->places + PLACE_SIZE * (size_t)i;
    if (i < h->owned) v_store(place, 0, v_load(x, h->indices[i]));
    place[3] = h->numbers[i];
  }
  h->has_failed = 0;
  if (h->c->shell.form == SHELL_PRESENCE) return;
  shell_host_exchange(h, h->places, PLACE_SIZE, 3, 0);
  const pair_query query = {&h->c->shell, h->box, h->places, h->count, h->centres, h->c->count};
  h->has_failed = pair_list_update(&h->list, &query) != FESFM_OK;
}

double shell_host_evaluate(shell_host *h, const fesfm_box *box, const double *x, double *gradient) {
  const k_cell cell = k_cell_of(box);
  k_shells s = {.shell = &h->c->shell, .cell = &cell, .centres = h->centres, .host = h};
  k_shells_lay_out(&s, h->c->count, h->room);
  h->box = box;
  place_atoms(h, x);
  memset(h->gradient, 0, PLACE_SIZE * sizeof *h->gradient * h->count);
  memset(h->virial, 0, sizeof h->virial);
  v_store(h->origin_gradient, 0, v_zero());
  const double value = s.shell->is_cluster ? evaluate_cluster(&s) : k_shells_evaluate(&s);
  if (s.shell->form == SHELL_PRESENCE) comm_sum(&h->ranks, h->origin_gradient, 3);
  else shell_host_exchange(h, h->gradient, PLACE_SIZE, 3, 1);
  for (int i = 0; i < h->owned; i++)
    v_store(gradient, h->numbers[i], v_load(h->gradient + PLACE_SIZE * (size_t)i, 0));
  for (int a = 0; a < box->dimension && h->ranks.rank == 0; a++) h->virial[a] += s.swell;
  return value;
}

fesfm_status shell_host_create(const fesfm_cv *cv, const cv_component *c, const communicator *ranks,
                               arena *memory, shell_host **owner) {
  const backend *kernels = NULL;
  const size_t n = (size_t)c->count;
  TRY(backend_choose(&kernels));
  shell_host *h = NEW(memory, shell_host, 1);
  if (!h) return OUT_OF_MEMORY();
  *h = (shell_host){
      .next = *owner,
      .cv = cv,
      .c = c,
      .ranks = *ranks,
      .pass = kernels->pairs,
      .numbers = NEW(memory, int, n),
      .indices = NEW(memory, int, n),
      .slots = NEW(memory, int, n),
      .places = NEW(memory, double, (PLACE_SIZE * n)),
      .gradient = NEW(memory, double, (PLACE_SIZE * n)),
      .room = NEW(memory, double, k_shells_room(&c->shell, c->count) + 2 * n),
      .message = NEW(memory, double, (n * (c->shell.is_averaged ? c->shell.width : 3))),
      .parents = NEW(memory, int, n),
      .sizes = NEW(memory, int, n)};
  *owner = h;
  TRY(pair_list_init(&h->list, c->count, memory));
  memset(h->slots, -1, n * sizeof *h->slots);
  return FESFM_OK;
}

void shell_host_release(shell_host **owner) {
  for (; *owner; *owner = (*owner)->next) {
    arena_free(&(*owner)->list.memory);
    for (int k = 0; k < 2; k++) arena_free(&(*owner)->edge_memory[k]);
  }
}

/* The threads of a warm-up share the host. */
static double evaluate_for_kernel(cv_host *hook, const double *x, double *gradient) {
  shell_host *h = (shell_host *)hook;
  double value = 0;
#pragma omp critical(shell_host)
  value = shell_host_evaluate(h, &h->cv->system->box, x, gradient);
  return value;
}

fesfm_status shell_host_attach(fesfm_cv *cv, cv_component *c) {
  const communicator alone = comm_make(&(fesfm_team){0}, 0);
  TRY(shell_host_create(cv, c, &alone, &cv->memory, &cv->hosts));
  shell_host *h = cv->hosts;
  h->hook.evaluate = evaluate_for_kernel;
  h->centres = c->shell.first_end;
  h->owned = h->count = c->count;
  for (int k = 0; k < c->count; k++) {
    h->numbers[k] = h->slots[k] = k;
    h->indices[k] = cv->atoms[c->first + k];
  }
  c->host = &h->hook;
  return FESFM_OK;
}
