#include "tuning/dynamics_schedule.h"

#include "base/numeric.h"
#include "tuning/parameters.h"

double schedule_renewal(double steps, double cost) {
  return steps + ceil(fmax(fmax(LEAST_UPDATE, UPDATE_SHARE * steps), cost));
}

double schedule_review(double steps, double cost, double error, double tolerance) {
  const int is_close = square(error) < square(tolerance) * (1 + REVIEW_SHARE);
  return steps + fmax((is_close ? CLOSE_REVIEW_SHARE : REVIEW_SHARE) * steps, REVIEW_COST * cost);
}

double schedule_end(double steps, double error, double tolerance, double passes,
                    double grown_step) {
  if (tolerance == 0 || passes < 2) return -1;
  return fmax(fmax(square(error / tolerance), LEAST_PASSES / passes) * steps,
              SETTLED_FACTOR * grown_step);
}
