#include "prior/minimum.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_multimin.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

typedef struct descent {
  const reduced_potential *u;
  double *gradient;
} descent;

/* GSL's vectors here are its own, so they are contiguous. Its line search needs finite values. */
static void value_and_slope(const gsl_vector *x, void *context, double *value, gsl_vector *slope) {
  const descent *d = context;
  *value = fmin(potential_energy(d->u, x->data, slope ? slope->data : d->gradient), 1e100);
}

static double value_only(const gsl_vector *x, void *context) {
  double value = 0;
  value_and_slope(x, context, &value, NULL);
  return value;
}

static void slope_only(const gsl_vector *x, void *context, gsl_vector *slope) {
  double value = 0;
  value_and_slope(x, context, &value, slope);
}

static fesfm_status descend(const reduced_potential *u, double *x) {
  SCRATCH(scratch);
  const size_t n = 3 * (size_t)u->system->atoms;
  descent d = {u, NEW(&scratch, double, n)};
  gsl_multimin_fdfminimizer *solver =
      d.gradient ? gsl_multimin_fdfminimizer_alloc(gsl_multimin_fdfminimizer_vector_bfgs2, n)
                 : NULL;
  if (!solver) return OUT_OF_MEMORY();
  gsl_multimin_function_fdf function = {value_only, slope_only, value_and_slope, n, &d};
  gsl_vector_view start = gsl_vector_view_array(x, n);
  gsl_multimin_fdfminimizer_set(solver, &function, &start.vector, 0.1, 0.1);
  int escaped = 0;
  for (int k = 0, stalls = 0; k < 20000 && !escaped && stalls < 20; k++) {
    const double before = solver->f;
    if (gsl_multimin_test_gradient(solver->gradient, 1e-9) != GSL_CONTINUE ||
        gsl_multimin_fdfminimizer_iterate(solver) != GSL_SUCCESS)
      break;
    stalls = solver->f < before ? 0 : stalls + 1;
    escaped = !(inner((int)n, solver->x->data, solver->x->data) < 1e16 && solver->f > -1e12);
  }
  memcpy(x, solver->x->data, n * sizeof *x);
  gsl_multimin_fdfminimizer_free(solver);
  if (!escaped) return FESFM_OK;
  return FAIL(FESFM_BAD_SYSTEM,
              "The system has no stable minimum for prior hessian: its energy falls without bound. "
              "Check the force field");
}

/* x += amount * (mode k) */
static void follow(const minimum *m, int k, double amount, double *x) {
  for (int i = 0; i < m->size; i++)
    x[3 * m->atoms[i / 3] + i % 3] += amount * m->vectors[(size_t)k * m->size + i];
}

/* Takes a Newton step, and returns twice the energy that it should gain. */
static double polish(const reduced_potential *u, const minimum *m, double *x, double *gradient) {
  potential_energy(u, x, gradient);
  double gain = 0;
  for (int k = 0; k < m->modes; k++) {
    double slope = 0;
    for (int i = 0; i < m->size; i++)
      slope += gradient[3 * m->atoms[i / 3] + i % 3] * m->vectors[(size_t)k * m->size + i];
    const double width = 1 / sqrt(m->stiffness[k]);
    follow(m, k, clamp(-slope / m->stiffness[k], -0.1 * width, 0.1 * width), x);
    gain += square(slope * width);
  }
  return gain;
}

/* The curvature far out on the tail of a potential is positive too, yet holds nothing. */
static int holds(const reduced_potential *u, const minimum *m, double *x, double *gradient) {
  const double width = 1 / sqrt(m->stiffness[0]);
  follow(m, 0, width, x);
  const double ahead = potential_energy(u, x, gradient);
  follow(m, 0, -2 * width, x);
  return fmin(ahead, potential_energy(u, x, gradient)) - m->energy > 1e-3 || m->stiffness[0] > 1e-4;
}

/* Atoms that have collapsed onto each other sit in a cusp, where the force does not fade. */
static int is_smooth(const reduced_potential *u, const minimum *m, double *x, double *gradient) {
  const double stiffness = m->stiffness[m->modes - 1], step = 1e-3 / sqrt(stiffness);
  follow(m, m->modes - 1, step, x);
  potential_energy(u, x, gradient);
  follow(m, m->modes - 1, -step, x);
  return sqrt(inner(3 * u->system->atoms, gradient, gradient)) < 20 * stiffness * step;
}

fesfm_status minimum_find(const target_system *target, int count, const int *atoms, arena *memory,
                          minimum *m) {
  SCRATCH(scratch);
  const reduced_potential *u = &target->potential;
  const int size = 3 * count;
  *m = (minimum){.atoms = atoms,
                 .size = size,
                 .x = NEW(memory, double, size),
                 .stiffness = NEW(memory, double, size),
                 .vectors = NEW(memory, double, (size * size))};
  double *x = COPY(&scratch, double, u->system->x, 3 * u->system->atoms),
         *gradient = NEW(&scratch, double, 3 * u->system->atoms);
  if (memory->failed || scratch.failed) return OUT_OF_MEMORY();
  int flat = 0;
  for (int attempt = 0; attempt < 12; attempt++) {
    TRY(descend(u, x));
    TRY(minimum_modes(target, x, m));
    if (m->modes == 0) break;
    const double least = fmax(3e-7 * m->stiffness[m->modes - 1], 1e-12);
    for (flat = 0; flat < m->modes && m->stiffness[flat] < least;) flat++;
    if (flat && attempt > 2 && m->stiffness[0] > -least) break;
    if (flat) follow(m, 0, 1, x); /* off a saddle, or a point of inflection */
    else if (polish(u, m, x, gradient) < 1e-6) {
      if (is_smooth(u, m, x, gradient) && holds(u, m, x, gradient)) return FESFM_OK;
      break;
    }
  }
  if (!flat)
    return FAIL(FESFM_BAD_SYSTEM,
                "The system has no stable minimum for prior hessian: the descent ends in a cusp or "
                "on a slope, as when atoms collapse or fly apart. Check the force field, or use "
                "prior temper or gaussian");
  return FAIL(FESFM_BAD_SYSTEM,
              "The system has no stable minimum for prior hessian: besides rigid motions, the "
              "energy does not rise along %d direction%s. Bind the loose atoms or free torsions, "
              "or use prior temper or gaussian",
              flat, flat > 1 ? "s" : "");
}
