// Formulas of CVs, and CVs that come from LAMMPS's variables and computes.
#include "support/dynamics.h"
#include "support/liquid.h"

namespace {

using Formulas = StyleTest;
using Refusals = std::vector<std::pair<std::string, std::string>>;

// LAMMPS's own pair style lepton gives the value and the slope.
TEST_F(Formulas, HaveTheValuesAndSlopesOfLepton) {
  lammps.run("boundary f f f\n" + atoms_at({{0, 0, 0}, {0.7, 0, 0}}) +
             "compute d all cv distance 1 2\nvariable k equal 2.5\n"
             "thermo_style custom pe\nthermo_modify norm no\n");
  for (const std::string formula :
       {"-r^2+2^-r-3/r/2-1-r", "sqrt(r)*exp(r)+log(r)+r^r", "sin(r)+cos(r)*tan(r)+cot(r)",
        "sec(r)*csc(r)+asin(r)*acos(r)+atan(r)+atan2(r,-2)", "sinh(r)*cosh(r)+tanh(r)",
        "erf(r)+r*erfc(r)+square(r)*cube(r)+recip(r)", "min(r,1)*max(r,0.2)+abs(1e-1-r)",
        "step(r-1)+r*ceil(r)+floor(r+2)+delta(r)+select(r,r^3,5)", "a*b+v_k*r; a=b^2; b=r+.5"}) {
    SCOPED_TRACE(formula);
    lammps.run("pair_style lepton 3\npair_coeff * * \"" + formula + "\"\nrun 0 post no");
    const double value = lammps.value("pe"), force = lammps.forces()[0];
    lammps.run(
        fmt::format("pair_style none\ncompute y all cv expr \"{}; r=c_d[1]\"\n"
                    "fix pull all restrain/cv c_y spring 1 {}\nrun 0 post no",
                    formula, value - 1));
    EXPECT_NEAR(lammps.value("c_y[1]"), value, 1e-12);
    EXPECT_NEAR(lammps.forces()[0], force, 1e-10);
    lammps.run("unfix pull\nuncompute y");
  }
}

TEST_F(Formulas, NameBadInputAndItsPlace) {
  lammps.run(diatomic() + "compute t all temp\nvariable now equal step\n");
  for (const auto &[formula, message] :
       Refusals{{"c_y[1]+*2", "at character 8 ('*2'): a number, a name or '(' is wanted"},
                {"(c_y[1]", "at character 8 (its end): an operator or ')' is wanted"},
                {"2 c_y[1]", "at character 3 ('c_y[1]'): an operator is wanted"},
                {"ln(c_y)", "no such function"},
                {"max(c_y)", "max takes 2 arguments"},
                {"r", "r is unknown"},
                {"a; a=a+1", "a is unknown"},
                {"c_y[2]", "compute y has 1 CV"},
                {"c_t", "there is no compute cv with the ID t"},
                {"c_y*v_now", "no variable now that holds a constant"},
                {"c_y*1e999", "no finite number"},
                {"c_bad[1]+1", "refers to itself"},
                {std::string(300, '(') + "1", "nested too deeply"}})
    EXPECT_CONTAINS(lammps.attempt("compute bad all cv expr \"" + formula + "\""), message);
  EXPECT_CONTAINS(
      lammps.attempt("compute z all cv expr log(-c_y)\nthermo_style custom c_z[1]\nrun 0"),
      "CV 'expr log(-c_y)' is not finite");
}

TEST_F(Formulas, ThatReferToEachOtherAreRefused) {
  lammps.run(diatomic() + "compute z all cv expr 2*c_y\nuncompute y\n");
  EXPECT_CONTAINS(lammps.attempt("compute y all cv expr c_z+1"), "refers to itself");
}

// The bond is under 1.3 now and then.
TEST_F(Formulas, ThatStopBeingFiniteEndTheRun) {
  for (const std::string &way :
       {std::string("prior temper 1\nrun 5"), "\n" + langevin(1) + "run 20000"}) {
    Session own;
    EXPECT_CONTAINS(own.attempt(diatomic() +
                                "compute z all cv expr sqrt(c_y-1.3)\n"
                                "fix fe all fesfm 1 5 z " +
                                way),
                    "CV 'expr sqrt(c_y-1.3)' is not finite");
  }
}

TEST_F(Formulas, WarnOfAJump) {
  lammps.run(chain({SOFT}) +
             "compute y all cv dihedral 1 2 3 4\n"
             "compute fine all cv expr cos(c_y*atan(1)/45)\n");
  EXPECT_FALSE(contains(lammps.log(), "may jump"));
  lammps.run("compute a all cv expr 2*c_y\ncompute b all cv expr floor(c_fine)\n");
  EXPECT_CONTAINS(lammps.log(), "may jump, since 'dihedral 1 2 3 4' is periodic, and wraps at 180");
  EXPECT_CONTAINS(lammps.log(), "may jump, since it uses floor()");
}

// With y = r^2, F is 20 (r - 1.5)^2 - log r.
double of_squared_bond(const double *y) {
  return 20 * std::pow(std::sqrt(*y) - 1.5, 2) - std::log(*y) / 2;
}

TEST_F(Formulas, GiveTheExactSurfaceWithWalkers) {
  lammps.run(diatomic() +
             "compute z all cv expr c_y^2\n"
             "fix fe all fesfm 1 5 z prior temper 1 tolerance 0.01 fes f\nrun 999 post no");
  EXPECT_HONEST(misfit("f", 1, of_squared_bond), asked(0.01));
}

const std::string SQUARED_BOND =
    "variable r2 equal (x[1]-x[2])^2+(y[1]-y[2])^2+(z[1]-z[2])^2\nvariable sign atom 3-2*id\n"
    "variable gx atom 2*v_sign*(x[1]-x[2])\nvariable gy atom 2*v_sign*(y[1]-y[2])\n"
    "variable gz atom 2*v_sign*(z[1]-z[2])\nfix stay all spring tether 1 0 0 0 0\n";

TEST_F(Formulas, AnExternalCVGivesTheExactSurface) {
  lammps.run(diatomic() + SQUARED_BOND + langevin(1) +
             "compute z all cv external g_all v_r2 v_gx v_gy v_gz\n"
             "fix fe all fesfm 1 5 z range 1.3 3.6 tolerance 0.05 fes f\nrun 999999 post no");
  EXPECT_HONEST(misfit("f", 1, of_squared_bond), asked(0.05));
}

// A well in 12 dimensions has the density U^5 exp(-U).
TEST_F(Formulas, TheEnergyGivesTheExactSurface) {
  std::string script = "boundary f f f\n" +
                       atoms_at({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}}) +
                       "bond_style harmonic\nbond_coeff * 2 0\ncomm_modify cutoff 9\n";
  for (int i = 1; i < 5; i++) script += fmt::format("create_bonds single/bond 1 {} {}\n", i, i + 1);
  lammps.run(script + "change_box all boundary p p p\ntimestep 0.01\n" + langevin(1) +
             "compute z all cv energy\n"
             "fix fe all fesfm 1 5 z range 1.5 18 tolerance 0.1 fes f\nrun 999999 post no");
  EXPECT_HONEST(misfit(
                    "f", 1, [](const double *u) { return *u - 5 * std::log(*u); }, 99),
                asked(0.1));
}

TEST_F(Formulas, AnExternalCVIsChecked) {
  for (const auto &[words, message] : Refusals{
           {"v_r2 v_gx v_gy 0\n", "gradient of CV 'external g_all v_r2' is not that of its value"},
           {"v_r2 v_gy v_gx v_gz\n", "is not that of its value"},
           {"v_gx v_gx v_gy v_gz\n", "'v_gx' in place of a global variable or compute"},
           {"v_r2 v_gx v_gy c_none[1]\n", "'c_none[1]' in place of an atom-style variable"},
           {"v_r2 v_gx v_gy\n", "missing arguments"},
           {"v_own v_gx v_gy v_gz\n", "circular dependency"},
           {"v_r2 v_gx v_gy v_gz virial v_w\nfix move all nph iso 0 0 9\n",
            "virial of CV 'external g_all v_r2' is wrong"},
           {"v_r2 v_gx v_gy v_gz\nunfix stay\nfix fe all fesfm 1 5 z prior temper 1\n",
            "without 'prior'"}}) {
    Session own;
    own.run(diatomic("") + SQUARED_BOND);
    EXPECT_CONTAINS(
        own.attempt(fmt::format(
            "displace_atoms all random 0.1 0.1 0.3 4\nvariable own equal c_z[1]\n"
            "variable w vector [0,0,0,0,0,0]\ncompute z all cv external g_all {}{}run 1",
            words, contains(words, "fesfm") ? "" : "fix r all restrain/cv c_z spring 1 0\n")),
        message);
  }
}

} // namespace
