#include "estimate/bias.h"

#include "base/error.h"
#include "base/numeric.h"

/* log(1 + exp(x)), and its slope. */
static double softplus(double x, double *slope) {
  const double small = exp(-fabs(x));
  *slope = (x > 0 ? 1 : small) / (1 + small);
  return fmax(x, 0) + log1p(small);
}

/* Minus the log of the wanted density at a height, and its slope. */
static double shunning(const bias_target *target, double height, double *slope) {
  double rise = 0;
  const double cut = softplus(height - target->top, slope),
               tail = FLAT_HEIGHT + softplus(height - cut - FLAT_HEIGHT, &rise);
  *slope += (1 - *slope) * target->power * rise / tail;
  return cut + target->power * log(tail / FLAT_HEIGHT);
}

double bias_energy(const bias *b, int dims, const double *s, double *gradient) {
  for (int a = 0; a < dims; a++) gradient[a] = 0;
  if (!b->ready || !b->target.flattens) return 0;
  double slope[FESFM_MAX_CVS], rate = 0;
  const double height = spline_value(&b->free_energy, s, slope),
               energy = shunning(&b->target, height, &rate) - height +
                        spline_value(&b->crowding, s, gradient) + b->offset;
  for (int a = 0; a < dims; a++) gradient[a] += (rate - 1) * slope[a];
  return energy;
}

/* From F of s to F of y. */
static double stretch_term(const cv_transform *transforms, int dims, const double *s) {
  return transform_geometric_term(transforms, dims, s) +
         transform_log_jacobian(transforms, dims, s);
}

double bias_free_energy(const bias *b, const cv_transform *transforms, int dims, const double *s) {
  return b->ready && grid_locate(&b->sampled, s) >= 0
             ? spline_value(&b->free_energy, s, NULL) + stretch_term(transforms, dims, s) -
                   b->lowest
             : NAN;
}

/* Takes log m off the coefficients, as it is half a window within the samples: m may vanish at an
 * end. */
static void add_jacobian(spline *f, const cv_grid *sampled, const cv_transform *transforms) {
  const cv_grid *grid = &f->basis.coefficients;
  const cv_range box = grid_range(sampled);
  for (int j = 0; j < grid_size(grid); j++) {
    double s[FESFM_MAX_CVS];
    grid_centre(grid, j, s);
    for (int a = 0; a < grid->dims; a++)
      s[a] = clamp(s[a], box.low[a] + grid->step[a] / 2, box.high[a] - grid->step[a] / 2);
    f->coefficients[j] -= transform_log_jacobian(transforms, grid->dims, s);
  }
}

/* A node under the splines. */
typedef struct place {
  double s[FESFM_MAX_CVS], visits, height, wall;
} place;

static int list_places(const bias *b, const histogram *h, place *places) {
  int count = 0;
  for (int node = 0; node < grid_size(&h->grid); node++) {
    place *p = &places[count];
    grid_centre(&h->grid, node, p->s);
    if (grid_locate(&b->free_energy.basis.intervals, p->s) < 0) continue;
    p->visits = h->totals[node * h->total_width];
    p->height = spline_value(&b->free_energy, p->s, NULL);
    p->wall = walls_energy(&b->walls, h->grid.dims, p->s, NULL);
    count++;
  }
  return count;
}

/* A place with samples comes before one without, and then one within the walls. */
static int precedence(const place *p) { return 2 * (p->visits > 0) + !(p->wall > 0); }

/* Puts the minimum at 0. */
static void level(bias *b, const cv_transform *transforms, int count, place *places) {
  const int dims = b->free_energy.basis.intervals.dims;
  double floor = 0, lowest = INFINITY;
  int best = -1;
  for (const place *p = places; p < places + count; p++) {
    if (precedence(p) > best || (precedence(p) == best && p->height < floor)) floor = p->height;
    best = int_max(best, precedence(p));
    if (p->visits > 0 && !(p->wall > 0))
      lowest = fmin(lowest, p->height + stretch_term(transforms, dims, p->s));
  }
  b->lowest = isfinite(lowest) ? lowest - floor : 0;
  for (int j = 0; j < grid_size(&b->free_energy.basis.coefficients); j++)
    b->free_energy.coefficients[j] -= floor;
  for (place *p = places; p < places + count; p++) p->height -= floor;
}

static fesfm_status weigh_visits(bias *b, const histogram *h, const double *pace, int count,
                                 const place *places) {
  SCRATCH(scratch);
  b->crowding = (spline){.basis = spline_fit_basis(h, VISIT_KNOTS(h->grid.dims), pace)};
  const int size = grid_size(&b->crowding.basis.coefficients);
  double *visits = NEW(&scratch, double, size), *wanted = NEW(&scratch, double, size),
         *room = NEW(&scratch, double, size), all_visits = 1e-300, all_wanted = 1e-300;
  if (scratch.failed) return OUT_OF_MEMORY();
  for (const place *p = places; p < places + count; p++) {
    double unused = 0;
    const double share = exp(-shunning(&b->target, p->height, &unused) - p->wall);
    stencil at;
    spline_stencil(&b->crowding.basis, p->s, &at);
    for (int k = 0; k < at.count; k++) {
      visits[at.index[k]] += at.value[k] * p->visits;
      wanted[at.index[k]] += at.value[k] * share;
      room[at.index[k]] += at.value[k];
    }
    all_visits += p->visits;
    all_wanted += share;
  }
  for (int j = 0; j < size; j++) {
    const double floor = VISIT_FLOOR * room[j] + 1e-9;
    b->crowding.coefficients[j] =
        VISIT_GAIN * log((visits[j] * all_wanted / all_visits + floor) / (wanted[j] + floor));
  }
  return FESFM_OK;
}

static void normalize(bias *b, int count, const place *places) {
  double biased = 1e-300, plain = 1e-300, unused = 0;
  for (const place *p = places; p < places + count; p++) {
    if (p->wall > 0 || p->visits == 0) continue;
    plain += exp(-p->height);
    biased +=
        exp(-shunning(&b->target, p->height, &unused) - spline_value(&b->crowding, p->s, NULL));
  }
  b->offset = log(biased / plain);
}

fesfm_status bias_renew(bias *b, const histogram *h, fit_plan *plan,
                        const cv_transform *transforms) {
  SCRATCH(scratch);
  place *places = NEW(&scratch, place, grid_size(&h->grid));
  if (!places) return OUT_OF_MEMORY();
  TRY(spline_fit_blend(h, plan, &b->free_energy));
  b->sampled = histogram_box(h);
  add_jacobian(&b->free_energy, &b->sampled, transforms);
  const int count = list_places(b, h, places);
  level(b, transforms, count, places);
  TRY(weigh_visits(b, h, plan->pace, count, places));
  normalize(b, count, places);
  plan->relief = 0;
  for (const place *p = places; p < places + count; p++)
    if (p->visits > 0) plan->relief = fmax(plan->relief, fmin(p->height, b->target.top));
  b->ready = 1;
  return FESFM_OK;
}
