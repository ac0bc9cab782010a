/* Harmonic vibrations about a minimum, in any orientation that the system is free to take. */
#include "backend/real_double.h"

#include <cblas.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "kernel/prior_hessian.h"
#include "prior/minimum.h"
#include "prior/prior.h"

enum { MOST_ATOMS = 500 }; /* the matrix is dense */

static fesfm_status parse(int count, const char *const *words, double temperature, int *used,
                          fesfm_prior *prior) {
  (void)temperature;
  *used = count > 0 && strcmp(words[0], "mirror") == 0 ? 2 : 0;
  if (*used && (count < 2 || (strcmp(words[1], "yes") != 0 && strcmp(words[1], "no") != 0)))
    return FAIL(FESFM_BAD_INPUT,
                "Prior hessian has '%s' after 'mirror'. Write 'mirror yes' or 'mirror no'",
                count > 1 ? words[1] : "");
  prior->parameter = *used && strcmp(words[1], "yes") == 0;
  words_append(prior->description, sizeof prior->description, "hessian%s",
               prior->parameter > 0 ? " mirror yes" : "");
  return FESFM_OK;
}

/* Puts the mobile atoms of `x` at the minimum, and returns the volume of its orbit. */
static double place(const fesfm_system *system, const minimum *m, const prepared_prior *out,
                    double *x, double *work) {
  const prior_layout *layout = &out->layout;
  const k_cell cell = k_cell_of(&system->box);
  double volume = 0;
  for (int i = 0; i < m->size; i++) x[3 * layout->atoms[i / 3] + i % 3] = m->pivot[i % 3] + m->x[i];
  k_prior_hessian(layout, out->pinned, &cell, x, work, work + 3 * system->atoms, &volume);
  return volume;
}

static fesfm_status fill_layout(const minimum *m, float *centre, prepared_prior *out) {
  SCRATCH(scratch);
  prior_layout *layout = &out->layout;
  const int size = m->size;
  float *hessian = NEW(&out->memory, float, (size * size));
  double *sum = NEW(&scratch, double, (size * size));
  if (!hessian || !sum) return OUT_OF_MEMORY();
  for (int k = 0; k < m->modes; k++) {
    const double *mode = m->vectors + (size_t)k * size;
    cblas_dger(CblasRowMajor, size, size, m->stiffness[k], mode, 1, mode, 1, sum, size);
  }
  for (int e = 0; e < size * size; e++) hessian[e] = (float)sum[e];
  for (int i = 0; i < size; i++) centre[i] = (float)m->x[i];
  for (int a = 0; a < 3; a++) {
    layout->pivot[a] = (float)m->pivot[a];
    layout->axis[a] = (float)m->axis[a];
  }
  layout->hessian = hessian;
  layout->align = m->align;
  return FESFM_OK;
}

static fesfm_status fill_parameters(const fesfm_system *system, const minimum *m,
                                    prepared_prior *out) {
  prior_parameters *parameters = &out->layout.parameters;
  const int n = 3 * system->atoms;
  *parameters = (prior_parameters){.centre = COPY(&out->memory, double, system->x, n),
                                   .modes = m->modes,
                                   .vectors = NEW(&out->memory, double, (m->modes * n)),
                                   .mirror = out->layout.mirror,
                                   .align = m->align};
  if (out->memory.failed) return OUT_OF_MEMORY();
  memcpy(parameters->pivot, m->pivot, sizeof m->pivot);
  memcpy(parameters->axis, m->axis, sizeof m->axis);
  for (int k = 0; k < m->modes; k++)
    for (int i = 0; i < m->size; i++)
      if (i % 3 < system->box.dimension)
        parameters->vectors[k * n + 3 * out->layout.atoms[i / 3] + i % 3] =
            m->vectors[k * m->size + i] / sqrt(m->stiffness[k]);
  return FESFM_OK;
}

static fesfm_status prepare(const fesfm_prior *prior, const target_system *target, logger report,
                            prepared_prior *out) {
  SCRATCH(scratch);
  const fesfm_system *system = target->system;
  prior_layout *layout = &out->layout;
  *layout = (prior_layout){.form = PRIOR_HESSIAN};
  float *centre = prior_list_atoms(system, out);
  minimum m = {0};
  double *work = NEW(&scratch, double, 6 * system->atoms);
  if (out->memory.failed || scratch.failed) return OUT_OF_MEMORY();
  if (layout->count > MOST_ATOMS)
    return FAIL(
        FESFM_BAD_INPUT,
        "Prior hessian takes at most %d mobile atoms, and the group has %d. Use prior temper",
        MOST_ATOMS, layout->count);
  TRY(minimum_find(target, layout->count, layout->atoms, &scratch, &m));
  TRY(fill_layout(&m, centre, out));

  if (prior->parameter > 0 && !symmetry_turns_freely(&target->symmetry, system->box.dimension))
    return FAIL(FESFM_BAD_INPUT,
                "Prior hessian can mirror only a system that turns freely, and this one does not. "
                "Remove 'mirror yes'");
  layout->mirror = prior->parameter > 0 && (m.align == ALIGN_FULL || m.align == ALIGN_AXIS);
  TRY(fill_parameters(system, &m, out));
  layout->volume = (float)place(system, &m, out, layout->parameters.centre, work);
  log_line(report, "prior hessian: a minimum at energy %.8g, with %d zero modes and %d vibrations",
           m.energy * target->potential.units.energy, m.zero_modes, m.modes);
  return FESFM_OK;
}

const prior_kind prior_hessian = {"hessian", &drawn_traits, parse, prepare};
