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
static double place(const problem *p, const minimum *m, double *x, double *work) {
  const prior_layout *layout = &p->plan.prior;
  const k_cell cell = k_cell_of(&p->plan.box);
  double volume = 0;
  for (int i = 0; i < m->size; i++) x[3 * layout->atoms[i / 3] + i % 3] = m->pivot[i % 3] + m->x[i];
  k_prior_hessian(layout, p->plan.pinned, &cell, x, work, work + 3 * p->plan.atoms, &volume);
  return volume;
}

static fesfm_status fill_layout(problem *p, const minimum *m, float *centre) {
  SCRATCH(scratch);
  prior_layout *layout = &p->plan.prior;
  const int size = m->size;
  float *hessian = NEW(&p->memory, float, (size * size));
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

static fesfm_status fill_parameters(problem *p, const minimum *m, prior_parameters *parameters) {
  const int n = 3 * p->plan.atoms;
  *parameters = (prior_parameters){.centre = COPY(&p->memory, double, p->system->x, n),
                                   .modes = m->modes,
                                   .vectors = NEW(&p->memory, double, (m->modes * n)),
                                   .mirror = p->plan.prior.mirror,
                                   .align = m->align};
  if (p->memory.failed) return OUT_OF_MEMORY();
  memcpy(parameters->pivot, m->pivot, sizeof m->pivot);
  memcpy(parameters->axis, m->axis, sizeof m->axis);
  for (int k = 0; k < m->modes; k++)
    for (int i = 0; i < m->size; i++)
      if (i % 3 < p->plan.box.dimension)
        parameters->vectors[k * n + 3 * p->plan.prior.atoms[i / 3] + i % 3] =
            m->vectors[k * m->size + i] / sqrt(m->stiffness[k]);
  return FESFM_OK;
}

static fesfm_status prepare(const fesfm_prior *prior, problem *p) {
  SCRATCH(scratch);
  prior_layout *layout = &p->plan.prior;
  *layout = (prior_layout){.form = PRIOR_HESSIAN};
  float *centre = prior_list_atoms(p);
  minimum m = {0};
  double *work = NEW(&scratch, double, 6 * p->plan.atoms);
  if (p->memory.failed || scratch.failed) return OUT_OF_MEMORY();
  if (layout->count > MOST_ATOMS)
    return FAIL(
        FESFM_BAD_INPUT,
        "Prior hessian takes at most %d mobile atoms, and the group has %d. Use prior temper",
        MOST_ATOMS, layout->count);
  TRY(minimum_find(p, &scratch, &m));
  TRY(fill_layout(p, &m, centre));

  if (prior->parameter > 0 && p->symmetry.turns != (p->plan.box.dimension == 3 ? 3 : 1))
    return FAIL(FESFM_BAD_INPUT,
                "Prior hessian can mirror only a system that turns freely, and this one does not. "
                "Remove 'mirror yes'");
  layout->mirror = prior->parameter > 0 && (m.align == ALIGN_FULL || m.align == ALIGN_AXIS);
  TRY(fill_parameters(p, &m, &layout->parameters));
  layout->volume = (float)place(p, &m, layout->parameters.centre, work);
  problem_log(p, "prior hessian: a minimum at energy %.8g, with %d zero modes and %d vibrations",
              m.energy * p->kt, m.zero_modes, m.modes);
  return FESFM_OK;
}

const prior_kind prior_hessian = {"hessian", parse, prepare};
