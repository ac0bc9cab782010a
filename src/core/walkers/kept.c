#include "walkers/kept.h"

#include <string.h>

#include "base/numeric.h"

static void take_window(const surface *known, double progress, int is_target, double share,
                        window_fes *out) {
  const window_fes *nearest = &known->windows[lround(progress * (known->count - 1))];
  const cv_grid *grid = &out->field.grid;
  const double scale = share * grid_cell_volume(grid) / grid_cell_volume(&nearest->field.grid);
  out->log_z = nearest->log_z;
  for (int cell = 0; cell < grid_size(grid); cell++) {
    double s[FESFM_MAX_CVS];
    surface_point point;
    grid_centre(grid, cell, s);
    surface_evaluate(known, progress, s, is_target, &point);
    const int old = grid_locate(&nearest->field.grid, s);
    out->level[cell] = (float)point.level;
    if (old < 0 || !point.coverage) continue;
    out->coverage[cell] = is_target ? point.coverage : COVERAGE_WEAK;
    out->samples[cell] = (float)(scale * nearest->samples[old]);
    for (int p = 0; p < known->populations && is_target; p++)
      out->deviations[cell * known->populations + p] = (float)point.deviations[p];
  }
}

void kept_take(protocol *p, const surface *known, double share) {
  const int last = p->plan.windows - 1;
  for (int m = 0; m < p->marginals; m++, known++) {
    for (int k = 0; k < last; k++)
      take_window(known, path_progress(&known->path, plan_window_time(&p->plan, k)), 0,
                  fmin(share, FADING_SHARE), &p->kept[m][k]);
    take_window(known, 1, 1, share, &p->kept[m][last]);
  }
  p->has_kept = 1;
}

void kept_set_aside(protocol *p, double share) {
  for (int m = 0; m < p->marginals; m++) {
    const window_fes *target = &p->kept[m][p->plan.windows - 1];
    for (int cell = 0; cell < grid_size(&target->field.grid); cell++) {
      target->samples[cell] *= (float)share;
      if (target->coverage[cell]) target->coverage[cell] = COVERAGE_WEAK;
    }
  }
}

void kept_stand_in(const window_fes *kept, int populations, window_fes *out) {
  const size_t cells = (size_t)grid_size(&kept->field.grid);
  memcpy(out->level, kept->level, cells * sizeof *out->level);
  memcpy(out->coverage, kept->coverage, cells);
  memcpy(out->samples, kept->samples, cells * sizeof *out->samples);
  memcpy(out->deviations, kept->deviations, cells * populations * sizeof *out->deviations);
  if (!window_is_sound(out)) memset(out->coverage, COVERAGE_WEAK, cells);
  out->log_z = kept->log_z;
  field_set(&out->field, out->level);
}
