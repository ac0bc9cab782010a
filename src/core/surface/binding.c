#include "surface/binding.h"

#include "base/error.h"
#include "tuning/parameters.h"

/* Between two distances, with the other CVs integrated out. Its ends come out in y, not in s. */
static fesfm_status slice(const surface *f, const binding_request *request, const double *radii,
                          arena *memory, region_slices *out) {
  double ends[2 * FESFM_MAX_CVS];
  for (int k = 0; k < 2 * f->dims; k++)
    ends[k] = k / 2 == request->axis ? radii[k % 2] : k % 2 ? INFINITY : -INFINITY;
  TRY(region_slice(f, request->progress, ends, request->axis, memory, out));
  out->low = transform_value(&f->transforms[request->axis], out->low);
  out->step *= f->transforms[request->axis].scale;
  return FESFM_OK;
}

/* Where slice k starts. */
static double radius(const region_slices *r, double k) { return r->low + k * r->step; }

/* Of the slices from `first` to before `end`. */
static double volume(const cv_transform *c, const region_slices *r, int first, int end) {
  const double inner_radius = radius(r, first), outer_radius = radius(r, end);
  return c->jacobian == JACOBIAN_SPHERE
             ? 4 * M_PI / 3 * (pow(outer_radius, 3) - pow(inner_radius, 3))
             : M_PI * (square(outer_radius) - square(inner_radius));
}

/* Whether the slices reach a finite end that was asked for. */
static int reaches(const region_slices *r, int side, double end) {
  return fabs(radius(r, side * r->count) - end) <= r->step;
}

/* A part without samples would add volume and no probability. */
static fesfm_status require_covered(const region_slices *r, const double *radii) {
  double gap = !reaches(r, 0, radii[0])                         ? radii[0]
               : isfinite(radii[1]) && !reaches(r, 1, radii[1]) ? radii[1]
                                                                : NAN;
  for (int k = 0; k < r->count && isnan(gap); k++)
    if (!(r->slices[k].mass > 0)) gap = radius(r, k + 0.5);
  return isnan(gap) ? FESFM_OK
                    : FAIL(FESFM_BAD_INPUT,
                           "The model has no samples at the distance %.5g, in the unbound region. "
                           "Choose a region where F is not nan, or run longer with a range that "
                           "holds it",
                           gap);
}

static void check_plateau(const surface *f, const cv_transform *c, const region_slices *r,
                          binding *out) {
  region shells[PLATEAU_SHELLS];
  double volumes[PLATEAU_SHELLS], worst = -INFINITY;
  const double tolerance = PLATEAU_TOLERANCE * fmin(1, log(radius(r, r->count) / r->low));
  for (int k = 0; k < PLATEAU_SHELLS; k++) {
    const int first = k * r->count / PLATEAU_SHELLS, end = (k + 1) * r->count / PLATEAU_SHELLS;
    shells[k] = region_sum(r->slices + first, end - first);
    volumes[k] = volume(c, r, first, end);
    for (int other = 0; other < k; other++) {
      double error = 0;
      const double gap = fabs(region_gap(f, &shells[other], &shells[k], &error) +
                              log(volumes[k] / volumes[other])),
                   excess = gap / fmax(tolerance, PLATEAU_SIGMAS * error);
      if (excess <= worst) continue;
      worst = excess;
      out->unevenness = gap;
      out->unevenness_error = error;
    }
  }
  out->is_plateau = worst <= 1;
}

/* A slice that is still dense, next to one that is empty or was asked for in vain. */
static double find_cut(const region_slices *r, const double *radii) {
  double peak = 0;
  for (int k = 0; k < r->count; k++) peak = fmax(peak, r->slices[k].mass);
  for (int k = 0; k < r->count; k++)
    for (int side = 0; side < 2 && r->slices[k].mass > exp(-BOUND_EDGE_HEIGHT) * peak; side++) {
      const int next = k + 2 * side - 1;
      if (next < 0 || next == r->count ? !reaches(r, side, fmax(radii[side], 0))
                                       : !(r->slices[next].mass > 0))
        return radius(r, k + side);
    }
  return NAN;
}

fesfm_status binding_find(const surface *f, const binding_request *request, binding *out) {
  SCRATCH(scratch);
  const cv_transform *c = &f->transforms[request->axis];
  const double *near = request->bound, *far = request->unbound;
  if (!(near[0] < near[1] && near[1] > 0 && near[1] <= far[0] && far[0] < far[1]))
    return FAIL(FESFM_BAD_INPUT,
                "The bound region is %g to %g, and the unbound one %g to %g. Give four distances "
                "in ascending order",
                near[0], near[1], far[0], far[1]);
  region_slices inside, outside;
  TRY(slice(f, request, near, &scratch, &inside));
  TRY(slice(f, request, far, &scratch, &outside));
  TRY(require_covered(&outside, far));
  const region bound = region_sum(inside.slices, inside.count),
               unbound = region_sum(outside.slices, outside.count);
  if (!(bound.mass > 0))
    return FAIL(FESFM_BAD_INPUT,
                "The model has no samples in the bound region. Check its ends, or run longer");
  out->standard = region_compare(f, &unbound, &bound);
  out->standard.gap -= log(volume(c, &outside, 0, outside.count) / request->standard_volume);
  out->cut_at = find_cut(&inside, near);
  check_plateau(f, c, &outside, out);
  return FESFM_OK;
}
