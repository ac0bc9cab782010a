#include "surface/series.h"

#include <string.h>

#include "base/error.h"

fesfm_status series_reset(series *s, int dims, int values, double stride) {
  arena_free(&s->memory);
  *s = (series){.dims = dims, .values = values, .stride = stride};
  if (values == 0) return FESFM_OK;
  s->rows = NEW(&s->memory, double, MOST_SERIES_NUMBERS);
  return s->rows ? FESFM_OK : OUT_OF_MEMORY();
}

static int is_due(const series *s, const double *row) {
  return fmod(row[SERIES_TICK], s->stride) == 0;
}

static void append(series *s, const double *row) {
  const int width = series_width(s);
  if (is_due(s, row)) memmove(s->rows + s->count++ * width, row, (size_t)width * sizeof *row);
}

void series_offer(series *s, const double *row) {
  while (s->count == series_capacity(s)) {
    const int count = s->count;
    s->stride *= 2;
    s->count = 0;
    for (int i = 0; i < count; i++) append(s, s->rows + i * series_width(s));
  }
  append(s, row);
}

static int lane_of(const double *row) { return (int)fmod(row[SERIES_LANE], FIT_BLOCKS); }

fit_point *series_points(const series *s, const surface *f, int cuts_time, arena *memory) {
  fit_point *points = NEW(memory, fit_point, s->count + 1);
  const cv_range extent = surface_extent(f, 1, INFINITY);
  int lanes = 1;
  for (int i = 0; i < s->count; i++)
    lanes = int_max(lanes, 1 + lane_of(s->rows + i * series_width(s)));
  for (int i = 0; i < s->count && points; i++) {
    const double *row = s->rows + i * series_width(s);
    fit_point *p = &points[i];
    p->weight = row[SERIES_WEIGHT];
    p->block = lane_of(row) + (cuts_time ? lanes * (i * (FIT_BLOCKS / lanes) / s->count) : 0);
    for (int a = 0; a < s->dims; a++) {
      const cv_transform *c = &f->transforms[a];
      p->s[a] = row[SERIES_S + a];
      if (c->period > 0)
        p->s[a] = transform_coordinate(c, transform_fold(c, transform_value(c, p->s[a])));
      if (!c->periodic && !(p->s[a] >= extent.low[a] && p->s[a] <= extent.high[a])) p->weight = 0;
    }
  }
  return points;
}
