#include "target/problem.h"

#include <stdio.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/random.h"

enum { LARGE_SYSTEM = 64 }; /* mobile atoms */

static double call(const problem *p, fesfm_force_function force, const double *x,
                   double *gradient) {
  const int n = 3 * p->plan.atoms;
  const double unit = p->unit, scale = -unit / p->kt;
  double check = 0;
#pragma omp simd reduction(+ : check)
  for (int i = 0; i < n; i++) check += fabs(x[i]);
  for (int i = 0; i < n; i += 3)
    for (int a = 0; a < 3; a++) p->caller_x[i + a] = p->origin[a] + unit * x[i + a];
  const double energy =
      isfinite(check) ? force(p->options.context, p->caller_x, p->caller_force) / p->kt : INFINITY;
  const float *mobile = p->plan.mobile;
  const double *forces = p->caller_force;
#pragma omp simd reduction(+ : check)
  for (int i = 0; i < n; i++) check += fabs(gradient[i] = scale * mobile[i] * forces[i]);
  if (isfinite(energy + check)) return energy;
  for (int i = 0; i < n; i++) gradient[i] = 0;
  return INFINITY;
}

double problem_energy(void *context, const double *x, double *gradient) {
  const problem *p = context;
  return call(p, p->options.force, x, gradient);
}

double problem_push(void *context, const double *x, double *gradient) {
  const problem *p = context;
  return call(p, p->options.force_only ? p->options.force_only : p->options.force, x, gradient);
}

/* x = start + size z, for the normal vector z of this index. */
static void shake(const problem *p, const double *start, int index, double size, double *x) {
  random_stream stream = random_open(0, RANDOM_PROBE, 1, (uint32_t)index, 0);
  for (int i = 0; i < 3 * p->plan.atoms; i++)
    x[i] = start[i] + size * p->plan.mobile[i] * random_normal(&stream);
}

double problem_probe(problem *p, int index, double size, double *x, double *gradient) {
  double energy = INFINITY;
  for (int attempt = 0; attempt < 40 && !isfinite(energy); attempt++) {
    shake(p, p->system->x, index, ldexp(size, -attempt), x);
    energy = problem_energy(p, x, gradient);
  }
  return energy;
}

/* Finds the shake that costs kT / 2 for each coordinate, or that spans the box. */
static fesfm_status find_unit(problem *p, const fesfm_system *system, int coordinates, double *x,
                              double *gradient) {
  enum { DIRECTIONS = 3 };
  const double start = p->start_energy = problem_energy(p, system->x, gradient);
  if (!isfinite(start))
    return FAIL(FESFM_BAD_SYSTEM,
                "The energy or a force of the starting configuration is not finite. Remove "
                "overlaps and overstretched bonds, for example with a minimization");
  const fesfm_box *box = &system->box;
  const double most = fmin(fmax(box->length[0], box->length[1]), system_half_box(system) / 8);
  double size = 1e-4 * most;
  for (int attempt = 0; attempt < 40; attempt++) {
    double cost = 0;
    for (int k = 0; k < DIRECTIONS; k++) {
      shake(p, system->x, k, size, x);
      const double ahead = problem_energy(p, x, gradient);
      shake(p, system->x, k, -size, x);
      cost += fabs(ahead + problem_energy(p, x, gradient) - 2 * start) / (DIRECTIONS * coordinates);
    }
    if ((cost > 0.7 && cost < 1.4) || (cost < 1 && size >= most)) break;
    size = fmin(most, size * clamp(pow(cost, -0.3), 0.25, 4));
  }
  /* Rounded, so that the order in which the caller sums its forces does not show. */
  p->unit = ldexp(round(ldexp(size, 7 - ilogb(size))), ilogb(size) - 7);
  return FESFM_OK;
}

/* Weights use the energy and moves use the force, so they must be one potential. The best of
 * several probes counts, since any one may straddle a cutoff. */
static fesfm_status check_gradient(problem *p, double *x, double *gradient, double *spare) {
  const int n = 3 * p->plan.atoms;
  double least = INFINITY;
  for (int k = 0; k < 4; k++) {
    const double energy = problem_probe(p, k, 0.5, x, gradient),
                 norm = sqrt(inner(n, gradient, gradient));
    if (norm < 1e-9 * (1 + fabs(energy))) return FESFM_OK;
    const double h = 0.01;
    for (int i = 0; i < n; i++) x[i] += h * gradient[i] / norm;
    const double ahead = problem_energy(p, x, spare);
    for (int i = 0; i < n; i++) x[i] -= 2 * h * gradient[i] / norm;
    least = fmin(least, fabs((ahead - problem_energy(p, x, spare)) / (2 * h * norm) - 1));
  }
  if (least < 0.05) return FESFM_OK;
  return FAIL(FESFM_BAD_SYSTEM,
              "The forces are not the gradient of the energy: they are %.0f %% off. Remove what "
              "adds a force without its energy, or depends on velocity or time",
              100 * fmin(least, 1e4));
}

static fesfm_status quieten_mean_force(problem *p) {
  enum { TRIALS = 32 };
  SCRATCH(scratch);
  const size_t n = 3 * (size_t)p->plan.atoms;
  double *x = NEW(&scratch, double, (TRIALS * n)), *gradients = NEW(&scratch, double, (TRIALS * n));
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int k = 0; k < TRIALS; k++) problem_probe(p, k, 1, x + k * n, gradients + k * n);
  return cv_choose_sides(p->cv, &(cv_trials){TRIALS, x, gradients});
}

/* Turns the transforms of the scaled system into those of the caller's. */
static void scale_transforms(problem *p, const char *length_unit) {
  for (int i = 0; i < p->cv->dims; i++) {
    cv_transform *c = &p->cv->transforms[i];
    const cv_component *component = &p->cv->layout.components[i];
    if (c->unit[0]) continue;
    snprintf(c->unit, sizeof c->unit, "%s", length_unit);
    c->scale = p->unit;
    if (component->geometry == GEOMETRY_position) c->offset = p->origin[component->option];
  }
}

fesfm_status problem_init(problem *p, const fesfm_system *system, const fesfm_cv *cv,
                          const fesfm_job_options *options) {
  SCRATCH(scratch);
  const int n = 3 * system->atoms;
  p->options = *options;
  p->options.unit_style = p->options.energy_unit = p->options.length_unit = NULL;
  p->options.terms = NULL;
  p->kt = options->boltzmann * options->temperature;
  p->unit = 1;
  p->caller_x = NEW(&p->memory, double, n);
  p->caller_force = NEW(&p->memory, double, n);
  double *x = NEW(&scratch, double, n), *gradient = NEW(&scratch, double, n),
         *spare = NEW(&scratch, double, n);
  if (p->memory.failed || scratch.failed) return OUT_OF_MEMORY();
  p->plan = (move_plan){.atoms = system->atoms, .mobile = system->moves};

  double centroid[3];
  const int moving = system_centroid(system, system->x, centroid);
  if (moving == 0)
    return FAIL(FESFM_BAD_INPUT,
                "The group is empty, so no atom can move. Choose a group with atoms");
  TRY(find_unit(p, system, moving * system->box.dimension, x, gradient));
  for (int a = 0; a < 3; a++) p->origin[a] = centroid[a];
  TRY(system_rescale(system, p->origin, p->unit, &p->system));
  p->plan.box = p->system->box;
  p->plan.mobile = p->system->moves;
  TRY(system_meet_constraints(p->system));
  p->plan.clusters = (cluster_list){p->system->cluster_count, p->system->clusters};
  p->plan.is_large = moving >= LARGE_SYSTEM;
  p->plan.sample_interval = p->plan.is_large ? 4 : 2;

  TRY(cv_copy(cv, &p->cv));
  TRY(fesfm_cv_bind(p->cv, p->system));
  TRY(cv_require_independent(p->cv));
  scale_transforms(p, options->length_unit);
  TRY(cv_confine(p->cv, options->range));
  TRY(quieten_mean_force(p));
  p->plan.cv = p->cv->layout;

  TRY(check_gradient(p, x, gradient, spare));
  TRY(symmetry_find(p));
  TRY(torsions_find(p));
  return engine_choose(p, options->terms);
}

void problem_free(problem *p) {
  fesfm_cv_free(p->cv);
  fesfm_system_free(p->system);
  arena_free(&p->memory);
}
