/* Where the time of a job goes. */
#ifndef FESFM_JOB_STOPWATCH_H
#define FESFM_JOB_STOPWATCH_H

/* Restart files hold them in this order. */
typedef enum job_part {
  PART_SETUP,
  PART_WALKERS,
  PART_SURFACE,
  PART_FLOW,
  PART_WARMUP,
  PART_COUNT
} job_part;

typedef struct stopwatch {
  double seconds[PART_COUNT];
  double now, last_report; /* on the wall clock */
} stopwatch;

/* Starts it again, after a time that belongs to no part. */
void stopwatch_resume(stopwatch *s);
/* Charges the time since the last call to a part. */
void stopwatch_charge(stopwatch *s, job_part part);
double stopwatch_total(const stopwatch *s);

#endif
