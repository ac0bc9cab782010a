#include "fesfm_external_cv.h"

#include <cmath>
#include <numeric>

#include "comm.h"
#include "compute.h"
#include "domain.h"
#include "fesfm_displacement.h"
#include "fesfm_dynamics_input.h"
#include "group.h"
#include "input.h"
#include "modify.h"
#include "variable.h"

namespace LAMMPS_NS::FESFM {

namespace {

constexpr size_t VIRIAL_SOURCE = 4;

} // namespace

ExternalCV::ExternalCV(LAMMPS *lmp, fesfm_given &given, const Voice &voice)
    : Pointers(lmp),
      given(given),
      voice(voice),
      sources(utils::split_words(given.words)),
      igroup(group->find(given.group)) {
  for (size_t k = 0; k < sources.size(); k++)
    if (k == 0 || k == VIRIAL_SOURCE || !utils::is_double(sources[k]))
      vet_source(sources[k], k > 0 && k < VIRIAL_SOURCE);
}

void ExternalCV::vet_source(const std::string &word, bool per_atom) const {
  const bool is_named = is_any(word.c_str(), {"^[cv]_\\w+$", "^[cv]_\\w+\\[\\d+\\]$"});
  const std::string name = is_named ? name_within(word) : "";
  const int index = index_within(word),
            variable = word[0] == 'v' ? input->variable->find(name.c_str()) : -1;
  const Compute *compute = word[0] == 'c' ? modify->get_compute_by_id(name) : nullptr;
  bool fits = false;
  if (variable >= 0)
    fits = bool(input->variable->atomstyle(variable)) == per_atom && !(per_atom && index);
  if (compute && per_atom)
    fits = compute->peratom_flag && index <= compute->size_peratom_cols &&
           (index > 0 || !compute->size_peratom_cols);
  else if (compute) fits = compute->scalar_flag || compute->vector_flag;
  if (!fits)
    voice.fail(fmt::format(
        "CV '{}' has '{}' in place of {}. Define it first, and name it as v_NAME, c_ID or c_ID[i]",
        given.name, word,
        per_atom ? "an atom-style variable, a column of a per-atom compute, or a number"
                 : "a global variable or compute"));
}

double ExternalCV::evaluate() { return given.value = input->variable->compute_equal(sources[0]); }

void ExternalCV::read_component(int axis) {
  const std::string &source = sources[1 + axis];
  if (source[0] == 'v')
    return input->variable->compute_atom(input->variable->find(source.c_str() + 2), igroup,
                                         gradient.data() + axis, 3, 0);
  Compute *compute = source[0] == 'c' ? modify->get_compute_by_id(name_within(source)) : nullptr;
  if (compute && !(compute->invoked_flag & Compute::INVOKED_PERATOM)) {
    compute->compute_peratom();
    compute->invoked_flag |= Compute::INVOKED_PERATOM;
  }
  const int column = index_within(source);
  const double constant = compute ? 0 : std::strtod(source.c_str(), nullptr);
  for (int i = 0; i < atom->nlocal; i++)
    if (atom->mask[i] & group->bitmask[igroup])
      gradient[3 * i + axis] = !compute ? constant
                               : column ? compute->array_atom[i][column - 1]
                                        : compute->vector_atom[i];
}

// Without a source, the virial is that of a function of the unwrapped coordinates alone.
void ExternalCV::differentiate() {
  evaluate();
  gradient.assign(3 * size_t(atom->nlocal + 1), 0);
  given.gradient = gradient.data();
  for (int a = 0; a < domain->dimension; a++) read_component(a);
  double sum = std::accumulate(gradient.begin(), gradient.end(), given.value);
  combine(world, FESFM_SUM, &sum, 1);
  if (!std::isfinite(sum))
    voice.fail(fmt::format(
        "The value or the gradient of CV '{}' is not finite. Check its variables or computes",
        given.name));
  std::fill_n(given.virial, FESFM_STRAINS, 0);
  if (sources.size() <= VIRIAL_SOURCE) return add_moments(lmp, gradient.data(), given.virial);
  for (int k = 0; k < FESFM_STRAINS; k++) {
    const double total =
        input->variable->compute_equal(fmt::format("{}[{}]", sources[VIRIAL_SOURCE], k + 1));
    given.virial[k] = comm->me == 0 ? total : 0;
  }
}

void ExternalCV::check() {
  struct Trial {
    ExternalCV &cv;
    Displacement atoms;
  } trial{*this, Displacement(lmp)};
  modify->clearstep_compute();
  differentiate();
  const auto value = [](void *context, int direction, double step) {
    auto &[cv, atoms] = *static_cast<Trial *>(context);
    atoms.move(direction, step);
    cv.modify->clearstep_compute();
    return cv.evaluate();
  };
  const auto slope = [](void *context, int direction, double *size) {
    auto &[cv, atoms] = *static_cast<Trial *>(context);
    return atoms.slope(cv.given, direction, size);
  };
  const fesfm_given_probe probe{value, slope, &trial,
                                has_barostat(lmp) ? trial.atoms.strains() : 0};
  voice.check(fesfm_given_check(&given, &probe));
}

} // namespace LAMMPS_NS::FESFM
