// What a trial near the start cannot show: the walkers are checked where they go.
#include <cblas.h>

#include "support/dynamics.h"

namespace {

using Audit = StyleTest;

// The pair starts beyond its cutoff, where its coefficients do not matter.
const std::string FAR_PAIR = atoms_at({{1, 1, 1}, {5, 1, 1}}, "block 0 12 0 12 0 12") +
                             "pair_style lj/cut 2.5\npair_coeff * * 1 1\npair_modify shift yes\n"
                             "compute y all cv distance 1 2\n";

double pair_potential(double depth, double r) {
  const auto plain = [depth](double s) { return 4 * depth * (std::pow(s, -12) - std::pow(s, -6)); };
  return r < 2.5 ? plain(r) - plain(2.5) : 0;
}

TEST_F(Audit, AChangeThatTheStartDoesNotFeelStartsTheJobAnew) {
  const std::string fix = "fix fe all fesfm 1 5 y prior temper 1 range 0.9 5 fes f checkpoint c\n";
  lammps.run(FAR_PAIR + fix + "run 6 post no\nrun 1 post no");
  EXPECT_FALSE(contains(lammps.log(), "anew"));
  EXPECT_CONTAINS(Session().attempt(FAR_PAIR + "pair_coeff 1 1 6 1\n" + fix + "run 1"),
                  "differs from this one in the force field");
  lammps.run("pair_coeff 1 1 6 1\nrun 8 post no");
  EXPECT_CONTAINS(lammps.log(), "starts anew");
  EXPECT_HONEST(
      misfit("f", 1, [](const double *r) { return pair_potential(6, *r) - 2 * std::log(*r); }),
      of_depth(0.025));
}

// The style keeps coefficients that 'none' has replaced. They give no force at the start.
const std::string TURNED_OFF =
    "units real\nboundary f f f\n" +
    atoms_at({{0, 0, 0}, {1.27, 0.86, 0}, {2.54, 0, 0}, {3.81, 0.86, 0}}) +
    "bond_style harmonic\nbond_coeff * 300 1.53\nangle_style harmonic\nangle_coeff * 60 112\n"
    "create_bonds single/bond 1 1 2\ncreate_bonds single/bond 1 2 3\ncreate_bonds single/bond 1 3 "
    "4\n"
    "create_bonds single/angle 1 1 2 3\ncreate_bonds single/angle 1 2 3 4\n"
    "create_bonds single/dihedral 2 1 2 3 4\ndihedral_style hybrid multi/harmonic\n"
    "dihedral_coeff * multi/harmonic 0.1 0.4 0.6 0.4 0.1\ndihedral_coeff 2 none\n"
    "compute y all cv dihedral 1 2 3 4\nfix fe all fesfm 300 5 y prior temper 300 walkers 16 fes f "
    "checkpoint c ";

TEST_F(Audit, AnEngineThatIsWrongFarFromTheStartGivesWay) {
  lammps.run(TURNED_OFF + "\nrun 4 post no");
  EXPECT_CONTAINS(lammps.log(), "on a walker's configuration");
  EXPECT_EQ(lammps.value("f_fe[6]"), 4);
  Session next;
  next.run(TURNED_OFF + "\nrun 4 post no");
  EXPECT_FALSE(contains(next.log(), "engine batched"));
  EXPECT_HONEST(misfit("f", KT_300, [](const double *) { return 0.0; }), ONE_PERCENT);
  std::filesystem::remove("c");
  EXPECT_CONTAINS(Session().attempt(TURNED_OFF + "engine batched\nrun 4"), "Use engine lammps");
}

// LAMMPS holds the energy constant from 0.95 R0 on, which a soft bond reaches.
TEST_F(Audit, AFeneBondEndsAtTheSamePlaceOnEachEngine) {
  for (const std::string engine : {"batched", "lammps"}) {
    Session own;
    own.run(diatomic() +
            "set atom 2 x 0.5\nbond_style fene\nbond_coeff * 3 1.5 1 1\nspecial_bonds fene\n"
            "fix fe all fesfm 1 5 y prior temper 1 walkers 32 fes f engine " +
            engine + "\nrun 12 post no");
    EXPECT_FALSE(contains(own.log(), OWN_WARNING)) << own.log();
    EXPECT_LT(read_rows("f").back()[0], 1.5);
    EXPECT_HONEST(misfit("f", 1,
                         [](const double *r) {
                           if (*r > 1.41) return HUGE_VAL;
                           const double core = *r < std::pow(2, 1 / 6.0)
                                                   ? 4 * (std::pow(*r, -12) - std::pow(*r, -6)) + 1
                                                   : 0;
                           return core - 3.375 * std::log(1 - *r * *r / 2.25) - 2 * std::log(*r);
                         }),
                  ONE_PERCENT);
  }
}

// A dimer starts far from a site that draws in its atoms: a fixed atom, or a wall round a point.
TEST_F(Audit, ASiteIsFoundThoughTheStartFeelsNothing) {
  const auto excess = [](double s) { return std::exp(-pair_potential(3, s)) - 1; };
  const auto exact = [&](const double *r) {
    const double sites = integrate(
        [&](double s) {
          const double both =
              integrate(
                  [&](double c) { return excess(std::sqrt(s * s + *r * *r + 2 * s * *r * c)); }, -1,
                  1, 200) /
              2;
          return 4 * M_PI * s * s * excess(s) * (2 + both);
        },
        0, 2.5, 200);
    return *r * *r - 2 * std::log(*r) - std::log(343 + sites);
  };
  for (const std::string site : {"create_atoms 2 single 3.5 3.5 3.5\ncreate_atoms 1 single 1 4 "
                                 "4\npair_style lj/cut 2.5\npair_modify shift yes\n"
                                 "pair_coeff * * 0 1\npair_coeff 1 2 3 1\n",
                                 "region point sphere 3.5 3.5 3.5 1e-4 side out\nfix site all "
                                 "wall/region point lj126 3 1 2.5\nfix_modify site energy yes\n"}) {
    Session().run(
        atoms_at({{0, 0, 0}, {1, 0, 0}}, "block 0 7 0 7 0 7") +
        "bond_style harmonic\nbond_coeff * 1 0\ncreate_bonds single/bond 1 1 2\ncomm_modify cutoff "
        "3.4\n"
        "neighbor 0.7 nsq\ngroup dimer id 1 2\ncompute y all cv distance 1 2\n" +
        site + "fix fe dimer fesfm 1 5 y prior temper 1 range 0.3 2 bins 30 fes f\nrun 8 post no");
    EXPECT_HONEST(misfit("f", 1, exact), of_depth(0.1));
    EXPECT_GT(misfit("f", 1, [](const double *r) { return *r * *r - 2 * std::log(*r); }).rms, 0.05);
  }
}

const std::string DIPOLE =
    atoms_at({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}}) +
    "set atom 1 charge 1\nset atom 3 charge -1\ncomm_modify cutoff 3\nbond_style harmonic\n"
    "bond_coeff * 300 1\ncreate_bonds single/bond 1 1 2\ncreate_bonds single/bond 1 2 3\n"
    "compute y all cv distance 1 3\nvariable field equal 2\n";

TEST_F(Audit, AWeakForceWithoutItsEnergyIsFoundAmongStiffBonds) {
  const std::string rest =
      "\nfix_modify e energy yes\nfix fe all fesfm 1 5 y prior temper 1 range 0.3 1.9 walkers 32 "
      "fes f\nrun 8 post no";
  EXPECT_CONTAINS(Session().attempt(DIPOLE + "fix e all efield 0 0 v_field" + rest),
                  "fix e (efield) is not the gradient");
  EXPECT_CONTAINS(
      Session().attempt(
          DIPOLE +
          "variable u atom -2*q*z\nvariable fz atom q\nfix e all addforce 0 0 v_fz energy v_u" +
          rest),
      "fix e (addforce) is not the gradient");
  lammps.run(DIPOLE + "fix e all efield 0 0 2" + rest); // a neutral molecule is not driven
  EXPECT_HONEST(misfit("f", 1, [](const double *r) { return -std::log(std::sinh(2 * *r)); }),
                of_depth(0.1));
}

// A table whose force is half of what its energy asks for.
TEST_F(Audit, AStyleWhoseForceIsNotItsGradientIsNamed) {
  std::string table = "# made up\n\nHALF\nN 60 R 0.05 3\n\n";
  for (int k = 1; k <= 60; k++)
    table += fmt::format("{} {} {} {}\n", k, 0.05 * k, std::pow(3 - 0.05 * k, 2), 3 - 0.05 * k);
  write_file("table", table);
  const std::string job =
      DIPOLE +
      "special_bonds lj 0 1 1\npair_style table spline 200\npair_coeff * * table HALF\n"
      "fix fe all fesfm 1 5 y prior temper 1 range 0.3 1.9 walkers 8 fes f checkpoint c\n";
  lammps.run(job + "run 5 post no");
  EXPECT_CONTAINS(read_file("f"),
                  "The force is not the gradient of the energy in pair style table");
  Session().run(job + "run 1 post no");
  EXPECT_CONTAINS(read_file("f"), "not the gradient");
}

TEST_F(Audit, AnAngleMayBookItsEnergyWithThePairs) {
  lammps.run(DIPOLE +
             "pair_style buck6d/coul/gauss/dsf 0.9 4\npair_coeff * * 300 2 0.1 1 1\nangle_style "
             "cosine/buck6d\n"
             "angle_coeff * 0.1 2 180\ncreate_bonds single/angle 1 1 2 3\n"
             "fix fe all fesfm 1 5 y prior temper 1 walkers 8\nrun 2 post no");
  EXPECT_FALSE(contains(lammps.log(), "not the gradient")) << lammps.log();
}

TEST_F(Audit, AnIonThatAFieldDrivesRoundTheBoxIsRefused) {
  const std::string ion = atoms_at({{2, 2, 1}}, "block 0 4 0 4 0 8") +
                          "set atom 1 charge 1\ncompute y all cv position 1 x\n",
                    fix =
                        "fix_modify e energy yes\nfix fe all fesfm 1 5 y prior temper 1 walkers 8 "
                        "fes f\nrun 3 post no";
  for (const char *drive : {"fix e all efield 0 0 0.3\n", "fix e all addforce 0 0 -0.3\n"})
    EXPECT_CONTAINS(Session().attempt(fmt::format("{}{}{}", ion, drive, fix)),
                    "round the periodic box along z, and the energy changes by 2.4 kT");
  EXPECT_EQ(
      Session().attempt(
          ion +
          "fix tie all spring/self 0.02 z\nfix_modify tie energy yes\nfix e all efield 0 0 0.3\n" +
          fix),
      "");
  lammps.run(ion + "fix e all gravity 0.3 vector 0 0 1\n" + fix);
  EXPECT_CONTAINS(read_file("f"), "Fix e (gravity) may push along a periodic axis");
}

// Each raises an error on some trials, within its threads.
TEST_F(Audit, ThreadedStylesDoNotEndTheProcess) {
  std::string table = "# made up\n\nWELL\nN 41\n\n";
  for (int k = 0; k <= 40; k++)
    table += fmt::format("{} {} {} {}\n", k + 1, 1 + 0.025 * k, 20 * std::pow(0.025 * k - 0.5, 2),
                         20 - k);
  write_file("table", table);
  for (const char *styles :
       {"set atom 2 x 0.4\nbond_style fene\nbond_coeff * 30 1.5 1 1\n",
        "set atom 2 x 0.4\nbond_style hybrid harmonic fene/expand\nbond_coeff * harmonic 1 "
        "1\nbond_coeff 1 fene/expand 30 1.5 1 1 0\n",
        "bond_style table spline 100\nbond_coeff * table WELL\n",
        "special_bonds lj 1 1 1\npair_style table linear 1000\npair_coeff * * table WELL\n",
        "special_bonds lj 1 1 1\npair_style hybrid/overlay table linear 1000 table linear "
        "900\npair_coeff * * table 2 table WELL\npair_coeff 2 2 table 1 table WELL\n"}) {
    Session threads({"-sf", "omp", "-pk", "omp", "1"});
    threads.run(diatomic() + styles +
                "fix fe all fesfm 1 5 y prior temper 2 engine lammps walkers 4\nrun 2 post no");
    EXPECT_EQ(threads.value("f_fe[6]"), 2) << styles;
  }
}

// The torsion before the last starts in its upper well, behind 30 kT. It has 130 before it.
TEST_F(Audit, EightWalkersFindATrappedTorsionAtTheEndOfALongChain) {
  constexpr int ATOMS = 135;
  Rows places;
  for (int i = 0; i < ATOMS; i++) places.push_back({1.27 * i - 90, 0.86 * (i % 2), 0.01 * (i % 3)});
  std::string text =
      "units real\nboundary f f f\n" + atoms_at(places, "block -99 99 -9 9 -9 9") +
      "bond_style harmonic\nbond_coeff * 300 1.53\nangle_style harmonic\nangle_coeff * 60 112\n"
      "dihedral_style fourier\ndihedral_coeff * 1 3 1 0\ndihedral_coeff 2 2 12 2 180 1 1 180\n";
  for (int i = 1; i < ATOMS; i++) {
    text += fmt::format("create_bonds single/bond 1 {} {} special no\n", i, i + 1);
    if (i + 2 <= ATOMS)
      text += fmt::format("create_bonds single/angle 1 {} {} {} special no\n", i, i + 1, i + 2);
    if (i + 3 <= ATOMS)
      text += fmt::format("create_bonds single/dihedral {} {} {} {} {} special no\n",
                          i + 4 == ATOMS ? 2 : 1, i, i + 1, i + 2, i + 3);
  }
  lammps.run(text +
             "compute y all cv distance 1 2\nfix fe all fesfm 300 5 y prior temper 300 walkers 8 "
             "fes f\nrun 7 post no");
  // Eight walkers need about ten epochs.
  for (int epochs = 7; epochs < 13 && !contains(read_file("f"), "trapped"); epochs += 3)
    lammps.run("run 3 post no");
  EXPECT_CONTAINS(read_file("f"), "trapped: the torsion about bond 132-133");
}

// The last of 300 bonds has two wells, and starts on the top between them.
TEST_F(Audit, EightWalkersShowThatTheLastOfManyBondsIsFrozen) {
  constexpr int BONDS = 300;
  Rows places;
  for (int i = 0; i < 2 * BONDS; i++) places.push_back({i % 2 ? 2.9 : 0, 0, 0});
  std::string text = "boundary f f f\n" + atoms_at(places) +
                     "bond_style class2\nbond_coeff * 2.9 200 0 0\nbond_coeff 2 2.4 2000 -4000 "
                     "2000\ngroup few id 2 600\n";
  for (int k = 1; k <= BONDS; k++)
    text += fmt::format("create_bonds single/bond {} {} {} special no\n", k == BONDS ? 2 : 1,
                        2 * k - 1, 2 * k);
  lammps.run(text +
             "compute y all cv distance 1 2\nfix fe few fesfm 1 5 y prior temper 1 walkers 8 fes "
             "f\nrun 4 post no");
  EXPECT_CONTAINS(read_file("f"), "they are slow in the length of bond 599-600");
}

TEST_F(Audit, TheAdviceOnEquilibratedChargesCanBeFollowed) {
  const std::string
      system =
          "units real\nboundary f f f\n" + atoms_at({{0, 0, 0}, {1.15, 0, 0}}) +
          "set atom 2 type 2\nmass * 12\ncompute y all cv distance 1 2\npair_style reaxff NULL ",
      potential = "\npair_coeff * * " POTENTIALS "/ffield.reax.cho C O\n",
      charges = "fix q all qeq/reaxff 1 0 10 1e-8 reaxff\n",
      walkers = "fix fe all fesfm 300 5 y prior temper 300 walkers 2\nrun 0";
  const std::string refusal = lammps.attempt(system + potential + charges + walkers);
  EXPECT_CONTAINS(refusal, "Leave out 'prior'");
  EXPECT_CONTAINS(refusal, "'checkqeq no'");
  EXPECT_EQ(Session().attempt(system + potential + charges + langevin(300) +
                              "fix fe all fesfm 300 5 y\nrun 2"),
            "");
  EXPECT_EQ(Session().attempt(system + "checkqeq no" + potential + walkers), "");
}

TEST_F(Audit, TheHostKeepsItsThreadsOfOpenblas) {
  const int before = openblas_get_num_threads();
  openblas_set_num_threads(2);
  lammps.run(diatomic() +
             "fix fe all fesfm 1 5 y prior hessian walkers 16 model m\nrun 1 post no\n"
             "fesfm_sample m 10 1 file s correct no\n" +
             langevin(1) + "fix fe all fesfm 1 5 y\nrun 300 post no");
  EXPECT_EQ(openblas_get_num_threads(), 2);
  openblas_set_num_threads(before);
}

} // namespace
