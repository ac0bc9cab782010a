#include "compute_cv.h"

#include "atom.h"
#include "fesfm_arguments.h"
#include "fesfm_formulas.h"
#include "fesfm_system.h"
#include "force.h"
#include "group.h"
#include "modify.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace FESFM;

ComputeCV::ComputeCV(LAMMPS *lmp, int narg, char **arg)
    : GhostRows(lmp, narg, arg), voice(lmp, "Compute cv") {
  Arguments words(voice, narg - 3, arg + 3);
  cv = words.parse<fesfm_cv>(fesfm_cv_parse_many);
  words.keywords({{"temp", [&](auto &name) { temperature = words.positive(name); }}},
                 fmt::format(", and the kinds of CV, which come first, are {}", fesfm_cv_kinds()));

  vector_flag = array_flag = 1;
  extvector = extarray = 0;
  size_vector = size_array_rows = fesfm_cv_count(cv.get());
  size_array_cols = 2;
  vector = values;
  for (int a = 0; a < size_vector; a++) rows[a] = table[a];
  array = rows;
  link();
  if (atom->natoms > 0) bind();
}

ComputeCV &ComputeCV::find(const LAMMPS *lmp, const std::string &compute_id, const Voice &voice) {
  Compute *found = lmp->modify->get_compute_by_id(compute_id);
  if (!found)
    voice.fail(fmt::format(
        "Compute {0} does not exist. Define it first, with 'compute {0} all cv ...'", compute_id));
  auto *own = dynamic_cast<ComputeCV *>(found);
  if (!own)
    voice.fail(fmt::format("Compute {} has the style {}. Give the ID of a compute cv", compute_id,
                           found->style));
  return *own;
}

void ComputeCV::init() {
  link();
  bind();
}

// A bias on the energy needs the virial too.
void ComputeCV::link() {
  roster.reset();
  link_formulas(lmp, cv.get(), this, voice);
  const int ingredients = fesfm_cv_ingredients(cv.get());
  timeflag = peflag = pressflag = ingredients & FESFM_OF_ENERGY ? 1 : 0;
  comm_forward = ingredients & FESFM_OF_NEIGHBOURS ? FESFM_MOST_FORWARD : 0;
  comm_reverse = comm_forward || peflag ? FESFM_MOST_REVERSE : 0;
}

// Large rigid bodies take time, and only the mean force needs them.
void ComputeCV::bind(bool for_mean_force) {
  roster.reset();
  local.reset();
  part.reset();
  for (const int g : defined_groups(lmp))
    if (group->dynamic[g] && fesfm_cv_uses_group(cv.get(), group->names[g]))
      voice.fail(
          fmt::format("Group {0} is dynamic, so the CV would jump as atoms come and go. Name the "
                      "group that it is drawn from, or freeze it with 'group {0} static'",
                      group->names[g]));
  const Roster now(lmp, voice);
  const std::vector<double> unwrapped = now.unwrapped();
  system = system_at(lmp, now, groupbit, unwrapped, read_constraints(lmp, now), voice);
  const std::vector<int64_t> bodies =
      for_mean_force ? rigid_bodies(lmp, now) : std::vector<int64_t>();
  if (!bodies.empty()) voice.check(fesfm_system_join(system.get(), bodies.data()));
  knows_bodies = for_mean_force;
  voice.check(fesfm_cv_bind(cv.get(), system.get()));
  if (fesfm_cv_ingredients(cv.get()) & (FESFM_OF_NEIGHBOURS | FESFM_OF_CALLER)) {
    const fesfm_team ranks = partition.describe();
    part = voice.make<fesfm_part>(fesfm_part_create, cv.get(), unwrapped.data(), &ranks);
  }
  roster = now;
  if (part) local.emplace(lmp, part.get(), cv.get(), *roster, *this, nullptr, voice);
  if (warned != fesfm_cv_warnings(cv.get())) voice.warn(warned = fesfm_cv_warnings(cv.get()));
}

void ComputeCV::place() {
  const fesfm_box box = current_box(lmp);
  const std::vector<double> unwrapped = roster->unwrapped();
  fesfm_system_place(system.get(), &box, unwrapped.data());
  if (part) fesfm_part_rejoin(part.get(), unwrapped.data());
}

void ComputeCV::evaluate_in_parts() {
  if (is_busy)
    voice.fail(
        fmt::format("An external CV of compute {} refers to that compute itself. Put what it needs "
                    "into another",
                    id));
  const std::unique_ptr<bool, void (*)(bool *)> guard(&(is_busy = true),
                                                      [](bool *flag) { *flag = false; });
  const fesfm_box box = current_box(lmp);
  if (fesfm_cv_ingredients(cv.get()) & FESFM_OF_MOLECULES) place();
  local->forget_atoms();
  local->prepare();
  voice.check(fesfm_part_evaluate(part.get(), &box, numbers_of(atom->x), values));
}

void ComputeCV::evaluate(double *mean_forces) {
  if (!roster || !roster->holds() || (part && !local) || (mean_forces && !knows_bodies))
    bind(mean_forces);
  if (part && !mean_forces) return evaluate_in_parts();
  place();
  const std::vector<double> forces = mean_forces ? roster->vectors(atom->f) : std::vector<double>();
  voice.check(fesfm_cv_evaluate(cv.get(), mean_forces ? forces.data() : nullptr,
                                force->boltz * temperature, values, mean_forces));
}

void ComputeCV::compute_vector() {
  invoked_vector = update->ntimestep;
  evaluate(nullptr);
}

void ComputeCV::compute_array() {
  if (temperature == 0)
    voice.fail(fmt::format(
        "The array of compute {} holds the mean force, which needs a temperature. Add 'temp T'",
        id));
  invoked_array = update->ntimestep;
  double mean_forces[FESFM_MAX_COMPONENTS];
  evaluate(mean_forces);
  for (int a = 0; a < size_vector; a++) {
    table[a][0] = values[a];
    table[a][1] = mean_forces[a];
  }
}
