#include "backend/real_double.h"

#include "drift/features.h"

#include "kernel/cv.h"

features features_make(const fesfm_cv *cv, int by_distances, arena *memory) {
  const int n = cv->system->atoms;
  features f = {.cv = cv, .by_distances = by_distances, .first_own = 1 + 2 * cv->dims};
  f.count = f.first_own + (by_distances ? n * (n - 1) / 2 : 3 * n + 1);
  f.centre = NEW(memory, double, f.count);
  f.scale = NEW(memory, double, f.count);
  for (int k = 0; k < f.count && f.scale; k++) f.scale[k] = 1;
  return f;
}

static vec3 apart(const double *x, int i, int j) { return v_sub(v_load(x, i), v_load(x, j)); }

void features_at(const features *f, double progress, feature_point *point, float *values) {
  const fesfm_cv *cv = f->cv;
  const k_cell cell = k_cell_of(&cv->system->box);
  const double *x = point->x;
  k_cv_point points[FESFM_MAX_CVS];
  k_cv_points(&cv->layout, &cell, x, 0, point->cv_gradient, points);
  int k = 0;
#define PUT(raw) (values[k] = (float)(((raw)-f->centre[k]) * f->scale[k]), k++)
  PUT(progress);
  for (int a = 0; a < cv->layout.dims; a++) { /* angles enter by their cosines, which are smooth */
    const chart *c = &cv->charts[a];
    const int angular = c->periodic || c->high == M_PI;
    const double frequency = c->periodic ? 2 * M_PI / (c->high - c->low) : 1,
                 turn = frequency * points[a].s;
    PUT(angular ? cos(turn) : points[a].s);
    PUT(c->periodic ? sin(turn) : 0);
    point->chain[2 * a] = angular ? -frequency * sin(turn) : 1;
    point->chain[2 * a + 1] = c->periodic ? frequency * cos(turn) : 0;
  }
  for (int i = 0; i < cv->system->atoms && f->by_distances; i++)
    for (int j = 0; j < i; j++) PUT(sqrt(v_dot(apart(x, i, j), apart(x, i, j))));
  if (f->by_distances) return;
  double squares = 0;
  for (int i = 0; i < 3 * cv->system->atoms; i++) {
    squares += (x[i] - f->centre[k]) * (x[i] - f->centre[k]);
    PUT(x[i]);
  }
  PUT(squares);
#undef PUT
}

void features_along(const features *f, const feature_point *point, const double *direction,
                    float *rates) {
  const cv_layout *cv = &f->cv->layout;
  const int n = f->cv->system->atoms;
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
          (float)(v_dot(v_unit(apart(point->x, i, j)), apart(direction, i, j)) * f->scale[k]);
  if (f->by_distances) return;
  double radial = 0;
  for (int i = 0; i < 3 * n; i++, k++) {
    radial += 2 * (point->x[i] - f->centre[k]) * direction[i];
    rates[k] = (float)(direction[i] * f->scale[k]);
  }
  rates[k] = (float)(radial * f->scale[k]);
}

void features_pull(const features *f, const feature_point *point, const float *weights,
                   double *gradient) {
  const cv_layout *cv = &f->cv->layout;
  const int n = f->cv->system->atoms;
  const double radial = 2 * weights[f->count - 1] * f->scale[f->count - 1];
  for (int i = 0, k = f->first_own; i < 3 * n; i++, k++)
    gradient[i] =
        f->by_distances ? 0 : weights[k] * f->scale[k] + radial * (point->x[i] - f->centre[k]);
  for (int i = 0, k = f->first_own; i < n && f->by_distances; i++)
    for (int j = 0; j < i; j++, k++) {
      const vec3 along = v_unit(apart(point->x, i, j));
      v_push(gradient, i, weights[k] * f->scale[k], along);
      v_push(gradient, j, -weights[k] * f->scale[k], along);
    }
  for (int k = 1; k < f->first_own; k++)
    k_cv_push(cv, (k - 1) / 2, point->cv_gradient, weights[k] * f->scale[k] * point->chain[k - 1],
              gradient);
}
