/* FESFM: free energy surfaces, and samples from them, by annealing and reduced flow matching.
 *
 * A caller describes its atoms (fesfm_system), names its collective variables
 * (fesfm_cv), and runs epochs of a fesfm_job over a force function of its own. The result is a
 * fesfm_model, which stands alone: it can be saved, loaded, sampled and tabulated.
 *
 * Numbers are in the caller's units, angles in degrees. Atoms are indexed from 0, and coordinates
 * are x, y, z for each atom, in two dimensions too. A function that can fail returns a status and
 * leaves its reason in fesfm_last_error(). Every *_free accepts NULL. */
#ifndef FESFM_H
#define FESFM_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

enum {
  FESFM_MAX_CVS = 3, /* on one grid, and in all for any other caller */
  FESFM_MAX_COMPONENTS = 12, /* CVs, for a caller of fesfm_cv_parse_many or fesfm_model_load_many */
  FESFM_MAX_STATE = 2000000000 /* bytes of a saved job */
};

typedef enum fesfm_status {
  FESFM_OK = 0,
  FESFM_BAD_INPUT, /* an argument, or the content of a file */
  FESFM_BAD_SYSTEM, /* the method cannot treat this system as it stands */
  FESFM_IO_ERROR,
  FESFM_NO_MEMORY,
  FESFM_DEVICE_ERROR
} fesfm_status;

/* The cause of this thread's last failure, and what to do about it. */
const char *fesfm_last_error(void);

/* Fails unless a file of this name can be written. Leaves an existing file as it is. */
fesfm_status fesfm_file_check(const char *path);

/* Replaces a file in one step. After a failure, an earlier file of this name is still there. */
fesfm_status fesfm_file_write(const char *path, const void *bytes, int64_t size);

/* ---- Atoms ---- */

typedef struct fesfm_system fesfm_system;

/* The edges are (length[0], 0, 0), (xy, length[1], 0) and (xz, yz, length[2]). */
typedef struct fesfm_box {
  int dimension;
  int periodic[3];
  double low[3], length[3];
  double xy, xz, yz;
} fesfm_box;

/* `ids` ascend. An atom whose `mobile` is 0 stays fixed. `bonds` holds pairs of indices; they
 * guide the mean force and add no energy. All is copied. */
fesfm_status fesfm_system_create(int atoms, const int64_t *ids, const int *mobile, int bond_count,
                                 const int *bonds, fesfm_system **system);
/* The masses are 1 unless set. They weigh centres of mass, and the shapes of rigid clusters. */
void fesfm_system_weigh(fesfm_system *system, const double *masses);
/* Names some atoms, for CVs to call g_NAME. `atoms` ascend. */
fesfm_status fesfm_system_add_group(fesfm_system *system, const char *name, int count,
                                    const int *atoms);
/* Fixes the distances of pairs of atoms, once. They may join into clusters of up to three. */
fesfm_status fesfm_system_constrain(fesfm_system *system, int count, const int *pairs,
                                    const double *lengths);
/* Joins atoms into rigid bodies of any size, for the mean force of fesfm_cv_evaluate. `bodies` has
 * a number for each atom, which is negative for one that is in none. A job takes no such system. */
fesfm_status fesfm_system_join(fesfm_system *system, const int64_t *bodies);
/* What acts on the atoms from outside. It tells how far trials may be taken to prove a symmetry. */
typedef enum fesfm_field {
  FESFM_SMOOTH_FIELD, /* if anything, it acts everywhere, as a spring does; the default */
  FESFM_LOCAL_FIELD, /* it may act in a part of the box only, as a wall or a fixed atom does */
  FESFM_NO_FIELD /* nothing, though a mesh may make it seem so */
} fesfm_field;
void fesfm_system_expect(fesfm_system *system, fesfm_field field);
/* Sets the coordinates and the box. Molecules may be split across periodic faces. */
void fesfm_system_place(fesfm_system *system, const fesfm_box *box, const double *x);
/* The coordinates with molecules made whole. A job's trials are displaced from these. */
const double *fesfm_system_coordinates(const fesfm_system *system);
void fesfm_system_free(fesfm_system *system);

/* ---- Collective variables ---- */

typedef struct fesfm_cv fesfm_cv;

/* Reads words such as "dihedral 5 7 9 15 distance 1 2", up to the first that starts no CV.
 * `*used` is the number of words read. */
fesfm_status fesfm_cv_parse(int count, const char *const *words, int *used, fesfm_cv **cv);
/* Likewise with up to FESFM_MAX_COMPONENTS. With more than FESFM_MAX_CVS, each has the mean force
 * that it would have alone; and a job takes no range and no warmup, and its model has no full grid.
 */
fesfm_status fesfm_cv_parse_many(int count, const char *const *words, int *used, fesfm_cv **cv);
/* The names of all kinds of CV, for messages. */
const char *fesfm_cv_kinds(void);
int fesfm_cv_count(const fesfm_cv *cv);
/* Finds the CV's atoms in a placed system, which must outlive its use by fesfm_cv_evaluate. */
fesfm_status fesfm_cv_bind(fesfm_cv *cv, const fesfm_system *system);
/* Reasons to doubt the bound CVs, one a line; empty if there are none. */
const char *fesfm_cv_warnings(const fesfm_cv *cv);
/* Whether it names the group. */
int fesfm_cv_uses_group(const fesfm_cv *cv, const char *name);
/* The values where the bound system now is. Unless `force` is NULL, also the local mean forces,
 * whose averages at fixed CVs are dF/dy at the thermal energy `kt`. */
fesfm_status fesfm_cv_evaluate(fesfm_cv *cv, const double *force, double kt, double *values,
                               double *mean_forces);
void fesfm_cv_free(fesfm_cv *cv);

/* ---- Generalized Born solvent (OBC2 with the ACE surface term) ---- */

typedef struct fesfm_gbsa fesfm_gbsa;

typedef struct fesfm_gbsa_constants {
  double coulomb; /* 1 / (4 pi eps0) */
  double solute, solvent; /* dielectric constants */
  double offset, probe; /* lengths */
  double tension; /* energy per area */
} fesfm_gbsa_constants;

/* The published constants, given the size of 1 Angstrom and 1 kcal/mol in the caller's units. */
fesfm_gbsa_constants fesfm_gbsa_defaults(double coulomb, double angstrom, double kcal_per_mol);
/* Reads rows of atom type, radius and screening factor, for types 1 to `types`. */
fesfm_status fesfm_gbsa_read(const char *path, int types, const fesfm_gbsa_constants *constants,
                             fesfm_gbsa **gbsa);
/* Names the atoms of the solute by their indices, with their types and charges. */
fesfm_status fesfm_gbsa_bind(fesfm_gbsa *gbsa, int count, const int *atoms, const int *types,
                             const double *charges);
/* Returns the solvation energy and adds its forces to `force`. */
double fesfm_gbsa_evaluate(fesfm_gbsa *gbsa, const fesfm_box *box, const double *x, double *force);
void fesfm_gbsa_free(fesfm_gbsa *gbsa);

/* ---- Test potentials, on the absolute coordinates of some atoms ---- */

typedef struct fesfm_landscape fesfm_landscape;

/* c1 z + c2 z^2 + c3 z^3 + c4 z^4 along a random direction z among the first `dimension`
 * coordinates, and k / 2 times the square of all others. Each atom has `space` coordinates. The
 * file has one row: c1, c2, c3, c4 and k. */
fesfm_status fesfm_landscape_double_well(const char *path, int atoms, int space, int dimension,
                                         uint32_t seed, fesfm_landscape **landscape);
/* Writes that direction as a file for the CV "linear". */
fesfm_status fesfm_landscape_write_axis(const fesfm_landscape *landscape, const char *path);
/* For each atom, the sum of A exp(a dx^2 + b dx dy + c dy^2) over rows of A, a, b, c, x0 and y0. */
fesfm_status fesfm_landscape_mueller_brown(const char *path, int atoms,
                                           fesfm_landscape **landscape);
/* Returns the energy and adds the forces. The arrays hold only its own atoms. */
double fesfm_landscape_evaluate(const fesfm_landscape *landscape, const double *x, double *force);
void fesfm_landscape_free(fesfm_landscape *landscape);

/* ---- A force field as a list of terms, for the batched engine ---- */

typedef struct fesfm_terms fesfm_terms;

fesfm_status fesfm_terms_create(fesfm_terms **terms);
/* `form` names a functional form; forcefield/forms.c lists each with its atoms and coefficients. */
fesfm_status fesfm_terms_add(fesfm_terms *terms, const char *form, const int *atoms,
                             const double *coefficients);
/* `gbsa` is bound, and must last until fesfm_job_create has returned. */
void fesfm_terms_add_gbsa(fesfm_terms *terms, const fesfm_gbsa *gbsa);
/* Likewise, with the indices of its atoms. */
void fesfm_terms_add_landscape(fesfm_terms *terms, const fesfm_landscape *landscape,
                               const int *atoms);
void fesfm_terms_free(fesfm_terms *terms);

/* ---- Models ---- */

typedef struct fesfm_model fesfm_model;

fesfm_status fesfm_model_load(const char *path, fesfm_model **model);
/* Also takes a model of more than FESFM_MAX_CVS, whose rows and regions are longer. */
fesfm_status fesfm_model_load_many(const char *path, fesfm_model **model);
fesfm_status fesfm_model_save(const fesfm_model *model, const char *path);
int fesfm_model_cv_count(const fesfm_model *model);
/* Reasons to doubt the model, one a line; empty if there are none. */
const char *fesfm_model_warnings(const fesfm_model *model);

/* An entry of the metadata that doc/files.rst lists, such as "cv1" or "kT"; else NULL or NaN. */
const char *fesfm_model_text(const fesfm_model *model, const char *key);
double fesfm_model_number(const fesfm_model *model, const char *key);
/* Fails unless the model is of these CVs, in these units. */
fesfm_status fesfm_model_require(const fesfm_model *model, const fesfm_cv *cv,
                                 const char *unit_style);

/* `time` runs from 0, the prior, to 1, the target. The picture is SVG. */
fesfm_status fesfm_model_write_plot(const fesfm_model *model, double time, const char *path);
/* The free energy of the region `to` less that of `from`, and its standard error. Each has a lower
 * and a higher end for every CV, which may be infinite. */
fesfm_status fesfm_model_between(const fesfm_model *model, double time, const double *from,
                                 const double *to, double *difference, double *error);
void fesfm_model_free(fesfm_model *model);

/* ---- Surfaces ---- */

typedef struct fesfm_surface fesfm_surface;

typedef enum fesfm_format {
  FESFM_TABLE,
  FESFM_PLUMED_GRID, /* in PLUMED's default units */
  FESFM_COLVARS /* the path is a prefix, for .pmf, .grad and .count */
} fesfm_format;

/* F on a grid of `bins` points per CV; 0 takes the number that the job had. Bit a of `keep` keeps
 * CV a, and the others are integrated out; 0 keeps all. No more than FESFM_MAX_CVS can be kept.
 * `model` must outlive the surface. */
fesfm_status fesfm_surface_create(const fesfm_model *model, double time, int bins, int keep,
                                  fesfm_surface **surface);
int fesfm_surface_cv_count(const fesfm_surface *surface);
int fesfm_surface_bins(const fesfm_surface *surface);
/* The values of one CV on the grid. */
void fesfm_surface_axis(const fesfm_surface *surface, int axis, double *values);
/* At every grid point, with the last CV running fastest. NaN where there is no coverage. */
void fesfm_surface_values(const fesfm_surface *surface, double *free_energies, double *errors);
/* Likewise at any point, if all CVs are kept. */
void fesfm_surface_at(const fesfm_surface *surface, const double *point, double *free_energy,
                      double *error);
fesfm_status fesfm_surface_write(const fesfm_surface *surface, fesfm_format format,
                                 const char *path);
void fesfm_surface_free(fesfm_surface *surface);

/* ---- Samples ---- */

typedef struct fesfm_sampler fesfm_sampler;

typedef enum fesfm_method {
  FESFM_BARE_FLOW, /* the model's flow as it is */
  FESFM_CORRECTED, /* exp(-F); with more than FESFM_MAX_CVS, the flow too */
  FESFM_FULL_FLOW /* whole configurations under the drift of the warm-up, projected: NETS-P */
} fesfm_method;

/* `model` must outlive the sampler, which serves one thread at a time. */
fesfm_status fesfm_sampler_create(const fesfm_model *model, double time, fesfm_method method,
                                  uint32_t seed, fesfm_sampler **sampler);
/* The share of the bare flow's samples that lie where exp(-F) does not put them; 0 for
 * the others. */
double fesfm_sampler_misfit(const fesfm_sampler *sampler);
/* Samples `first` to `first + count - 1` of the seed's stream, a row each. */
void fesfm_sampler_draw(const fesfm_sampler *sampler, int64_t first, int64_t count, double *rows);
/* The first `count` samples, as text, or in NumPy's format if `path` ends in .npy. */
fesfm_status fesfm_sampler_write(const fesfm_sampler *sampler, int64_t count, const char *path);
void fesfm_sampler_free(fesfm_sampler *sampler);
/* The log of the flow's probability density, per unit of each CV, at `count` rows of CVs. It is
 * minus infinity where the flow never goes. */
fesfm_status fesfm_model_log_density(const fesfm_model *model, double time, int64_t count,
                                     const double *rows, double *logs);

/* ---- Jobs ---- */

typedef struct fesfm_prior fesfm_prior;

/* Reads words such as "temper 800" or "gaussian 0.3 mean -0.7 0.7". */
fesfm_status fesfm_prior_parse(int count, const char *const *words, double temperature, int *used,
                               fesfm_prior **prior);
void fesfm_prior_free(fesfm_prior *prior);

/* Returns the energy at `x` and fills `force`. An energy that is not finite rules `x` out. It is
 * called from the caller's thread only. */
typedef double (*fesfm_force_function)(void *context, const double *x, double *force);
/* Takes one line for the user, without its newline. */
typedef void (*fesfm_log_function)(void *context, const char *line);

typedef enum fesfm_engine {
  FESFM_ENGINE_AUTO, /* batched if `terms` are given, agree with `force` and are faster */
  FESFM_ENGINE_CALLER, /* every walker goes through `force` */
  FESFM_ENGINE_BATCHED
} fesfm_engine;

/* Runs the batched kernels elsewhere. kokkos/fesfm_kokkos.h gives one. */
typedef struct fesfm_device fesfm_device;

typedef enum fesfm_combination {
  FESFM_SUM, /* of doubles */
  FESFM_MAX, /* of doubles */
  FESFM_OR /* of bytes */
} fesfm_combination;

/* Processes that run one job together. Each makes the same calls on it, and gets the same results.
 * A failure may be known to one alone, which must then end the others.
 *
 * They come in groups. Those of a group compute each force together, so they call `force` with the
 * same coordinates, and must all get the same answer. */
typedef struct fesfm_team {
  int rank, ranks, group, groups;
  int leads; /* 1 for one process of each group */
  /* Replaces `data` by its combination over all processes, as MPI_Allreduce does. */
  void (*combine)(void *context, fesfm_combination how, void *data, int64_t count);
  void *context;
} fesfm_team;

/* Zero is the default for every member from `engine` on. */
typedef struct fesfm_job_options {
  double temperature, boltzmann;
  const char *unit_style, *energy_unit, *length_unit; /* names, for the files */
  uint32_t seed;
  fesfm_force_function force;
  void *context; /* for `force` and `log` */
  fesfm_engine engine;
  const fesfm_terms *terms;
  fesfm_log_function log;
  int threads, walkers, steps, bins;
  double tolerance; /* kT */
  int warmup; /* steps of training for the drift */
  double epsilon; /* the diffusion that goes with the drift, in length^2 per unit of t */
  int unflattened; /* 1 for no bias */
  double range[FESFM_MAX_CVS][2]; /* to keep each CV in; either end may be infinite */
  int frames; /* the most configurations to keep for fesfm_job_write_dump */
  fesfm_force_function force_only; /* like `force`, but may give 0 for any finite energy */
  const fesfm_device *device; /* for the batched engine */
  fesfm_team team;
} fesfm_job_options;

typedef struct fesfm_progress {
  int64_t epochs;
  double evaluations; /* of the force, by all walkers */
  double mean_force_loss, transport_loss;
  double sample_size; /* effective number of walkers in the last epoch, as if none were resampled */
  double log_z; /* log(Z1 / Z0) */
  double error; /* rms standard error within 8 kT of the minimum, in kT */
  double epochs_left; /* to the tolerance; negative if unknown */
  int tuning; /* 1 while the samples serve only to set up the next epochs */
  int converged; /* 1 once the tolerance ends the job */
} fesfm_progress;

typedef struct fesfm_job fesfm_job;

/* Fails if a setting is out of range. fesfm_job_create checks the same. */
fesfm_status fesfm_job_check_options(const fesfm_job_options *options, const fesfm_cv *cv);
/* Keeps no pointer to its arguments but the functions and `context`. */
fesfm_status fesfm_job_create(const fesfm_system *system, const fesfm_cv *cv,
                              const fesfm_prior *prior, const fesfm_job_options *options,
                              fesfm_job **job);
/* All that a job needs to go on, after at least one epoch. Release `*state` with free(). */
fesfm_status fesfm_job_save(fesfm_job *job, void **state, int64_t *size);
/* Like fesfm_job_create, from a saved state. Fails, and names the difference, unless that is of the
 * same job. The engine, the team, the walkers, the tolerance, the bins and the frames
 * may differ. */
fesfm_status fesfm_job_resume(const fesfm_system *system, const fesfm_cv *cv,
                              const fesfm_prior *prior, const fesfm_job_options *options,
                              const void *state, int64_t size, fesfm_job **job);
/* Looks at the coordinates of a walker. Returns NULL, or the reason why the job must fail. */
typedef const char *(*fesfm_inspection)(void *context, const double *x);
/* Has some walkers shown to the caller from time to time, the same in all processes. It is called
 * as `force` is. */
void fesfm_job_inspect(fesfm_job *job, fesfm_inspection inspect, void *context);
/* Adds the caller's own reasons to doubt the job, one a line, to the warnings of all its models. */
void fesfm_job_doubt(fesfm_job *job, const char *lines);
/* Called often while the walkers move, from the caller's thread. 1 cuts the epoch short: the
 * samples so far are kept, and the job can be saved, give a model, or go on. With `together`, all
 * processes of a group make this call, and must get the same answer. */
typedef int (*fesfm_watch)(void *context, int together);
void fesfm_job_watch(fesfm_job *job, fesfm_watch watch, void *context);
/* Has F sought up to so many kT above its minimum, and the tolerance hold up to there. With 0, that
 * is 100 if a CV has a range; else the job looks only for states under 8 kT and the passes between.
 * All processes call it, and the largest height counts. */
void fesfm_job_set_height(fesfm_job *job, double height);
/* With 1, its models get the flow of Liu and Li, in place of the spline flow. */
void fesfm_job_use_paper_flow(fesfm_job *job, int is_paper);
/* 1 if the atoms, the CVs and the energy are still those of the job, so that it may go on. */
int fesfm_job_matches(fesfm_job *job, const fesfm_system *system, const fesfm_cv *cv);
/* Anneals all walkers, once or a few times, and trains the flow. `planned` is the most epochs that
 * will follow, or -1; it serves only to log the time left. After a failure the job can only be
 * freed. */
fesfm_status fesfm_job_epoch(fesfm_job *job, int64_t planned);
fesfm_progress fesfm_job_progress(const fesfm_job *job);
/* F at a point, by the latest estimate; NaN where there is no coverage yet. With more than
 * FESFM_MAX_CVS, it is the sum of the F of each alone. */
double fesfm_job_free_energy(const fesfm_job *job, const double *point);
/* The model from all samples so far. It does not change the course of the job. */
fesfm_status fesfm_job_model(fesfm_job *job, fesfm_model **model);
/* Likewise, but quickly: it has no trained flow, and so serves for all but FESFM_BARE_FLOW,
 * fesfm_model_log_density, and samples of more than FESFM_MAX_CVS. */
fesfm_status fesfm_job_draft(fesfm_job *job, fesfm_model **model);
/* Weighted configurations of the target, as a LAMMPS dump. `types` has a number for each atom. */
fesfm_status fesfm_job_write_dump(const fesfm_job *job, const int *types, const char *path);
/* Logs the model's error and basins, and where the time went. */
fesfm_status fesfm_job_summarize(const fesfm_job *job, const fesfm_model *model);
void fesfm_job_free(fesfm_job *job);

/* ---- Learning a CV ---- */

typedef struct fesfm_learning {
  const double *from, *to; /* near the two minima: x, y and z of each mobile atom */
  int images, width, steps; /* of the string; of the two hidden layers; of training */
  const char *network_path, *string_path; /* each may be NULL */
} fesfm_learning;

/* Finds the minimum energy path by the string method, and writes a file for the CV "network" that
 * runs from 0 to 1 along it. Of the options it uses the temperature, the seed and the functions. */
fesfm_status fesfm_cv_learn(const fesfm_system *system, const fesfm_job_options *options,
                            const fesfm_learning *learning);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
