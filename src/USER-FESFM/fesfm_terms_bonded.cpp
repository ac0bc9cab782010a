/* The bonded styles that the engine "batched" covers. Each that has a formula is one row of a
 * table. Any other bond or angle is tabulated. */
#include <cmath>
#include <map>

#include "angle.h"
#include "atom.h"
#include "bond.h"
#include "dihedral.h"
#include "domain.h"
#include "fesfm_term_list.h"
#include "force.h"
#include "improper.h"

namespace LAMMPS_NS::FESFM {

namespace {

constexpr double DEGREE = M_PI / 180;

using Coefficients = std::vector<double>;

struct Output {
  const TermList &terms;
  std::vector<EndPair> ends;
};

struct Style {
  const char *name;
  // The restart record: an array over the types for each letter, of double or int. With "*", the
  // number of terms of each type, and then for each type arrays of its K, n and phase.
  const char *layout;
  void (*add)(Output &out, const int *atoms, const Coefficients &c);
};

void add_nothing(Output & /*out*/, const int * /*atoms*/, const Coefficients & /*c*/) {}

// K (1 + d cos(n phi))
void add_signed_cosine(Output &out, const int *atoms, const Coefficients &c) {
  out.terms.add("torsion/periodic", atoms, {c[0], c[2], c[1] < 0 ? M_PI : 0});
}

void add_charmm(Output &out, const int *atoms, const Coefficients &c, bool is_force_switched) {
  out.terms.add("torsion/periodic", atoms, {c[0], c[1], c[2] * DEGREE});
  if (c[3] > 0) out.ends.push_back({{atoms[0], atoms[3]}, c[3], is_force_switched});
}

#define ADD [](Output & out, const int *atoms, const Coefficients &c)

// clang-format off
const std::vector<Style> &styles_of(Topology kind) {
  static const std::map<Topology, std::vector<Style>> styles = {
    {Topology::BONDS, {
      {"zero", "", add_nothing},
      {"harmonic", "dd", ADD { out.terms.add("bond/polynomial", atoms, {c[1], c[0], 0, 0}); }},
      {"class2", "dddd", ADD { out.terms.add("bond/polynomial", atoms, {c[0], c[1], c[2], c[3]}); }},
      {"morse", "ddd", ADD { out.terms.add("bond/morse", atoms, {c[0], c[1], c[2]}); }},
      {"fene", "dddd", ADD { out.terms.add("bond/fene", atoms, {c[0], c[1], c[2], c[3]}); }}}},
    {Topology::ANGLES, {
      {"zero", "", add_nothing},
      {"harmonic", "dd", ADD { out.terms.add("angle/harmonic", atoms, {c[0], c[1]}); }},
      {"cosine", "d", ADD { out.terms.add("angle/cosine", atoms, {c[0]}); }},
      {"charmm", "dddd", ADD {
         const int ends[2] = {atoms[0], atoms[2]};
         out.terms.add("angle/harmonic", atoms, {c[0], c[1]});
         if (c[2] != 0) out.terms.add("bond/polynomial", ends, {c[3], c[2], 0, 0});
       }}}},
    {Topology::DIHEDRALS, {
      {"zero", "", add_nothing},
      {"harmonic", "dii", add_signed_cosine},
      {"multi/harmonic", "ddddd", ADD {
         out.terms.add("torsion/powers", atoms, {c[0], c[1], c[2], c[3], c[4]});
       }},
      {"opls", "dddd", ADD {  // the record holds K / 2
         for (int n = 1; n <= 4; n++)
           out.terms.add("torsion/periodic", atoms, {c[n - 1], double(n), n % 2 ? 0 : M_PI});
       }},
      {"fourier", "*", ADD {
         for (size_t m = c.size() / 3, k = 0; k < m; k++)
           out.terms.add("torsion/periodic", atoms, {c[k], c[m + k], c[2 * m + k] * DEGREE});
       }},
      {"charmm", "diid", ADD { add_charmm(out, atoms, c, false); }},
      {"charmmfsw", "diid", ADD { add_charmm(out, atoms, c, true); }}}},
    {Topology::IMPROPERS, {
      {"zero", "", add_nothing},
      {"harmonic", "dd", ADD { out.terms.add("torsion/harmonic", atoms, {c[0], c[1]}); }},
      {"cvff", "dii", add_signed_cosine}}}};
  return styles.at(kind);
}
// clang-format on

// By type, from 1.
std::vector<Coefficients> read_coefficients(StyleRecord record, const std::string &layout,
                                            int types) {
  std::vector<Coefficients> c(types + 1);
  const auto read = [&](char letter) {
    return letter == 'd' ? record.one<double>() : record.one<int>();
  };
  for (const char letter : layout)
    for (int type = 1; type <= types; type++) c[type].push_back(read(letter));
  for (int type = 1; type <= types && layout == "*"; type++) {
    const int terms = int(c[type][0]);
    c[type].clear();
    for (const char letter : {'d', 'i', 'd'})
      for (int k = 0; k < terms; k++) c[type].push_back(read(letter));
  }
  return c;
}

// Each gives the index of a table for the type of an interaction.
int tabulate(const TermList &list, Bond *bond, const std::string &what, const Interaction &one) {
  const Domain *domain = list.lmp->domain;
  double square = 0;
  for (int a = 0; a < 3; a++) {
    const double d = list.x[3 * one.atoms[1] + a] - list.x[3 * one.atoms[0] + a];
    square += std::pow(domain->periodicity[a] ? std::remainder(d, domain->prd[a]) : d, 2);
  }
  const fesfm_curve curve{FESFM_OF_DISTANCE, 1, nullptr, nullptr, std::sqrt(square), HUGE_VAL, 0};
  return list.tabulate(what, curve, [&](double r, double *values) {
    values[0] = bond->single(one.type, r * r, 0, 0, values[1]);
    values[1] *= -r;
  });
}

int tabulate(const TermList &list, Angle *angle, const std::string &what, const Interaction &one) {
  const double *box = list.lmp->domain->prd, arm = 0.1 * std::min(box[0], box[1]);
  Vectors x(3);
  const Swapped<double **> places(list.lmp->atom->x, x.rows());
  const auto energy = [&](double theta, double stretch) {
    x[0][0] = arm * stretch;
    x[2][0] = arm * std::cos(theta);
    x[2][1] = arm * std::sin(theta);
    return angle->single(one.type, 0, 1, 2);
  };
  double gap = NAN;
  list.passes([&] { gap = energy(2, 2) - energy(2, 1); });
  if (!(std::abs(gap) < 1e-9 * list.kt))
    throw Uncovered(what + " is not covered, since it depends on more than the angle");
  return list.tabulate(
      what, {FESFM_OF_ANGLE, 1, nullptr, nullptr, 0, 0, 0}, [&](double theta, double *values) {
        const double step = 1e-4;
        values[0] = energy(theta, 1);
        // Off centre at the ends, where the energy may have a cusp.
        const double middle = std::clamp(theta, 2 * step, M_PI - 2 * step),
                     above = energy(middle + step, 1), below = energy(middle - step, 1);
        values[1] = ((above - below) / 2 +
                     (theta - middle) / step * (above + below - 2 * energy(middle, 1))) /
                    step;
      });
}

template <typename Base>
int tabulate(const TermList & /*list*/, Base * /*style*/, const std::string &what,
             const Interaction & /*one*/) {
  throw Uncovered(what + " is not covered");
}

// `match` finds a part of a hybrid style by name.
template <typename Base>
void add_kind(Topology kind, const char *noun, Base *active, const char *name, int types,
              Base *(Force::*match)(const std::string &), Output &out) {
  LAMMPS *lmp = out.terms.lmp;
  const std::vector<Interaction> list = out.terms.roster.interactions(kind);
  if (!active || list.empty()) return;
  const bool hybrid = plain_style(name) == "hybrid";
  std::vector<const Style *> style_of(types + 1);
  std::vector<Coefficients> coefficients(types + 1);
  for (const Style &style : styles_of(kind)) {
    Base *part = plain_style(name) == style.name ? active : nullptr;
    // A record of variable length cannot be written for only some of the types.
    if (hybrid && style.layout[0] != '*') part = (lmp->force->*match)(style.name);
    if (!part || !part->allocated) continue;
    const auto own = read_coefficients(
        StyleRecord([part](FILE *file) { part->write_restart(file); }), style.layout, types);
    for (int type = 1; type <= types; type++) {
      if (!part->setflag[type]) continue;
      if (style_of[type]) throw Uncovered(fmt::format("{} type {} has had two styles", noun, type));
      style_of[type] = &style;
      coefficients[type] = own[type];
    }
  }
  std::map<int, int> tables;
  for (const Interaction &next : list) {
    if (style_of[next.type]) {
      style_of[next.type]->add(out, next.atoms, coefficients[next.type]);
      continue;
    }
    if (!tables.count(next.type))
      tables[next.type] =
          tabulate(out.terms, active,
                   fmt::format("{} style {}{}", noun, name,
                               hybrid ? fmt::format(" for type {}", next.type) : ""),
                   next);
    out.terms.add(fmt::format("{}/table", noun).c_str(), next.atoms, {double(tables[next.type])});
  }
}

} // namespace

std::vector<EndPair> add_bonded_terms(const TermList &list) {
  const Force *f = list.lmp->force;
  const Atom *a = list.lmp->atom;
  Output out{list, {}};
  add_kind(Topology::BONDS, "bond", f->bond, f->bond_style, a->nbondtypes, &Force::bond_match, out);
  add_kind(Topology::ANGLES, "angle", f->angle, f->angle_style, a->nangletypes, &Force::angle_match,
           out);
  add_kind(Topology::DIHEDRALS, "dihedral", f->dihedral, f->dihedral_style, a->ndihedraltypes,
           &Force::dihedral_match, out);
  add_kind(Topology::IMPROPERS, "improper", f->improper, f->improper_style, a->nimpropertypes,
           &Force::improper_match, out);
  return out.ends;
}

} // namespace LAMMPS_NS::FESFM
