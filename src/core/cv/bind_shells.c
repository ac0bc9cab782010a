/* From the options of a CV of many atoms to its layout. */
#include "backend/real_double.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "cv/shell_host.h"
#include "kernel/cv.h"

typedef struct binding {
  fesfm_cv *cv;
  const cv_request *request;
  cv_component *c;
  shell_layout *h;
} binding;

static int has(const binding *b, const char *name) { return cv_has_option(b->request, name); }

/* That option's number, and those that follow it. */
static const double *option(const binding *b, const char *name) {
  static const double none[3] = {0};
  const int k = cv_kind_option(b->request->kind, name);
  return k < 0 ? none : b->c->options + k;
}

static fesfm_status refuse(const binding *b, const char *why) {
  return FAIL(FESFM_BAD_INPUT, "CV '%s' %s", b->request->name, why);
}

static fesfm_status set_reduction(const binding *b) {
  shell_layout *h = b->h;
  const int counts = has(b, "above") + has(b, "below"), extremes = has(b, "min") + has(b, "max"),
            chosen = counts + extremes + has(b, "mean") + has(b, "global");
  if (chosen > 1) return refuse(b, "has several reductions. Give one of them");
  if (has(b, "global") && (has(b, "average") || (int)*option(b, "degree") % 2))
    return refuse(b, "cannot be global: that needs an even l, and no average. Use mean");
  if (has(b, "largest") && !counts)
    return refuse(b,
                  "must say which atoms form the largest cluster. Add 'above X W' or 'below X W'");
  const double *count = option(b, has(b, "above") ? "above" : "below");
  const int is_mean = has(b, "mean") || h->form == SHELL_HARMONICS || h->form == SHELL_OVERLAP;
  h->is_cluster = has(b, "largest") || strcmp(b->request->kind->name, "cluster") == 0;
  h->is_averaged = has(b, "average");
  h->is_global = has(b, "global") || h->form == SHELL_RADIAL ||
                 (h->form == SHELL_CONTACTS && !chosen && !h->is_cluster);
  h->reduction = counts ? REDUCE_COUNT : extremes ? REDUCE_EXTREME : REDUCE_SUM;
  h->scale = is_mean ? 1.0 / h->first_end : 1;
  h->threshold = count[0];
  h->sharpness =
      counts ? (has(b, "above") ? 1 : -1) / count[1] : *option(b, "max") - *option(b, "min");
  return FESFM_OK;
}

/* `least` is where the terms have yet to fall. */
static fesfm_status set_cutoff(const binding *b, double wanted, double least) {
  const fesfm_system *system = b->cv->system;
  const double half = box_half(&system->box);
  b->h->follows_box = wanted == 0;
  b->h->cutoff = wanted > 0 ? wanted : fmin(half, FARTHEST_CUTOFF);
  if (b->h->cutoff > half * (1 + 1e-12) || least >= half)
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' reaches beyond half the periodic box, which is %g. Give it a smaller "
                "radius or cutoff, or use a larger box",
                b->request->name, half * system->unit);
  return least < b->h->cutoff ? FESFM_OK
                              : refuse(b, "is cut off too soon. Give it a larger cutoff");
}

static fesfm_status set_switching(const binding *b) {
  shell_layout *h = b->h;
  const double *powers = option(b, "power");
  h->width = 1;
  h->radius = *option(b, "radius");
  h->offset = *option(b, "offset");
  h->power = (int)powers[0];
  h->second_power = (int)(powers[1] > 0 ? powers[1] : 2 * powers[0]);
  h->farthest = pow(1e18, 1.0 / h->power);
  h->fade = h->offset + h->radius * pow(FADED_TERM, -1.0 / (h->second_power - h->power));
  return set_cutoff(b, *option(b, "cutoff"), h->offset > 0 ? h->offset : h->radius);
}

static fesfm_status keep_numbers(const binding *b, const double *numbers, int count) {
  const double *kept = COPY(&b->cv->memory, double, numbers, count);
  if (kept) b->h->numbers = cv_twin(kept, b->h->number_count = count, &b->cv->memory);
  return b->cv->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

/* As kernel/harmonics.h wants them. */
static fesfm_status set_harmonics(const binding *b) {
  TRY(set_switching(b));
  const int l = b->h->degree = (int)*option(b, "degree");
  double numbers[2 * MOST_DEGREE + 3] = {1};
  for (int m = 0; m < l; m++) {
    numbers[0] *= sqrt((2.0 * m + 1) / (2 * m + 2));
    numbers[2 * m + 1] = sqrt((l - m) * (l + m + 1.0));
    numbers[2 * m + 2] = 1 / numbers[2 * m + 1];
  }
  b->h->width = 2 * l + 2;
  return keep_numbers(b, numbers, 2 * l + 3);
}

static int has_inversion(const structure *sites) {
  int opposed = 0;
  for (int i = 0; i < sites->atoms; i++)
    for (int j = 0; j < sites->atoms; j++) {
      const vec3 sum = v_add(v_load(sites->x, i), v_load(sites->x, j));
      if (v_dot(sum, sum) > 1e-24 * v_squares(sites->x + 3 * i, 1)) continue;
      opposed++;
      break;
    }
  return opposed == sites->atoms;
}

/* With one environment that is its own inverse, the mean is a plain sum over pairs. */
static fesfm_status set_environments(const binding *b) {
  SCRATCH(scratch);
  const structure *given = &b->request->reference;
  const int count = 3 * given->frames * given->atoms;
  double *sites = NEW(&scratch, double, count), far = 0;
  if (!sites) return OUT_OF_MEMORY();
  for (int k = 0; k < count; k++) sites[k] = given->x[k] / b->cv->system->unit;
  for (int k = 0; k < count; k += 3) far = fmax(far, sqrt(v_squares(sites + k, 1)));
  b->h->width = given->frames;
  b->h->degree = given->atoms;
  b->h->is_global = b->h->reduction == REDUCE_SUM && given->frames == 1 && has_inversion(given);
  b->h->scale *= 1 + b->h->is_global;
  const double usual = (far + ENVIRONMENT_MARGIN * b->h->sigma) / UNTAPERED_SHARE;
  TRY(set_cutoff(b, has(b, "cutoff") ? *option(b, "cutoff") : usual, far));
  return keep_numbers(b, sites, count);
}

static fesfm_status set_histogram(const binding *b) {
  enum { LEAST_BINS = 5, MOST_BINS = MOST_MOMENTS - 3 * RADIAL_TAIL - 1 };
  shell_layout *h = b->h;
  const fesfm_box *box = &b->cv->system->box;
  const double radius = *option(b, "radius"), bins = ceil(radius / h->sigma * (1 - 1e-9));
  if (!box->periodic[0] || !box->periodic[1] || (box->dimension == 3 && !box->periodic[2]))
    return refuse(b, "needs a density, and so a box that is periodic along all axes");
  if (bins < LEAST_BINS || bins > MOST_BINS)
    return FAIL(FESFM_BAD_INPUT, "The radius of CV '%s' must be %d to %d times its sigma",
                b->request->name, LEAST_BINS, MOST_BINS);
  h->degree = (int)bins;
  h->width = h->degree + 3 * RADIAL_TAIL + 1;
  h->bin = radius / bins;
  TRY(set_cutoff(b, radius + RADIAL_TAIL * h->bin, radius));
  return keep_numbers(b, (double[]){exp(-square(h->bin / h->sigma))}, 1);
}

static fesfm_status set_region(const binding *b) {
  static const char *const axes[] = {"x", "y", "z"};
  const fesfm_system *system = b->cv->system;
  const fesfm_box *box = &system->box;
  shell_layout *h = b->h;
  const int slabs = has(b, "x") + has(b, "y") + has(b, "z");
  h->width = 3;
  h->radius = *option(b, "within");
  if (h->radius > 0 ? slabs >= box->dimension || !(has(b, "of") || has(b, "at")) : slabs == 0)
    return refuse(
        b,
        "has no region. Give it ends along x, y or z, or 'within R' with 'of SITE' or 'at X Y Z'");
  if (box->dimension == 2 && (has(b, "z") || option(b, "at")[2] != 0))
    return refuse(b, "needs three dimensions, but the system has 2. Choose a CV in the plane");
  for (int a = 0; a < (box->dimension == 2 ? 2 : 3); a++) {
    const double *ends = option(b, axes[a]);
    h->half_width[a] = (ends[1] - ends[0]) / 2;
    h->origin[a] = option(b, "at")[a] + (ends[0] + ends[1]) / 2 -
                   (has(b, "of") ? 0 : system->origin[a] / system->unit);
    const double extent = has(b, axes[a]) ? h->half_width[a] : h->radius;
    if (box->periodic[a] && extent > 0 && extent + REGION_MARGIN * h->sigma > box->length[a] / 2)
      return refuse(b,
                    "reaches beyond half the periodic box, with its edge. Give it a smaller "
                    "region; for a whole axis, no ends");
    if (has(b, axes[a]) && (cv_tilt(box, a, 1) != 0 || cv_tilt(box, a, 2) != 0))
      return refuse(b,
                    "has ends along an axis that jumps at a tilted face of the box. Turn the box, "
                    "or use 'within'");
  }
  return FESFM_OK;
}

/* A plain sum of few contacts has a kernel with a Laplacian. Many go to neighbor lists. */
static fesfm_status choose_kernel(const binding *b) {
  const shell_layout *h = b->h;
  const double pairs =
      h->form == SHELL_PRESENCE ? 0 : (double)h->first_end * (b->c->count - h->second_start);
  if (pairs > MOST_PAIRS && h->follows_box && h->fade > h->cutoff)
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' has more than %g pairs. Give it a cutoff, or smaller groups",
                b->request->name, MOST_PAIRS);
  if (pairs > FEW_PAIRS || h->is_cluster) TRY(shell_host_attach(b->cv, b->c));
  else if (h->form == SHELL_CONTACTS && h->is_global && h->second_power == 2 * h->power &&
           h->power > 1) {
    b->c->kernel = CV_coordination;
    b->c->has_laplacian = 1;
  }
  b->cv->layout.room = int_max(b->cv->layout.room, (int)k_shells_room(h, h->first_end));
  return FESFM_OK;
}

fesfm_status cv_bind_shells(fesfm_cv *cv, const cv_request *request, cv_component *c) {
  static fesfm_status (*const set[])(const binding *) = {[SHELL_CONTACTS] = set_switching,
                                                         [SHELL_HARMONICS] = set_harmonics,
                                                         [SHELL_OVERLAP] = set_environments,
                                                         [SHELL_RADIAL] = set_histogram,
                                                         [SHELL_PRESENCE] = set_region};
  const binding b = {cv, request, c, &c->shell};
  c->shell.form = request->kind->shell;
  c->shell.sigma = *option(&b, "sigma");
  c->shell.fade = INFINITY;
  if (c->count == 1 && c->shell.form != SHELL_PRESENCE && request->kind->operands == OF_SHELLS)
    return refuse(&b, "has one atom, which has no neighbours. Give it a larger group");
  TRY(set_reduction(&b));
  TRY(set[c->shell.form](&b));
  return choose_kernel(&b);
}
