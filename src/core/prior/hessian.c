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

typedef struct harmonic {
  prior_sketch sketch;
  minimum m;
  double volume; /* of the orbit of the minimum */
} harmonic;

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

/* Puts the mobile atoms at the minimum plus `d`, and returns U0 there. */
static double place(const problem *p, const minimum *m, const double *d, double *x, double *work,
                    double *volume) {
  const prior_layout *layout = &p->plan.prior;
  const k_cell cell = k_cell_of(&p->plan.box);
  for (int i = 0; i < m->size; i++)
    x[3 * layout->atoms[i / 3] + i % 3] = m->pivot[i % 3] + m->x[i] + d[i];
  return k_prior_hessian(layout, p->plan.pinned, &cell, x, work, work + 3 * p->plan.atoms, volume);
}

static fesfm_status fill_layout(problem *p, const minimum *m, float *centre) {
  SCRATCH(scratch);
  prior_layout *layout = &p->plan.prior;
  const int size = m->size;
  float *hessian = NEW(&p->memory, float, size *size);
  double *sum = NEW(&scratch, double, size *size);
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

static fesfm_status fill_sketch(problem *p, const minimum *m, prior_sketch *sketch) {
  const int n = 3 * p->plan.atoms;
  *sketch = (prior_sketch){.centre = COPY(&p->memory, double, p->system->x, n),
                           .modes = m->modes,
                           .vectors = NEW(&p->memory, double, m->modes *n),
                           .mirror = p->plan.prior.mirror,
                           .align = m->align};
  if (p->memory.failed) return OUT_OF_MEMORY();
  memcpy(sketch->pivot, m->pivot, sizeof m->pivot);
  memcpy(sketch->axis, m->axis, sizeof m->axis);
  for (int k = 0; k < m->modes; k++)
    for (int i = 0; i < m->size; i++)
      if (i % 3 < p->plan.box.dimension)
        sketch->vectors[k * n + 3 * p->plan.prior.atoms[i / 3] + i % 3] =
            m->vectors[k * m->size + i] / sqrt(m->stiffness[k]);
  return FESFM_OK;
}

static fesfm_status prepare(const fesfm_prior *prior, problem *p, void **source) {
  SCRATCH(scratch);
  prior_layout *layout = &p->plan.prior;
  *layout = (prior_layout){.form = PRIOR_HESSIAN};
  float *centre = prior_list_atoms(p);
  harmonic *h = *source = NEW(&p->memory, harmonic, 1);
  double *zeros = NEW(&scratch, double, 3 * p->plan.atoms),
         *work = NEW(&scratch, double, 6 * p->plan.atoms);
  if (p->memory.failed || scratch.failed) return OUT_OF_MEMORY();
  if (layout->count > MOST_ATOMS)
    return FAIL(
        FESFM_BAD_INPUT,
        "Prior hessian takes at most %d mobile atoms, and the group has %d. Use prior temper",
        MOST_ATOMS, layout->count);
  TRY(minimum_find(p, &p->memory, &h->m));
  TRY(fill_layout(p, &h->m, centre));

  if (prior->parameter > 0 && p->symmetry.turns != (p->plan.box.dimension == 3 ? 3 : 1))
    return FAIL(FESFM_BAD_INPUT,
                "Prior hessian can mirror only a system that turns freely, and this one does not. "
                "Remove 'mirror yes'");
  layout->mirror = prior->parameter > 0 && (h->m.align == ALIGN_FULL || h->m.align == ALIGN_AXIS);
  TRY(fill_sketch(p, &h->m, &h->sketch));
  place(p, &h->m, zeros, h->sketch.centre, work, &h->volume);
  problem_log(p, "prior hessian: a minimum at energy %.8g, with %d zero modes and %d vibrations",
              h->m.energy * p->kt, h->m.zero_modes, h->m.modes);
  return FESFM_OK;
}

/* Turning a Gaussian draw spreads it over its orbit, so its density is exp(-U0) / volume, and the
 * weight makes up for that. A draw that aligns better in another way has a U0 other than its own:
 * it counts a configuration twice, and gets no weight. */
static double draw(const problem *p, const void *source, random_stream *stream, double *x,
                   double *work) {
  const harmonic *h = source;
  const minimum *m = &h->m;
  const prior_layout *layout = &p->plan.prior;
  double *d = memset(work + 6 * p->plan.atoms, 0, (size_t)m->size * sizeof *d), own = 0, volume = 0;
  for (int k = 0; k < m->modes; k++) {
    const double z = random_normal(stream), amount = z / sqrt(m->stiffness[k]);
    for (int i = 0; i < m->size; i++) d[i] += amount * m->vectors[(size_t)k * m->size + i];
    own += z * z / 2;
  }
  for (int i = 2; i < m->size && p->plan.box.dimension == 2; i += 3) d[i] = 0;
  const double energy = place(p, m, d, x, work, &volume);
  double along = 0; /* a line that is turned inside out aligns the other way round */
  for (int i = 0; i < m->size; i++) along += (m->x[i] + d[i]) * m->x[i];
  sketch_orient(&h->sketch, p->system, stream, x);
  const int valid = fabs(energy - own) < 0.02 * (1 + own) && volume > 0 &&
                    (along > 0 || layout->align == ALIGN_NONE);
  return valid ? log(volume / h->volume) : -INFINITY;
}

const prior_kind prior_hessian = {"hessian", parse, prepare, draw};
