/* Pair styles for the neighbor lists of the engine "batched": any that has single(), by tables. */
#include <cmath>
#include <map>

#include "fesfm_pair_classes.h"
#include "force.h"
#include "neigh_list.h"
#include "pair.h"

namespace LAMMPS_NS::FESFM {

namespace {

using Class = PairClasses::Class;

std::vector<PairPart> parts_of(Force *force) {
  const std::string style = plain_style(force->pair_style);
  if (style.rfind("hybrid", 0) != 0) return {{force->pair, style}};
  if (style != "hybrid" && style != "hybrid/overlay")
    throw Uncovered(fmt::format("pair style {} is not covered", force->pair_style));
  std::vector<PairPart> parts;
  for (const auto &[name, creator] : *force->pair_map)
    for (int instance = 1; name.rfind("hybrid", 0) != 0; instance++) {
      Pair *part = force->pair_match(name, 1, instance);
      if (!part || (!parts.empty() && parts.back().pair == part)) break;
      parts.push_back({part, plain_style(name)});
    }
  return parts;
}

// What a style gives without charges, or what those add. Each may have a cutoff of its own.
struct Layer {
  PairPart part;
  bool is_coulomb;
};

// The damped Coulomb styles are pair potentials, but turn single() off for their self-energy.
bool is_damped(const PairPart &part) {
  return is_any(part.name.c_str(), {"coul/wolf$", "coul/dsf$"}) && !part.pair->suffix_flag;
}

// What single() would give, from compute() on a list of one pair.
double compute_single(const LAMMPS *lmp, Pair *pair, int level, std::array<int, 2> types, double r,
                      double &load) {
  Vectors x(2), f(2);
  x[1][0] = r;
  int centre = 0, count = 0, neighbor = 1 | int(unsigned(level) << SBBITS), *row = &neighbor;
  const Swapped<double **> places(lmp->atom->x, x.rows()), forces(lmp->atom->f, f.rows());
  const Swapped<int *> own_types(lmp->atom->type, types.data()),
      centres(pair->list->ilist, &centre), counts(pair->list->numneigh, &count);
  const Swapped<int **> rows(pair->list->firstneigh, &row);
  const Swapped<int> atoms(lmp->atom->nlocal, 2), listed(pair->list->inum, 1);
  const Swapped<double> vdwl(pair->eng_vdwl, 0), coulomb(pair->eng_coul, 0);
  pair->compute(ENERGY_GLOBAL, 0);
  const double self = pair->eng_coul;
  count = 1;
  pair->compute(ENERGY_GLOBAL, 0);
  load = f[1][0] / r;
  return pair->eng_vdwl + (pair->eng_coul - self);
}

// Adds the energy and its slope.
void add_single(const LAMMPS *lmp, const Layer &layer, int level, const Class &a, const Class &b,
                double r, double *values) {
  Pair *pair = layer.part.pair;
  if (!layer.part.acts_on(a.type, b.type) || r * r >= pair->cutsq[a.type][b.type]) return;
  Force *force = lmp->force;
  const Swapped<double> lj(force->special_lj[level],
                           layer.is_coulomb ? 0 : force->special_lj[level]);
  const auto single = [&](double first, double second, double &load) {
    double charges[2] = {first, second};
    const Swapped<double *> q(lmp->atom->q, charges);
    return pair->single_enable
               ? pair->single(0, 1, a.type, b.type, r * r, force->special_coul[level],
                              force->special_lj[level], load)
               : compute_single(lmp, pair, level, {a.type, b.type}, r, load);
  };
  double load = 0, charged_load = 0;
  const double energy = single(0, 0, load);
  values[0] += layer.is_coulomb ? single(a.charge, b.charge, charged_load) - energy : energy;
  values[1] -= r * (layer.is_coulomb ? charged_load - load : load);
}

// One table for the sum of the layers, if they allow. With `largest`, it is for two such charges.
void add_layers(const TermList &list, const PairClasses &classes, const std::vector<Layer> &layers,
                double largest = 0) {
  std::map<std::tuple<int, Class, Class>, int> known;
  const auto table_of = [&](int level, Class a, Class b) {
    a.mask = b.mask = 0;
    if (largest > 0) a.charge = b.charge = largest;
    if (b < a) std::swap(a, b);
    if (const auto old = known.find({level, a, b}); old != known.end()) return old->second;
    fesfm_curve curve{FESFM_OF_DISTANCE, 1, nullptr, nullptr, 0, 0, 0};
    for (const Layer &layer : layers)
      if (layer.part.acts_on(a.type, b.type))
        curve.end = std::max(curve.end, std::sqrt(layer.part.pair->cutsq[a.type][b.type]));
    const auto sum = [&](double r, double *values) {
      for (const Layer &layer : layers) add_single(list.lmp, layer, level, a, b, r, values);
    };
    const std::string what =
        fmt::format("pair style {} for types {} and {}", layers[0].part.name, a.type, b.type);
    return known[{level, a, b}] = curve.end > 0 ? list.tabulate(what, curve, sum) : -1;
  };
  if (layers.empty()) return;
  std::vector<int> tables;
  try {
    tables = classes.by_pair(true, table_of);
  } catch (const Uncovered &) {
    if (layers.size() == 1) throw;
    for (const Layer &layer : layers) add_layers(list, classes, {layer}, largest);
    return;
  }
  if (*std::max_element(tables.begin(), tables.end()) < 0) return;
  std::vector<double> shares = classes.charges;
  for (double &q : shares) q = largest > 0 ? q / largest : 0;
  list.check(fesfm_terms_add_pairs(list.terms.get(), tables.data(),
                                   largest > 0 ? shares.data() : nullptr));
}

// single() may look at other properties of the two atoms that it is given.
bool has_room_for_two(const LAMMPS *lmp) {
  double lacks = lmp->atom->nmax < 2;
  combine(lmp->world, FESFM_MAX, &lacks, 1);
  return lacks == 0;
}

} // namespace

void add_listed_pairs(const TermList &list) {
  std::vector<PairPart> parts = parts_of(list.lmp->force);
  const auto is_idle = [](const PairPart &p) { return p.name == "zero" || !p.pair->compute_flag; };
  parts.erase(std::remove_if(parts.begin(), parts.end(), is_idle), parts.end());
  if (parts.empty()) return;
  const PairClasses classes(list);
  double largest = 0;
  for (const double q : classes.charges) largest = std::max(largest, std::abs(q));
  const bool has_charges = largest > 0 || std::any_of(classes.all.begin(), classes.all.end(),
                                                      [](const Class &c) { return c.charge != 0; });
  std::vector<Layer> by_class, by_charge;
  for (const PairPart &part : parts) {
    if (add_many_body(list, classes, part)) continue;
    const Pair *pair = part.pair;
    if (!(pair->single_enable || is_damped(part)) || pair->manybody_flag || pair->finitecutflag ||
        pair->comm_forward || !has_room_for_two(list.lmp))
      throw Uncovered(fmt::format("pair style {} is not covered", part.name));
    by_class.push_back({part, false});
    if (has_charges) (largest > 0 ? by_charge : by_class).push_back({part, true});
  }
  add_layers(list, classes, by_class);
  add_layers(list, classes, by_charge, largest);
}

} // namespace LAMMPS_NS::FESFM
