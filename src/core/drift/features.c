#include "backend/real_double.h"

#include "drift/features.h"

#include "kernel/features.h"

feature_layout features_make(const fesfm_cv *cv, int by_distances, arena *memory) {
  const int n = cv->system->atoms;
  feature_layout f = {.by_distances = by_distances, .first_own = 1 + 2 * cv->dims};
  f.count = f.first_own + (by_distances ? n * (n - 1) / 2 : 3 * n + 1);
  f.centre = NEW(memory, double, f.count);
  f.scale = NEW(memory, double, f.count);
  for (int k = 0; k < f.count && f.scale; k++) f.scale[k] = 1;
  for (int a = 0; a < cv->dims; a++) {
    const cv_transform *c = &cv->transforms[a];
    f.periodic[a] = c->periodic;
    f.frequency[a] = c->periodic ? 2 * M_PI / (c->high - c->low) : c->high == M_PI;
  }
  return f;
}

void features_at(const feature_layout *f, double progress, feature_point *point, float *values) {
  const fesfm_cv *cv = point->cv;
  const k_cell cell = k_cell_of(&cv->system->box);
  k_cv_point points[FESFM_MAX_COMPONENTS] = {0};
  k_cv_points(&cv->layout, &cell, point->x, 0, point->cv_gradient, points);
  const double s[FESFM_MAX_CVS] = {points[0].s, points[1].s, points[2].s};
  k_features(f, cv->system->atoms, point->x, s, progress, point->chain, point->spare);
  for (int k = 0; k < f->count; k++) values[k] = (float)point->spare[k];
}

void features_along(const feature_layout *f, const feature_point *point, const double *direction,
                    float *rates) {
  const cv_layout *cv = &point->cv->layout;
  const int n = point->cv->system->atoms;
  int k = 0;
  rates[k++] = 0;
  for (int a = 0; a < cv->dims; a++) {
    double rate = 0;
    for (int e = cv->components[a].first; e < cv->components[a].first + cv->components[a].count;
         e++)
      rate += v_dot(v_load(point->cv_gradient, e), v_load(direction, cv->atoms[e]));
    for (int half = 0; half < 2; half++, k++)
      rates[k] = (float)(rate * point->chain[2 * a + half] * f->scale[k]);
  }
  for (int i = 0; i < n && f->by_distances; i++)
    for (int j = 0; j < i; j++, k++)
      rates[k] =
          (float)(v_dot(v_unit(k_apart(point->x, i, j)), k_apart(direction, i, j)) * f->scale[k]);
  if (f->by_distances) return;
  double radial = 0;
  for (int i = 0; i < 3 * n; i++, k++) {
    radial += 2 * (point->x[i] - f->centre[k]) * direction[i];
    rates[k] = (float)(direction[i] * f->scale[k]);
  }
  rates[k] = (float)(radial * f->scale[k]);
}

void features_pull(const feature_layout *f, const feature_point *point, const float *weights,
                   double *gradient) {
  const int atoms = point->cv->system->atoms;
  for (int k = 0; k < f->count; k++) point->spare[k] = weights[k];
  v_clear(gradient, atoms);
  k_features_pull(f, &point->cv->layout, atoms, point->x, point->cv_gradient, point->chain, 1,
                  point->spare, gradient);
}
