// What a model gives to the input script and to other programs.
#include "support/inputs.h"

namespace {

// Two torsions that are independent.
class Exchange : public StyleTest {
 protected:
  void SetUp() override {
    lammps.run(system +
               "fix fe all fesfm 300 5 y prior temper 500 walkers 64 model m fes f plumed grid "
               "colvars own\nthermo_style custom f_fe c_y[*]\nrun 10 post no\n");
  }
  static double first(double y) { return torsion_energy(SOFT, y); }
  static double second(double y) { return torsion_energy(OTHER, y); }

  static inline const Torsion OTHER = {{1, 1, 60}};
  const std::string system =
      chain({SOFT, OTHER}) + "compute y all cv dihedral 1 2 3 4 dihedral 2 3 4 5\n";
};

TEST_F(Exchange, GivesProjectionsRegionsAndPoints) {
  lammps.run(
      "fesfm_sample m 0 1 keep 2 bins 50 fes g between gap 120 240 NULL NULL 0 120 -90 90\n");
  EXPECT_HONEST(misfit("g", KT_300, [](const double *y) { return second(*y); }), ONE_PERCENT);
  const auto mass = [](double (*energy)(double), double low, double high) {
    return integrate([energy](double y) { return std::exp(-energy(y)); }, low, high);
  };
  const double exact = KT_300 * std::log(mass(first, 120, 240) * mass(second, -180, 180) /
                                         (mass(first, 0, 120) * mass(second, -90, 90)));
  EXPECT_NEAR(lammps.value("v_gap"), exact, 4 * lammps.value("v_gap_error") + 0.002);
  EXPECT_LT(lammps.value("v_gap_error"), 0.02);

  double lowest = HUGE_VAL;
  for (const Numbers &row : read_rows("f"))
    lowest = std::min(lowest, first(row[0]) + second(row[1]));
  const double here = KT_300 *
                      (first(lammps.value("c_y[1]")) + second(lammps.value("c_y[2]")) - lowest),
               live = lammps.value("f_fe");
  lammps.run(
      "thermo_style custom step\nunfix fe\ncompute at all fesfm m y\nthermo_style custom c_at "
      "c_at[*]\nrun 0 post no\n");
  // The minimum has an error too.
  const double tolerance = 4 * std::sqrt(2) * lammps.value("c_at[2]") + 0.005;
  EXPECT_NEAR(lammps.value("c_at"), here, tolerance);
  EXPECT_NEAR(live, here, 2 * tolerance); // of an earlier epoch

  for (const auto &[line, message] : std::vector<std::pair<std::string, std::string>>{
           {"compute z all cv dihedral 1 2 3 4\ncompute bad all fesfm m z", "The model has 2 CVs"},
           {"fesfm_sample m 0 1 keep 3 fes g", "The model has 2 CVs"},
           {"fesfm_sample m 0 1 between gap 0 1 2 3", "Give 8"},
           {"fesfm_sample m 0 1 between 0 1 2 3", "in place of the name"},
           {"fesfm_sample m 0 1 between gap 1 0 0 1 0 1 0 1", "a lower and then a higher"}})
    EXPECT_CONTAINS(lammps.attempt(line), message);
}

TEST_F(Exchange, ThePlumedGridIsInItsUnitsAndOrder) {
  const Rows rows = read_rows("grid");
  ASSERT_EQ(rows.size(), 72 * 72);
  EXPECT_EQ(
      read_file("grid").rfind("#! FIELDS cv1 cv2 file.free der_cv1 der_cv2\n#! SET min_cv1 -pi\n#! "
                              "SET max_cv1 pi\n#! SET nbins_cv1 72\n#! SET periodic_cv1 true\n",
                              0),
      0);
  EXPECT_NEAR(rows[1][0], -175 * DEGREE, 1e-9);
  EXPECT_NEAR(rows[1][1], -M_PI, 1e-9);
  const double kt = 4.184 * KT_300;
  Mean gap, slope_gap;
  for (const Numbers &row : rows) {
    gap.add(row[2] / kt - first(row[0] / DEGREE) - second(row[1] / DEGREE));
    slope_gap.add(row[4] / kt + std::sin(row[1] - 60 * DEGREE));
  }
  EXPECT_LT(gap.deviation(), 0.03);
  EXPECT_LT(slope_gap.deviation(), 0.1);
}

// ABF that does not learn applies just the gradient that it has read.
TEST_F(Exchange, ColvarsBiasedByItsNegativeHasAFlatHistogram) {
  std::string text = "colvarsTrajFrequency 200\n";
  for (const int k : {1, 2})
    text += fmt::format(
        "colvar {{\n name y{0}\n width 5\n lowerBoundary -180\n upperBoundary 180\n dihedral {{\n "
        "group1 {{ atomNumbers {0} }}\n group2 {{ atomNumbers {1} }}\n"
        " group3 {{ atomNumbers {2} }}\n group4 {{ atomNumbers {3} }}\n }}\n}}\n",
        k, k + 1, k + 2, k + 3);
  write_file("bias", text + "abf {\n colvars y1 y2\n inputPrefix own\n updateBias off\n}\n");
  lammps.run(
      "thermo_style custom step\nunfix fe\nfix move all nve\nfix bath all langevin 300 300 100 3 "
      "zero yes\nfix bias all colvars bias output run\ntimestep 0.5\nrun 150000 post no\nunfix "
      "bias\n");
  Mean third, single; // unbiased, these are -0.6 and -0.45
  for (const Numbers &row : read_rows("run.colvars.traj")) {
    third.add(std::cos(3 * row[1] * DEGREE));
    single.add(std::cos((row[2] - 60) * DEGREE));
  }
  ASSERT_GT(third.count, 700);
  // 100 fs leave a little memory.
  for (const Mean &mean : {third, single}) EXPECT_NEAR(mean.value(), 0, 4 * 1.5 * mean.error());
}

// The cosine is drawn to its end, where its density diverges, the more so the longer the bond is.
TEST_F(Exchange, IntegratesACosineUpToItsEnds) {
  Session own;
  own.run("dimension 2\nboundary f f p\n" +
          atoms_at({{1, 0, 0}, {0, 0, 0}, {0, 1, 0}}, "block -9 9 -9 9 -1 1") +
          "group free id 3\nbond_style harmonic\nbond_coeff * 4 1.5\nbond_coeff 2 3 "
          "0\ncreate_bonds single/bond 1 2 3\n"
          "create_bonds single/bond 2 1 3\ncompute y all cv distance 2 3 cosangle 1 2 3\n"
          "fix fe free fesfm 1 5 y prior temper 1 model m\nrun 12 post no\nfesfm_sample m 0 1 keep "
          "1 fes g");
  EXPECT_HONEST(misfit(
                    "g", 1,
                    [](const double *r) {
                      return 4 * std::pow(*r - 1.5, 2) + 3 * *r * *r -
                             std::log(*r * std::cyl_bessel_i(0, 6 * *r));
                    },
                    4),
                ONE_PERCENT);
}

} // namespace
