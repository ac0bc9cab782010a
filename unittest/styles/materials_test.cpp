// Whole jobs on the tables and neighbor lists of the batched engine.
#include "support/inputs.h"

namespace {

using Materials = StyleTest;

const std::string SMALL_COPPER =
    "units metal\natom_modify map array\nlattice fcc 3.63\nregion box block 0 2 0 2 0 2\n"
    "create_box 1 box\ncreate_atoms 1 box\npair_style eam\npair_coeff * * " POTENTIALS
    "/Cu_u3.eam\nneighbor 0.5 bin\ncompute y all cv distance 1 2\n";

std::string copper_job(const std::string &keywords, int epochs) {
  return fmt::format(
      "fix fe all fesfm 500 5 y prior temper 600 walkers 8 fes f {}\n"
      "thermo_style custom step f_fe[4]\nrun {} post no\n",
      keywords, epochs);
}

TEST_F(Materials, ABondOfAMetalIsDistributedAsInPlainDynamics) {
  lammps.run(SMALL_COPPER + R"(
timestep 0.003
velocity all create 1000 1
fix move all nve
fix bath all langevin 500 500 0.1 5 zero yes
run 500 post no
compute g all rdf 160 cutoff 3.2
fix g all ave/time 10 600 6500 c_g[*] mode vector file rdf start 500
run 6000 post no
unfix move
unfix bath
unfix g
fix fe all fesfm 500 5 y prior temper 600 tolerance 0.05 range 2.2 3 fes f engine batched
run 100 post no
)");
  const auto exact = from_radial_distribution("rdf", 0.02);
  const Misfit found = misfit("f", 500 * 8.617343e-5, exact, 2.5);
  EXPECT_GT(found.points, 20);
  EXPECT_LT(found.rms, 4 * std::hypot(found.stated, 0.03)); // a bin has at least 600 counts
  EXPECT_LT(found.rms, 0.15);
}

// The kernels take 2600 kT off the energy, which is 430 in log Z1/Z0. Its own error is under 0.3.
TEST_F(Materials, ASavedJobKeepsItsWeightsOnTheOtherEngine) {
  Numbers log_z;
  for (const auto &[first, second] : {std::pair{"batched", "lammps"}, {"lammps", "batched"}}) {
    std::filesystem::remove("saved");
    for (const char *engine : {first, second}) {
      Session own;
      own.run(SMALL_COPPER + copper_job(fmt::format("checkpoint saved engine {}", engine), 1));
      log_z.push_back(own.value("f_fe[4]"));
      EXPECT_EQ(contains(own.log(), "going on from the saved job"), engine == second);
    }
  }
  // A harmonic crystal of 93 coordinates at its lowest energy, which anharmonicity changes a
  // little.
  const double exact =
      32 * 3.54 / 8.617343e-5 * (1 / 500.0 - 1 / 600.0) + 46.5 * std::log(500 / 600.0);
  for (const double found : log_z) EXPECT_NEAR(found, exact, 1.5);
}

TEST_F(Materials, AMetalOfFormatVersion1GoesOnWithTheBatchedEngine) {
  write_file("saved", read_file(SOURCE_DIR "/unittest/reference/version1.metal"));
  lammps.run(SMALL_COPPER + copper_job("checkpoint saved engine batched", 1));
  EXPECT_CONTAINS(lammps.log(), "going on from the saved job");
  EXPECT_NEAR(lammps.value("f_fe[4]"), 429.7, 1.5); // as above
}

const std::string TABLE_DIMER = "boundary f f f\n" + atoms_at({{0, 0, 0}, {1.5, 0, 0}}) +
                                "pair_style morse 4\npair_coeff * * 3 1 1.5\npair_modify shift "
                                "yes\npair_write 1 1 500 r 1.1 4 table M\n"
                                "compute y all cv distance 1 2\n";

// LAMMPS raises an error within its inner cutoff, which rules a configuration out.
TEST_F(Materials, ATableEndsWhereThatOfLammpsDoes) {
  lammps.run(TABLE_DIMER +
             "pair_style table spline 500\npair_coeff * * table M\n"
             "fix fe all fesfm 1 5 y prior temper 1 range NULL 3.5 engine batched fes f dump "
             "d\nrun 4 post no\n");
  const auto exact = [](const double *r) {
    return *r < 1.2 ? 99 : 3 * std::pow(1 - std::exp(1.5 - *r), 2) - 2 * std::log(*r);
  };
  EXPECT_HONEST(misfit("f", 1, exact), of_depth(0.2));
  for (const Numbers &row : read_rows("f")) EXPECT_FALSE(row[0] < 1.05 && row[1] < 5) << row[0];
}

TEST_F(Materials, WhatCannotBeTabulatedGoesToLammpsWithTheReason) {
  const std::pair<const char *, const char *> cases[] = {
      {"pair_style table lookup 500\npair_coeff * * table M",
       "pair style table for types 1 and 1 cannot be tabulated: it jumps"},
      {"pair_style hybrid/scaled 0.5 morse 4\npair_coeff * * morse 3 1 1.5",
       "pair style hybrid/scaled is not covered"},
      {"region ball sphere 0 0 0 3\nfix w all wall/region ball harmonic 5 0 1\nfix_modify w energy "
       "yes",
       "fix w (wall/region) is not covered"},
      {"variable f atom -4*x^3\nvariable e atom x^4\nfix w all addforce v_f 0 0 energy "
       "v_e\nfix_modify w energy yes",
       "fix w (addforce) is not covered"}};
  for (const auto &[lines, reason] : cases) {
    const std::string job =
        TABLE_DIMER + lines + "\nfix fe all fesfm 1 5 y prior temper 1 range NULL 3.5 walkers 2";

    std::filesystem::remove("table");
    EXPECT_CONTAINS(Session().attempt(job + " engine batched\nrun 1 post no"), reason);
    if (contains(lines, "lookup")) continue; // its force is no gradient, on any engine
    std::filesystem::remove("table");
    Session own;
    own.run(job + "\nrun 1 post no");
    EXPECT_CONTAINS(own.log(), std::string("engine lammps: on the SIMD path, ") + reason);
  }
}

// The atoms of a gas are shaken far when the engines are compared, and some then overlap.
TEST_F(Materials, AnOverlapInATrialDoesNotRuleTheTablesOut) {
  lammps.run(
      "lattice sc 0.2\nregion box block 0 8 0 8 0 8\ncreate_box 1 box\ncreate_atoms 1 box\nmass 1 "
      "1\n"
      "pair_style lj/smooth/linear 2.5\npair_coeff * * 1 1\ncompute y all cv distance 1 2\n"
      "fix fe all fesfm 5 5 y prior temper 5 walkers 2 engine batched\nrun 1 post no\n");
  EXPECT_CONTAINS(lammps.log(), "engine batched");
}

TEST_F(Materials, TheSaltTakesAnEwaldSumAndSaysSo) {
  lammps.run(example("salt"));
  EXPECT_CONTAINS(lammps.log(), "times the speed of LAMMPS");
  EXPECT_CONTAINS(lammps.log(), "stands in for the kspace style");
  EXPECT_CONTAINS(lammps.log(), "is reached");
}

} // namespace
