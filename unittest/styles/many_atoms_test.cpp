// Values of CVs of many atoms, against LAMMPS's own computes, lattices and their definitions.
#include <complex>
#include <numeric>

#include "support/liquid.h"

namespace {

class ManyAtoms : public StyleTest {
 protected:
  double value_in(Session &session, const std::string &words) {
    session.run(fmt::format("compute y{} all cv {}\nrun 0 post no", ++count, words));
    return session.value(fmt::format("c_y{}[1]", count));
  }
  double of(const std::string &words) { return value_in(lammps, words); }

  // Of an atom-style formula.
  double sum_of(const std::string &formula) {
    lammps.run(
        fmt::format("variable v{0} atom {1}\ncompute s{0} all reduce sum v_v{0}\n"
                    "thermo_style custom c_s{0}\nthermo_modify norm no\nrun 0 post no",
                    ++count, formula));
    return lammps.value(fmt::format("c_s{}", count));
  }

  // Calls f(i, j, the vector between them, its length) for all pairs in the cubic box, both ways.
  template <typename Action>
  void each_pair(Action f) {
    const Numbers x = lammps.positions();
    const double edge = lammps.value("lx");
    for (size_t i = 0; i < x.size() / 3; i++)
      for (size_t j = 0; j < x.size() / 3; j++) {
        double d[3];
        for (int a = 0; a < 3; a++) d[a] = std::remainder(x[3 * j + a] - x[3 * i + a], edge);
        if (i != j) f(i, j, d, std::hypot(d[0], d[1], d[2]));
      }
  }

  int count = 0;
};

// It is 1 up to 1.42, and under 1e-30 from 1.46.
const std::string FIRST_SHELL = " 0.01 power 50 offset 1.42 cutoff 2 ";

TEST_F(ManyAtoms, SteinhardtIsThatOfOrientorderAtom) {
  lammps.run(shaken_crystal(4, 0.07) +
             "compute q all orientorder/atom nnn NULL cutoff 1.44 degrees 5 3 4 6 8 12\n");
  int column = 0;
  for (const int l : {3, 4, 6, 8, 12})
    EXPECT_NEAR(of(fmt::format("steinhardt g_all {}{}", l, FIRST_SHELL)),
                sum_of(fmt::format("c_q[{}]", ++column)) / 256, 1e-6);
  const std::string q6 = "steinhardt g_all 6" + FIRST_SHELL;
  EXPECT_NEAR(of(q6 + "max 300"), std::log(sum_of("exp(300*c_q[3])")) / 300, 1e-6);
  EXPECT_NEAR(of(q6 + "min 300"), -std::log(sum_of("exp(-300*c_q[3])")) / 300, 1e-6);
  const double above = sum_of("1/(1+exp(-4*(c_q[3]-0.54)/0.02))");
  EXPECT_NEAR(of(q6 + "above 0.54 0.02"), above, 1e-3);
  EXPECT_NEAR(of(q6 + "below 0.54 0.02"), 256 - above, 1e-3);
  EXPECT_NEAR(above, 128, 110);
}

TEST_F(ManyAtoms, PerfectLatticesHaveTheirOrderAndAreTheirOwnEnvironment) {
  const struct {
    const char *name;
    double shell, q4, q6;
  } lattices[] = {{"sc", 1.1, 0.763763, 0.353553},
                  {"bcc", 1.1, 0.036370, 0.510688},
                  {"fcc", 0.8, 0.190941, 0.574524},
                  {"hcp", 1.1, 0.097222, 0.484762},
                  {"diamond", 0.5, 0.509175, 0.628539}};
  for (const auto &l : lattices) {
    SCOPED_TRACE(l.name);
    Session own;
    const auto of = [&](const std::string &words) { return value_in(own, words); };
    own.run(
        fmt::format("units metal\nlattice {} 1\nregion box block 0 5 0 4 0 4\n"
                    "create_box 1 box\ncreate_atoms 1 box\nmass 1 1\n",
                    l.name));
    const std::string shell = fmt::format(" 0.01 power 50 offset {} cutoff 1.9", l.shell);
    EXPECT_NEAR(of("steinhardt g_all 4" + shell), l.q4, 1e-6);
    EXPECT_NEAR(of("steinhardt g_all 6" + shell + " average"), l.q6,
                1e-6 + 0.01 * (l.name[0] == 'h'));
    EXPECT_NEAR(of("steinhardt g_all 6" + shell + " global"), l.q6, 1e-6);
    EXPECT_NEAR(of(fmt::format("similarity g_all {} 1 0.04", l.name)), 1, 1e-6);
    EXPECT_LT(of(fmt::format("similarity g_all {} 1.3 0.02", l.name)), 0.01);
  }
}

// By the addition theorem, Q6^2 of a hexagon is (P6(1) + 2 P6(1/2)) / 3 = 281 / 512.
TEST_F(ManyAtoms, WorkInAPlaneWhateverItsThickness) {
  lammps.run(
      "dimension 2\nlattice hex $(2/sqrt(3)/1.2^2)\nregion box block 0 6 0 4 -0.1 0.1\ncreate_box "
      "1 box\n"
      "create_atoms 1 box\nmass 1 1\n");
  EXPECT_NEAR(of("steinhardt g_all 6" + FIRST_SHELL), std::sqrt(281.0 / 512), 1e-6);
  EXPECT_NEAR(of("cluster g_all" + FIRST_SHELL), 48, 1e-9);
  EXPECT_NEAR(of("volume"), lammps.value("lx*ly"), 1e-9);
}

double tapered(double r, double cutoff) {
  const double u = std::clamp(5 * (1 - r / cutoff), 0.0, 1.0);
  return u * u * (3 - 2 * u);
}

TEST_F(ManyAtoms, AveragedAndGlobalOrderFollowTheirDefinitions) {
  using Harmonics = std::array<std::complex<double>, 13>;
  lammps.run(shaken_crystal(3, 0.3));
  const auto weight = [](double r) { return tapered(r, 2) / (1 + std::pow(r / 1.4, 6)); };
  const auto order = [](const Harmonics &sums, double total) {
    double squares = 0;
    for (const auto &sum : sums) squares += std::norm(sum / total);
    return std::sqrt(4 * M_PI / 13 * squares);
  };
  std::vector<Harmonics> own(108), averaged(108);
  Numbers totals(108);
  each_pair([&](size_t i, size_t, const double *d, double r) {
    totals[i] += weight(r);
    for (int m = -6; m <= 6 && r < 2; m++)
      own[i][m + 6] += weight(r) * std::sph_legendre(6, std::abs(m), std::acos(d[2] / r)) *
                       std::polar(1.0, m * std::atan2(d[1], d[0]));
  });
  each_pair([&](size_t i, size_t j, const double *, double r) {
    for (int m = 0; m < 13; m++) averaged[i][m] += weight(r) * own[j][m] / totals[j];
  });
  Harmonics all{};
  Mean mean;
  for (size_t i = 0; i < 108; i++) {
    for (int m = 0; m < 13; m++) {
      averaged[i][m] += own[i][m] / totals[i];
      all[m] += own[i][m];
    }
    mean.add(order(averaged[i], 1 + totals[i]));
  }
  EXPECT_NEAR(of("steinhardt g_all 6 1.4 cutoff 2 average"), mean.value(), 1e-7);
  EXPECT_NEAR(of("steinhardt g_all 6 1.4 cutoff 2 global"),
              order(all, std::accumulate(totals.begin(), totals.end(), 0.0)), 1e-7);
}

TEST_F(ManyAtoms, EntropyAndSimilarityFollowTheirDefinitions) {
  lammps.run(shaken_crystal(3, 0.3));
  write_file("two.xyz", "3\n\nA 0 0 0\nA 0.85 0.85 0\nA 0 -0.85 0.85\n");
  const double density = 108 / lammps.value("vol"), sigma = 0.1;
  Numbers g(19);
  double overlap = 0;
  each_pair([&](size_t, size_t, const double *d, double r) {
    for (size_t k = 1; k < g.size(); k++)
      g[k] += std::exp(-std::pow(r / sigma - double(k), 2) / 2) / (std::sqrt(2 * M_PI) * sigma) /
              (108 * density * 4 * M_PI * std::pow(double(k) * sigma, 2));
    for (const double miss :
         {std::hypot(d[0] - 0.85, d[1] - 0.85, d[2]), std::hypot(d[0], d[1] + 0.85, d[2] - 0.85)})
      overlap += tapered(r, 1.8) * std::exp(-miss * miss / (4 * 0.2 * 0.2)) / 2 / 108;
  });
  double entropy = 0;
  for (size_t k = 1; k < g.size(); k++)
    entropy -= (k < 18 ? 2 : 1) * M_PI * density * sigma * std::pow(double(k) * sigma, 2) *
               (g[k] * std::log(g[k] + 1e-300) - g[k] + 1);
  EXPECT_NEAR(of("entropy g_all 1.8 0.1"), entropy, 1e-6);
  EXPECT_NEAR(of("similarity g_all two.xyz 0.2 cutoff 1.8"), overlap, 1e-9);
}

TEST_F(ManyAtoms, SharpCountsAreThoseOfLammps) {
  lammps.run(shaken_crystal(5, 0.07) +
             "delete_atoms random fraction 0.8 no all NULL 7\ngroup none empty\n"
             "compute n all coord/atom cutoff 1.44\ncompute k all cluster/atom 1.44\n"
             "compute chunks all chunk/atom c_k compress yes\n"
             "compute sizes all property/chunk chunks count\nvariable most equal max(c_sizes)\n"
             "region ball sphere 4 4 4 3 units box\nregion rod cylinder y 4 5 2.5 1 6 units box\n"
             "thermo_style custom v_most\nrun 0 post no\n");
  const double most = lammps.value("v_most"), atoms = lammps.value("atoms");
  EXPECT_NEAR(most, atoms / 2, atoms / 2 - 5);
  EXPECT_NEAR(of("cluster g_all" + FIRST_SHELL), most, 1e-9);
  const std::string contacts = "coordination g_all g_all" + FIRST_SHELL;
  EXPECT_NEAR(of(contacts), sum_of("c_n/2"), 1e-9);
  EXPECT_NEAR(of(contacts + "mean"), sum_of("c_n") / atoms, 1e-9);
  EXPECT_NEAR(of(contacts + "above 2.5 0.05"), sum_of("c_n>2"), 1e-9);
  EXPECT_NEAR(of("inside g_all 1e-6 within 3 at 4 4 4"), lammps.value("count(all,ball)"), 1e-9);
  EXPECT_NEAR(of("inside g_odd 1e-6 within 2.5 at 4 0 5 y 1 6"), lammps.value("count(odd,rod)"),
              1e-9);
  EXPECT_NEAR(of("inside g_all 1e-6 x -1.2 2.1"), sum_of("x<2.1||x>lx-1.2"), 1e-9);
}

// The list must follow atoms that diffuse and a box that changes. A new compute has a new list.
TEST_F(ManyAtoms, TheListHoldsThroughARunAtConstantPressure) {
  const std::string words = "steinhardt g_all 6 1.4 cutoff 1.8";
  lammps.run(shaken_crystal(4, 0.2, "0.3 0.1 0") + "compute kept all cv " + words +
             "\nvelocity all create 3 5\nfix move all npt temp 3 3 0.5 tri 9 9 1\n"
             "fix watch all ave/time 1 1 1 c_kept[1]\n");
  for (int stage = 0; stage < 8; stage++) {
    lammps.run("run 23 post no");
    const double kept = lammps.value("f_watch");
    EXPECT_NEAR(of(words), kept, 1e-12);
  }
}

TEST_F(ManyAtoms, NamesBadInput) {
  lammps.run(shaken_crystal(3, 0.1) + "group none empty\ngroup one id 1\n");
  write_file("five.xyz", "5\n\nC 0 0 0\nC 1 0 0\nC 1 1 0\nC 1 1 1\nC 2 1 1\n");
  write_file("mixed.xyz", "4\n\nO 0 0 0\nO 1 0 0\nH 1 1 0\nH 1 1 1\n");
  write_file("broken.pdb", "ATOM      1  CA  ALA A   1       1.000   x.000   3.000\n");
  lammps.run("write_dump few atom few.dump");
  for (const auto &[words, message] : std::vector<std::pair<std::string, std::string>>{
           {"steinhardt g_none 6 1.4", "Group none of CV 'steinhardt g_none 6 1.4' is empty"},
           {"inside g_what 0.1 x 0 1", "Group what of CV"},
           {"cluster 1 1.4", "in place of a group"},
           {"cluster g_one 1.4", "has one atom"},
           {"steinhardt g_all 13 1.4", "integer from 1 to 12"},
           {"steinhardt g_all 3 1.4 global", "even l"},
           {"steinhardt g_all 6 1.4 largest", "Add 'above X W'"},
           {"steinhardt g_all 6 1.4 cutoff 2.6", "beyond half the periodic box, which is 2.55"},
           {"coordination g_all g_all 1.4 cutoff 2.6", "beyond half the periodic box"},
           {"coordination g_all g_all 1.4 mean max 3", "several reductions"},
           {"coordination g_all g_all 1.4 power 6 4", "beyond its power"},
           {"coordination g_all g_all 1.4 above 3", "in place of its width"},
           {"similarity g_all fcc 3 0.2", "beyond half the periodic box"},
           {"similarity g_all fcc 1.7 0.1 cutoff 1.1", "cut off too soon"},
           {"similarity g_all ice 0.1", "ice"},
           {"entropy g_all 2.4 0.1", "beyond half the periodic box"},
           {"entropy g_all 1 0.5", "times its sigma"},
           {"inside g_all 0.1", "has no region"},
           {"inside g_all 0.1 x 0 5", "beyond half the periodic box"},
           {"rmsd g_chain five.xyz", "five.xyz is a structure of other atoms: it has 5"},
           {"rmsd g_chain few.dump", "lacks atom 1 of group chain"},
           {"rmsd g_chain mixed.xyz", "do not go with the masses"},
           {"rmsd g_chain broken.pdb", "broken.pdb"},
           {"path g_chain five.xyz along", "has 1 node"},
           {"distance 1 2 along", "AXIS"},
           {"distance 1 2 across 3 3", "repeated"}})
    EXPECT_CONTAINS(lammps.attempt("compute bad all cv " + words), message);
}

TEST_F(ManyAtoms, ABoxThatShrinksUnderTwiceTheCutoffIsAnError) {
  lammps.run(shaken_crystal(3, 0.1) +
             "compute y all cv steinhardt g_all 6 1.4 cutoff 2.5\n"
             "fix watch all ave/time 1 1 1 c_y[1]\nvelocity all create 1 5\nfix move all nph iso "
             "50 50 1\n");
  EXPECT_CONTAINS(lammps.attempt("run 500"), "beyond half the periodic box");
}

} // namespace
