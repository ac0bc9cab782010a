#include "fesfm_inspector.h"

#include <cmath>
#include <utility>

#include "../core/tuning/parameters.h"
#include "domain.h"
#include "force.h"

namespace LAMMPS_NS::FESFM {

double Inspector::spacing() const {
  return std::min(lmp->domain->xprd, lmp->domain->yprd) / std::cbrt(double(forces.origin().size()));
}

// Each coordinate that moves gets a number from -1 to 1.
std::vector<double> Inspector::draw_direction() {
  std::vector<double> direction(forces.origin().size());
  for (const int atom : mobile)
    for (int e = 3 * atom; e < 3 * atom + lmp->domain->dimension; e++)
      direction[e] = 2 * double(fesfm_hash(&++draws, sizeof draws) % 1021) / 1020 - 1;
  return direction;
}

// By central differences along a random direction. Any of several steps may show it, since a long
// one may straddle a cutoff, and a short one drowns in the rounding of a table.
bool Inspector::is_gradient(const double *x) {
  const size_t n = forces.origin().size();
  std::vector<double> force(n), moved(n);
  const double energy = forces.evaluate(x, force.data());
  if (!std::isfinite(energy)) return true;
  const std::vector<double> direction = draw_direction();
  double slope = 0, squares = 0;
  for (size_t e = 0; e < n; e++) {
    slope -= force[e] * direction[e];
    squares += direction[e] != 0 ? force[e] * force[e] / 3 : 0;
  }
  for (const double share : {INSPECTION_STEPS}) {
    const double h = share * spacing();
    double rise = 0;
    for (const int sign : {1, -1}) {
      for (size_t e = 0; e < n; e++) moved[e] = x[e] + sign * h * direction[e];
      rise += sign * forces.evaluate(moved.data(), force.data());
    }
    const double allowed =
        2 * h * (GRADIENT_TOLERANCE * std::sqrt(squares) + LEAST_INSPECTED_FORCE * kt / spacing()) +
        DOUBLE_ROUNDING * std::abs(energy);
    if (!std::isfinite(rise) || std::abs(rise - 2 * h * slope) <= allowed) return true;
  }
  return false;
}

void Inspector::check_styles(const double *x) {
  const Force *f = lmp->force;
  const auto check = [&](int styles, const std::string &name) {
    forces.styles = styles;
    if (!is_gradient(x)) failures[name]++;
  };
  if (!forces.fixes.threads.empty()) return check(TrialForces::ALL_STYLES, "the styles");
  if (f->pair || f->dihedral)
    check(TrialForces::NONBONDED,
          fmt::format("pair style {}{}{}", f->pair_style, f->kspace ? ", the kspace style" : "",
                      f->dihedral ? " or the dihedral style" : ""));
  if (f->bond) check(TrialForces::BONDS, fmt::format("bond style {}", f->bond_style));
  if (f->angle) check(TrialForces::ANGLES, fmt::format("angle style {}", f->angle_style));
  if (f->improper)
    check(TrialForces::IMPROPERS, fmt::format("improper style {}", f->improper_style));
}

void Inspector::check_mesh(const double *x) {
  std::vector<double> force(forces.origin().size());
  const double energy = forces.evaluate(x, force.data());
  forces.mesh.extra_steps = 1;
  const double change = std::abs(forces.evaluate(x, force.data()) - energy);
  forces.mesh.extra_steps = 0;
  coarse_meshes += std::isfinite(change) && change > MOST_MESH_ERROR * kt;
}

void Inspector::check_fix(Fix *fix, const double *x) {
  forces.styles = 0;
  forces.fixes.energies = {fix};
  if (is_gradient(x)) return;
  refusal = fmt::format(
      "The force of fix {} ({}) is not the gradient of its energy, and walkers follow the energy. "
      "{}. Or leave out 'prior', and the fix acts inside your own dynamics, which needs only the "
      "force",
      fix->id, fix->style,
      is_any(fix->style, {"^spring/chunk"})
          ? "Use fix spring"
          : "Give it numbers in place of variables, or the matching energy, as with the keywords "
            "'energy' and 'potential'");
}

const char *Inspector::inspect(void *self, const double *x) {
  Inspector &own = *static_cast<Inspector *>(self);
  const std::vector<Fix *> all = std::exchange(own.forces.fixes.energies, {});
  if (own.lmp->force->kspace && own.lmp->domain->nonperiodic) own.check_mesh(x);
  own.check_styles(x);
  for (Fix *fix : all) own.check_fix(fix, x);
  own.forces.fixes.energies = all;
  own.forces.styles = TrialForces::ALL_STYLES;
  return own.refusal.empty() ? nullptr : own.refusal.c_str();
}

void Inspector::check_start(const Voice &voice) {
  std::vector<double> x = draw_direction();
  for (size_t e = 0; e < x.size(); e++)
    x[e] = forces.origin()[e] + INSPECTED_SHAKE * spacing() * x[e];
  const char *objection = inspect(this, x.data());
  forces.release();
  if (objection) voice.fail(objection);
}

std::string Inspector::doubts() const {
  std::string lines;
  for (const auto &[name, count] : failures)
    if (count >= LEAST_INSPECTION_FAILURES)
      lines += fmt::format(
          "The force is not the gradient of the energy in {}. The walkers follow the energy, and "
          "plain "
          "dynamics the force, so F may be wrong. Use a smoother style, or a finer table or "
          "mesh.\n",
          name);
  const MeshCounts &mesh = forces.mesh;
  if (mesh.stopped > MOST_STOPPED_TRIALS(mesh.trials))
    lines +=
        "The walkers press against a fixed face of the box, beyond which the kspace style has no "
        "mesh. F is "
        "that of atoms shut in the box. Use a larger one.\n";
  if (coarse_meshes >= LEAST_INSPECTION_FAILURES)
    lines +=
        "The walkers stretch the shrink-wrapped box, and the mesh of the kspace style becomes too "
        "coarse. Use a fixed box with room to spare.\n";
  return lines;
}

} // namespace LAMMPS_NS::FESFM
