/* A job inside the caller's own dynamics: the caller moves the atoms, and the job biases them and
 * learns F. This header serves the LAMMPS styles. It is not installed, and may change.
 *
 * Each step, all ranks call fesfm_dynamics_bias once the physical forces are there, and
 * fesfm_dynamics_record at its end. Only the first rank of all keeps the samples. */
#ifndef FESFM_DYNAMICS_H
#define FESFM_DYNAMICS_H

#include "fesfm_answers.h"
#include "fesfm_part.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fesfm_dynamics fesfm_dynamics;

typedef struct fesfm_dynamics_options {
  /* Of these it uses the temperature, the names, the log, bins, tolerance, unflattened, range,
   * frames and the team. Each group of the team runs one trajectory. */
  fesfm_job_options job;
  fesfm_team ranks; /* of this trajectory */
  double height; /* in kT; 0 for the default */
  fesfm_quantities quantities; /* to average; the names must outlive the job */
  const char *time_unit; /* its name, to measure diffusion; else NULL */
  int keeps_history;
} fesfm_dynamics_options;

/* What stands in the way of an atom's part in the job. */
enum {
  FESFM_HIDDEN_FORCE = 1, /* not all that acts on it is in its force */
  FESFM_NOT_NEWTONIAN = 2, /* its steps do not follow from its mass and its velocity alone */
  FESFM_UNBIASED = 4 /* the bias may not act on it */
};

/* What holds for one run. The mobile atoms of the system are those that an integrator moves. */
typedef struct fesfm_run {
  const fesfm_system *system; /* must last until the next run begins */
  const fesfm_cv *cv;
  const double *unwrapped; /* the coordinates that the system was placed with */
  const unsigned char *traits; /* of each atom */
  double step_squared; /* the time step squared, in mass length^2 / energy */
  int barostat;
  int forces_early; /* the forces that fesfm_dynamics_bias gets are all the physical ones */
  int ghost_forces; /* a part of those is still on the ghosts */
  uint64_t force_field; /* a hash */
  double time_step;
} fesfm_run;

/* The same on every machine. */
uint64_t fesfm_hash(const void *bytes, int64_t size);

/* This rank's share at the end of a step. */
typedef struct fesfm_step {
  const double *force;
  int atoms;
  double kinetic, freedom; /* twice the kinetic energy, and its degrees of freedom; or 0 */
} fesfm_step;

typedef struct fesfm_dynamics_status {
  int64_t steps; /* of this trajectory, in all runs */
  double samples; /* of all trajectories */
  double error; /* rms, in kT; infinite until there is one */
  double passes; /* of the CV that has the fewest */
  double steps_left; /* to the tolerance; negative if unknown */
  double energy, weight; /* of the bias, and what undoes it, at the last forces */
  int converged, approaching; /* the latter while the CVs are brought into their range */
  int wants_kinetic, wants_frame; /* with the next sample; after the last */
} fesfm_dynamics_status;

/* Fails if the CVs are too many. fesfm_dynamics_create checks the same. */
fesfm_status fesfm_dynamics_check_cv(const fesfm_cv *cv);
/* Likewise if their diffusion cannot be measured. */
fesfm_status fesfm_dynamics_check_diffusion(const fesfm_cv *cv);
/* With the whole team, and begins the first run. Unless `size` is 0, it goes on from a saved state,
 * or fails and names the difference. */
fesfm_status fesfm_dynamics_create(const fesfm_dynamics_options *options, const fesfm_run *run,
                                   const void *state, int64_t size, fesfm_dynamics **dynamics);
/* Names what keeps the job from going on in this run; NULL if nothing does. */
const char *fesfm_dynamics_difference(const fesfm_dynamics *d, const fesfm_run *run);
/* Begins a further run. */
fesfm_status fesfm_dynamics_begin(fesfm_dynamics *d, const fesfm_run *run);
void fesfm_dynamics_free(fesfm_dynamics *d);

/* Of the present run, for the caller to locate the atoms in, and to give CVs to. */
fesfm_part *fesfm_dynamics_part(fesfm_dynamics *d);
/* Adds the bias to the forces, and gives this rank's share of its virial: xx, yy, zz, xy, xz, yz.
 * All ranks get the same status. */
fesfm_status fesfm_dynamics_bias(fesfm_dynamics *d, const fesfm_box *box, const double *x,
                                 double *force, double *virial);
/* Returns 1 if fesfm_dynamics_update is due before the next step. */
int fesfm_dynamics_record(fesfm_dynamics *d, const double *x, const fesfm_step *step);
/* With quantities to average: in how many steps they are next wanted. */
int64_t fesfm_dynamics_steps_to_measurement(const fesfm_dynamics *d);
/* Takes them, after fesfm_dynamics_record. All ranks of the trajectory give the same. */
fesfm_status fesfm_dynamics_measure(fesfm_dynamics *d, const double *values);
/* Keeps the configuration of the last sample for the dump. */
void fesfm_dynamics_keep_frame(fesfm_dynamics *d, const double *unwrapped);
/* With the whole team, and at the end of each run. All get the same status. */
fesfm_status fesfm_dynamics_update(fesfm_dynamics *d);

fesfm_dynamics_status fesfm_dynamics_status_of(const fesfm_dynamics *d);
/* F at the last forces, by the estimate that the bias has; NaN where there is none. */
double fesfm_dynamics_free_energy(const fesfm_dynamics *d);

/* The rest is for the first rank of the team alone. */

/* Release `*state` with free(). */
fesfm_status fesfm_dynamics_save(fesfm_dynamics *d, void **state, int64_t *size);
/* `warnings` are the caller's own, one a line. Gives no model, and no failure, while the samples
 * are too few for one. It does not change the course of the job. */
fesfm_status fesfm_dynamics_model(const fesfm_dynamics *d, const char *warnings,
                                  fesfm_model **model);
/* Logs the model's error and basins. */
fesfm_status fesfm_dynamics_summarize(const fesfm_dynamics *d, const fesfm_model *model,
                                      fesfm_log_function log, void *context);
fesfm_status fesfm_dynamics_write_dump(const fesfm_dynamics *d, const int *types, const char *path);

#ifdef __cplusplus
}
#endif
#endif
