// Fix fesfm inside the user's dynamics, against closed forms.
#include "support/dynamics.h"

namespace {

class Dynamics : public StyleTest {
 protected:
  // Runs to a tolerance, which must be reached without a warning.
  void solve(const std::string &words, double tolerance) {
    lammps.run(fmt::format("fix fe all fesfm {} tolerance {} fes f\nrun 3000000 post no", words,
                           tolerance));
    EXPECT_CONTAINS(lammps.log(), "is reached");
    EXPECT_FALSE(contains(lammps.log(), OWN_WARNING)) << lammps.log();
  }
};

struct Mover {
  const char *name, *lines, *estimators;
};

class EachMover : public Dynamics, public testing::WithParamInterface<Mover> {};

TEST_P(EachMover, GivesTheTorsionPotential) {
  lammps.run(torsion_system() + "velocity all create 300 3\n" + GetParam().lines);
  solve("300 5 y", 0.1);
  EXPECT_CONTAINS(lammps.log(), fmt::format("estimators: {}\n", GetParam().estimators));
  EXPECT_HONEST(torsion_misfit(), asked(0.1));
}

#define BATH "fix bath all langevin 300 300 200 3\n"
#define ALL_THREE "score matching, momentum, mean force"
const Mover MOVERS[] = {
    {"Langevin", "fix move all nve\n" BATH, ALL_THREE},
    {"NoseHoover", "fix move all nvt temp 300 300 100\n", ALL_THREE},
    {"Csvr", "fix move all nve\nfix bath all temp/csvr 300 300 100 3\n", ALL_THREE},
    {"Dpd",
     "pair_style dpd/tstat 300 300 5 3\npair_coeff * * 300\nspecial_bonds lj 1 1 1\n"
     "comm_modify vel yes\nfix move all nve\ntimestep 1\n",
     ALL_THREE},
    {"Shake", "set atom 2*3 type 2\nfix move all nve\n" BATH "fix rigid all shake 1e-8 50 0 t 1\n",
     "score matching, mean force"},
    {"Rattle",
     "set atom 2*3 type 2\nfix move all nve\n" BATH "fix rigid all rattle 1e-8 50 0 t 1\n",
     "score matching, mean force"},
    {"RigidEnds",
     "set atom 3*4 mol 2\nset atom 1*2 mol 1\n"
     "fix move all rigid/small molecule\nfix bath all langevin 300 300 200 3\n",
     "score matching"},
    {"Respa", "timestep 4\nrun_style respa 2 2 dihedral 2\nfix move all nve\n" BATH,
     "score matching, mean force"},
    {"ReflectingWalls",
     "change_box all boundary f f f\nfix move all nve\n" BATH
     "fix wall all wall/reflect xlo -9 xhi 9 ylo -9 yhi 9 zlo -9 zhi 9\n",
     "score matching, momentum"},
    {"Tiles", "comm_style tiled\nfix move all nve\n" BATH, ALL_THREE}};
#undef BATH
#undef ALL_THREE
INSTANTIATE_TEST_SUITE_P(Dynamics, EachMover, testing::ValuesIn(MOVERS),
                         [](const auto &info) { return info.param.name; });

TEST_F(Dynamics, RunsUnderAnAcceleratorSuffix) {
  Session threads({"-sf", "omp", "-pk", "omp", "2"});
  threads.run(torsion_system() + langevin(300) +
              "fix fe all fesfm 300 5 y fes f\nrun 5000 post no");
  EXPECT_CONTAINS(threads.log(), "100 % mean force");
  EXPECT_HONEST(torsion_misfit(), ONE_PERCENT);
}

TEST_F(Dynamics, FindsItsOwnRangeAcrossFortyKt) {
  lammps.run(atom_in("x^4/5-1.2*x^2-x/5", "-0.8*x^3+2.4*x+0.2", "-y", -2.3) + langevin(0.05));
  solve("0.05 5 y", 0.3);
  const auto exact = [](const double *y) {
    return (*y * *y * (*y * *y / 5 - 1.2) - *y / 5) / 0.05;
  };
  EXPECT_HONEST(misfit("f", 0.05, exact, 1000), asked(0.3));
  EXPECT_GT(read_rows("f").front()[1] / 0.05, 75);
  EXPECT_GT(read_rows("f").back()[1] / 0.05, 75);
}

TEST_F(Dynamics, ClimbsToARangeFarFromTheStart) {
  lammps.run(diatomic() +
             "timestep 0.005\ncomm_modify cutoff 8\nfix pin all momentum 100 linear 1 1 1\n" +
             langevin(1));
  solve("1 5 y range 2.6 3.8", 0.05); // from 24 to 106 kT
  const Misfit found = misfit(
      "f", 1, [](const double *y) { return 20 * std::pow(*y - 1.5, 2) - 2 * std::log(*y); }, 100);
  EXPECT_EQ(found.points, 180);
  EXPECT_HONEST(found, asked(0.05));
}

TEST_F(Dynamics, EndsAtAReflectingWall) {
  lammps.run(atom_in("3*x", "-3") + langevin(1) +
             "fix wall all wall/reflect xlo -1 xhi 1 units box\n");
  solve("1 5 y range -1 1", 0.05);
  EXPECT_HONEST(misfit(
                    "f", 1, [](const double *y) { return 3 * *y; }, 100),
                asked(0.05));
}

TEST_F(Dynamics, FollowsBrownianDynamics) {
  lammps.run(atom_in("x^4-3*x^2", "-4*x^3+6*x") +
             "timestep 0.002\nfix move all brownian 1 3 gamma_t 1\n");
  solve("1 5 y range -2 2", 0.05);
  EXPECT_CONTAINS(lammps.log(), "estimators: score matching, mean force");
  EXPECT_HONEST(misfit(
                    "f", 1, [](const double *y) { return *y * *y * (*y * *y - 3); }, 100),
                asked(0.05));
}

TEST_F(Dynamics, FollowsAnAtomWithinARigidBody) {
  lammps.run(atoms_at({{1, 1, 0}, {0, 0, M_SQRT2}}) +
             "comm_modify cutoff 4\ngroup far id 2\nfix spring far spring tether 4 0 NULL NULL 0\n"
             "timestep 0.02\ncompute y all cv position 1 x\nfix move all rigid/nve single langevin "
             "1 1 2 3\n");
  solve("1 5 y range -3 3", 0.15);
  const auto exact = [](const double *y) {
    return -std::log(std::erf(M_SQRT2 * (*y + 2)) - std::erf(M_SQRT2 * (*y - 2)));
  };
  EXPECT_HONEST(misfit("f", 1, exact), asked(0.15));
}

// A molecule and eight atoms that do not interact: the volume has the mean (9 + 1) kT / P, whatever
// the length of the bond.
TEST_F(Dynamics, KeepsTheVolumeAtConstantPressure) {
  lammps.run(diatomic("") +
             "create_atoms 2 random 8 3 NULL\ncomm_modify cutoff 4\ntimestep 0.02\nneighbor 1 nsq\n"
             "velocity all create 1 3\nfix bath all langevin 1 1 1 3\ncompute heat all temp\n"
             "compute_modify heat extra/dof 0\nfix move all nph iso 0.002 0.002 4 ptemp 1\n"
             "fix_modify move temp heat\nfix fe all fesfm 1 5 y range 1.6 2.6 fes f\n"
             "variable v equal vol\nfix log all ave/time 20 1 20 v_v f_fe[9] file volumes\nrun "
             "200000 post no");
  EXPECT_HONEST(
      misfit(
          "f", 1, [](const double *y) { return 20 * std::pow(*y - 1.5, 2) - 2 * std::log(*y); },
          100),
      ONE_PERCENT);
  const Rows rows = read_rows("volumes");
  Mean volume; // without the virial of the bias, it would be 7 kT / P smaller
  for (size_t block = 0; block < 10; block++) {
    double sum = 0;
    for (size_t i = 0; i < 1000; i++) sum += rows[1000 * block + i][1];
    volume.add(sum / 1000 * 0.002);
  }
  EXPECT_NEAR(volume.value(), 10, 4 * volume.error());
  EXPECT_LT(volume.error(), 0.3);
}

// The average over the first dipole is a closed form of its field, which the second one's angle
// sets.
TEST_F(Dynamics, AveragesOverTheTurnsOfDipoles) {
  lammps.run(
      "atom_style hybrid sphere dipole\nregion box block 0 9 0 9 0 9\ncreate_box 1 box\nmass * 1\n"
      "create_atoms 1 single 1 1 1\ncreate_atoms 1 single 2.2 1 1\nset type 1 mass 1\n"
      "set type 1 dipole/random 3 1.5\npair_style lj/cut/dipole/cut 4\npair_coeff * * 0 "
      "1\nneighbor 1 nsq\n"
      "timestep 0.01\nfix move all nve/sphere update dipole\nfix bath all langevin 1 1 1 3 omega "
      "yes\n"
      "compute y all cv distance 1 2\n");
  solve("1 5 y range 1 2.5", 0.1);
  const auto exact = [](const double *y) {
    const auto weight = [&](double cosine) {
      const double field = 2.25 * std::sqrt(1 + 3 * cosine * cosine) / std::pow(*y, 3);
      return std::sinh(field) / field;
    };
    return -std::log(*y * *y * integrate(weight, 0, 1, 100));
  };
  EXPECT_HONEST(misfit("f", 1, exact), asked(0.1));
}

// For two atoms, F is the energy that LAMMPS gives, less the geometric term.
TEST_F(Dynamics, StretchesABondUnderReaxFF) {
  lammps.run(
      "units real\natom_style charge\nregion box block -15 15 -15 15 -15 15\ncreate_box 3 box\n"
      "mass * 12\ncreate_atoms 1 single 0 0 0\ncreate_atoms 2 single 1.1 0 0\n"
      "pair_style reaxff NULL\npair_coeff * * " POTENTIALS
      "/ffield.reax.cho C O H\nneighbor 2 nsq\n"
      "fix charges all qeq/reaxff 1 0 10 1e-8 reaxff\ncompute y all cv distance 1 2\ntimestep "
      "0.25\n");
  Numbers scan;
  for (int k = 0; k < 20; k++) {
    lammps.run(fmt::format("set atom 2 x {}\nrun 0 post no", 1.05 + (k + 0.5) * 0.0125));
    scan.push_back(lammps.value("pe") / KT_300);
  }
  lammps.run("set atom 2 x 1.15\n" + langevin(300));
  solve("300 5 y range 1.05 1.3 bins 20", 0.05);
  EXPECT_HONEST(
      misfit(
          "f", KT_300,
          [&](const double *y) { return scan[size_t((*y - 1.05) / 0.0125)] - 2 * std::log(*y); },
          100),
      ONE_PERCENT);
}

TEST_F(Dynamics, CoversTwoAndThreeTorsions) {
  const std::vector<Torsion> torsions = {SOFT, {{4, 2, 60}}, {{1, 1, 0}}};
  lammps.run(chain(torsions) +
             "change_box all boundary p p p\ncomm_modify cutoff 6\nmass * 12\ntimestep 2\n" +
             langevin(300));
  for (const int dims : {2, 3}) {
    lammps.run(fmt::format(
        "compute y{0} all cv dihedral 1 2 3 4 dihedral 2 3 4 5 {1}\n"
        "fix fe all fesfm 300 5 y{0} fes f bins 12 plot p.svg\nrun {2} post no\nunfix fe",
        dims, dims == 3 ? "dihedral 3 4 5 6" : "", dims == 3 ? 60000 : 150000));
    const auto exact = [&](const double *y) {
      double sum = 0;
      for (int a = 0; a < dims; a++) sum += torsion_energy(torsions[a], y[a]);
      return sum;
    };
    const Rows rows = read_rows("f");
    Mean gap, variance, depth; // so short a run leaves gaps in three dimensions
    for (const Numbers &row : rows)
      if (!std::isnan(row[dims])) {
        gap.add(row[dims] / KT_300 - exact(row.data()));
        variance.add(std::pow(row[dims + 1] / KT_300, 2));
        depth.add(exact(row.data()));
      }
    EXPECT_GT(gap.count, dims == 2 ? 143 : 100);
    EXPECT_HONEST(
        (Misfit{gap.deviation(), std::sqrt(variance.value()), int(gap.count), depth.deviation()}),
        of_depth(0.15));
  }
}

TEST_F(Dynamics, TakesARangeAcrossTheSeamAndOneNearlyAllRound) {
  lammps.run(torsion_system() + langevin(300));
  for (const char *range : {"100 250", "-170 170"}) {
    solve(fmt::format("300 5 y range {}", range), 0.05);
    EXPECT_HONEST(torsion_misfit(), asked(0.05));
    EXPECT_NEAR(read_rows("f").front()[0], std::stod(range), 1);
    lammps.run("unfix fe");
  }
}

// The mean square of true over stated errors, whose own error follows from their scatter.
TEST_F(Dynamics, StatesItsErrorFairly) {
  Mean squares, variances;
  for (int seed = 1; seed <= 16; seed++) {
    Session().run(atom_in("x^4-3*x^2", "-4*x^3+6*x") + langevin(1, std::to_string(seed)) +
                  "fix fe all fesfm 1 5 y range -2 2 fes f\nrun 20000 post no");
    const Misfit found = misfit(
        "f", 1, [](const double *y) { return *y * *y * (*y * *y - 3); }, 100);
    squares.add(found.rms * found.rms);
    variances.add(found.stated * found.stated);
  }
  EXPECT_NEAR(squares.value(), variances.value(),
              3 * std::hypot(squares.error(), variances.error()));
  EXPECT_LT(squares.error(), 0.5 * variances.value());
}

TEST_F(Dynamics, GivesWeightsSamplesAndFramesOfTheUnbiasedEnsemble) {
  lammps.run(
      torsion_system() + langevin(300) +
      "fix fe all fesfm 300 5 y model m dump frames\n"
      "fix log all ave/time 50 1 50 c_y[1] f_fe[8] f_fe[9] f_fe file steps\nrun 100000 post no\n"
      "fesfm_sample m 100000 1 file samples.npy");
  const Curve exact = [](double y) { return torsion_energy(SOFT, y); };
  const Curve density = [&](double y) { return std::exp(-exact(y)); };
  const double energy = integrate([&](double y) { return exact(y) * density(y); }, -180, 180) /
                        integrate(density, -180, 180);
  const Wasserstein w = wasserstein(read_npy("samples.npy"), exact, -180, 180);
  EXPECT_LT(w.distance, 4 * w.noise);

  Mean excess, weight, gap; // of blocks of steps
  const Rows rows = read_rows("steps");
  for (size_t first = 200; first + 100 <= rows.size(); first += 100) {
    double sum = 0, weights = 0;
    for (const Numbers *row = &rows[first]; row < &rows[first] + 100; row++) {
      EXPECT_NEAR((*row)[3], std::exp((*row)[2] / KT_300), 1e-3 * (*row)[3]);
      sum += (*row)[3] * (exact((*row)[1]) - energy);
      weights += (*row)[3];
      gap.add((*row)[4] / KT_300 - exact((*row)[1]));
    }
    excess.add(sum / 100);
    weight.add(weights / 100);
  }
  EXPECT_NEAR(excess.value(), 0, 4 * excess.error());
  EXPECT_NEAR(weight.value(), 1, 4 * weight.error());
  EXPECT_LT(gap.deviation(), 0.05);

  Mean framed;
  for (const Numbers &row : read_rows("frames"))
    if (row.size() == 7 && row[0] == 1) framed.add(row[5] * (exact(row[6]) - energy));
  EXPECT_GT(framed.count, 500);
  EXPECT_NEAR(framed.value(), 0, 4 * framed.error());
}

class EachKind : public StyleTest, public testing::WithParamInterface<const char *> {
 protected:
  double bias_after(const std::string &lines) {
    lammps.run(lines + "\nrun 0 post no");
    return lammps.value("f_fe[8]");
  }
};

TEST_P(EachKind, HasTheForcesAndTheVirialOfItsBias) {
  constexpr double STEP = 1e-6;
  lammps.run(
      tilted_system() + fmt::format("compute y head cv {}\n", GetParam()) +
      "fix move all npt temp 1 1 0.5 tri 0.05 0.05 50\ncompute p all pressure NULL fix\n"
      "thermo_style custom step pe c_p[*]\nthermo_modify norm no\nfix fe all fesfm 1 5 y\nrun "
      "4000 post no\nrun 0 post no");
  const Numbers x = lammps.positions(), total = lammps.forces();
  const double virial[] = {lammps.value("c_p[1]*vol"), lammps.value("c_p[3]*vol"),
                           lammps.value("c_p[4]*vol")};
  Mean size;
  for (size_t k = 0; k < x.size(); k++) {
    double energies[2];
    for (const int up : {0, 1}) {
      Numbers moved = x;
      moved[k] += up ? STEP : -STEP;
      lammps.place(moved);
      energies[up] = bias_after("") + lammps.value("pe");
    }
    EXPECT_NEAR(total[k], (energies[0] - energies[1]) / (2 * STEP), 1e-4) << k;
  }
  lammps.place(x);

  // Strains about the centre of the box, each there and back.
  const auto strained = [&](int k, double strain) {
    const std::string lines[] = {
        fmt::format(
            "change_box all x scale {0} xy final $(xy*{0}) xz final $(xz*{0}) remap units box",
            1 + strain),
        fmt::format("change_box all z scale {} remap units box", 1 + strain),
        fmt::format("change_box all xy delta $(ly*{0}) xz delta $(yz*{0}) remap units box",
                    strain)};
    return bias_after(lines[k]);
  };
  for (int k = 0; k < 3; k++) {
    const double before = bias_after(""), after = strained(k, STEP);
    strained(k, k < 2 ? 1 / (1 + STEP) - 1 : -STEP);
    EXPECT_NEAR(virial[k], (before - after) / STEP, 1e-3 * (1 + std::abs(virial[k]))) << k;
    size.add(std::abs(virial[k]));
  }
  EXPECT_GT(size.value(), 0.01);
  EXPECT_FALSE(contains(lammps.log(), "anew"));
}

TEST_P(EachKind, SeesTheValuesOfTheCompute) {
  lammps.run(tilted_system() + fmt::format("compute y head cv {}\n", GetParam()) + langevin(1) +
             "fix fe all fesfm 1 5 y flatten no height 100 dump frames\nfix log all ave/time 16 1 "
             "16 c_y[*] "
             "file steps\n"
             "run 3000 post no");
  const Rows steps = read_rows("steps");
  const size_t dims = steps[0].size() - 1;
  auto step = steps.begin();
  int frames = 0;
  for (const Numbers &row : read_rows("frames")) {
    if (row.size() != 6 + dims || row[0] != 1) continue;
    step = std::find_if(step, steps.end(), [&](const Numbers &s) {
      return std::abs(s[1] - row[6]) < 1e-5 * std::abs(row[6]);
    });
    ASSERT_NE(step, steps.end());
    for (size_t a = 1; a < dims; a++)
      EXPECT_NEAR((*step)[1 + a], row[6 + a], 1e-5 * std::abs(row[6 + a]));
    frames++;
  }
  EXPECT_GT(frames, 10);
}

INSTANTIATE_TEST_SUITE_P(Dynamics, EachKind, testing::ValuesIn(ALL_KINDS));

} // namespace
