// Fix restrain/cv, and through it the gradient and the virial of each kind of CV.
#include <random>

#include "support/liquid.h"
#include "support/parallel.h"

namespace {

class RestrainCV : public StyleTest {
 protected:
  double cv_after(const std::string &lines) {
    lammps.run(lines + "\nrun 0 post no");
    return lammps.value("c_y[1]");
  }

  // In the order xx, yy, zz, xy, xz, yz.
  double strained(int k, double strain) {
    const char *const changes[] = {"x scale $(1+{0}) xy delta $(xy*{0}) xz delta $(xz*{0})",
                                   "y scale $(1+{0}) yz delta $(yz*{0})",
                                   "z scale $(1+{0})",
                                   "xy delta $(ly*{0}) xz delta $(yz*{0})",
                                   "xz delta $(lz*{0})",
                                   "yz delta $(lz*{0})"};
    return cv_after("change_box all " + fmt::format(fmt::runtime(changes[k]), strain) +
                    " remap units box");
  }

  // A spring that is stretched by 1 pulls with minus the gradient of the CV.
  void expect_exact_derivatives(const std::string &words) {
    constexpr double STEP = 1e-6;
    const double value = cv_after("compute y all cv " + words +
                                  "\ncompute p all pressure NULL fix\nthermo_style custom c_y[1] "
                                  "c_p[*] pe\nthermo_modify norm no");
    const Numbers x = lammps.positions(), before = lammps.forces();
    cv_after(fmt::format("fix pull all restrain/cv c_y[1] spring 1 {}", value - 1));
    EXPECT_NEAR(lammps.value("f_pull"), 0.5, 1e-9);
    const Numbers after = lammps.forces();
    Numbers virial;
    for (int k = 1; k <= 6; k++) virial.push_back(lammps.value(fmt::format("c_p[{}]*vol", k)));

    std::mt19937 random(3);
    for (int trial = 0; trial < 2; trial++) {
      Numbers ahead = x, behind = x;
      double slope = 0, squares = 0;
      for (size_t k = 0; k < x.size(); k++) {
        const double step = std::normal_distribution<double>()(random);
        ahead[k] += STEP * step;
        behind[k] -= STEP * step;
        slope += step * (before[k] - after[k]);
        squares += std::pow(before[k] - after[k], 2);
      }
      lammps.place(ahead);
      const double rise = cv_after("");
      lammps.place(behind);
      EXPECT_NEAR(slope, (rise - cv_after("")) / (2 * STEP), 1e-5 * std::sqrt(squares));
    }
    lammps.place(x);
    for (int k = 0; k < 6; k++) {
      const double rise = strained(k, STEP), fall = strained(k, -2 * STEP);
      strained(k, STEP);
      EXPECT_NEAR(virial[k], (fall - rise) / (2 * STEP), 1e-5 * (1 + std::abs(virial[k]))) << k;
    }
  }
};

class EachCrystalCV : public RestrainCV, public testing::WithParamInterface<NamedCV> {};

TEST_P(EachCrystalCV, HasItsGradientAndVirial) {
  lammps.run(stocked_crystal(3, "0.3 -0.2 0.1"));
  expect_exact_derivatives(GetParam().words);
}

INSTANTIATE_TEST_SUITE_P(RestrainCV, EachCrystalCV, testing::ValuesIn(CRYSTAL_CVS),
                         [](const auto &info) { return info.param.name; });

TEST_F(RestrainCV, EnthalpyHasItsGradientAndVirial) {
  lammps.run(stocked_crystal(3, "0.3 -0.2 0.1") + "compute parts all cv energy volume\n");
  expect_exact_derivatives("expr c_parts[1]+2*c_parts[2]");
  cv_after("");
  EXPECT_NEAR(lammps.value("c_y[1]"), lammps.value("pe-f_pull+2*vol"), 1e-9);
}

TEST_F(RestrainCV, AnExternalCVHasItsGradientAndVirial) {
  lammps.run(stocked_crystal(3, "0.3 -0.2 0.1") +
             "set atom * image 0 0 0\ncompute u all property/atom xu yu\n"
             "variable dx atom c_u[1]-xcm(chain,x)\nvariable dy atom c_u[2]-xcm(chain,y)\n"
             "variable term atom mass*v_dx*v_dy\ncompute sum chain reduce sum v_term\n"
             "variable gx atom mass*v_dy\nvariable gy atom mass*v_dx\n");
  expect_exact_derivatives("external g_chain c_sum v_gx v_gy 0");
}

TEST_F(RestrainCV, WallsActOnlyBeyondTheirPlacesAndASpringGoesTheShortWayRound) {
  lammps.run(chain({SOFT}) + "compute y all cv distance 1 2 dihedral 1 2 3 4\n");
  const double r = cv_after("thermo_style custom pe c_y[*]"), phi = lammps.value("c_y[2]");
  const auto energy = [&](const std::string &words) {
    cv_after("fix r all restrain/cv " + words);
    return lammps.value("f_r");
  };
  EXPECT_EQ(energy("c_y[1] lower 4 1 upper 6 2"), 0);
  EXPECT_NEAR(energy("c_y[1] lower 4 2 upper 6 3"), 2 * std::pow(r - 2, 2), 1e-12);
  EXPECT_NEAR(energy("c_y[1] upper 6 1 spring 2 0"), 3 * std::pow(r - 1, 2) + r * r, 1e-12);
  EXPECT_NEAR(energy(fmt::format("c_y[2] spring 2 {}", phi - 350)), 100, 1e-8);
  EXPECT_NEAR(energy(fmt::format("c_y[2] lower 2 {} upper 2 {}", phi + 365, phi + 400)), 25, 1e-8);
}

TEST_F(RestrainCV, ActsInAMinimisation) {
  lammps.run(diatomic() + "fix r all restrain/cv c_y spring 40 2.5\nminimize 0 1e-9 100 1000\n");
  EXPECT_NEAR(lammps.value("c_y[1]"), 2, 1e-7);
}

TEST_F(RestrainCV, ConservesEnergyUnderVerletAndRespa) {
  for (const std::string style : {"verlet", "respa 2 2"}) {
    Session own;
    own.run(stocked_crystal(3, "0 0 0") + "run_style " + style +
            "\nfix r all restrain/cv c_b[1] spring 20000 0.3\nfix move all nve\ntimestep 0.001\n"
            "thermo_style custom etotal f_r\nthermo_modify norm no\nrun 0 post no\n");
    const double total = own.value("etotal"), stored = own.value("f_r");
    own.run("run 200 post no");
    EXPECT_GT(stored - own.value("f_r"), 20) << style;
    EXPECT_NEAR(own.value("etotal"), total, 0.02) << style;
  }
}

TEST_F(RestrainCV, NamesBadInput) {
  lammps.run(diatomic() + "compute t all temp\n");
  for (const auto &[words, message] : std::vector<std::pair<std::string, std::string>>{
           {"y spring 1 0", "'y' is no CV"},
           {"c_none spring 1 0", "Compute none does not exist"},
           {"c_t spring 1 0", "has the style temp"},
           {"c_y[2] spring 1 0", "has 1 CV"},
           {"c_y[1]", "restraint is missing"},
           {"c_y[1] spring -1 0", "force constant of spring"},
           {"c_y[1] lower 1", "place of lower is missing"},
           {"c_y[1] lower 1 2 upper 1 1", "Swap them"}})
    EXPECT_CONTAINS(lammps.attempt("fix r all restrain/cv " + words), message);
}

// One run has a spring on each CV. With the wide ghosts they come from those, and else some CVs
// reach further.
TEST_F(Parallel, EveryCVAndItsForceIsTheSameOnAnyRanks) {
  std::string script = stocked_crystal(4, "0.3 -0.2 0.1"), springs = "run 0 post no\n",
              values = "$(pe) $(pxx) $(pyz)";
  Session().run(shaken_crystal(4, 0, "0.3 -0.2 0.1") +
                "write_data same nocoeff"); // IDs from create_atoms depend on the ranks
  const std::string creation = "create_atoms 1 box";
  script.replace(script.find(creation), creation.size(), "read_data same add merge");
  std::vector<NamedCV> all(std::begin(CRYSTAL_CVS), std::end(CRYSTAL_CVS));
  all.insert(all.end(), {{"Energy", "energy"}, {"Volume", "volume"}});
  for (const NamedCV &cv : all) {
    script += fmt::format("compute {} all cv {}\n", cv.name, cv.words);
    springs += fmt::format(
        "fix {0} all restrain/cv c_{0}[1] spring $(0.1/(1+abs(c_{0}[1]))) $(round(c_{0}[1])-1)\n",
        cv.name);
    values += fmt::format(" $(c_{}[1]:%.12g)", cv.name);
  }
  script += springs +
            "velocity all create 1 5 loop geom\nfix move all npt temp 1 1 0.5 tri 1 1 5\n"
            "thermo_style custom pe press\nrun 40 post no\nprint \"" +
            values + "\" file end\n";
  ASSERT_TRUE(run(1, script)) << output();
  const Numbers alone = read_rows("end")[0];
  ASSERT_EQ(alone.size(), all.size() + 3);
  for (const auto &[ranks, head] : {std::pair{2, "comm_modify cutoff 4.5\nnewton off\n"},
                                    std::pair{2, "comm_style tiled\n"}, std::pair{2, ""}}) {
    ASSERT_TRUE(run(ranks, head + script)) << output();
    const Numbers shared = read_rows("end")[0];
    for (size_t k = 0; k < alone.size(); k++)
      EXPECT_NEAR(shared[k], alone[k], 1e-8 * (1 + std::abs(alone[k]))) << head << k;
  }
}

} // namespace
