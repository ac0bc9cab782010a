// CVs of molecules and groups that reach across the faces of a periodic box.
#include <regex>

#include "comm.h"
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

// Across the tilted face, the map goes on half a period further along x.
TEST_F(Periodic, TwoPositionsInAHexagonalCell) {
  const double height = 2 * std::sqrt(3);
  const auto lj = [](double r) { return 16 * (std::pow(0.7 / r, 12) - std::pow(0.7 / r, 6)); };
  lammps.run(atoms_at({{1, 0.3, 0}, {3, 2, 0}}, fmt::format("prism 0 4 0 {} -2 2 2 0 0", height)) +
             "pair_style lj/cut 1.7\npair_modify shift yes\npair_coeff * * 4 0.7\ngroup one id "
             "2\ncompute y all cv position "
             "2 x position 2 y\n"
             "fix fe one fesfm 1 5 y prior temper 1 bins 24 fes f\nrun 12 post no");
  const auto exact = [&](const double *y) {
    return -std::log(integrate(
        [&](double z) {
          double energy = 0;
          for (int k = 0; k < 15; k++) {
            const int i = k % 5 - 2, j = k / 5 - 1;
            const double r = std::hypot(y[0] - 1 - 4 * i - 2 * j, y[1] - 0.3 - height * j, z);
            if (r < 1.7) energy += lj(r) - lj(1.7);
          }
          return std::exp(-energy);
        },
        -2, 2, 200));
  };
  EXPECT_HONEST(misfit("f", 1, exact), of_depth(0.15));
  EXPECT_FALSE(contains(lammps.log(), OWN_WARNING)) << lammps.log();
  lammps.run(
      "unfix fe\ncompute z all cv position 2 x distance 1 2\nfix fe one fesfm 1 5 z prior temper 1 "
      "walkers 4\nrun 1 post no");
  EXPECT_CONTAINS(lammps.log(), "CV 'position 2 x' jumps at a tilted face");
}

TEST_F(Periodic, BondsOutgrowTheGhostsOfEachModeOfCommunication) {
  for (const std::string mode : {"multi", "multi/old"}) {
    Session own;
    own.run(atoms_at({{3.9, 3.9, 3.9}, {-3.7, -3.8, -3.9}}, "block -4 4 -4 4 -4 4") +
            fmt::format("neighbor 0.3 {0}\ncomm_modify mode {0}\n", mode) +
            "pair_style lj/cut 1.122\npair_coeff * * 0 1\nbond_style harmonic\nbond_coeff * 6 "
            "1.5\ncreate_bonds single/bond 1 1 2\n"
            "compute y all cv distance 1 2\nfix fe all fesfm 1 5 y prior temper 1 engine lammps "
            "walkers 8 fes f\nrun 6 post no");
    EXPECT_HONEST(
        misfit("f", 1,
               [](const double *r) { return 6 * std::pow(*r - 1.5, 2) - 2 * std::log(*r); }),
        ONE_PERCENT);
    EXPECT_GT(read_rows("f").back()[0], 2.5);
    EXPECT_EQ(own.lmp->comm->cutghostuser, 0);
  }
}

// A dimer under MSM, on a mesh so coarse that only very small charges leave F as it is.
std::string under_msm(const std::string &boundary, double half, double charge) {
  return "units real\nboundary " + boundary + "\n" +
         atoms_at({{-0.8, -0.8, -0.8}, {0.8, 0.8, 0.8}},
                  fmt::format("block -{0} {0} -{0} {0} -{0} {0}", half)) +
         fmt::format("set atom 1 charge {0}\nset atom 2 charge -{0}\n", charge) +
         "bond_style harmonic\nbond_coeff * 4 3\ncreate_bonds single/bond 1 1 2\nneighbor 1 nsq\n"
         "pair_style coul/msm 4\npair_modify table 0\npair_coeff * *\nkspace_style msm 1e-2\n"
         "kspace_modify pressure/scalar no cutoff/adjust no order 4 mesh 2 2 2\n"
         "compute y all cv distance 1 2\nfix fe all fesfm 300 5 y prior temper 300 walkers 6 fes "
         "f\n";
}

TEST_F(Periodic, AShrinkWrappedBoxGivesWayUnderKspace) {
  lammps.run(under_msm("s s s", 8, 0.003) + "run 0 post no");
  const double energy = lammps.value("pe"), length = lammps.value("lx");
  lammps.run("run 3 post no");
  write_file("f", std::regex_replace(read_file("f"), std::regex("\\S+ nan nan\n"),
                                     "")); // so short a run has holes
  EXPECT_HONEST(
      misfit(
          "f", KT_300,
          [](const double *r) { return 4 * std::pow(*r - 3, 2) / KT_300 - 2 * std::log(*r); }, 2),
      ONE_PERCENT);
  EXPECT_GT(read_rows("f").back()[0], 3.6);
  EXPECT_FALSE(contains(lammps.log(), "shrink-wrapped"));
  EXPECT_NEAR(lammps.value("pe"), energy, 1e-10);
  EXPECT_EQ(lammps.value("lx"), length);
}

TEST_F(Periodic, AMeshThatHindersTheWalkersIsWarnedOf) {
  lammps.run(under_msm("f f f", 1.4, 0.003) + "run 1 post no");
  EXPECT_CONTAINS(read_file("f"), "press against a fixed face");
  Session().run(under_msm("s s s", 8, 0.3) + "bond_coeff * 40 4\nrun 2 post no");
  EXPECT_CONTAINS(read_file("f"), "stretch the shrink-wrapped box");
}

TEST_F(Periodic, TheBoxOfADumpHoldsItsAtoms) {
  for (const std::string tilt :
       {"", "change_box all triclinic xy final 0.5 xz final 0.3 yz final -0.2\n"}) {
    Session own;
    own.run(
        chain({SOFT}) + "change_box all x final -0.5 4.5 y final -0.5 1.5 z final -0.5 0.5\n" +
        tilt +
        "compute y all cv dihedral 1 2 3 4\nfix fe all fesfm 300 5 y prior temper 600 walkers 16 "
        "dump d frames 20\n"
        "run 2 post no\nunfix fe\nthermo_style custom atoms c_y[1]\nthermo 1\nrerun d dump x y z");
    EXPECT_EQ(own.value("atoms"), 4);
    EXPECT_NEAR(own.value("c_y[1]"), read_rows("d").back()[6], 1e-3);
  }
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
