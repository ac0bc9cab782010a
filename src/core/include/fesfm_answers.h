/* Answers from a saved model, each with its standard error: barriers, the potential of mean force,
 * binding free energies, means, passage times, and pictures. doc/answers.rst and doc/means.rst
 * define each.
 *
 * The conventions are those of fesfm.h. A point has a number for each CV that the surface keeps.
 * Only answers with a value for each grid point depend on the surface's bins. */
#ifndef FESFM_ANSWERS_H
#define FESFM_ANSWERS_H

#include "fesfm.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct fesfm_answer {
  double value, error; /* an energy unless the call says otherwise, and its standard error */
  char warnings[1024]; /* reasons to doubt it, one a line; fesfm_model_warnings has the model's */
} fesfm_answer;

/* ---- Other temperatures ---- */

/* The time at which the path of a model from "prior temper" has this temperature. Any model has
 * its own temperature at time 1. */
fesfm_status fesfm_model_time_at(const fesfm_model *model, double temperature, double *time);
/* Like fesfm_surface_create at that time, but F is -kT log(density) with this temperature, and not
 * with the target's. So are all answers from the surface. */
fesfm_status fesfm_surface_create_at(const fesfm_model *model, double temperature, int bins,
                                     int keep, fesfm_surface **surface);
/* As fesfm_model_between, with warnings: the regions have ends for all CVs of the model. */
fesfm_status fesfm_surface_between(const fesfm_surface *surface, const double *from,
                                   const double *to, fesfm_answer *answer);

/* ---- The potential of mean force, and binding ---- */

/* Takes the geometric factors of its CVs out of the surface, such as -2 kT log r for a distance.
 * Its values, table, pictures and later barriers are then those of the potential of mean force. */
void fesfm_surface_remove_jacobian(fesfm_surface *surface);

/* The standard binding free energy, from a surface that keeps one CV, a distance. Each region is a
 * lower and a higher distance; the outermost two may be infinite. A `standard_volume` of 0 stands
 * for 1 mol/L, in units that have a length. It warns unless the unbound region is a plateau. */
fesfm_status fesfm_surface_binding(const fesfm_surface *surface, const double *bound,
                                   const double *unbound, double standard_volume,
                                   fesfm_answer *answer);

/* ---- Barriers ---- */

typedef struct fesfm_barrier fesfm_barrier;

/* Finds the lowest path from the basin of one point to that of another. Fails if each path crosses
 * points without coverage. `surface` must outlive the barrier. */
fesfm_status fesfm_barrier_create(const fesfm_surface *surface, const double *from,
                                  const double *to, fesfm_barrier **barrier);
/* The highest F on the path, less the minimum of the first basin. */
void fesfm_barrier_height(const fesfm_barrier *barrier, fesfm_answer *answer);
/* The number of points of the path. The first and the last are the two minima. */
int fesfm_barrier_point_count(const fesfm_barrier *barrier);
/* Which of them is the pass. */
int fesfm_barrier_pass(const fesfm_barrier *barrier);
/* A row for each point: the share of the path's length up to it, its CVs, F less that of the first
 * point, and the standard error of that. */
void fesfm_barrier_profile(const fesfm_barrier *barrier, double *rows);
/* Those rows, as text. */
fesfm_status fesfm_barrier_write(const fesfm_barrier *barrier, const char *path);
void fesfm_barrier_free(fesfm_barrier *barrier);

/* ---- Means of other quantities ---- */

enum { FESFM_MAX_QUANTITIES = 8 };

typedef struct fesfm_quantities {
  int count;
  const char *const *names; /* each of up to 63 characters */
  int energy; /* the index of the whole potential energy among them, or -1 */
} fesfm_quantities;

/* Fills in the quantities at the coordinates of a walker. Returns NULL, or the reason why the job
 * must fail. It is called as the job's `force` is. */
typedef const char *(*fesfm_measurement)(void *context, const double *x, double *values);

/* Fails unless a job of so many CVs can average them. fesfm_job_average checks the same. */
fesfm_status fesfm_quantities_check(const fesfm_quantities *quantities, int cv_count);
/* Has the job measure them at the target, so that its models hold their means. All processes call
 * it, also after fesfm_job_resume. The samples so far stay if the names are the same. */
fesfm_status fesfm_job_average(fesfm_job *job, const fesfm_quantities *quantities,
                               fesfm_measurement measure, void *context);

int fesfm_model_quantity_count(const fesfm_model *model);
/* Its name; NULL if there is no such index. */
const char *fesfm_model_quantity(const fesfm_model *model, int index);

/* The rest of this part needs a surface at time 1. */

/* The mean over a region, which has ends for all CVs of the model, as in fesfm_model_between. */
fesfm_status fesfm_surface_mean(const fesfm_surface *surface, const char *quantity,
                                const double *region, fesfm_answer *answer);
/* The mean at every grid point, as in fesfm_surface_values. */
fesfm_status fesfm_surface_means(const fesfm_surface *surface, const char *quantity, double *means,
                                 double *errors);
/* Likewise the two parts of F = U - TS: the mean potential energy U, less that at the minimum of F,
 * and the term -TS. */
fesfm_status fesfm_surface_split(const fesfm_surface *surface, double *energies,
                                 double *energy_errors, double *entropies, double *entropy_errors);
/* F, all means, and those two parts if there are any, as text. */
fesfm_status fesfm_surface_write_means(const fesfm_surface *surface, const char *path);

/* ---- Diffusion ----
 * For a model of one CV from the dynamics of LAMMPS, with "diffusion yes". Times are in the unit
 * that fesfm_model_text gives for "time_unit". */

/* The diffusion coefficient at every grid point, as in fesfm_surface_values; both arrays may be
 * NULL. `lag` gets the time over which it was measured, and its warnings. */
fesfm_status fesfm_surface_diffusion(const fesfm_surface *surface, double *coefficients,
                                     double *errors, fesfm_answer *lag);
fesfm_status fesfm_surface_write_diffusion(const fesfm_surface *surface, const char *path);
/* The mean time that the CV takes, without a bias, from one value until it first reaches another.
 * It assumes that the CV diffuses on F, without inertia or memory. */
fesfm_status fesfm_surface_passage_time(const fesfm_surface *surface, double from, double to,
                                        fesfm_answer *answer);

/* ---- Pictures ---- */

/* With 1, the job notes its error, its coverage and its basins from time to time, and its models
 * hold those notes. That does not change its course. */
fesfm_status fesfm_job_keep_history(fesfm_job *job, int is_kept);
/* Draws them against time, as SVG. */
fesfm_status fesfm_model_write_convergence(const fesfm_model *model, const char *path);

/* Names a CV of the model, counted from 0, in pictures; its unit is added. The text is UTF-8, and
 * is cut after 95 bytes. A CV that the surface does not keep is passed over. */
void fesfm_surface_label(fesfm_surface *surface, int cv, const char *text);
/* Draws the surface as SVG. With `marks`, it shows the minima and the passes between them.
 * `barrier` is NULL, or one of this surface whose path is to be drawn. */
fesfm_status fesfm_surface_write_plot(const fesfm_surface *surface, int marks,
                                      const fesfm_barrier *barrier, const char *path);

/* For a model of more than FESFM_MAX_CVS: draws F along each CV, and along the most coupled pairs.
 * `labels` is NULL, or has a name or NULL for each CV. fesfm_model_write_plot does so too. */
fesfm_status fesfm_model_write_overview(const fesfm_model *model, double time,
                                        const char *const *labels, const char *path);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
