// CVs of molecules and groups that reach across the faces of a periodic box.
#include "support/dynamics.h"

namespace {

class Periodic : public StyleTest {
 protected:
  // Atoms 1 to 6 on a line along x, a unit apart, in a box of that length. Atom 7 is free.
  static std::string row(bool closes) {
    Rows places;
    for (int i = 0; i < 6; i++) places.push_back({0.5 + i, 1, 1});
    places.push_back({3, 2, 1});
    std::string text = atoms_at(places, "block 0 6 0 6 0 6") +
                       "bond_style harmonic\nbond_coeff * 50 1\ncomm_modify cutoff 3\n";
    for (int i = 1; i < 6 + closes; i++)
      text += fmt::format("create_bonds single/bond 1 {} {}\n", i, i % 6 + 1);
    return text;
  }
  double value_of(const std::string &cv) {
    lammps.run("compute y all cv " + cv + "\nrun 0 post no");
    return lammps.value("c_y[1]");
  }
};

TEST_F(Periodic, AChainIsLongerThanHalfTheBox) {
  lammps.run(row(false));
  EXPECT_NEAR(value_of("distance 1 6"), 5, 1e-12);
}

TEST_F(Periodic, AFrameworkFollowsItsImageFlags) {
  lammps.run(row(true) + "group middle id 3:5\n");
  EXPECT_NEAR(value_of("position g_middle x distance 1 6"), 3.5, 1e-12);
  EXPECT_NEAR(lammps.value("c_y[2]"), 1, 1e-12);
}

TEST_F(Periodic, BothWaysStretchAChainPastHalfTheBox) {
  const std::string trimer = atoms_at({{1, 1, 1}, {2, 1, 1}, {2, 2, 1}}, "block 0 4 0 4 0 4") +
                             "bond_style harmonic\nbond_coeff * 50 1.5\ncomm_modify cutoff 3\n"
                             "create_bonds single/bond 1 1 2\ncreate_bonds single/bond 1 2 "
                             "3\ncompute y all cv distance 1 3\n";
  for (const std::string &way : {langevin(1) + "fix fe all fesfm 1 5 y",
                                 std::string("fix fe all fesfm 1 5 y prior temper 1")}) {
    Session().run(trimer + way + " range 1 2.6 tolerance 0.03 fes f\nrun 3000000 post no");
    EXPECT_GT(read_rows("f").back()[0], 2.59);
    // A free joint of two bonds: the density is in proportion to r, until they straighten.
    EXPECT_HONEST(misfit("f", 1, [](const double *y) { return -std::log(*y); }), asked(0.03));
  }
}

TEST_F(Periodic, AGroupThatAFaceCutsInTwoIsWarnedOf) {
  lammps.run(atoms_at({{9.5, 0, 0}, {-9.5, 0, 0}, {9, 1, 0}}) + "group pair id 1 2\n");
  value_of("distance 3 g_pair");
  EXPECT_CONTAINS(lammps.log(), "Group pair of CV 'distance 3 g_pair' lies on both sides");
  Session joined;
  joined.run(
      atoms_at({{9.5, 0, 0}, {-9.5, 0, 0}, {9, 1, 0}}) +
      "set atom 2 image 1 0 0\ngroup pair id 1 2\ncompute y all cv distance 3 g_pair\nrun 0");
  EXPECT_NEAR(joined.value("c_y[1]"), M_SQRT2, 1e-12);
  EXPECT_FALSE(contains(joined.log(), "both sides"));
}

TEST_F(Periodic, ARangePastHalfTheBoxIsWarnedOf) {
  for (const std::string &way :
       {langevin(1) + "fix fe all fesfm 1 5 y range 1 12 fes f\nrun 2000",
        std::string("fix fe all fesfm 1 5 y range 1 12 fes f prior temper 1\nrun 1")}) {
    Session().run(atoms_at({{1, 1, 1}, {1, 1, 3}}, "block 0 6 0 6 0 30") +
                  "compute y all cv distance 1 2\n" + way);
    EXPECT_CONTAINS(read_file("f"), "ends at 3, not 12");
    EXPECT_CONTAINS(read_file("f"), "The range of CV");
  }
}

TEST_F(Periodic, ADynamicGroupIsRefused) {
  EXPECT_CONTAINS(lammps.attempt(row(false) + "region ball sphere 3 1 1 2\ngroup near dynamic all "
                                              "region ball\ncompute y all cv gyration g_near"),
                  "Group near is dynamic");
}

// In this checkpoint the framework is laid out along its bonds, as other images of its atoms.
TEST_F(Periodic, AFrameworkGoesOnFromAReleasedCheckpoint) {
  write_file("c", read_file(SOURCE_DIR "/unittest/reference/version1.framework"));
  lammps.run(row(true) +
             "group free id 7\ncompute y all cv distance 4 7\nfix fe free fesfm 1 5 y prior temper "
             "1 walkers 2 steps 1 checkpoint c\nrun 1 post no");
  EXPECT_CONTAINS(lammps.log(), "going on from the saved job");
}

// In this one the distance within a molecule ends at half the box.
TEST_F(Periodic, AChainGoesOnFromAReleasedCheckpoint) {
  write_file("c", read_file(SOURCE_DIR "/unittest/reference/version1.chain"));
  lammps.run(atoms_at({{1, 1, 1}, {2, 1, 1}, {2, 2, 1}}, "block 0 4 0 4 0 4") +
             "bond_style harmonic\nbond_coeff * 50 0.8\ncomm_modify cutoff 3\n"
             "create_bonds single/bond 1 1 2\ncreate_bonds single/bond 1 2 3\n"
             "compute y all cv distance 1 3\n"
             "fix fe all fesfm 1 5 y prior temper 1 walkers 4 steps 1 checkpoint c\nrun 1 post no");
  EXPECT_CONTAINS(lammps.log(), "going on from the saved job, after epoch 10");
}

// A torsion of PLUMED is always periodic, and it refuses a grid that is not.
TEST_F(Periodic, ADihedralWithARangeGoesAllRoundForPlumed) {
  lammps.run(torsion_system() + langevin(300) +
             "fix fe all fesfm 300 5 y range 100 260 bins 36 plumed p\nrun 5000 post no");
  EXPECT_CONTAINS(read_file("p"),
                  "min_cv1 -pi\n#! SET max_cv1 pi\n#! SET nbins_cv1 36\n#! SET periodic_cv1 true");
  Mean gap, outside;
  for (const Numbers &row : read_rows("p"))
    if (const double degrees = row[0] / DEGREE; std::abs(degrees) > 105)
      gap.add(row[1] / (300 * 0.00831446) - torsion_energy(SOFT, degrees));
    else if (std::abs(degrees) < 95) outside.add(row[1]);
  EXPECT_EQ(gap.count, 15);
  EXPECT_LT(gap.deviation(), 0.01); // the mean force has no noise
  EXPECT_LT(outside.deviation(), 1e-3);
}

} // namespace
