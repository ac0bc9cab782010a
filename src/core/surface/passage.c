/* The mean first passage time of diffusion with the density p and the coefficient D. With the
 * resistance R, the integral of 1 / (D p), from a point to the absorbing end on either side,
 *
 *   time(a) = integral of p(x) R_behind(min(x, a)) R_ahead(max(x, a)) / R_total dx.
 *
 * A reflecting end is one behind an endless resistance. */
#include "base/error.h"
#include "surface/diffusion.h"

#define ENDLESS 1e100

typedef struct passage_cell {
  double s, density, coefficient; /* the density is 0 without coverage */
  jackknife level_noise, coefficient_noise;
  double mass, resistance, ahead; /* the last is from its far side on */
} passage_cell;

/* Half of the cells lie behind the start, and half between that and the goal. */
typedef struct track {
  passage_cell *cells;
  double widths[2], end_resistance;
} track;

enum { START = PASSAGE_CELLS / 2 };

static void lay(const diffusion *d, const surface *f, const double *marks, track *t) {
  for (int i = 0; i < PASSAGE_CELLS; i++) {
    const int half = i / START;
    passage_cell *c = &t->cells[i];
    surface_point point;
    t->widths[half] = fabs(marks[half + 1] - marks[half]) / START;
    c->s = transform_confine(f->transforms,
                             mix(marks[half], marks[half + 1], (i % START + 0.5) / START));
    const double s[FESFM_MAX_CVS] = {c->s};
    surface_evaluate(f, 1, s, 1, &point);
    if (point.coverage == COVERAGE_SOUND)
      c->density = exp(transform_log_jacobian(f->transforms, 1, s) - point.level);
    for (int p = 0; p < f->populations; p++) c->level_noise.deviations[p] = point.deviations[p];
    c->coefficient = local_fit_at(&d->coefficient, s, 0, FIT_BLOCKS, &c->coefficient_noise);
  }
}

/* With the deviations of one block in F, or of one in D; -1 for none. */
static double time_along(const track *t, int level_block, int coefficient_block) {
  double ahead = 0, behind = t->end_resistance, sum = 0;
  for (int i = PASSAGE_CELLS - 1; i >= 0; i--) {
    passage_cell *c = &t->cells[i];
    const double width = t->widths[i / START],
                 shift = level_block < 0 ? 0 : c->level_noise.deviations[level_block],
                 gain =
                     coefficient_block < 0 ? 0 : c->coefficient_noise.deviations[coefficient_block];
    const double density = c->density * exp(-shift),
                 conductance = density * c->coefficient * exp(gain / c->coefficient);
    c->mass = density * width;
    c->resistance = conductance > width / ENDLESS ? width / conductance : ENDLESS;
    c->ahead = ahead;
    ahead += c->resistance;
  }
  const double from_start = t->cells[START - 1].ahead;
  for (const passage_cell *c = t->cells; c < t->cells + START; behind += c++->resistance)
    sum += c->mass * (behind + c->resistance / 2) * from_start;
  for (const passage_cell *c = t->cells + START; c < t->cells + PASSAGE_CELLS; c++)
    sum += c->mass * behind * (c->ahead + c->resistance / 2);
  return sum / (behind + from_start);
}

/* Of the way that carries more of the flux. */
static void judge(const diffusion *d, const track *t, const cv_range *ends, passage *out) {
  double sums[2] = {t->end_resistance, 0}, at_walls[2] = {0}, least[2] = {INFINITY, INFINITY};
  for (int i = 0; i < PASSAGE_CELLS; i++) {
    const passage_cell *c = &t->cells[i];
    sums[i / START] += c->resistance;
    least[i / START] = fmin(least[i / START], c->density);
    if (t->end_resistance > 0 &&
        fmin(c->s - ends->low[0], ends->high[0] - c->s) < WALL_DISPLACEMENTS * d->displacement)
      at_walls[i / START] += c->resistance;
  }
  const int way = sums[1] <= sums[0];
  out->wall_share = at_walls[way] / sums[way];
  out->transmission = sqrt(2 * M_PI) / (sums[way] * d->speed * least[way]);
}

fesfm_status diffusion_passage(const diffusion *d, const surface *f, double from, double to,
                               passage *out) {
  SCRATCH(scratch);
  const cv_transform *c = f->transforms;
  const cv_range ends = surface_extent(f, 1, INFINITY);
  track t = {NEW(&scratch, passage_cell, PASSAGE_CELLS), {0}, c->periodic ? 0 : ENDLESS};
  if (!t.cells) return OUT_OF_MEMORY();
  double marks[3] = {to > from ? fmax(ends.low[0], c->low) : fmin(ends.high[0], c->high), from, to};
  if (c->periodic) {
    marks[2] = from + transform_confine(c, c->low + to - from) - c->low;
    marks[0] = marks[2] - (c->high - c->low);
  }
  lay(d, f, marks, &t);
  out->time = time_along(&t, -1, -1);
  if (!(out->time > 0 && out->time < sqrt(ENDLESS) * d->lag))
    return FAIL(FESFM_BAD_INPUT,
                "Between the two points, F or the diffusion coefficient lacks samples. Check the "
                "points, or run more steps");
  judge(d, &t, &ends, out);
  double variance = square(f->systematic);
  for (int b = 0; b < FIT_BLOCKS; b++)
    variance += square(log(time_along(&t, b, -1) / out->time)) +
                square(log(time_along(&t, -1, b) / out->time));
  const double mean = d->coefficient.offset;
  out->error =
      out->time * sqrt(variance + (mean > 0 ? square(d->coefficient.systematic / mean) : 0));
  return FESFM_OK;
}
