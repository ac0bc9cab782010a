// Liquids, solids, constraints, ranges and dumps.
#include "support/inputs.h"

namespace {

using Condensed = StyleTest;

const std::string LIQUID = R"(
lattice fcc 0.8
region box block 0 2 0 2 0 2
create_box 1 box
create_atoms 1 box
mass 1 1
pair_style lj/cut 1.7
pair_coeff * * 1 1
)";

TEST_F(Condensed, ADistanceInALiquidFollowsTheRadialDistribution) {
  lammps.run(LIQUID + R"(
pair_modify shift yes
velocity all create 4 1
fix move all nve
fix bath all langevin 2 2 0.5 5
compute g all rdf 100
run 2000 post no
fix g all ave/time 10 4000 42000 c_g[*] mode vector file rdf
run 40000 post no
unfix move
unfix bath
unfix g
compute r all cv distance 1 2
fix fe all fesfm 2 5 r prior temper 2 engine lammps tolerance 0.05 range NULL 1.65 fes f
run 100 post no
)");
  const auto exact = from_radial_distribution("rdf", 0.017);
  const Misfit found = misfit("f", 2, exact, 3);
  EXPECT_LT(found.rms, 4 * std::hypot(found.stated, 0.01)); // a bin has at least 10,000 counts
  EXPECT_LT(found.rms, 0.15);
}

class FrozenCrystal : public StyleTest, public testing::WithParamInterface<std::string> {};

// A small atom among the 32 of a crystal. Its x is periodic, and passes through the interstices.
TEST_P(FrozenCrystal, HoldsOneMobileAtomAsQuadratureSays) {
  lammps.run(R"(
region box block 0 3.2 0 3.2 0 3.2
create_box 2 box
create_atoms 2 single 0.8 0 0
lattice fcc $(4/1.6^3)
create_atoms 1 box
mass * 1
pair_style lj/cut 1.5
pair_modify shift yes
pair_coeff * * 1 1
pair_coeff 1 2 1 0.62
group mobile id 1
group frozen type 1
fix freeze frozen setforce 0 0 0
compute y mobile cv position 1 x
fix fe mobile fesfm 1 5 y prior temper 1.5 tolerance 0.05 bins 32 fes f engine )" +
             GetParam() + "\nrun 12 post no\n");
  const Numbers x = lammps.positions();
  const auto exact = [&](const double *place) {
    double sum = 0;
    for (int k = 0; k < 1600; k++) {
      const double point[3] = {*place, 0.04 * (k % 40), 0.04 * int(k / 40)};
      double energy = 0;
      for (size_t i = 3; i < x.size(); i += 3) {
        double r2 = 0;
        for (int a = 0; a < 3; a++) r2 += std::pow(std::remainder(point[a] - x[i + a], 3.2), 2);
        const auto lj = [](double s2) {
          return 4 * (std::pow(0.3844 / s2, 6) - std::pow(0.3844 / s2, 3));
        };
        if (r2 < 2.25) energy += lj(r2 + 1e-9) - lj(2.25);
      }
      sum += std::exp(-energy);
    }
    return -std::log(sum);
  };
  EXPECT_HONEST(misfit("f", 1, exact), of_depth(0.3));
}

INSTANTIATE_TEST_SUITE_P(
    Condensed, FrozenCrystal,
    testing::Values("batched", "lammps walkers 16\nneigh_modify exclude group frozen frozen"));

TEST_F(Condensed, WarnsWhenACrystalMeltsAndStaysMolten) {
  for (const double hot : {0.35, 3.0}) {
    Session own;
    own.run(
        "lattice fcc 1\nregion box block 0 3 0 3 0 3\ncreate_box 1 box\ncreate_atoms 1 box\nmass 1 "
        "1\npair_style lj/smooth/linear 1.6\n"
        "pair_coeff * * 1 1\ncompute r all cv distance 1 2\n" +
        fmt::format("fix fe all fesfm 0.3 5 r prior temper {} walkers 4 steps 8\nrun 1 post no\n",
                    hot));
    EXPECT_EQ(contains(own.log(), "cooling does not bring it back"), hot > 1);
  }
}

TEST_F(Condensed, ARangeAcrossTheSeamLeavesFAsItIs) {
  lammps.run(chain({SOFT}) +
             "compute y all cv dihedral 1 2 3 4\nfix fe all fesfm 300 5 y prior temper 600 range "
             "100 320 bins 22 fes f model m\n"
             "run 10 post no\nfesfm_sample m 1000 1 file s.npy\n");
  EXPECT_HONEST(misfit("f", KT_300, [](const double *y) { return torsion_energy(SOFT, *y); }),
                ONE_PERCENT);
  EXPECT_NEAR(read_rows("f").front()[0], 105, 1e-4);
  EXPECT_NEAR(read_rows("f").back()[0], 315, 1e-4);
  for (const double y : read_npy("s.npy")) ASSERT_NEAR(y, 210, 110);
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm"));
}

// The atoms start outside it, and would part without it.
TEST_F(Condensed, ARangeHoldsAPairThatIsNotBound) {
  lammps.run("boundary f f f\n" + atoms_at({{0, 0, 0}, {1.1, 0, 0}}) +
             "pair_style lj/cut 20\npair_coeff * * 1 1\ncompute y all cv distance 1 2\n"
             "fix fe all fesfm 1 5 y prior temper 1 range 1.5 5 fes f\nrun 10 post no\n");
  EXPECT_HONEST(misfit("f", 1,
                       [](const double *r) {
                         return 4 * (std::pow(*r, -12) - std::pow(*r, -6)) - 2 * std::log(*r);
                       }),
                ONE_PERCENT);
}

TEST_F(Condensed, ARangeWithOneEndMayLieFarOutInATail) {
  for (const char *range : {"2.6 NULL", "NULL 0.5"}) {
    Session own;
    own.run(diatomic() + "fix fe all fesfm 1 5 y prior temper 1.5 walkers 64 fes f range " + range +
            "\nrun 7 post no\n");
    EXPECT_HONEST(
        misfit("f", 1,
               [](const double *r) { return 20 * std::pow(*r - 1.5, 2) - 2 * std::log(*r); }),
        ONE_PERCENT);
    for (const Numbers &row : read_rows("f")) ASSERT_TRUE(row[0] > 2.6 || row[0] < 0.5) << range;
  }
}

TEST_F(Condensed, AFreeAtomHasAFlatSurface) {
  lammps.run(atoms_at({{1, 2, 3}}) +
             "compute y all cv position 1 z\nfix fe all fesfm 1 5 y prior temper 1 fes f\nrun 7 "
             "post no\n");
  const Cap rounding = {0.001, 0}; // no force, so no noise
  EXPECT_HONEST(misfit("f", 1, [](const double *) { return 0.0; }), rounding);
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm")) << lammps.log();
}

// The weighted mean of a function of the atoms' rows, with its error from the effective number of
// frames.
std::pair<double, double> dump_mean(const std::string &path, size_t atoms,
                                    const std::function<double(const Numbers *)> &of) {
  const Rows rows = read_rows(path);
  double sum = 0, squares = 0, weights = 0, weight_squares = 0;
  for (size_t first = 11; first < rows.size(); first += 9 + atoms) {
    const double w = rows[first][5], value = of(&rows[first]);
    sum += w * value;
    squares += w * value * value;
    weights += w;
    weight_squares += w * w;
  }
  EXPECT_NEAR(weights, 1, 1e-4);
  return {sum, std::sqrt((squares - sum * sum) * weight_squares)};
}

TEST_F(Condensed, TheDumpIsTheTargetEnsembleAndLammpsReadsIt) {
  lammps.run(chain({SOFT}) +
             "compute y all cv dihedral 1 2 3 4\nfix fe all fesfm 300 5 y prior temper 600 dump d "
             "frames 1500\nrun 14 post no\n");
  const auto [mean, error] =
      dump_mean("d", 4, [](const Numbers *rows) { return torsion_energy(SOFT, rows[0][6]); });
  const auto moment = [](int power) {
    return integrate(
        [power](double y) {
          return std::pow(torsion_energy(SOFT, y), power) * std::exp(-torsion_energy(SOFT, y));
        },
        -180, 180);
  };
  EXPECT_NEAR(mean, moment(1) / moment(0), 4 * error);
  EXPECT_LT(error, 0.05);
  lammps.run("unfix fe\nread_dump d 7 x y z box no\nthermo_style custom c_y[1]\nrun 0 post no\n");
  EXPECT_NEAR(lammps.value("c_y[1]"), read_rows("d").at(7 * 13 + 11)[6], 1e-3);
}

// Two heavy atoms on rigid bonds to a light one, which a spring ties to a fourth. In constrained
// dynamics the cosine c of their free angle has the density sqrt(1 - (c m / (m + m_1))^2).
class Constrained : public StyleTest, public testing::WithParamInterface<std::string> {};

TEST_P(Constrained, SamplesWhatConstrainedDynamicsDoes) {
  lammps.run("boundary f f f\n" + atoms_at({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1.5}}) + R"(
set atom 2*3 type 2
mass 2 1000
bond_style harmonic
bond_coeff * 20 1.5
bond_coeff 2 0.01 1
create_bonds single/bond 2 1 2
create_bonds single/bond 2 1 3
create_bonds single/bond 1 1 4
compute y all cv distance 1 4
fix rigid all )" +
             GetParam() + "\nrun 40 post no\n");
  EXPECT_HONEST(
      misfit("f", 1, [](const double *r) { return 20 * std::pow(*r - 1.5, 2) - 2 * std::log(*r); }),
      ONE_PERCENT);
  const auto [mean, error] = dump_mean("d", 4, [](const Numbers *rows) {
    double product = 0, length = 0;
    for (int a = 2; a < 5; a++) {
      product += (rows[1][a] - rows[0][a]) * (rows[2][a] - rows[0][a]);
      length += std::pow(rows[1][a] - rows[0][a], 2);
    }
    EXPECT_NEAR(length, 1, 1e-4);
    return product * product;
  });
  EXPECT_NEAR(mean, 0.25, 4 * error + 0.001); // the walkers' own equal masses would give 0.321
  EXPECT_LT(error, 0.01);
}

INSTANTIATE_TEST_SUITE_P(
    Condensed, Constrained,
    testing::Values(
        "shake 1e-8 500 0 b 2\nfix fe all fesfm 1 5 y prior temper 1.5 fes f dump d frames 9000",
        "rattle 1e-8 500 0 b 2\nfix fe all fesfm 1 5 y prior temper 1 fes f dump d frames 9000 "
        "engine lammps"));

// A rigid water on a spring from its oxygen. Its centre of mass is the CV's end, and lies off that
// atom by `arm`, in a direction that is free.
TEST_F(Condensed, TheCentreOfARigidWaterIsExact) {
  lammps.run("boundary f f f\n" + atoms_at({{2, 0, 0}, {2.8, 0.6, 0}, {1.2, 0.6, 0}, {0, 0, 0}}) +
             R"(
bond_style harmonic
bond_coeff * 5 2
bond_coeff 2 1 1
angle_style harmonic
angle_coeff * 1 100
create_bonds single/bond 2 1 2
create_bonds single/bond 2 1 3
create_bonds single/angle 1 2 1 3
group water id 1:3
group oxygen id 1
fix tie oxygen spring tether 10 0 0 0 2
fix_modify tie energy yes
fix rigid all shake 1e-8 500 0 b 2 a 1
compute y water cv distance 4 g_water
fix fe water fesfm 1 5 y prior temper 1 fes f
run 12 post no
)");
  const double arm = 2 * std::cos(50 * DEGREE) / 3;
  EXPECT_HONEST(
      misfit("f", 1,
             [arm](const double *r) {
               return -std::log(
                   *r * *r *
                   integrate(
                       [&](double c) {
                         return std::exp(
                             -5 *
                             std::pow(std::sqrt(*r * *r + arm * arm + 2 * *r * arm * c) - 2, 2));
                       },
                       -1, 1));
             }),
      of_depth(0.025));
}

// Five atoms in a harmonic well: the radius of gyration has the density s^11 exp(-5 k s^2 / 2).
TEST_F(Condensed, TheRadiusOfGyrationOfAGaussianCloudIsExact) {
  write_file("well", "0 1 0 0 2");
  lammps.run("boundary f f f\n" +
             atoms_at({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}}) +
             "fix well all landscape double_well well\ncompute y all cv gyration g_all\nfix fe all "
             "fesfm 1 5 y prior temper 1 fes f\nrun 10 post no\n");
  EXPECT_HONEST(misfit("f", 1, [](const double *s) { return 5 * *s * *s - 11 * std::log(*s); }),
                ONE_PERCENT);
}

// The weights know nothing of the Laplacian, or of the faces of the box.
TEST_F(Condensed, BothEstimatorsAgreeAlongACoordinationNumber) {
  lammps.run(atoms_at({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}, {1, 1, 0}},
                      "block -1.6 1.6 -1.6 1.6 -1.6 1.6") +
             "pair_style lj/cut 1.5\npair_modify shift yes\npair_coeff * * 1 0.9\ngroup some id "
             "1:3\ngroup others id 3:6\n"
             "compute y all cv coordination g_some g_others 1.2\nfix fe all fesfm 1 5 y prior "
             "temper 1 range 1 6 bins 10 fes f dump d frames 9000\nrun 40 post no\n");
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm"));
  double total = 0, sum = 0;
  lammps.run("unfix fe\nfix fe all fesfm 1 6 y prior temper 1 range 1 6 fes f\nrun 10 post no\n");
  for (const Numbers &row : read_rows("f")) {
    total += std::exp(-row[1]);
    sum += row[0] * std::exp(-row[1]);
  }
  const auto [mean, error] = dump_mean("d", 6, [](const Numbers *rows) { return rows[0][6]; });
  EXPECT_NEAR(sum / total, mean, 4 * std::sqrt(2) * error);
}

TEST_F(Condensed, GroupCVsHaveTheValuesOfLammps) {
  lammps.run(LIQUID +
             "displace_atoms all random 0.2 0.2 0.2 1\ngroup a id 1:5\ngroup b id 9:20\ncompute rg "
             "a gyration\n"
             "compute y all cv gyration g_a distance g_a g_b position g_b y\ncompute z all cv "
             "coordination 1 2 1.1 power 8 cutoff 1.7\n"
             "compute d all cv distance 1 2\nthermo_style custom c_rg c_y[*] c_z[1] c_d[1]\nrun 0 "
             "post no\n");
  EXPECT_NEAR(lammps.value("c_y[1]"), lammps.value("c_rg"), 1e-12);
  double squares = 0;
  for (const char axis : {'x', 'y', 'z'})
    squares += std::pow(std::remainder(lammps.value(fmt::format("xcm(a,{0})-xcm(b,{0})", axis)),
                                       lammps.value("lx")),
                        2);
  EXPECT_NEAR(lammps.value("c_y[2]"), std::sqrt(squares), 1e-12);
  EXPECT_NEAR(lammps.value("c_y[3]"), lammps.value("xcm(b,y)"), 1e-12);
  ASSERT_LT(lammps.value("c_d[1]"), 0.8 * 1.7);
  EXPECT_NEAR(lammps.value("c_z[1]"), lammps.value("(1-(c_d[1]/1.1)^8)/(1-(c_d[1]/1.1)^16)"),
              1e-12);
  for (const auto &[words, message] : std::vector<std::pair<std::string, std::string>>{
           {"gyration 5", "Write g_NAME"},
           {"distance 1 g_none", "Group none of CV 'distance 1 g_none' does not exist"},
           {"distance g_a g_a", "repeated"},
           {"coordination 1 g_all", "and a radius"},
           {"coordination 1 g_all 1 power 2.5", "an integer from 1 to 50"},
           {"coordination 1 g_all 1 cutoff 2", "beyond half the periodic box"}})
    EXPECT_CONTAINS(lammps.attempt("compute bad all cv " + words), message);
}

} // namespace
