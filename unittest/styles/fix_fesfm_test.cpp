// How the fix lives in a LAMMPS input.
#include "atom.h"
#include "comm.h"
#include "support/inputs.h"

namespace {

using FixFesfm = StyleTest;

const std::string CHAIN = chain({SOFT}) + "compute y all cv dihedral 1 2 3 4\n";

std::string model_from(const std::string &runs, int threads, int seed = 5) {
  Session own;
  own.lmp->comm->nthreads = threads;
  own.run(CHAIN + fmt::format("fix fe all fesfm 300 {} y prior temper 600 model m\n", seed) + runs);
  own.lmp->comm->nthreads = 1;
  return read_file("m");
}

TEST_F(FixFesfm, ASeedGivesTheSameModelOnAnyThreadsAndInAnyNumberOfRuns) {
  const std::string whole = model_from("run 9", 1);
  EXPECT_TRUE(model_from("run 9", 2) == whole);
  EXPECT_TRUE(model_from("run 2\nrun 0\nreset_timestep 50\nrun 4 every 2 NULL\nrun 3 pre no", 1) ==
              whole);
  EXPECT_FALSE(model_from("run 9", 1, 6) == whole);
}

TEST_F(FixFesfm, EveryEngineAndWidthAgreesWithinItsNoise) {
  for (int rank = -1; rank < 0 || backend_vector(rank); rank++) {
    Session own;
    setenv("FESFM_SIMD", rank < 0 ? "" : backend_vector(rank)->name, 1);
    own.run(CHAIN +
            fmt::format(
                "fix fe all fesfm 300 5 y prior hessian engine {} steps 16 fes f\nrun 8 post no\n",
                rank < 0 ? "lammps" : "auto"));
    unsetenv("FESFM_SIMD");
    EXPECT_CONTAINS(own.log(), rank < 0
                                   ? "engine lammps"
                                   : fmt::format("engine batched ({}", backend_vector(rank)->name));
    EXPECT_HONEST(misfit("f", KT_300, [](const double *y) { return torsion_energy(SOFT, *y); }),
                  ONE_PERCENT);
  }
}

TEST_F(FixFesfm, LeavesTheAtomsAsTheyWere) {
  lammps.run(atoms_at({{0.1, 0.2, 0.1}, {-1, -0.6, 0.3}, {2, 2, 2}}, "prism 0 7 0 7 0 7 1 2 -1") +
             R"(
pair_style lj/smooth/linear 2.5
pair_coeff * * 0.3 1
bond_style harmonic
bond_coeff * 20 1.5
create_bonds single/bond 1 1 2
velocity all create 1 3
compute y all cv distance 1 2
thermo_style custom step pe ke press
dump before all custom 1 before id x y z ix iy iz vx vy vz fx fy fz
run 0 post no
undump before
)");
  const Numbers x = lammps.positions();
  const double energy = lammps.value("pe");
  lammps.run(
      "fix fe all fesfm 1 5 y prior temper 1.5 walkers 4\nrun 2 post no\nwrite_dump all custom "
      "after id x y z ix iy iz vx vy vz fx fy fz\n");
  EXPECT_NEAR(lammps.value("pe"), energy, 1e-13); // any run rounds the coordinates in a tilted box
  for (size_t i = 0; i < x.size(); i++) EXPECT_NEAR(lammps.positions()[i], x[i], 1e-13);
  const auto atoms = [](const std::string &dump) { return dump.substr(dump.find("ITEM: NUMBER")); };
  EXPECT_EQ(atoms(read_file("after")), atoms(read_file("before")));
  EXPECT_EQ(lammps.attempt("unfix fe\nfix move all nve\nrun 100"), "");
}

TEST_F(FixFesfm, AtomsOutsideTheGroupStayFixedAndWalkersMayLeaveAnOpenBox) {
  lammps.run("boundary f f f\n" +
             atoms_at({{0, 0, 0}, {0.3, 0.3, 0.3}}, "block -0.5 0.5 -0.5 0.5 -0.5 0.5") + R"(
pair_style soft 2
pair_coeff * * 2
special_bonds lj 1 1 1
bond_style harmonic
bond_coeff * 2 0
create_bonds single/bond 1 1 2
group mobile id 2
compute y all cv position 2 x
fix fe mobile fesfm 1 5 y prior gaussian 1 0 walkers 32 steps 8 fes f
run 14 post no
)");
  const auto exact = [](const double *y) {
    return -std::log(integrate(
        [y](double r) {
          return r * std::exp(-2 * r * r - 2 * (1 + std::cos(M_PI * std::min(r, 2.0) / 2)));
        },
        std::abs(*y), 6));
  };
  EXPECT_HONEST(misfit("f", 1, exact), of_depth(0.025));
  EXPECT_EQ(lammps.value("xhi"), 0.5);
}

TEST_F(FixFesfm, BondsAcrossAPeriodicFaceMayOutgrowTheGhosts) {
  lammps.run(atoms_at({{9.9, 9.9, 9.9}, {10.3, 10.2, 10.1}}) +
             "neighbor 0.3 nsq\npair_style zero 0.6\npair_coeff * *\nbond_style harmonic\n"
             "bond_coeff * 3 2\ncreate_bonds single/bond 1 1 2\n"
             "compute y all cv distance 1 2\nfix fe all fesfm 1 5 y prior temper 1 engine lammps "
             "walkers 32 fes f\nrun 10 post no\n");
  EXPECT_HONEST(
      misfit("f", 1, [](const double *r) { return 3 * std::pow(*r - 2, 2) - 2 * std::log(*r); }),
      ONE_PERCENT);
  EXPECT_EQ(lammps.lmp->comm->cutghostuser, 0);
}

// Close trials blow up, and stretch the box far out for a moment.
TEST_F(FixFesfm, RunsTheOpenmpVariantsOfASingularPairStyle) {
  lammps.run("package omp 1\nsuffix omp\n" + diatomic() +
             "pair_style lj/cut 5\npair_coeff * * 1 1\nspecial_bonds lj 1 1 1\nbond_coeff * 5 1.5\n"
             "fix fe all fesfm 1 5 y prior hessian engine lammps walkers 16 steps 8 fes f\nrun 8 "
             "post no\n");
  EXPECT_HONEST(misfit("f", 1,
                       [](const double *r) {
                         return 5 * std::pow(*r - 1.5, 2) +
                                4 * (std::pow(*r, -12) - std::pow(*r, -6)) - 2 * std::log(*r);
                       }),
                ONE_PERCENT);
}

TEST_F(FixFesfm, ToleranceEndsOnlyThisRun) {
  lammps.run(CHAIN +
             "fix fe all fesfm 300 5 y prior temper 600 tolerance 0.05 fes f\nrun 100000\n");
  const double steps = lammps.value("step");
  EXPECT_LT(steps, 100);
  EXPECT_EQ(lammps.value("f_fe[6]"), steps);
  EXPECT_LT(lammps.value("f_fe[5]"), 0.05);
  for (const char *part : {"tolerance of 0.05 kT is reached", "effective sample size", "time left",
                           "basin", "walkers"})
    EXPECT_CONTAINS(lammps.log(), part);
  lammps.run("unfix fe\nrun 5");
  EXPECT_EQ(lammps.value("step"), steps + 5);
}

TEST_F(FixFesfm, AShortRunSaysSoInTheLogAndInEveryFile) {
  lammps.run(CHAIN +
             "fix fe all fesfm 300 5 y prior temper 600 tolerance 1e-6 model m fes f plot "
             "p.svg\nrun 2\nfesfm_sample m 10 1 file s\n");
  for (const std::string &text : {lammps.log(), read_file("f"), read_file("s")}) {
    EXPECT_CONTAINS(text, "short of its tolerance");
    EXPECT_CONTAINS(text, "still tuning");
  }
  EXPECT_CONTAINS(read_file("p.svg"), "warnings");
}

TEST_F(FixFesfm, AChangedForceFieldStartsANewJob) {
  lammps.run(diatomic() +
             "fix fe all fesfm 1 5 y prior hessian fes f\nrun 6\nbond_coeff * 30 2\nrun 8\n");
  EXPECT_EQ(lammps.value("f_fe[6]"), 8);
  EXPECT_HONEST(
      misfit("f", 1, [](const double *r) { return 30 * (*r - 2) * (*r - 2) - 2 * std::log(*r); }),
      ONE_PERCENT);
}

TEST_F(FixFesfm, WritesFilesAtIntervalsAndObeysFixHalt) {
  lammps.run(
      diatomic() +
      "fix fe all fesfm 1 5 y prior hessian fes f save 1e-9\nvariable saved equal is_file(f)\n"
      "fix stop all halt 1 v_saved > 0 error continue\nrun 50\n");
  EXPECT_EQ(lammps.value("step"), 1);
}

TEST_F(FixFesfm, NamesBadArguments) {
  lammps.run(diatomic() + "compute t all temp\n");
  for (const auto &[words, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "temperature is missing"},
           {"-1 5 y prior hessian", "temperature is '-1'"},
           {"nan 5 y prior hessian", "'nan'"},
           {"1 0 y prior hessian", "seed is '0'"},
           {"1 5 z prior hessian", "Compute z does not exist"},
           {"1 5 t prior hessian", "style temp"},
           {"1 5 y walkers 8", "prior is missing"},

           {"1 5 y height 1e4", "at most 500"},
           {"1 5 y prior flat", "Unknown prior 'flat'"},
           {"1 5 y prior gaussian 0", "in place of sigma"},
           {"1 5 y prior temper 0.5", "Thigh = 0.5, below"},
           {"1 5 y prior hessian walker 8", "Unknown keyword 'walker'"},
           {"1 5 y prior hessian walkers 1", "walkers is 1"},
           {"1 5 y prior hessian walkers 2e9", "walkers is 2000000000"},
           {"1 5 y prior hessian steps 2.5", "steps is '2.5'"},
           {"1 5 y prior hessian range 2 1", "range of CV 1 is missing or empty"},
           {"1 5 y prior hessian bins 1", "bins is 1"},
           {"1 5 y prior hessian tolerance 0", "tolerance is '0'"},
           {"1 5 y prior hessian engine fast", "Engine 'fast'"},
           {"1 5 y prior hessian model no/such/m", "Cannot write file no/such/m"},
           {"1 5 y prior hessian fes .", "Cannot write file ."},
           {"1 5 y prior hessian model a fes ./a", "same file"}})
    EXPECT_CONTAINS(lammps.attempt("fix fe all fesfm " + words), message);
}

struct Refusal {
  const char *name, *lines, *fix, *message;
};

class Refuses : public StyleTest, public testing::WithParamInterface<Refusal> {};

TEST_P(Refuses, ByName) {
  lammps.run(diatomic() + GetParam().lines + "\nfix fe all fesfm 1 5 " + GetParam().fix +
             " fes f\n");
  const Numbers x = lammps.positions();
  EXPECT_CONTAINS(lammps.attempt("run 20"), GetParam().message);
  EXPECT_FALSE(std::filesystem::exists("f"));
  EXPECT_EQ(lammps.positions(), x);
}

const Refusal REFUSALS[] = {
    {"Integrator", "fix old all nve", "y prior hessian", "unfix old"},
    {"Thermostat", "fix old all langevin 1 1 1 5", "y prior hessian", "is a thermostat"},
    {"ConstraintsWithDraws", "set atom 2 x 1.5 y 0\nfix old all shake 1e-4 20 0 b 1",
     "y prior hessian", "knows nothing of constraints"},
    {"ConstrainedCV", "set atom 2 x 1.5 y 0\nfix old all shake 1e-4 20 0 b 1", "y prior temper 1",
     "constraints hold it"},
    {"RigidBodies", "fix old all rigid single", "y prior temper 1", "Use fix shake"},
    {"NewAtoms", "region r block -1 1 -1 1 -1 1\nfix old all deposit 1 1 5 1 region r",
     "y prior temper 1", "changes the number of atoms"},
    {"ChangingBox", "fix old all deform 1 x scale 2", "y prior temper 1", "changes the box"},
    {"MovingWall",
     "variable w equal 9-step/100\nfix old all wall/harmonic xhi v_w 1 1 3\nfix_modify old energy "
     "yes",
     "y prior temper 1", "(wall/harmonic) depends on time"},
    {"Ramp", "fix old all restrain bond 1 2 1 5 2\nfix_modify old energy yes", "y prior temper 1",
     "(restrain) depends on time"},
    {"Friction",
     "variable f atom -vx\nvariable u atom 0\nfix old all addforce v_f 0 0 energy v_u\nfix_modify "
     "old energy yes",
     "y prior temper 1", "depends on velocity"},
    {"EmptyRange", "", "y prior temper 1 range -3 -1", "cannot lie in the range"},
    {"UncountedEnergy", "fix old all spring/self 1", "y prior hessian",
     "fix_modify old energy yes"},
    {"ForceWithoutEnergy", "fix old all viscous 1", "y prior hessian", "without an energy"},
    {"WrongEnergy",
     "variable f atom -30*x\nvariable u atom 0\nfix old all addforce v_f 0 0 energy "
     "v_u\nfix_modify old energy yes",
     "y prior temper 1", "not the gradient"},
    {"UncoveredStyle", "pair_style hybrid/scaled 2 soft 1\npair_coeff * * soft 1",
     "y prior hessian engine batched", "pair style hybrid/scaled is not covered"},
    {"NoMinimum", "bond_coeff * -1 1.5", "y prior hessian", "no stable minimum"},
    {"LooseAtom", "create_atoms 1 single 4 4 4", "y prior hessian", "no stable minimum"},
    {"DependentCV", "compute z all cv distance 1 2 distance 2 1", "z prior hessian",
     "depends on the other CVs"},
    {"DriftingCV", "compute z all cv position 1 x", "z prior temper 2",
     "Nothing holds the atoms along x"},
    {"FallsApart", "bond_style morse\nbond_coeff * 25 2 1.5", "y prior temper 10",
     "falls apart when hot"},
    {"Overflows", "bond_style class2\nbond_coeff * 1.5 20 0 -10", "y prior temper 10", "overflows"},
    {"WrongMean", "", "y prior gaussian 1 mean 1 2 3 4", "4 numbers for its mean"},
};

INSTANTIATE_TEST_SUITE_P(FixFesfm, Refuses, testing::ValuesIn(REFUSALS),
                         [](const auto &info) { return info.param.name; });

TEST_F(FixFesfm, RefusesACVOfFixedAtoms) {
  lammps.run(
      diatomic() +
      "create_atoms 1 single 4 4 4\ngroup third id 3\nfix fe third fesfm 1 5 y prior temper 2\n");
  EXPECT_CONTAINS(lammps.attempt("run 1"), "is constant");
}

TEST_F(FixFesfm, SampleCommandNeedsOnlyTheModel) {
  lammps.run(diatomic() + "fix fe all fesfm 1 5 y prior hessian model m fes f bins 30\nrun 5\n");
  Session fresh;
  fresh.run(
      "fesfm_sample m 1e3 7 file s fes g\nfesfm_sample m 1000 7 file s.npy\nfesfm_sample m 1000 "
      "8\n");
  EXPECT_EQ(read_file("g"), read_file("f"));
  EXPECT_EQ(read_rows("g").size(), 30);
  const Rows text = read_rows("s");
  ASSERT_EQ(text.size(), 1000);
  EXPECT_NEAR(text[999][0], read_npy("s.npy").at(999), 1e-8);
  EXPECT_NE(read_rows("m.samples").at(999), text[999]);
  for (const auto &[words, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "model file is missing"},
           {"absent 10 1", "absent"},
           {"f 10 1", "f is damaged"},
           {"m -5 1", "'-5'"},
           {"m 0 1", "samples is 0"},
           {"m 10 1 time 1.5", "time is 1.5"},
           {"m 10 1 correct maybe", "'maybe'"},
           {"m 10 1 out s", "Unknown keyword 'out'"},
           {"m 10 1 file no/s", "Cannot write file no/s"},
           {"m 10 1 file m", "would replace the model"}})
    EXPECT_CONTAINS(fresh.attempt("fesfm_sample " + words), message);
}

// Trials overstretch the first bond, so its style raises errors from within the hybrid.
TEST_F(FixFesfm, LeavesLammpsWholeAfterAStyleHasThrown) {
  lammps.run(
      "boundary f f f\n" + atoms_at({{0, 0, 0}, {0.97, 0, 0}, {0.97, 1, 0}}) +
      "bond_style hybrid fene harmonic\nbond_coeff * harmonic 50 1\nbond_coeff 1 fene 30 1.5 1 1\n"
      "special_bonds fene\ncreate_bonds single/bond 1 1 2\ncreate_bonds single/bond 2 2 3\n"
      "compute y all cv distance 2 3\nfix fe all fesfm 1 1 y prior temper 2 engine lammps walkers "
      "16 fes f\n"
      "variable t equal cpu\nfix say all print 1 \"${t}\" screen no\nrun 8 post no");
  EXPECT_HONEST(
      misfit("f", 1, [](const double *y) { return 50 * std::pow(*y - 1, 2) - 2 * std::log(*y); }),
      ONE_PERCENT);
}

TEST_F(FixFesfm, TakesVariablesForNumbers) {
  lammps.run(
      diatomic() +
      "variable T equal 4/2\nvariable two index 2\nvariable n equal 3*v_two\n"
      "compute r all cv distance 1 v_two\n"
      "fix fe all fesfm v_T v_n r prior temper v_T range 1 v_two bins v_n fes f\nrun 1 post no");
  EXPECT_CONTAINS(read_file("f"), "temperature 2,");
  EXPECT_CONTAINS(read_file("f"), "distance 1 2");
  EXPECT_NEAR(read_rows("f").back()[0], 2 - 0.5 / 6, 1e-6);
  EXPECT_CONTAINS(lammps.attempt("fix fe all fesfm v_none 1 r"),
                  "'v_none'. Give a positive number");
}

} // namespace
