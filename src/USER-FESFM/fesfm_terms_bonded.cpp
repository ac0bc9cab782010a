/* The bonded styles that the engine "batched" covers. Each is one row of a table. */
#include <cmath>
#include <map>

#include "angle.h"
#include "atom.h"
#include "bond.h"
#include "dihedral.h"
#include "fesfm_terms.h"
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
      {"charmm", "diid", ADD {
         out.terms.add("torsion/periodic", atoms, {c[0], c[1], c[2] * DEGREE});
         if (c[3] > 0) out.ends.push_back({{atoms[0], atoms[3]}, c[3]});
       }}}},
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

// `match` finds a part of a hybrid style by name.
template <typename Base>
void add_kind(LAMMPS *lmp, const Roster &roster, Topology kind, const char *noun, Base *active,
              const char *name, int types, Base *(Force::*match)(const std::string &),
              Output &out) {
  const std::vector<Interaction> list = roster.interactions(kind);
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
  for (const Interaction &next : list) {
    if (!style_of[next.type])
      throw Uncovered(fmt::format("{} style {} is not covered{}", noun, name,
                                  hybrid ? fmt::format(" for type {}", next.type) : ""));
    style_of[next.type]->add(out, next.atoms, coefficients[next.type]);
  }
}

} // namespace

std::vector<EndPair> add_bonded_terms(LAMMPS *lmp, const Roster &roster, const TermList &terms) {
  const Force *f = lmp->force;
  const Atom *a = lmp->atom;
  Output out{terms, {}};
  add_kind(lmp, roster, Topology::BONDS, "bond", f->bond, f->bond_style, a->nbondtypes,
           &Force::bond_match, out);
  add_kind(lmp, roster, Topology::ANGLES, "angle", f->angle, f->angle_style, a->nangletypes,
           &Force::angle_match, out);
  add_kind(lmp, roster, Topology::DIHEDRALS, "dihedral", f->dihedral, f->dihedral_style,
           a->ndihedraltypes, &Force::dihedral_match, out);
  add_kind(lmp, roster, Topology::IMPROPERS, "improper", f->improper, f->improper_style,
           a->nimpropertypes, &Force::improper_match, out);
  return out.ends;
}

} // namespace LAMMPS_NS::FESFM
