/* The fixes that the engine "batched" covers. Most keep their arguments to themselves, so they are
 * tried on stand-in atoms. All ranks make the same trials. */
#include <cmath>
#include <map>
#include <set>

#include "../core/tuning/parameters.h"
#include "comm.h"
#include "domain.h"
#include "fesfm_term_list.h"
#include "fix_gbsa.h"
#include "fix_landscape.h"
#include "fix_restrain_cv.h"

namespace LAMMPS_NS::FESFM {

namespace {

std::string label_of(const Fix *fix) { return fmt::format("fix {} ({})", fix->id, fix->style); }

// Returns the energy, and adds the forces.
double try_fix(const LAMMPS *lmp, Fix *fix, Vectors &x, Vectors &f) {
  const Swapped<double **> places(lmp->atom->x, x.rows()), forces(lmp->atom->f, f.rows());
  fix->pre_reverse(1, 0);
  fix->post_force(0);
  return fix->compute_scalar();
}

// ---- Flat walls ----

// One atom, which moves along an axis.
class WallProbe {
 public:
  WallProbe(const TermList &list, Fix *fix, const double *start, int axis)
      : list(list), fix(fix), start(start), axis(axis) {}

  // The energy and its slope.
  void at(double place, double *values) const {
    Atom *atom = list.lmp->atom;
    Vectors x(1), f(1);
    std::copy_n(start, 3, x[0]);
    x[0][axis] = place;
    const Swapped count(atom->nlocal, 1);
    const Swapped<int *> mask(atom->mask, &fix->groupbit);
    values[0] = try_fix(list.lmp, fix, x, f) / list.lmp->comm->nprocs;
    values[1] = -f[0][axis];
  }

  bool is_free(double place) const {
    double values[2];
    return list.passes([&] { at(place, values); }) && values[1] == 0;
  }

  // Where the wall stands that faces up or down the axis; or NaN.
  double wall(double facing) const {
    double values[2], inside = start[axis], beyond = inside - facing * FARTHEST_WALL * length();
    if (list.passes([&] { at(beyond, values); })) return NAN;
    while (std::abs(inside - beyond) > 1e-13 * (length() + std::abs(inside))) {
      const double middle = (inside + beyond) / 2;
      (list.passes([&] { at(middle, values); }) ? inside : beyond) = middle;
    }
    return beyond;
  }

  double length() const { return list.lmp->domain->prd[axis]; }

 private:
  const TermList &list;
  Fix *fix;
  const double *start;
  int axis;
};

void add_walls(const TermList &list, Fix *fix, const std::vector<int> &members, int axis) {
  const double *start = list.x + 3 * members[0];
  const WallProbe probe(list, fix, start, axis);
  const double walls[2] = {probe.wall(1), probe.wall(-1)};
  const bool has_both = !std::isnan(walls[0] + walls[1]);
  for (int side = 0; side < 2; side++) {
    const double wall = walls[side], facing = 1 - 2 * side;
    if (std::isnan(wall)) continue;
    if (list.lmp->domain->periodicity[axis])
      throw Uncovered(label_of(fix) + " is not covered along a periodic axis");
    // The table goes up to a place that is free of force, or else to the other wall.
    double end = has_both ? (walls[1] - walls[0]) / 2 : probe.length(), level[2] = {};
    while (!has_both && end < FARTHEST_WALL * probe.length() && !probe.is_free(wall + facing * end))
      end *= 2;
    const bool is_cut = probe.is_free(wall + facing * end);
    if (is_cut) probe.at(wall + facing * end, level);
    const fesfm_curve curve{
        FESFM_OF_DISTANCE,       1, nullptr, nullptr, facing * (start[axis] - wall),
        is_cut ? end : HUGE_VAL, 0};
    const int table = list.tabulate(label_of(fix), curve, [&](double r, double *values) {
      probe.at(wall + facing * r, values);
      values[0] -= level[0];
      values[1] *= facing;
    });
    if (table < 0) throw Uncovered(label_of(fix) + " is not covered without a force");
    for (const int i : members) {
      const int coordinate = 3 * i + axis;
      list.add("coordinate/table", &coordinate, {double(table), wall, facing});
    }
    if (!is_cut) return;
  }
}

// ---- Constant forces, and a spring on each atom ----

// The gradient with all atoms shifted alike. Adds the energy.
std::vector<double> shifted_gradient(const TermList &list, Fix *fix, const double *shift,
                                     double &energy) {
  const Atom *atom = list.lmp->atom;
  Vectors x(atom->nlocal), f(atom->nlocal);
  for (int i = 0; i < atom->nlocal; i++)
    for (int a = 0; a < 3; a++) x[i][a] = atom->x[i][a] + shift[a];
  energy += try_fix(list.lmp, fix, x, f);
  return list.roster.collect<double>(3, [&](int i, double *row) {
    for (int a = 0; a < 3; a++) row[a] = 0 - f[i][a];
  });
}

void add_field(const TermList &list, Fix *fix) {
  const Domain *domain = list.lmp->domain;
  const double none[3] = {};
  double start_energy = 0, unused = 0;
  const std::vector<double> slopes = shifted_gradient(list, fix, none, start_energy);
  std::vector<double> k = shifted_gradient(list, fix, domain->prd, unused);
  for (size_t i = 0; i < k.size(); i++) k[i] = (k[i] - slopes[i]) / (2 * domain->prd[i % 3]);
  for (int trial = 1; trial <= FIELD_TRIALS; trial++) {
    double shift[3], gap = -start_energy, size = std::abs(start_energy);
    for (int a = 0; a < 3; a++) shift[a] = domain->prd[a] * std::sin(trial * (1 + a * M_SQRT2));
    shifted_gradient(list, fix, shift, gap);
    for (size_t i = 0; i < k.size(); i++) {
      const double change = shift[i % 3] * (slopes[i] + k[i] * shift[i % 3]);
      gap -= change;
      size += std::abs(change);
    }
    if (!(std::abs(gap) <= 1e-9 * size))
      throw Uncovered(label_of(fix) +
                      " is not covered, since its force varies from place to place");
  }
  for (int i = 0; i < int(k.size()); i++) {
    if (slopes[i] == 0 && k[i] == 0) continue;
    if (domain->periodicity[i % 3] && plain_style(fix->style) == "gravity")
      throw Uncovered(label_of(fix) + " is not covered along a periodic axis");
    list.add("coordinate/quadratic", &i, {slopes[i], list.x[i], k[i]});
  }
}

// ---- A spring on the centre of a group, or between two ----

struct SpringMembers {
  double point[3], length, k;
  int acts[3], is_couple;
  const char *other_name;
  int other_group, other_bit;
};

void add_spring(const TermList &list, const Fix *fix) {
  const auto m = members_of<SpringMembers>(fix);
  const std::vector<double> unwrapped = list.roster.unwrapped(),
                            masses = list.roster.collect<double>(
                                1, [&](int i, double *row) { *row = mass_of(list.lmp->atom, i); });
  std::vector<int> atoms;
  std::vector<double> weights;
  fesfm_group_spring spring{
      0, nullptr, nullptr, {}, m.k / 2, m.length, {m.acts[0], m.acts[1], m.acts[2]}};
  const auto add_centre = [&](int groupbit, double sign) {
    const std::vector<int> members = list.roster.members(groupbit);
    double total = 0;
    for (const int i : members) total += masses[i];
    for (const int i : members) {
      atoms.push_back(i);
      weights.push_back(sign * masses[i] / total);
      for (int a = 0; a < 3; a++)
        spring.offset[a] += weights.back() * (unwrapped[3 * i + a] - list.x[3 * i + a]);
    }
  };
  add_centre(fix->groupbit, m.is_couple ? -1 : 1);
  if (m.is_couple) add_centre(m.other_bit, 1);
  for (int a = 0; a < 3; a++) spring.offset[a] -= m.acts[a] ? m.point[a] : 0;
  spring.count = int(atoms.size());
  spring.atoms = atoms.data();
  spring.weights = weights.data();
  list.check(fesfm_terms_add_group_spring(list.terms.get(), &spring));
}

// ---- CHARMM's correction maps ----

constexpr int CMAP_CELLS = 24, CMAP_WIDTH = 6; // a cross term is its type and five atom IDs

// At the place of its middle atom.
std::vector<tagint> cross_terms(const TermList &list, Fix *fix) {
  int count = 0, width = 0;
  fix->write_data_section_size(0, count, width);
  std::vector<double> numbers(size_t(count) * width);
  std::vector<double *> rows(count);
  for (int k = 0; k < count; k++) rows[k] = &numbers[size_t(k) * width];
  fix->write_data_section_pack(0, rows.data());
  std::map<tagint, const double *> by_middle;
  for (const double *row : rows) by_middle[tagint(ubuf(row[3]).i)] = row;
  return list.roster.collect<tagint>(CMAP_WIDTH, [&](int i, tagint *term) {
    const auto found = by_middle.find(list.lmp->atom->tag[i]);
    for (int k = 0; k < CMAP_WIDTH && found != by_middle.end(); k++)
      term[k] = tagint(ubuf(found->second[k]).i);
  });
}

// All other atoms stand on one point, and LAMMPS skips a term whose angles that leaves undefined.
int tabulate_map(const TermList &list, Fix *fix, const tagint *ids) {
  const Atom *atom = list.lmp->atom;
  const int count = atom->nlocal + atom->nghost;
  Vectors x(count), f(count);
  std::vector<std::pair<int, ptrdiff_t>> own;
  for (int i = 0; i < count; i++)
    if (const tagint *id = std::find(ids, ids + 5, atom->tag[i]); id < ids + 5)
      own.emplace_back(i, id - ids);
  std::function<double(double, double)> energy = [&](double phi, double psi) {
    const double places[5][3] = {{0, std::cos(phi), -std::sin(phi)},
                                 {0, 0, 0},
                                 {1, 0, 0},
                                 {1, 1, 0},
                                 {1 - std::cos(psi), 1, std::sin(psi)}};
    for (const auto &[i, which] : own) std::copy_n(places[which], 3, x[i]);
    return try_fix(list.lmp, fix, x, f);
  };
  const auto call = [](void *function, double phi, double psi) {
    return (*static_cast<decltype(energy) *>(function))(phi, psi);
  };
  int index = -1;
  list.check(
      fesfm_terms_tabulate_torsions(list.terms.get(), call, &energy, CMAP_CELLS, list.kt, &index),
      label_of(fix));
  return index;
}

void add_cmap(const TermList &list, Fix *fix) {
  const std::vector<tagint> terms = cross_terms(list, fix);
  std::map<tagint, int> tables;
  for (size_t k = 0; k < terms.size(); k += CMAP_WIDTH) {
    const tagint type = terms[k], *ids = &terms[k + 1];
    if (type == 0) continue;
    if (!tables.count(type)) tables[type] = tabulate_map(list, fix, ids);
    int atoms[5];
    std::transform(ids, ids + 5, atoms, [&](tagint id) { return list.roster.find(id); });
    list.add("torsions/table", atoms, {double(tables[type])});
  }
}

} // namespace

void add_fixes(const TermList &list, const std::vector<Fix *> &fixes) {
  std::set<std::string> seen; // of those that may be there once
  for (Fix *fix : fixes) {
    const bool is_first = seen.insert(fix->style).second;
    auto *solvent = dynamic_cast<FixGBSA *>(fix);
    auto *landscape = dynamic_cast<FixLandscape *>(fix);
    if (const auto *restraint = dynamic_cast<FixRestrainCV *>(fix))
      list.check(fesfm_terms_add_cv(list.terms.get(), restraint->definition()));
    else if (solvent && is_first)
      fesfm_terms_add_gbsa(list.terms.get(), solvent->bind(list.roster));
    else if (landscape && is_first) landscape->add_to(list.terms.get());
    else if (fix->kokkosable) throw Uncovered(label_of(fix) + " is not covered with the suffix kk");
    else if (is_any(fix->style, {"^addforce$", "^efield$", "^gravity", "^spring/self$"}))
      add_field(list, fix);
    else if (is_any(fix->style, {"^spring$"})) add_spring(list, fix);
    else if (is_any(fix->style, {"^cmap$"})) add_cmap(list, fix);
    else if (is_any(fix->style, {"^wall/lj", "^wall/harmonic$", "^wall/morse$", "^wall/table$"})) {
      const std::vector<int> members = list.roster.members(fix->groupbit);
      for (int axis = 0; axis < 3 && !members.empty(); axis++) add_walls(list, fix, members, axis);
    } else throw Uncovered(label_of(fix) + " is not covered");
  }
}

} // namespace LAMMPS_NS::FESFM
