#include "job/stopwatch.h"

#include <omp.h>

void stopwatch_resume(stopwatch *s) { s->now = omp_get_wtime(); }

void stopwatch_charge(stopwatch *s, job_part part) {
  const double before = s->now;
  stopwatch_resume(s);
  s->seconds[part] += s->now - before;
}

double stopwatch_total(const stopwatch *s) {
  double total = 0;
  for (int part = 0; part < PART_COUNT; part++) total += s->seconds[part];
  return total;
}
