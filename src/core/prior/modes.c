/* The Hessian at a minimum, without its zero modes. */
#include <cblas.h>
#include <string.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "prior/minimum.h"

/* Sets the pivot, the coordinates about it, and the rotations that move them. Atoms that are on a
 * line to well within their thermal motion are put on it. */
static fesfm_status find_frame(const target_system *target, double *x, minimum *m) {
  const int *atoms = m->atoms, count = m->size / 3;
  double centroid[3], moments[9] = {0}, values[3];
  system_centroid(target->system, x, centroid);
  for (int a = 0; a < 3; a++)
    m->pivot[a] =
        target->pinned[a] || !target->symmetry.turns ? centroid[a] : target->symmetry.pivot[a];
  for (int i = 0; i < m->size; i++) m->x[i] = x[3 * atoms[i / 3] + i % 3] - m->pivot[i % 3];
  for (int i = 0; i < count; i++)
    for (int e = 0; e < 9; e++) moments[e] += m->x[3 * i + e / 3] * m->x[3 * i + e % 3] / count;
  const double *axis = target->symmetry.axis;
  double off_axis = moments[0] + moments[4] + moments[8];
  for (int a = 0; a < 3; a++) off_axis -= axis[a] * inner(3, moments + 3 * a, axis);
  TRY(eigen_solve(3, moments, values));

  const double thin = square(0.05);
  if (target->symmetry.turns == 0 || (target->symmetry.turns == 1 ? off_axis : values[2]) < thin)
    m->align = ALIGN_NONE;
  else
    m->align = target->symmetry.turns == 1 ? ALIGN_AXIS
               : values[1] < thin          ? ALIGN_LINE
                                           : ALIGN_FULL;
  memcpy(m->axis, m->align == ALIGN_LINE ? moments + 6 : axis, sizeof m->axis);
  for (int i = 0; i < count && m->align == ALIGN_LINE; i++) {
    const double along = inner(3, m->x + 3 * i, m->axis);
    for (int a = 0; a < 3; a++)
      x[3 * atoms[i] + a] = m->pivot[a] + (m->x[3 * i + a] = along * m->axis[a]);
  }
  return FESFM_OK;
}

/* Fourth-order differences: those of second order would give a curved, flat valley a stiffness. */
static fesfm_status differentiate(const reduced_potential *u, const int *atoms, double *x,
                                  double *gradient, int size, double *hessian) {
  static const double steps[] = {-0.2, -0.1, 0.1, 0.2},
                      weights[] = {1 / 1.2, -8 / 1.2, 8 / 1.2, -1 / 1.2};
  for (int i = 0; i < size; i++) {
    const int coordinate = 3 * atoms[i / 3] + i % 3;
    const double start = x[coordinate];
    for (int k = 0; k < 4 && u->system->moves[coordinate] > 0; k++) {
      x[coordinate] = start + steps[k];
      if (!isfinite(potential_energy(u, x, gradient)))
        return FAIL(FESFM_BAD_SYSTEM,
                    "The system has no stable minimum for prior hessian: the descent ends where "
                    "the energy is not finite. Check the force field");
      for (int j = 0; j < size; j++) {
        const double half = 0.5 * weights[k] * gradient[3 * atoms[j / 3] + j % 3];
        hessian[(size_t)i * size + j] += half;
        hessian[(size_t)j * size + i] += half;
      }
    }
    x[coordinate] = start;
  }
  return FESFM_OK;
}

/* The alignment of a line leaves the turn about it open, so the Hessian must not depend on that. */
static void average_about(const double *axis, int size, double *hessian) {
  for (int i = 0; i < size; i += 3)
    for (int j = 0; j < size; j += 3) {
      double *block = hessian + (size_t)i * size + j, along = 0, trace = 0;
      for (int a = 0; a < 3; a++) {
        along += axis[a] * inner(3, block + (size_t)a * size, axis);
        trace += block[(size_t)a * size + a];
      }
      for (int e = 0; e < 9; e++) {
        const double outer = axis[e / 3] * axis[e % 3];
        block[(size_t)(e / 3) * size + e % 3] =
            along * outer + (trace - along) / 2 * ((e / 3 == e % 3) - outer);
      }
    }
}

/* Orthonormal rigid motions. Returns how many. */
static int list_zero_modes(const int *pinned, const minimum *m, double *modes) {
  int count = 0;
  for (int k = 0; k < 6; k++) {
    double *mode = modes + (size_t)count * m->size, unit[3] = {0};
    unit[k % 3] = 1;
    if (k < 3 ? !pinned[k] : m->align == ALIGN_NONE || (m->align == ALIGN_AXIS && k > 3)) continue;
    for (int i = 0; i < m->size; i += 3) {
      if (k < 3) memcpy(mode + i, unit, sizeof unit);
      else cross_product(m->align == ALIGN_AXIS ? m->axis : unit, m->x + i, mode + i);
    }
    for (int j = 0; j < count; j++) {
      const double *other = modes + (size_t)j * m->size;
      cblas_daxpy(m->size, -inner(m->size, mode, other), other, 1, mode, 1);
    }
    const double norm = sqrt(inner(m->size, mode, mode));
    if (norm < 1e-6) continue;
    cblas_dscal(m->size, 1 / norm, mode, 1);
    count++;
  }
  return count;
}

/* Makes `mode` an eigenvector with the eigenvalue `shift`, and leaves the rest as it is. */
static void set_aside(int size, const double *mode, double shift, double *hessian, double *image) {
  cblas_dgemv(CblasRowMajor, CblasNoTrans, size, size, 1, hessian, size, mode, 1, 0, image, 1);
  cblas_daxpy(size, -(inner(size, mode, image) + shift) / 2, mode, 1, image, 1);
  cblas_dger(CblasRowMajor, size, size, -1, mode, 1, image, 1, hessian, size);
  cblas_dger(CblasRowMajor, size, size, -1, image, 1, mode, 1, hessian, size);
}

fesfm_status minimum_modes(const target_system *target, double *x, minimum *m) {
  SCRATCH(scratch);
  const int size = m->size;
  double *gradient = NEW(&scratch, double, 3 * target->system->atoms),
         *zero = NEW(&scratch, double, 6 * size);
  if (scratch.failed) return OUT_OF_MEMORY();
  TRY(find_frame(target, x, m));
  m->energy = potential_energy(&target->potential, x, gradient);
  double *hessian = memset(m->vectors, 0, (size_t)size * size * sizeof *hessian);
  TRY(differentiate(&target->potential, m->atoms, x, gradient, size, hessian));
  if (m->align == ALIGN_LINE) average_about(m->axis, size, hessian);

  /* What does not vibrate goes to the top of the spectrum, where it is dropped. */
  const double shift = 2 * cblas_dnrm2(size * size, hessian, 1) + 1e-6;
  m->zero_modes = list_zero_modes(target->pinned, m, zero);
  for (int k = 0; k < m->zero_modes; k++)
    set_aside(size, zero + (size_t)k * size, shift, hessian, gradient);
  for (int i = 2; i < size && target->system->box.dimension == 2; i += 3)
    hessian[(size_t)i * size + i] = shift;
  m->modes = size / 3 * target->system->box.dimension - m->zero_modes;
  return eigen_solve(size, hessian, m->stiffness);
}
