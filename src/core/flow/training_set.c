#include "flow/training_set.h"

#include "base/error.h"
#include "base/numeric.h"
#include "surface/density.h"

void training_set_fit_axes(const surface *known, const training_set *drawn, flow *f) {
  cv_range range = range_empty();
  for (int k = 0; k < known->count; k++) {
    const cv_range own = grid_range(&known->windows[k].field.grid);
    range_join(&range, &own);
  }
  for (int a = 0; a < f->dims; a++) {
    const double span = range.high[a] - range.low[a];
    double mean = 0, variance = 0;
    for (int i = 0; i < drawn->count; i++) mean += drawn->list[i].s[a] / drawn->count;
    for (int i = 0; i < drawn->count; i++)
      variance += square(drawn->list[i].s[a] - mean) / drawn->count;
    f->axes[a] =
        (flow_axis){range.low[a], range.high[a], mean,
                    f->periodic[a] ? span / (2 * M_PI) : fmax(sqrt(variance), 1e-3 * span)};
  }
}

fesfm_status training_set_draw(const surface *known, int count, double power, arena *memory,
                               training_set *out) {
  *out = (training_set){0, NEW(memory, training_point, count)};
  if (memory->failed) return OUT_OF_MEMORY();
  const int intervals = known->count - 1;
  for (int k = 0, i = 0; k < known->count && intervals > 0; k++) {
    SCRATCH(scratch);
    density near;
    const fesfm_status status =
        density_make(known, (double)k / intervals, power, known->windows[k].field.grid.cells[0],
                     &scratch, &near);
    if (status == FESFM_NO_MEMORY) return status;
    for (; i < count && (i + 0.5) / count * intervals < k + 0.5; i++) {
      if (status != FESFM_OK) continue;
      double uniforms[1 + FESFM_MAX_CVS]; /* multiples of irrational numbers spread more evenly than
                                             chance does */
      for (int a = 0; a <= known->dims; a++)
        uniforms[a] = fmod(
            (i + 0.5) * (double[]){0.6180339887498949, M_SQRT2, 0.7320508075688772, M_E}[a], 1);
      training_point *next = &out->list[out->count];
      next->progress = (i + 0.5) / count;
      density_draw(&near, uniforms, next->s);
      surface_point point;
      surface_evaluate(known, next->progress, next->s, 0, &point);
      if (point.coverage < COVERAGE_SOUND) continue;
      next->rate = point.rate;
      for (int a = 0; a < known->dims; a++) {
        next->slope[a] = point.slope[a];
        next->jacobian_slope[a] = transform_jacobian_slope(&known->transforms[a], next->s[a]);
      }
      out->count++;
    }
  }
  return FESFM_OK;
}
