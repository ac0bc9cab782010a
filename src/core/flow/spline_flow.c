#include "flow/spline_flow.h"

#include <string.h>

#include "backend/backend.h"
#include "base/numeric.h"

/* A network sees some waves of the progress, and of each earlier CV's place among its knots. */
enum { TIME_FEATURES = 6, CV_FEATURES = 12, WIDTH = 48 };

/* Under this rise of the log density, a piece's integrals are taken from their series. */
#define LEVEL_PIECE 0.05F

static int feature_count(int axis) { return TIME_FEATURES + axis * CV_FEATURES; }

void spline_flow_init(spline_flow *f, int dims, const surface *marginals, int times,
                      arena *memory) {
  *f = (spline_flow){.dims = dims, .times = times};
  for (int a = 0; a < dims; a++) {
    f->periodic[a] =
        (MARGINALS(dims) > 1 ? marginals[a].transforms : marginals->transforms + a)->periodic;
    f->networks[a] = mlp_make(3, (int[]){feature_count(a), WIDTH, WIDTH, SPLINE_KNOTS}, memory);
  }
}

double spline_flow_misfit(const spline_flow *f, double progress) {
  const double place = progress * (f->times - 1);
  const int before = (int)place;
  return mix(f->misfits[before], f->misfits[int_min(before + 1, f->times - 1)], place - before);
}

double spline_place(const double *knots, double s) {
  int piece = 0;
  for (int step = SPLINE_KNOTS / 2; step > 0; step /= 2)
    piece += piece + step < SPLINE_PIECES && knots[piece + step] <= s ? step : 0;
  return piece + clamp((s - knots[piece]) / (knots[piece + 1] - knots[piece]), 0, 1 - 1e-9);
}

spline_work spline_work_make(const spline_flow *f, arena *memory) {
  spline_work w = {.flow = f,
                   .features = NEW(memory, float, SPLINE_BATCH *feature_count(f->dims)),
                   .levels = NEW(memory, float, SPLINE_BATCH *SPLINE_KNOTS),
                   .densities = NEW(memory, float, SPLINE_BATCH *SPLINE_KNOTS),
                   .masses = NEW(memory, float, SPLINE_BATCH *SPLINE_KNOTS)};
  for (int a = 0; a < f->dims; a++)
    w.passes[a] =
        mlp_pass_make(&f->networks[a], SPLINE_BATCH, 0, backend_vector(0)->logistic, memory);
  return w;
}

/* The cosines of the multiples of an angle, and with `whole_turn` their sines too. The shorter
 * waves are weaker, so that a network prefers what is smooth. */
static void set_waves(double share, int whole_turn, int count, float *features) {
  const float angle = (float)((1 + whole_turn) * M_PI * share), first_cosine = cosf(angle),
              first_sine = sinf(angle);
  float cosine = 1, sine = 0;
  for (int k = 0; k < count;) {
    const float next = cosine * first_cosine - sine * first_sine, size = 3.0F / (float)(2 + k);
    sine = sine * first_cosine + cosine * first_sine;
    features[k++] = size * (cosine = next);
    if (whole_turn) features[k++] = size * sine;
  }
  if (!whole_turn) features[0] = (float)(2 - 4 * share); /* all cosines are level at the ends */
}

static float *features_of(const spline_work *w, int point) {
  return w->features + point * feature_count(w->flow->dims);
}

void spline_set_progress(const spline_work *w, int point, double progress) {
  if (w->flow->times > 1) set_waves(progress, 0, TIME_FEATURES, features_of(w, point));
}

void spline_set_cv(const spline_work *w, int point, int axis, double s) {
  set_waves(spline_place(w->flow->knots[axis], s) / SPLINE_PIECES, w->flow->periodic[axis],
            CV_FEATURES, features_of(w, point) + feature_count(axis));
}

/* Of the density over a piece of width 1. */
static float piece_mass(float left, float right, float rise) {
  const int is_level = fabsf(rise) < LEVEL_PIECE;
  const float series = left * (1 + rise * (0.5F + rise / 6)),
              exact = (right - left) / (is_level ? 1 : rise);
  return is_level ? series : exact;
}

void spline_condition(spline_work *w, int axis, int count) {
  const spline_flow *f = w->flow;
  mlp_pass *pass = &w->passes[axis];
  const int inputs = feature_count(axis), size = count * SPLINE_KNOTS;
  pass->batch = count;
  for (int i = 0; i < count; i++)
    memcpy(pass->activations[0] + i * inputs, features_of(w, i), (size_t)inputs * sizeof(float));
  memcpy(w->levels, mlp_forward(&f->networks[axis], pass), (size_t)size * sizeof(float));
  for (float *levels = w->levels; levels < w->levels + size; levels += SPLINE_KNOTS) {
    if (f->periodic[axis]) levels[SPLINE_PIECES] = levels[0];
    float top = levels[0];
#pragma omp simd reduction(max : top)
    for (int k = 0; k < SPLINE_KNOTS; k++) top = levels[k] > top ? levels[k] : top;
    for (int k = 0; k < SPLINE_KNOTS; k++) levels[k] -= top;
  }
  pass->logistic(size, w->levels, w->densities); /* the odds of that are the exponential */
  for (int e = 0; e < size; e++) w->densities[e] /= 1 - w->densities[e];
  float widths[SPLINE_PIECES];
  for (int k = 0; k < SPLINE_PIECES; k++)
    widths[k] = (float)(f->knots[axis][k + 1] - f->knots[axis][k]);
  for (int e = 0; e < size; e += SPLINE_KNOTS) {
    const float *l = w->levels + e, *p = w->densities + e;
    float *masses = w->masses + e, total = 0;
#pragma omp simd reduction(+ : total)
    for (int k = 0; k < SPLINE_PIECES; k++)
      total += masses[k] = widths[k] * piece_mass(p[k], p[k + 1], l[k + 1] - l[k]);
    masses[SPLINE_PIECES] = total;
  }
}

double spline_log_density(const spline_work *w, int axis, int point, double s) {
  const double *knots = w->flow->knots[axis], place = spline_place(knots, s);
  if (!(s >= knots[0] && s <= knots[SPLINE_PIECES])) return isnan(s) ? NAN : -INFINITY;
  const float *l = w->levels + point * SPLINE_KNOTS + (int)place;
  return mix(l[0], l[1], place - floor(place)) -
         logf(w->masses[point * SPLINE_KNOTS + SPLINE_PIECES]);
}

double spline_below(const spline_work *w, int axis, int point, double s) {
  const double place = spline_place(w->flow->knots[axis], s), share = place - floor(place);
  const int piece = (int)place;
  const float *masses = w->masses + point * SPLINE_KNOTS,
              *l = w->levels + point * SPLINE_KNOTS + piece;
  const double rise = clamp(l[1] - l[0], -500, 500);
  double below = masses[piece] * (rise == 0 ? share : expm1(rise * share) / expm1(rise));
  for (int k = 0; k < piece; k++) below += masses[k];
  return below / masses[SPLINE_PIECES];
}

void spline_mean_hats(const spline_work *w, int axis, int point, float *hats) {
  const double *knots = w->flow->knots[axis];
  const float *l = w->levels + point * SPLINE_KNOTS, *p = w->densities + point * SPLINE_KNOTS,
              *masses = w->masses + point * SPLINE_KNOTS, scale = 1 / masses[SPLINE_PIECES];
  float rights[SPLINE_KNOTS] = {0}; /* what each knot gets from the piece before it */
#pragma omp simd
  for (int k = 0; k < SPLINE_PIECES; k++) {
    const float rise = l[k + 1] - l[k], width = (float)(knots[k + 1] - knots[k]);
    const int is_level = fabsf(rise) < LEVEL_PIECE;
    const float series = masses[k] * (0.5F + rise / 12),
                exact = (width * p[k + 1] - masses[k]) / (is_level ? 1 : rise);
    rights[k + 1] = is_level ? series : exact;
  }
  for (int k = 0; k < SPLINE_PIECES; k++) hats[k] = scale * (rights[k] + masses[k] - rights[k + 1]);
  hats[SPLINE_PIECES] = scale * rights[SPLINE_PIECES];
}

/* The inverse of spline_below. */
static double quantile(const spline_work *w, int axis, int point, double uniform) {
  const float *masses = w->masses + point * SPLINE_KNOTS, *l = w->levels + point * SPLINE_KNOTS;
  double rest = uniform * masses[SPLINE_PIECES];
  int piece = 0;
  for (; piece + 1 < SPLINE_PIECES && rest > masses[piece]; piece++) rest -= masses[piece];
  const double part = clamp(rest / masses[piece], 0, 1),
               rise = clamp(l[piece + 1] - l[piece], -500, 500),
               share = rise == 0 ? part : log1p(part * expm1(rise)) / rise;
  return mix(w->flow->knots[axis][piece], w->flow->knots[axis][piece + 1], clamp(share, 0, 1));
}

void spline_flow_draw(spline_work *w, double progress, double *rows) {
  const int dims = w->flow->dims;
  for (int i = 0; i < SPLINE_BATCH; i++) spline_set_progress(w, i, progress);
  for (int a = 0; a < dims; a++) {
    spline_condition(w, a, a ? SPLINE_BATCH : 1);
    for (int i = 0; i < SPLINE_BATCH; i++) {
      rows[i * dims + a] = quantile(w, a, a ? i : 0, rows[i * dims + a]);
      if (a + 1 < dims) spline_set_cv(w, i, a, rows[i * dims + a]);
    }
  }
}

void spline_flow_log_density(spline_work *w, double progress, int count, const double *rows,
                             double *logs) {
  const int dims = w->flow->dims;
  for (int i = 0; i < count; i++) {
    spline_set_progress(w, i, progress);
    for (int a = 0; a + 1 < dims; a++) spline_set_cv(w, i, a, rows[i * dims + a]);
    logs[i] = 0;
  }
  for (int a = 0; a < dims; a++) {
    spline_condition(w, a, count);
    for (int i = 0; i < count; i++) logs[i] += spline_log_density(w, a, i, rows[i * dims + a]);
  }
}
