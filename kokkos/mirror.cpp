#include "mirror.h"

extern "C" {
#include "forcefield/terms.h"
#include "surface/grid.h"
}

namespace fesfm_kokkos {

template <typename T>
T *Mirror::copy(const T *values, size_t count) {
  if (!values || count == 0) return nullptr;
  blocks.push_back(upload(reinterpret_cast<const char *>(values), count * sizeof(T)));
  return reinterpret_cast<T *>(blocks.back().data());
}

void Mirror::move_network(cv_network &network) {
  for (int l = 0; l < network.layers; l++) {
    move(network.weights[l].single, size_t(network.sizes[l]) * network.sizes[l + 1]);
    move(network.biases[l].single, network.sizes[l + 1]);
  }
}

void Mirror::move_component(cv_component &c) {
  move(c.side, c.side_count);
  move(c.reference.single, 3 * size_t(c.count));
  move(c.shell.numbers.single, c.shell.number_count);
  move(c.formula.nodes, c.formula.count);
  if (!c.network) return;
  cv_network network = *c.network;
  move_network(network);
  c.network = copy(&network, 1);
}

void Mirror::move_cv(cv_layout &cv, int atoms) {
  move(cv.atoms, cv.all_entries);
  move(cv.mobility, cv.all_entries);
  move(cv.shares, cv.all_entries);
  move(cv.bodies, cv.all_entries);
  move(cv.targets, cv.all_entries);
  move(cv.mates, atoms);
  move(cv.links, 2 * size_t(cv.link_start[FESFM_MAX_COMPONENTS * FESFM_MAX_COMPONENTS]));
  for (int a = 0; a < cv.dims; a++) move_component(cv.components[a]);
  std::vector<cv_component> terms(cv.terms, cv.terms + cv.term_count);
  for (cv_component &term : terms) move_component(term);
  cv.terms = copy(terms.data(), terms.size());
}

void Mirror::move_prior(prior_layout &prior, size_t coordinates) {
  const size_t size = 3 * size_t(prior.count);
  move(prior.atoms, prior.count);
  move(prior.centre, size);
  move(prior.hessian, size * size);
  move(prior.parameters.centre, coordinates);
  move(prior.parameters.vectors, prior.parameters.modes * coordinates);
}

void Mirror::move_neighbors(neighbor_layout &layout) {
  if (layout.count == 0) return;
  std::vector<neighbor_term> terms(layout.terms, layout.terms + layout.count);
  for (neighbor_term &term : terms) {
    const size_t entry = term.form == FESFM_TERSOFF ? sizeof(triplet_tersoff) : sizeof(triplet_sw);
    move(term.tables, size_t(term.levels) * layout.classes * layout.classes);
    move(term.roles, layout.classes);
    move(term.charges, layout.sites);
    move(term.triplets, entry / sizeof(float) * term.elements * term.elements * term.elements);
    move(term.frozen, layout.atoms);
  }
  layout.terms = copy(terms.data(), terms.size());
  move(layout.shifts, 3 * size_t(layout.sites / layout.atoms));
  move(layout.opposite, layout.sites / layout.atoms);
  move(layout.order, layout.atoms);
  move(layout.rank, layout.atoms);
  move(layout.class_of, layout.sites);
  move(layout.moves, layout.sites);
  move(layout.specials, 2 * size_t(layout.special_start[layout.atoms]));
  move(layout.special_start, layout.atoms + 1);
}

void Mirror::move_ewald(ewald_layout &ewald) {
  move(ewald.atoms, ewald.count);
  move(ewald.charges, ewald.count);
  move(ewald.row_list, ewald.rows);
  move(ewald.weights, 2 * size_t(ewald.waves));
  move(ewald.frozen, WAVE_SUMS * size_t(ewald.waves));
}

void Mirror::move_force(force_layout &force, int atoms) {
  move(force.tables.list, force.tables.count);
  move(force.tables.numbers, force.tables.size);
  move_neighbors(force.neighbors);
  move_ewald(force.ewald);
  std::vector<group_spring> springs(force.springs, force.springs + force.spring_count);
  for (group_spring &spring : springs) {
    move(spring.atoms, spring.count);
    move(spring.weights, spring.count);
  }
  force.springs = copy(springs.data(), springs.size());
  std::vector<cv_layout> restraints(force.restraints, force.restraints + force.restraint_count);
  for (cv_layout &restraint : restraints) move_cv(restraint, atoms);
  force.restraints = copy(restraints.data(), restraints.size());
  for (int form = 0; form < FORM_COUNT; form++) {
    term_list &list = force.lists[form];
    move(list.atoms, size_t(list.count + 1) * term_shapes[form].atoms);
    move(list.coefficients, size_t(list.count) * term_shapes[form].coefficients);
  }
  move(force.born.atoms, force.born.count);
  move(force.born.constants.single, size_t(force.born.count) * BORN_CONSTANTS);
  landscape &field = force.field;
  move(field.coefficients, field.axis ? 5 : 6 * field.rows);
  move(field.atoms, field.count);
  move(field.axis, 3 * size_t(field.count));
}

const move_plan *Mirror::plan(move_plan plan) {
  const size_t coordinates = 3 * size_t(plan.atoms);
  move(plan.mobile, coordinates);
  move(plan.clusters.list, plan.clusters.count);
  move_cv(plan.cv, plan.atoms);
  move_prior(plan.prior, coordinates);
  move_force(plan.force, plan.atoms);
  return copy(&plan, 1);
}

const cv_field *Mirror::fields(const cv_field *fields, int count) {
  std::vector<cv_field> moved(fields, fields + count);
  for (cv_field &field : moved) move(field.padded, field_size(&field.grid));
  return copy(moved.data(), moved.size());
}

const drift_layout *Mirror::drift(drift_layout drift) {
  move(drift.features.centre, drift.features.count);
  move(drift.features.scale, drift.features.count);
  move_network(drift.network);
  return copy(&drift, 1);
}

} // namespace fesfm_kokkos
