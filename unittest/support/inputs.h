// Small LAMMPS inputs with exact answers.
#ifndef FESFM_TEST_INPUTS_H
#define FESFM_TEST_INPUTS_H

#include <gtest/gtest.h>

#include <array>

#include "support/session.h"
#include "support/statistics.h"

constexpr double KT_300 = 0.0019872067 * 300, DEGREE = M_PI / 180;

class StyleTest : public testing::Test {
 protected:
  Folder folder;
  Session lammps;
};

inline bool contains(const std::string &text, const std::string &part) {
  return text.find(part) != std::string::npos;
}
#define EXPECT_CONTAINS(text, part) EXPECT_PRED2(contains, text, part)

// The most by which a surface may be off, however large its stated error. Without it a run that
// claims nothing would pass as honest.
struct Cap {
  double kt, share_of_spread;
  double of(const Misfit &found) const { return kt + share_of_spread * found.spread; }
};

// Where the mean force has little noise: each probability is right to 1 %.
constexpr Cap ONE_PERCENT = {0.01, 0};

// A run that stops at a tolerance has that standard error. Three times it is not met by chance.
constexpr Cap asked(double tolerance) { return {3 * tolerance, 0}; }

// A short, noisy run must still tell F from one that is deeper by this share.
constexpr Cap of_depth(double share) { return {0, share}; }

// Errors along a surface are correlated, so their rms scatters like a single normal deviate, which
// exceeds 4 once in 16,000 tries. The jackknife does not see the error of interpolating between
// the nodes of the grid.
constexpr double HONEST_SIGMAS = 4, GRID_ERROR = 0.003;

#define EXPECT_HONEST(found, cap) \
  do { \
    const Misfit m = (found); \
    EXPECT_GT(m.points, 5); \
    EXPECT_LT(m.rms, HONEST_SIGMAS *m.stated + GRID_ERROR); \
    EXPECT_LT(m.rms, (cap).of(m)); \
  } while (0)

// Atoms of type 1 at the given places, in a box without bonds yet.
inline std::string atoms_at(const Rows &places,
                            const std::string &region = "block -10 10 -10 10 -10 10",
                            int torsions = 3) {
  std::string text = "atom_style full\nregion box " + region +
                     "\ncreate_box 2 box bond/types 4 angle/types 2 dihedral/types " +
                     std::to_string(torsions) +
                     " "
                     "improper/types 1 extra/bond/per/atom 4 extra/angle/per/atom 4 "
                     "extra/dihedral/per/atom 4 extra/improper/per/atom 2 "
                     "extra/special/per/atom 12\nmass * 1\n";
  for (const Numbers &p : places)
    text += fmt::format("create_atoms 1 single {} {} {} units box remap yes\n", p[0], p[1], p[2]);
  return text;
}

// Two atoms with the bond 20 (r - 1.5)^2.
inline std::string diatomic(const std::string &head = "boundary f f f\n") {
  return head +
         atoms_at({{0, 0, 0}, {1.1, 0.9, 0}}, contains(head, "dimension 2")
                                                  ? "block -10 10 -10 10 -1 1"
                                                  : "block -10 10 -10 10 -10 10") +
         "bond_style harmonic\nbond_coeff * 20 1.5\ncreate_bonds single/bond 1 1 2\ncompute y all "
         "cv distance 1 2\n";
}

// Terms K (1 + cos(n phi - phase)), with K in kT at 300 K.
using Torsion = std::vector<std::array<double, 3>>;

inline double torsion_energy(const Torsion &torsion, double degrees) {
  double sum = 0;
  for (const auto &[k, n, phase] : torsion)
    sum += k * (1 + std::cos((n * degrees - phase) * DEGREE));
  return sum;
}

inline const Torsion SOFT = {{1.5, 3, 0}, {0.5, 1, 30}};

// A chain without pair forces, whose torsions are independent.
inline std::string chain(const std::vector<Torsion> &torsions) {
  const int n = int(torsions.size()) + 3;
  Rows places;
  for (int i = 0; i < n; i++) places.push_back({1.27 * i, 0.86 * (i % 2), 0.1 * (i % 3)});
  std::string text =
      "units real\nboundary f f f\n" +
      atoms_at(places, n > 8 ? "block -30 30 -30 30 -30 30" : "block -10 10 -10 10 -10 10",
               std::max(3, n - 3)) +
      "bond_style harmonic\nbond_coeff * 300 1.53\nangle_style harmonic\nangle_coeff * 60 "
      "112\ndihedral_style fourier\ndihedral_coeff * 1 0 1 0\n";
  for (int i = 1; i < n; i++) text += fmt::format("create_bonds single/bond 1 {} {}\n", i, i + 1);
  for (int i = 1; i < n - 1; i++)
    text += fmt::format("create_bonds single/angle 1 {} {} {}\n", i, i + 1, i + 2);
  for (int i = 1; i < n - 2; i++) {
    text += fmt::format("create_bonds single/dihedral {} {} {} {} {}\ndihedral_coeff {} {}", i, i,
                        i + 1, i + 2, i + 3, i, torsions[i - 1].size());
    for (const auto &[k, m, phase] : torsions[i - 1])
      text += fmt::format(" {} {} {}", k * KT_300, int(m), phase);
    text += "\n";
  }
  return text;
}

// Twelve coordinates whose stiffness goes from 1 to 9.
inline std::string stiff_well() {
  write_file("well", "0 4.5 0 0 9");
  return "boundary f f f\n" + atoms_at({{0, 0, 0}, {0, 0, 0}, {0, 0, 0}, {0, 0, 0}}) +
         "fix well all landscape double_well well\ncompute y all cv position 1 x\n";
}

// Runs a command in the current folder. What it prints goes to the file "output".
inline bool shell(const std::string &command) {
  return std::system(("(" + command + ") >output 2>&1").c_str()) == 0;
}

// Copies an example's files to the current folder, and returns its script.
inline std::string example(const std::string &name) {
  const std::string folder = SOURCE_DIR "/examples/" + name;
  for (const auto &file : std::filesystem::directory_iterator(folder))
    if (const std::string own = file.path().filename();
        own.rfind("data.", 0) == 0 || own.rfind("in.", 0) == 0 || own == "gb_radii.dat")
      write_file(own, read_file(file.path()));
  std::string script = read_file(folder + "/in." + name);
  for (size_t at = 0; (at = script.find("../..", at)) != std::string::npos;)
    script.replace(at, 5, SOURCE_DIR);
  return script;
}

// F of a distance in kT, from what fix ave/time wrote of compute rdf, whose bins have this width.
inline auto from_radial_distribution(const std::string &path, double width) {
  return [rows = read_rows(path), width](const double *r) {
    const double place = *r / width + 0.5, share = place - std::floor(place);
    return -std::log(
        *r * *r *
        ((1 - share) * rows.at(size_t(place))[2] + share * rows.at(size_t(place) + 1)[2]));
  };
}

// Column `column` of a reference table, between the rows of its first.
inline Curve reference(const std::string &name, int column) {
  return [rows = read_rows(SOURCE_DIR "/unittest/reference/" + name), column](double y) {
    const auto above = std::partition_point(rows.begin() + 1, rows.end() - 1,
                                            [y](const Numbers &row) { return row[0] < y; });
    const Numbers &a = above[-1], &b = *above;
    return a[column] + std::clamp((y - a[0]) / (b[0] - a[0]), 0.0, 1.0) * (b[column] - a[column]);
  };
}

#endif
