/* Says at the start what would be faster. */
#include "base/numeric.h"
#include "job/job.h"

void job_advise(const fesfm_job *job) {
  const annealer *a = &job->annealer;
  const fesfm_job_options *o = &job->origin.options;
  const int atoms = a->engine.plan.atoms, anneals = a->prior.target_share != 0;
  if (!a->engine.plan.target) return;
  if (!anneals || atoms >= MANY_ATOMS)
    log_line(logger_of(o),
             "your own dynamics should be faster here%s: leave out 'prior', and add an integrator "
             "and a thermostat",
             anneals ? ", unless a slow motion that is no CV needs the annealing"
                     : ", since nothing is annealed");
  const int sharing = o->team.ranks / int_max(o->team.groups, 1);
  if (sharing > 1 && atoms < sharing * LEAST_RANK_ATOMS)
    log_line(logger_of(o),
             "partitions should be faster than ranks here, since %d ranks share the forces of %d "
             "atoms: start LAMMPS with '-partition %dx1'",
             sharing, atoms, o->team.ranks);
}
