/* The pair styles eam, sw and tersoff, for the engine "batched". */
#include <cmath>

#include "../core/tuning/parameters.h"
#include "fesfm_pair_classes.h"
#include "pair.h"

namespace LAMMPS_NS::FESFM {

namespace {

void require_known(bool is_known, const PairPart &part) {
  if (!is_known)
    throw Uncovered(fmt::format("the coefficients of pair style {} cannot be read from this LAMMPS",
                                part.name));
}

bool is_near(double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(b); }

bool has_type(const PairClasses &classes, const PairPart &part, int type) {
  return std::any_of(classes.all.begin(), classes.all.end(),
                     [&](const PairClasses::Class &c) { return part.acts_on(type, c.type); });
}

bool has_cutoff(const PairClasses &classes, const PairPart &part, double cutoff) {
  for (const PairClasses::Class &a : classes.all)
    for (const PairClasses::Class &b : classes.all)
      if (part.acts_on(a.type, b.type) &&
          is_near(part.pair->cutsq[a.type][b.type], cutoff * cutoff))
        return true;
  return false;
}

// ---- Embedded atoms ----

// Each spline has a row for each knot, from 1: a quadratic for the slope and a cubic for the value,
// highest power first.
struct EamMembers {
  double cutoff;
  int density_knots, distance_knots, counts[3];
  const void *values[3];
  const int *embedding_of;
  const int *const *density_of, *const *pair_of;
  double distance_step, per_distance, density_step, per_density, most_density, least_density;
  const double *const *const *densities, *const *const *embeddings, *const *const *pairs;
};

void spline_at(const double *const *rows, int knots, double place, double factor, double *values) {
  const double knot = std::clamp(std::floor(place), 0.0, knots - 2.0),
               t = std::min(place - knot, 1.0);
  const double *c = rows[int(knot) + 1];
  values[0] = factor * (((c[3] * t + c[4]) * t + c[5]) * t + c[6]);
  values[1] = factor * ((c[0] * t + c[1]) * t + c[2]);
}

class Eam {
 public:
  Eam(const PairClasses &classes, const PairPart &part) : m(members_of<EamMembers>(part.pair)) {
    require_known(
        has_cutoff(classes, part, m.cutoff) && is_near(m.distance_step * m.per_distance, 1) &&
            is_near(m.density_step * m.per_density, 1) && m.densities && m.embeddings && m.pairs,
        part);
    for (const PairClasses::Class &a : classes.all)
      for (const PairClasses::Class &b : classes.all) {
        if (!part.acts_on(a.type, b.type)) continue;
        is_alloy |= m.density_of[a.type][b.type] != m.density_of[b.type][a.type];
        worth = std::max(worth, worth_of(a.type, b.type));
      }
  }

  // The pair energy, and the density at each atom.
  void pair(int a, int b, double r, double *values) const {
    spline_at(m.pairs[m.pair_of[a][b]], m.distance_knots, r * m.per_distance, 1 / r, values);
    values[1] -= values[0] / r;
    density(a, b, r, worth, values + 2);
    if (is_alloy) density(b, a, r, worth, values + 4);
  }

  // Of a density times `unit`. Beyond the table it is a straight line.
  void embedding(int type, double scaled, double unit, double *values) const {
    const double rho = scaled / unit;
    spline_at(m.embeddings[m.embedding_of[type]], m.density_knots, rho * m.per_density, 1, values);
    values[0] += values[1] * std::max(rho - m.most_density, 0.0);
    values[1] /= unit;
  }

  const EamMembers m;
  bool is_alloy = false;
  double worth = 1e-30; // the energy of a unit of density, so that the error of one counts as that

 private:
  void density(int at, int from, double r, double factor, double *values) const {
    spline_at(m.densities[m.density_of[from][at]], m.distance_knots, r * m.per_distance, factor,
              values);
  }

  // With a close-packed shell at half the cutoff.
  double worth_of(int at, int from) const {
    double values[2], empty[2];
    density(at, from, m.cutoff / 2, SHELL_NEIGHBORS, values);
    const double rho = std::clamp(std::abs(values[0]), m.density_step, m.most_density);
    embedding(at, 0, 1, empty);
    embedding(at, rho, 1, values);
    return std::max(std::abs(values[0] - empty[0]) / rho, std::abs(values[1]));
  }
};

void add_eam(const TermList &list, const PairClasses &classes, const PairPart &part) {
  const Eam eam(classes, part);
  const std::string what = "pair style " + part.name;
  const fesfm_curve of_pair{FESFM_OF_DISTANCE, eam.is_alloy ? 3 : 2, nullptr, nullptr, 0,
                            eam.m.cutoff,      eam.m.distance_step};
  const std::vector<int> tables = classes.by_pair(false, [&](int, const auto &a, const auto &b) {
    const auto functions = [&](double r, double *values) { eam.pair(a.type, b.type, r, values); };
    return part.acts_on(a.type, b.type) ? list.tabulate(what, of_pair, functions) : -1;
  });
  const fesfm_curve of_density{FESFM_OF_DENSITY,
                               1,
                               nullptr,
                               nullptr,
                               0,
                               eam.worth * eam.m.most_density,
                               eam.worth * eam.m.density_step};
  std::vector<int> embeddings;
  for (const PairClasses::Class &c : classes.all) {
    const auto function = [&](double rho, double *values) {
      eam.embedding(c.type, rho, eam.worth, values);
    };
    embeddings.push_back(has_type(classes, part, c.type) ? list.tabulate(what, of_density, function)
                                                         : -1);
  }
  list.check(fesfm_terms_add_embedded_atoms(list.terms.get(), tables.data(), embeddings.data()));
}

// ---- Triplets ----

// How any pair style finds its entries.
struct ElementMap : Pair {
  static constexpr auto COUNT = &ElementMap::nelements;
  static constexpr auto OF_TYPE = &ElementMap::map;
  static constexpr auto ENTRY = &ElementMap::elem3param;
};

// `convert` takes an entry of LAMMPS's. `add` takes the elements and all entries.
template <typename Own, typename Convert, typename Add>
void add_triplets(const TermList &list, const PairClasses &classes, const PairPart &part,
                  const Own *given, const Convert &convert, const Add &add) {
  const Pair &pair = *part.pair;
  const int count = pair.*ElementMap::COUNT;
  std::vector<decltype(convert(*given))> entries;
  for (int n = 0; n < count * count * count; n++) {
    const std::array<int, 3> key = {n / count / count, n / count % count, n % count};
    const Own &own = given[(pair.*ElementMap::ENTRY)[key[0]][key[1]][key[2]]];
    require_known(own.elements == key, part);
    entries.push_back(convert(own));
  }
  std::vector<int> of_class;
  for (const PairClasses::Class &c : classes.all)
    of_class.push_back(has_type(classes, part, c.type) ? (pair.*ElementMap::OF_TYPE)[c.type] : -1);
  std::vector<int> interact = classes.by_pair(false, [&](int, const auto &a, const auto &b) {
    return part.acts_on(a.type, b.type) ? 0 : -1;
  });
  for (int &flag : interact) flag = flag >= 0;
  const fesfm_elements elements = {count, of_class.data(), interact.data()};
  list.check(add(&elements, entries.data()), "pair style " + part.name);
}

struct SwEntry {
  double epsilon, sigma, a, lambda, gamma, cosine, big_a, big_b, p, q, tolerance, cutoff, cutoff2,
      derived[9];
  std::array<int, 3> elements;
};
struct SwMembers {
  double cutoff;
  const SwEntry *entries;
};

void add_sw(const TermList &list, const PairClasses &classes, const PairPart &part) {
  const auto m = members_of<SwMembers>(part.pair);
  require_known(has_cutoff(classes, part, m.cutoff), part);
  const auto convert = [](const SwEntry &e) {
    return fesfm_sw_entry{
        e.epsilon,           e.sigma, e.a, e.lambda, e.gamma, e.cosine, e.big_a, e.big_b, e.p, e.q,
        std::sqrt(e.cutoff2)};
  };
  add_triplets(list, classes, part, m.entries, convert, [&](auto... given) {
    return fesfm_terms_add_sw(list.terms.get(), given..., list.kt);
  });
}

struct TersoffEntry {
  double lambda1, lambda2, lambda3, c, d, cosine, gamma, m, n, beta, big_a, big_b, big_d, big_r,
      derived[6];
  std::array<int, 3> elements;
  int whole_m;
  double of_variants[9];
};
struct TersoffMembers {
  const TersoffEntry *entries;
  double cutoff;
  int short_capacity;
  const int *short_list;
  int is_shifted;
  double shift;
};

void add_tersoff(const TermList &list, const PairClasses &classes, const PairPart &part) {
  const auto m = members_of<TersoffMembers>(part.pair);
  require_known(has_cutoff(classes, part, m.cutoff), part);
  const auto convert = [&](const TersoffEntry &e) {
    return fesfm_tersoff_entry{e.m,      e.gamma, e.lambda3, e.c,       e.d,
                               e.cosine, e.n,     e.beta,    e.lambda2, e.big_b,
                               e.big_r,  e.big_d, e.lambda1, e.big_a,   m.is_shifted ? m.shift : 0};
  };
  add_triplets(list, classes, part, m.entries, convert,
               [&](auto... given) { return fesfm_terms_add_tersoff(list.terms.get(), given...); });
}

} // namespace

bool add_many_body(const TermList &list, const PairClasses &classes, const PairPart &part) {
  const std::string &name = part.name;
  if (name == "eam" || name == "eam/alloy" || name == "eam/fs") add_eam(list, classes, part);
  else if (name == "sw" && !part.pair->single_enable) add_sw(list, classes, part);
  else if (name == "tersoff") add_tersoff(list, classes, part);
  else return false;
  return true;
}

} // namespace LAMMPS_NS::FESFM
