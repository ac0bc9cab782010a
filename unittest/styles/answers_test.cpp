// Barriers and binding from short runs, as an input script asks for them.
#include "support/dynamics.h"

namespace answers {

class ScriptAnswers : public StyleTest {
 protected:
  // The variable must lie within its stated error of `exact`, and that error must be small.
  void expect(const std::string &name, double exact, double most_error) {
    const double error = lammps.value("v_" + name + "_error");
    EXPECT_NEAR(lammps.value("v_" + name), exact, HONEST_SIGMAS * error + GRID_ERROR) << name;
    EXPECT_LT(error, most_error) << name;
  }
};

// In kT at 300 K, between two angles.
double extreme_of(const Torsion &torsion, double low, double high, double sign) {
  double best = -HUGE_VAL;
  for (int k = 0; k <= 10000; k++)
    best = std::max(best, sign * torsion_energy(torsion, low + (high - low) * k / 10000));
  return sign * best;
}

// From the well at 180 degrees to that at 300.
double soft_barrier() { return extreme_of(SOFT, 180, 300, 1) - extreme_of(SOFT, 120, 240, -1); }

// The torsions are independent, and their F is all energy: the same at each temperature.
TEST_F(ScriptAnswers, WalkersGiveABarrierAtEachTemperature) {
  lammps.run(chain({SOFT, {{1, 1, 60}}}) +
             "compute y all cv dihedral 1 2 3 4 dihedral 2 3 4 5\n"
             "fix fe all fesfm 300 5 y prior temper 500 walkers 64 model m plot own.svg label 2 "
             "psi\nrun 10 post no\n"
             "fesfm_sample m 0 1 barrier both 170 -100 -60 -140 profile path plot p.svg label 1 "
             "'first torsion'\n"
             "fesfm_sample m 0 1 keep 1 barrier one 170 300\n"
             "fesfm_sample m 10 1 keep 1 barrier gaps 170 300 temperature 400 fes f file a\n"
             "fesfm_sample m 0 1 barrier warm 170 -100 -60 -140 temperature 400\n"
             "fesfm_sample m 10 1 time 0.375 file b\n");
  expect("both", KT_300 * soft_barrier(), 0.02);
  expect("one", KT_300 * soft_barrier(), 0.02);
  expect("warm", KT_300 * soft_barrier(), 0.05);
  // At 400 K a few points at the pass have no samples. Without them the integral over the second
  // torsion is off by more than its noise, so the stated error must allow for them.
  expect("gaps", KT_300 * soft_barrier(), 0.05 * KT_300 * soft_barrier());
  EXPECT_HONEST(misfit("f", KT_300, [](const double *y) { return torsion_energy(SOFT, *y); }),
                of_depth(0.05));
  EXPECT_EQ(read_rows("a"), read_rows("b"));

  double top = 0;
  for (const Numbers &row : read_rows("path")) {
    top = std::max(top, row.at(3));
    EXPECT_NEAR(row[2], -120, 5); // two steps of the grid
  }
  EXPECT_NEAR(top, lammps.value("v_both"), 1e-6);
  EXPECT_CONTAINS(lammps.log(), "barrier (kcal/mol)");
  const std::string log = lammps.log(), words = "over the pass at (";
  ASSERT_TRUE(contains(log, words));
  // The term of multiplicity 1 moves the top from -120 degrees by 0.25 / 13.5 radians.
  EXPECT_NEAR(std::stod(log.substr(log.find(words) + words.size())), -118.9,
              2.5); // a step of the grid
  EXPECT_CONTAINS(read_file("own.svg"), ">psi (degrees)<");
  EXPECT_CONTAINS(read_file("p.svg"), ">first torsion (degrees)<");
  EXPECT_CONTAINS(read_file("p.svg"), "the lowest path");
}

TEST_F(ScriptAnswers, DynamicsGivesABarrier) {
  lammps.run(torsion_system() + langevin(300) +
             "fix fe all fesfm 300 5 y model m\nrun 60000 post no\n"
             "fesfm_sample m 0 1 barrier up 180 -60\n");
  expect("up", KT_300 * soft_barrier(), 0.1);
  EXPECT_CONTAINS(lammps.log(), "barrier (kcal/mol)");
  EXPECT_CONTAINS(lammps.attempt("fesfm_sample m 0 1 temperature 310 fes f"), "its prior is none");
}

// For two atoms alone, the potential of mean force is their pair potential.
TEST_F(ScriptAnswers, TwoAtomsBindAsTheirPairPotentialSays) {
  const Curve energy = [](double r) { return 4 * std::pow(1 - std::exp(-3 * (r - 1.2)), 2) - 4; };
  lammps.run(
      atoms_at({{0, 0, 0}, {1.2, 0, 0}}, "block -5 5 -5 5 -5 5") +
      "pair_style morse 4.5\npair_coeff * * 4 3 1.2\ncompute r all cv distance 1 2\n"
      "fix fe all fesfm 1 5 r prior temper 2 range 0.8 4.5 walkers 64 model m\n"
      "run 10 post no\n"
      "fesfm_sample m 0 1 binding cold NULL 2 3.5 NULL standard_volume 40 jacobian no fes f\n"
      "fesfm_sample m 0 1 binding warm 0 2 3.5 4.5 standard_volume 40 temperature 1.5\n");
  // Times before 1 get few samples: between seeds, that answer scatters by 0.07.
  for (const auto &[name, kt, most_error] : {std::tuple{"cold", 1.0, 0.01}, {"warm", 1.5, 0.15}}) {
    const Curve shell = [&, kt = kt](double r) {
      return 4 * M_PI * r * r * std::exp(-energy(r) / kt);
    };
    // The tail leaves the unbound region 0.003 deep.
    const double plateau =
        integrate(shell, 3.5, 4.5) / (4 * M_PI / 3 * (std::pow(4.5, 3) - std::pow(3.5, 3)));
    expect(name, -kt * std::log(integrate(shell, 0.8, 2) / plateau / 40), most_error);
  }
  EXPECT_HONEST(misfit("f", 1, [&](const double *r) { return energy(*r); }), of_depth(0.02));
  EXPECT_FALSE(contains(lammps.log(), "no plateau"));
  lammps.run("fesfm_sample m 0 1 binding near 0 1.5 1.5 2.5 standard_volume 40");
  EXPECT_CONTAINS(lammps.log(), "WARNING: Command fesfm_sample: The unbound region is no plateau");
}

TEST_F(ScriptAnswers, BadWordsAreNamed) {
  write_file("m", read_file(SOURCE_DIR "/unittest/reference/version1.fesfm"));
  for (const auto &[words, message] : std::vector<std::pair<std::string, std::string>>{
           {"barrier 1 2", "in place of the name"},
           {"barrier up 1 2 3", "has 3 numbers. Give 2"},
           {"barrier up 1.4 1.6", "lie in the basin"},
           {"barrier up NULL 1.6", "Give a value on the surface"},
           {"barrier up 1 2 barrier down 2 1", "comes twice"},
           {"barrier up 1 2 between up 1 2 2 3", "Two answers have the name up"},
           {"barrier up 1 2 profile m", "would replace the model"},
           {"profile p", "Add 'barrier NAME'"},
           {"binding g 1 2 3", "Give 4"},
           {"binding g 1 1.5 1.5 1.7", "Give standard_volume in sigma^3"},
           {"binding g 1 1.5 1.5 1.7 standard_volume 0", "Give a positive number"},
           {"fes f standard_volume 1", "Add 'binding NAME'"},
           {"fes f time 1 temperature 1", "Give only one"},
           {"fes f temperature -1", "Give a positive number"},
           {"plumed f jacobian no", "without removing the Jacobian"},
           {"plot p label 2 x", "Give a number from 1 to 1"},
           {"plot p label x", "the CV of a label is 'x'"},
           {"plot p marks some", "Give yes or no"}})
    EXPECT_CONTAINS(lammps.attempt("fesfm_sample m 0 1 " + words), message);
}

} // namespace answers
