/* When a job in the user's dynamics does what. `cost` is the steps that cost as much as a renewal.
 */
#ifndef FESFM_TUNING_DYNAMICS_SCHEDULE_H
#define FESFM_TUNING_DYNAMICS_SCHEDULE_H

/* The step of the next renewal of the bias. */
double schedule_renewal(double steps, double cost);
/* That of the next review of the errors. */
double schedule_review(double steps, double cost, double error, double tolerance);
/* The step at which the checks should pass; negative if unknown. The range last grew at
 * `grown_step`. */
double schedule_end(double steps, double error, double tolerance, double passes, double grown_step);

#endif
