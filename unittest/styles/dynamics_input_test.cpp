// Fix fesfm inside the user's dynamics: bad input, doubts, and jobs that go on.
#include "support/dynamics.h"

namespace {

class DynamicsInput : public StyleTest {
 protected:
  static std::string job(const std::string &keywords = "") {
    return torsion_system() + langevin(300) + "fix fe all fesfm 300 5 y fes f " + keywords + "\n";
  }
  // In a new LAMMPS, whose log is returned.
  static std::string log_of(const std::string &script) {
    Session other;
    other.run(script);
    return other.log();
  }
};

TEST_F(DynamicsInput, RefusesByName) {
  const std::string moving = langevin(300), fix = "fix fe all fesfm 300 5 y\n";
  const std::vector<std::pair<std::string, std::string>> refusals = {
      {fix, "add an integrator and a thermostat, such as fix nvt. For walkers, add 'prior"},
      {moving + "fix fe all fesfm 300 5 y prior hessian\n", "unfix move. Or leave out 'prior'"},
      {moving + fix + "fix pull all deform 1 x erate 1e-5\n",
       "Fix pull (deform) changes the box or drives"},
      {moving + fix + "fix out all evaporate 10 1 box 3\n",
       "Fix out (evaporate) changes the number"},
      {moving + fix + "fix more all fesfm 300 5 y\n", "is a second one"},
      {moving + "group few id 1 2\nfix fe few fesfm 300 5 y\n",
       "cannot move CV 'dihedral 1 2 3 4': its atom"},
      {"group one id 4\nfix move one nve\ncompute r all cv distance 1 2\nfix fe all fesfm 300 "
       "5 r\n",
       "no integrator moves"},
      {"fix move all rigid single langevin 300 300 100 3\n" + fix, "does not move"},
      {moving + "fix hold all setforce 0 0 0\nvelocity all set 0 0 0\n" + fix, "does not move"},
      {"set atom 2*3 type 2\n" + moving +
           "fix rigid all shake 1e-8 50 0 t 1\ncompute r all cv distance 1 2\nfix fe all "
           "fesfm 300 5 r\n",
       "is constant"},
      {"change_box all triclinic xy final 2\n" + moving +
           "compute x all cv position 1 x\nfix fe all fesfm 300 5 x\n",
       "tilted face"},
      {"change_box all boundary f f f\ncreate_atoms 1 single 9 0 0\nfix move all "
       "nve\nvelocity all create 300 3\n"
       "set atom 5 vx 0.05\nthermo_modify lost ignore\n" +
           fix,
       "number of atoms has changed from 5 to 4"}};
  for (const auto &[lines, cause] : refusals) {
    Session other;
    EXPECT_CONTAINS(other.attempt(torsion_system() + lines + "run 200 post no"), cause);
  }
}

TEST_F(DynamicsInput, WarnsByNameInTheLogAndTheFile) {
  for (const auto &[lines, warning] : std::vector<std::pair<std::string, std::string>>{
           {"unfix bath\n", "There is no thermostat"},
           {"fix bath all langevin 330 330 100 3\n",
            "Fix bath (langevin) holds the temperature at 330"},
           {"fix drag all viscous 1000\n", "The measured temperature is"},
           {"unfix bath\nfix bath all temp/berendsen 300 300 100\n", "canonical"},
           {"set atom 1 charge 1\nfix e all efield 0 0 0.01\n",
            "Fix e (efield) may push along a periodic axis"},
           {"fix g all gravity 1e-5 vector 1 0 0\n", "Fix g (gravity) may push"},
           {"fix fe all fesfm 300 5 y fes f tolerance 1e-6\n", "short of its tolerance"},
           {"dihedral_coeff 1 1 30 1 0\nfix fe all fesfm 300 5 y fes f flatten no height 50\n",
            "range is not settled"},
           {"timestep 0.01\n", "Too few passes"}}) {
    EXPECT_CONTAINS(log_of(job() + lines + "run 4000 post no"), warning);
    EXPECT_CONTAINS(read_file("f"), warning);
  }
  EXPECT_FALSE(contains(
      log_of(job() + "change_box all boundary p p s\nset atom 1 charge 1\nset atom 2 charge -1\n"
                     "fix e all efield 0 0 0.01\nrun 4000 post no"),
      "may push"));
}

// The other coordinate flips only once x has gone far past the middle.
TEST_F(DynamicsInput, WarnsOfASlowMotionThatIsNoCv) {
  lammps.run(atom_in("8*(y^2-1)^2-16*x*y+8*x^2", "16*(y-x)", "16*x-32*y*(y^2-1)") + langevin(1) +
             "fix fe all fesfm 1 5 y range -1 1 tolerance 0.5\nrun 300000 post no");
  EXPECT_CONTAINS(lammps.log(), "Upward and downward passes disagree");
  EXPECT_FALSE(contains(lammps.log(), "is reached"));
}

TEST_F(DynamicsInput, WarnsOfADrift) {
  lammps.run(atom_in("x^2", "-2*x+step/5000") + langevin(1) +
             "fix fe all fesfm 1 5 y range -1 1 tolerance 0.02\nrun 30000 post no");
  EXPECT_CONTAINS(lammps.log(), "The estimate drifts");
}

TEST_F(DynamicsInput, SaysWhereTheSurfaceEndsEarly) {
  EXPECT_CONTAINS(log_of(atom_in("x", "-1") + langevin(1) +
                         "fix wall all wall/reflect xlo -1 xhi 1 units box\n"
                         "fix fe all fesfm 1 5 y range -1 3\nrun 20000 post no"),
                  "The surface ends at position 1 x = 0.99");
  EXPECT_CONTAINS(
      log_of(
          atoms_at({{0, 0, 0}, {1, 0, 0}}, "block -2 2 -2 2 -2 2") + "timestep 0.02\n" +
          langevin(1) +
          "compute y all cv distance 1 2\nfix fe all fesfm 1 5 y range 1 NULL\nrun 20000 post no"),
      "cut off at distance 1 2 = 2");
  EXPECT_CONTAINS(log_of(atom_in("x^2", "-2*x") + langevin(1) +
                         "fix fe all fesfm 1 5 y range 8 9\nrun 300 post no"),
                  "have not reached their range");
  EXPECT_CONTAINS(log_of(job() + "run 2 post no"), "too few samples");
}

TEST_F(DynamicsInput, WarnsOfACvThatJumps) {
  lammps.run(tilted_system() + langevin(1) +
             "compute y all cv angle 1 4 7\nfix fe all fesfm 1 5 y\nrun 10000 post no");
  EXPECT_CONTAINS(lammps.log(), "CV 'angle 1 4 7' has jumped");
}

// Most of the time the two atoms are beyond the cutoff, where the CV is exactly 0.
TEST_F(DynamicsInput, WarnsOfAStateThatIsASinglePoint) {
  lammps.run(atoms_at({{0, 0, 0}, {1, 0, 0}}, "block -2 2 -2 2 -2 2") + "timestep 0.01\n" +
             langevin(1) +
             "compute y all cv coordination 1 2 1 cutoff 1.8\nfix fe all fesfm 1 5 y range 0 "
             "0.8\nrun 100000 post no");
  EXPECT_CONTAINS(lammps.log(), "The samples pile up at coordination");
}

TEST_F(DynamicsInput, GoesOnAcrossRunsAndStartsAnewAfterAChange) {
  lammps.run(job() +
             "run 0 post no\nrun 3000 post no\nminimize 0 0 5 5\nrun 3000 post no every 1000 "
             "NULL\nrun 500 pre no post no");
  EXPECT_EQ(lammps.value("f_fe[6]"), 6500);
  EXPECT_HONEST(torsion_misfit(), ONE_PERCENT);
  lammps.run("dihedral_coeff 1 1 2 2 0\nrun 6000 post no");
  EXPECT_CONTAINS(lammps.log(), "differs from the last in the force field");
  EXPECT_EQ(lammps.value("f_fe[6]"), 6000);
  EXPECT_HONEST(torsion_misfit({{2 / KT_300, 2, 0}}), ONE_PERCENT);
}

TEST_F(DynamicsInput, GoesOnFromACheckpointOrARestartFile) {
  const std::string fix = "fix fe all fesfm 300 9 y fes f dump d ";
  log_of(job("checkpoint c dump d") + "run 5000 post no\nwrite_restart r");
  const Rows first = read_rows("f");
  const size_t frames = read_rows("d").size();
  for (const std::string &start :
       {torsion_system() + langevin(300) + fix + "checkpoint c\n",
        "read_restart r\ncompute y all cv dihedral 1 2 3 4\n" + langevin(300) + fix + "\n"}) {
    Session other;
    other.run(start + "run 1 post no");
    EXPECT_EQ(other.value("f_fe[6]"), 5001);
    EXPECT_NE(other.value("f_fe[8]"), 0);
    EXPECT_EQ(read_rows("d").size(), frames);
    const Rows second = read_rows("f");
    for (size_t i = 0; i < first.size(); i++)
      EXPECT_NEAR(second[i][1], first[i][1], 4 * first[i][2]);
  }
}

TEST_F(DynamicsInput, RefusesTheCheckpointOfAnotherJobAndKeepsIt) {
  log_of(job("checkpoint c") + "run 500 post no");
  const std::string saved = read_file("c");
  for (const auto &[script, cause] : std::vector<std::pair<std::string, std::string>>{
           {job("checkpoint c range 0 90"), "or range"},
           {job("checkpoint c") + "angle_coeff 1 60 100\n", "the force field"},
           {job("checkpoint c") + "unfix move\nfix move all nph iso 1 1 1000\n", "the box"},
           {torsion_system() + "fix fe all fesfm 300 5 y prior hessian checkpoint c\n",
            "one of dynamics"}}) {
    Session other;
    EXPECT_CONTAINS(other.attempt(script + "run 10 post no"), cause);
    EXPECT_TRUE(read_file("c") == saved);
  }
  write_file("c", saved.substr(0, saved.size() - 9));
  EXPECT_CONTAINS(lammps.attempt(job("checkpoint c") + "run 10"), "damaged");
}

} // namespace
