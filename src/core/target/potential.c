#include "target/potential.h"

#include "base/error.h"
#include "base/numeric.h"
#include "base/random.h"
#include "tuning/parameters.h"

void potential_for_caller(const reduced_potential *u, const double *x, double *out) {
  const double unit = u->units.length;
  for (int i = 0; i < 3 * u->system->atoms; i += 3)
    for (int a = 0; a < 3; a++) out[i + a] = u->units.origin[a] + unit * x[i + a];
}

static double call(const reduced_potential *u, fesfm_force_function force, const double *x,
                   double *gradient) {
  const int n = 3 * u->system->atoms;
  const double kt = u->units.energy, scale = -u->units.length / kt;
  double check = 0;
#pragma omp simd reduction(+ : check)
  for (int i = 0; i < n; i++) check += fabs(x[i]);
  potential_for_caller(u, x, u->caller_x);
  const double energy =
      isfinite(check) ? force(u->context, u->caller_x, u->caller_force) / kt : INFINITY;
  const float *mobile = u->system->moves;
  const double *forces = u->caller_force;
#pragma omp simd reduction(+ : check)
  for (int i = 0; i < n; i++) check += fabs(gradient[i] = scale * mobile[i] * forces[i]);
  if (isfinite(energy + check)) return energy;
  for (int i = 0; i < n; i++) gradient[i] = 0;
  return INFINITY;
}

double potential_energy(const reduced_potential *u, const double *x, double *gradient) {
  return call(u, u->force, x, gradient);
}

double potential_push(const reduced_potential *u, const double *x, double *gradient) {
  return call(u, u->force_only, x, gradient);
}

void potential_shake(const fesfm_system *system, const double *from, int index, double size,
                     double *x) {
  random_stream stream = random_open(0, RANDOM_PROBE, 1, (uint32_t)index, 0);
  for (int i = 0; i < 3 * system->atoms; i++)
    x[i] = from[i] + size * system->moves[i] * random_normal(&stream);
}

double potential_probe(const reduced_potential *u, int index, double size, double *x,
                       double *gradient) {
  double energy = INFINITY;
  for (int attempt = 0; attempt < PROBE_ATTEMPTS && !isfinite(energy); attempt++) {
    potential_shake(u->system, u->system->x, index, ldexp(size, -attempt), x);
    energy = potential_energy(u, x, gradient);
  }
  return energy;
}

/* The shake that costs kT / 2 for each coordinate, or that spans the box. */
static double find_unit(const reduced_potential *u, int coordinates, double *x, double *gradient) {
  const fesfm_box *box = &u->system->box;
  const double most =
      fmin(fmax(box->length[0], box->length[1]), box_half(&u->system->box) * UNIT_BOX_SHARE);
  double size = FIRST_UNIT_SHARE * most;
  for (int attempt = 0; attempt < PROBE_ATTEMPTS; attempt++) {
    double cost = 0;
    for (int k = 0; k < UNIT_PROBES; k++) {
      potential_shake(u->system, u->system->x, k, size, x);
      const double ahead = potential_energy(u, x, gradient);
      potential_shake(u->system, u->system->x, k, -size, x);
      cost += fabs(ahead + potential_energy(u, x, gradient) - 2 * u->start_energy) /
              (UNIT_PROBES * coordinates);
    }
    if ((cost > LEAST_UNIT_COST && cost < MOST_UNIT_COST) || (cost < 1 && size >= most)) break;
    size = fmin(most, size * clamp(pow(cost, -UNIT_GAIN), 1 / MOST_UNIT_CHANGE, MOST_UNIT_CHANGE));
  }
  /* Rounded, so that the order in which the caller sums its forces does not show. */
  return ldexp(round(ldexp(size, UNIT_BITS - ilogb(size))), ilogb(size) - UNIT_BITS);
}

fesfm_status potential_init(reduced_potential *u, const fesfm_system *system,
                            const fesfm_job_options *options, arena *memory) {
  SCRATCH(scratch);
  const int n = 3 * system->atoms;
  *u = (reduced_potential){
      .force = options->force,
      .force_only = options->force_only ? options->force_only : options->force,
      .context = options->context,
      .units = {.energy = options->boltzmann * options->temperature, .length = 1},
      .system = system,
      .caller_x = NEW(memory, double, n),
      .caller_force = NEW(memory, double, n)};
  double *x = NEW(&scratch, double, n), *gradient = NEW(&scratch, double, n), centroid[3];
  if (memory->failed || scratch.failed) return OUT_OF_MEMORY();
  const int moving = system_centroid(system, system->x, centroid);
  if (moving == 0)
    return FAIL(FESFM_BAD_INPUT,
                "The group is empty, so no atom can move. Choose a group with atoms");
  u->start_energy = potential_energy(u, system->x, gradient);
  if (!isfinite(u->start_energy))
    return FAIL(FESFM_BAD_SYSTEM,
                "The energy or a force of the starting configuration is not finite. Remove "
                "overlaps and overstretched bonds, for example with a minimization");
  u->units.length = find_unit(u, moving * system->box.dimension, x, gradient);
  for (int a = 0; a < 3; a++) u->units.origin[a] = centroid[a];
  return FESFM_OK;
}

/* Weights use the energy and moves use the force, so they must be one potential. The best of
 * several probes counts, since any one may straddle a cutoff. */
fesfm_status potential_check_gradient(const reduced_potential *u) {
  SCRATCH(scratch);
  const int n = 3 * u->system->atoms;
  double *x = NEW(&scratch, double, n), *gradient = NEW(&scratch, double, n),
         *spare = NEW(&scratch, double, n), least = INFINITY;
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int k = 0; k < GRADIENT_PROBES; k++) {
    const double energy = potential_probe(u, k, PROBE_SIZE, x, gradient),
                 norm = sqrt(inner(n, gradient, gradient)), h = GRADIENT_STEP;
    if (norm < 1e-9 * (1 + fabs(energy))) return FESFM_OK;
    for (int i = 0; i < n; i++) x[i] += h * gradient[i] / norm;
    const double ahead = potential_energy(u, x, spare);
    for (int i = 0; i < n; i++) x[i] -= 2 * h * gradient[i] / norm;
    least = fmin(least, fabs((ahead - potential_energy(u, x, spare)) / (2 * h * norm) - 1));
  }
  if (least < GRADIENT_TOLERANCE) return FESFM_OK;
  return FAIL(FESFM_BAD_SYSTEM,
              "The forces are not the gradient of the energy: they are %.0f %% off. Remove what "
              "adds a force without its energy, or depends on velocity or time",
              100 * fmin(least, 1e4));
}
