#include "fesfm_averages.h"

#include <cmath>
#include <utility>

#include "../core/tuning/parameters.h"
#include "compute.h"
#include "input.h"
#include "modify.h"
#include "update.h"
#include "variable.h"

namespace LAMMPS_NS::FESFM {

namespace {

// LAMMPS always has this compute, and it takes in all terms.
const std::string POTENTIAL_ENERGY = "c_thermo_pe";

} // namespace

Averages::Averages(LAMMPS *lmp, std::vector<std::string> names, const Voice &voice)
    : Pointers(lmp), names(std::move(names)), voice(voice) {
  for (const std::string &name : this->names) pointers.push_back(name.c_str());
}

fesfm_quantities Averages::describe() const {
  const auto energy = std::find(names.begin(), names.end(), POTENTIAL_ENERGY);
  return {int(names.size()), pointers.data(),
          energy == names.end() ? -1 : int(energy - names.begin())};
}

void Averages::vet() const {
  for (const std::string &name : names) {
    const bool has_index = is_any(name.c_str(), {"^[cv]_\\w+\\[[1-9]\\d*\\]$"});
    const std::string id = name_within(name);
    const int variable = name[0] == 'v' ? input->variable->find(id.c_str()) : -1;
    const Compute *c = name[0] == 'c' ? modify->get_compute_by_id(id) : nullptr;
    bool fits = false;
    if (variable >= 0)
      fits = has_index ? input->variable->vectorstyle(variable)
                       : input->variable->equalstyle(variable);
    if (c)
      fits = has_index ? c->vector_flag &&
                             (c->size_vector_variable || index_within(name) <= c->size_vector)
                       : c->scalar_flag;
    if (!fits || (!has_index && !utils::is_id(name)))
      voice.fail(fmt::format(
          "The keyword average has '{}', which is no global number. Define it first, and name it "
          "as c_ID, c_ID[i] or v_NAME. For values of each atom, use compute reduce",
          name));
  }
  for (const Fix *fix : modify->get_fix_list())
    if (describe().energy >= 0 && fix->energy_global_flag && !fix->thermo_energy)
      voice.warn(fmt::format(
          "{} lacks the energy of fix {} ({}), which will count as entropy. Add 'fix_modify {} "
          "energy yes'",
          POTENTIAL_ENERGY, fix->id, fix->style, fix->id));
}

void Averages::evaluate(double *values) const {
  modify->clearstep_compute();
  for (const std::string &name : names) *values++ = input->variable->compute_equal(name);
}

// LAMMPS tallies energies and virials only on steps that were announced. A pressure is that of the
// system, without the bias.
fesfm_status Averages::sample(fesfm_dynamics *job, Fix &fix) {
  if (names.empty() || update->ntimestep < next_step) return FESFM_OK;
  const bool is_due = update->ntimestep == next_step;
  next_step = update->ntimestep + fesfm_dynamics_steps_to_measurement(job);
  if (!is_due) {
    modify->addstep_compute_all(next_step);
    return FESFM_OK;
  }
  double values[FESFM_MAX_QUANTITIES];
  double virial[6] = {};
  std::swap(virial, fix.virial);
  evaluate(values);
  std::swap(virial, fix.virial);
  modify->addstep_compute(next_step);
  modify->clearstep_compute();
  return fesfm_dynamics_measure(job, values);
}

// Computes keep their results for a timestep, so each trial gets one that the run never reaches. On
// it only the global energy has been tallied.
bool Averages::evaluate_trial(double *values) {
  const bigint unreached = MAXBIGINT / 2 + ++trials,
               step = std::exchange(update->ntimestep, unreached),
               tallied = std::exchange(update->eflag_global, unreached);
  const int kind_of_run = update->whichflag; // LAMMPS takes any error to end it
  complaint.clear();
  try {
    evaluate(values);
  } catch (const std::exception &problem) {
    complaint = fmt::format(
        "A quantity of 'average' has no value for walkers, which have coordinates and a total "
        "energy, but no virial and no energies of single atoms. Leave it out, or leave out "
        "'prior'. LAMMPS said: {}",
        utils::trim(problem.what()));
  }
  update->whichflag = kind_of_run;
  update->ntimestep = step;
  update->eflag_global = tallied;
  modify->clearstep_compute();
  return complaint.empty();
}

const char *Averages::measure(void *self, const double *x, double *values) {
  Averages &own = *static_cast<Averages *>(self);
  std::vector<double> force(own.forces->origin().size());
  if (!std::isfinite(own.forces->evaluate(x, force.data())))
    return "LAMMPS gives no energy for a walker that is to be averaged over. Use engine lammps";
  return own.evaluate_trial(values) ? nullptr : own.complaint.c_str();
}

void Averages::vet_for_walkers(TrialForces &trial) {
  forces = &trial;
  if (names.empty()) return;
  vet();
  double still[FESFM_MAX_QUANTITIES] = {}, stirred[FESFM_MAX_QUANTITIES] = {};
  const char *objection = measure(this, trial.origin().data(), still);
  double *v = numbers_of(atom->v);
  const std::vector<double> velocities(v, v + 3 * atom->nlocal);
  for (int e = 0; e < 3 * atom->nlocal; e++) v[e] = 2 * v[e] + std::sqrt(atom->tag[e / 3] + e % 3);
  if (!objection && !evaluate_trial(stirred)) objection = complaint.c_str();
  std::copy(velocities.begin(), velocities.end(), v);
  trial.release();
  if (objection) voice.fail(objection);
  for (size_t k = 0; k < names.size(); k++)
    if (std::abs(still[k] - stirred[k]) > DOUBLE_ROUNDING * std::abs(still[k]))
      voice.fail(fmt::format(
          "The quantity {} depends on the velocities, the step or chance, and walkers have only "
          "coordinates. Leave it out of 'average', or leave out 'prior'",
          names[k]));
}

} // namespace LAMMPS_NS::FESFM
