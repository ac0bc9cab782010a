#include "surface/path.h"

#include "base/numeric.h"

double path_time(const schedule *p, double progress) {
  if (progress >= 1) return 1;
  const double place = progress * (PATH_POINTS - 1);
  const int k = (int)place;
  return mix(p->t[k], p->t[k + 1], place - k);
}

double path_progress(const schedule *p, double t) {
  if (t >= 1) return 1;
  int k = 0;
  while (p->t[k + 1] <= t) k++;
  return (k + (t - p->t[k]) / (p->t[k + 1] - p->t[k])) / (PATH_POINTS - 1);
}

int path_is_sound(const schedule *p) {
  for (int i = 1; i < PATH_POINTS; i++)
    if (!(p->t[i] >= p->t[i - 1])) return 0;
  return p->t[0] == 0 && p->t[PATH_POINTS - 1] == 1;
}
