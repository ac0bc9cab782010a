// The CVs that come from files, the test landscapes, and learning a CV.
#include <random>

#include "support/inputs.h"

extern "C" {
#include "base/safetensors.h"
}

namespace {

using NetworkCV = StyleTest;

// Layers of these sizes, with random numbers times `scale`.
void write_network(const std::vector<int> &sizes, const char *activation, double scale = 1) {
  std::mt19937 random(4);
  std::vector<Numbers> arrays;
  std::vector<tensor> tensors(2 * (sizes.size() - 1));
  for (size_t l = 0; l + 1 < sizes.size(); l++) {
    for (const int count : {sizes[l] * sizes[l + 1], sizes[l + 1]}) {
      arrays.emplace_back(count);
      for (double &value : arrays.back())
        value = scale * std::normal_distribution<double>(0, 0.6)(random);
    }
    layer_tensors("net.", int(l), TENSOR_F64, &sizes[l], arrays[2 * l].data(),
                  arrays[2 * l + 1].data(), &tensors[2 * l]);
  }
  json_t *metadata = json_pack("{ss}", "activation", activation);
  ASSERT_EQ(safetensors_write("net", metadata, tensors.data(), int(tensors.size())), FESFM_OK);
  json_decref(metadata);
}

TEST_F(NetworkCV, AgreesWithPyTorch) {
  const Numbers expected = read_rows(SOURCE_DIR "/unittest/reference/torch_network.dat").at(0);
  lammps.run(diatomic() + "compute z all cv network " SOURCE_DIR
                          "/unittest/reference/torch_network.safetensors temp 0.7\n"
                          "thermo_style custom c_z[1][2]\nrun 0 post no\n");
  EXPECT_NEAR(lammps.value("c_z[1][1]"), expected[0], 1e-10);
  EXPECT_NEAR(lammps.value("c_z[1][2]"), expected[1], 1e-6 * std::abs(expected[1]));
}

// With no forces, the mean force is -kT div(grad / |grad|^2), which differences of the value give.
TEST_F(NetworkCV, EachActivationHasTheRightDerivatives) {
  lammps.run("dimension 2\nboundary f f p\n" + atoms_at({{0, 0, 0}}, "block -9 9 -9 9 -1 1"));
  for (const char *activation : {"tanh", "SiLU", "sigmoid", "softplus"}) {
    write_network({2, 5, 6, 3, 1}, activation);
    lammps.run("compute z all cv network net temp 1\nthermo_style custom c_z[1][2]\n");
    const auto at = [&](double x, double y, const char *what = "c_z[1][1]") {
      lammps.place({x, y, 0});
      lammps.run("run 0 post no");
      return lammps.value(what);
    };
    const double h = 1e-3;
    const auto field = [&](double x, double y, int axis) {
      const double gx = (at(x + h, y) - at(x - h, y)) / (2 * h),
                   gy = (at(x, y + h) - at(x, y - h)) / (2 * h);
      return (axis ? gy : gx) / (gx * gx + gy * gy);
    };
    const double divergence = (field(0.3 + h, -0.4, 0) - field(0.3 - h, -0.4, 0) +
                               field(0.3, -0.4 + h, 1) - field(0.3, -0.4 - h, 1)) /
                              (2 * h);
    EXPECT_NEAR(at(0.3, -0.4, "c_z[1][2]"), -divergence, 1e-3 * std::abs(divergence)) << activation;
    lammps.run("thermo_style one\nuncompute z\n");
  }
}

TEST_F(NetworkCV, LinearTakesTheGroupInOrderOfIdAndUnwrapped) {
  write_file("vector", "0.6, 0, 1\n-2 0.1 0");
  lammps.run(atoms_at({{1, 2, 3}, {5, 5, 5}, {12, 3, 0}}) +
             "set atom 3 image 1 0 0\ngroup two id 1 3\ncompute z two cv linear vector\n"
             "thermo_style custom c_z[1]\nrun 0 post no\n");
  EXPECT_NEAR(lammps.value("c_z[1]"), 0.6 + 3 - 24 + 0.3, 1e-12);
}

TEST_F(NetworkCV, NamesBadFiles) {
  lammps.run(diatomic());
  const auto attempt = [&](const std::string &kind) {
    return lammps.attempt("compute z all cv " + kind + " net");
  };
  write_file("net", "1 2 3 4 5");
  EXPECT_CONTAINS(attempt("linear"), "wrong size: it takes 5 numbers");
  EXPECT_CONTAINS(attempt("network"), "Cannot use the network net");
  write_file("net", "1 2 3\n4 inf 6");
  EXPECT_CONTAINS(attempt("linear"), "line 2");
  write_network({4, 5, 1}, "tanh");
  EXPECT_CONTAINS(attempt("network"), "wrong size: it takes 4 numbers");
  write_network({6, 5, 13}, "tanh");
  EXPECT_CONTAINS(attempt("network"), "wrong size");
  write_network({6, 5, 1}, "relu");
  EXPECT_CONTAINS(attempt("network"), "unknown activation 'relu'");
  write_network({6, 5, 1}, "tanh", NAN);
  EXPECT_CONTAINS(attempt("network"), "not finite");
  write_network({6, 5, 1}, "tanh", 0);
  EXPECT_CONTAINS(
      lammps.attempt("compute z all cv network net\nfix fe all fesfm 1 5 z prior temper 2\nrun 1"),
      "vanishes");
}

double mueller_brown(double x, double y) {
  return -200 * std::exp(-std::pow(x - 1, 2) - 10 * y * y) -
         100 * std::exp(-x * x - 10 * std::pow(y - 0.5, 2)) -
         170 * std::exp(-6.5 * std::pow(x + 0.5, 2) + 11 * (x + 0.5) * (y - 1.5) -
                        6.5 * std::pow(y - 1.5, 2)) +
         15 * std::exp(0.7 * std::pow(x + 1, 2) + 0.6 * (x + 1) * (y - 1) +
                       0.7 * std::pow(y - 1, 2));
}

TEST_F(NetworkCV, LearnsThePathOfMuellerBrown) {
  const std::string script = example("mueller_brown");
  lammps.run(script.substr(0, script.find("fix          fe")) + "thermo_style custom pe c_y[1]\n");
  const Rows path = read_rows("path.dat");
  double top = -HUGE_VAL;
  for (const Numbers &row : path) {
    top = std::max(top, row[1]);
    lammps.place({row[2], row[3], 0});
    lammps.run("run 0 post no");
    EXPECT_NEAR(lammps.value("pe"), mueller_brown(row[2], row[3]), 1e-9);
    EXPECT_NEAR(lammps.value("c_y[1]"), row[0], 0.03);
  }
  // The two deepest minima and the higher saddle, as Mueller and Brown give them.
  EXPECT_NEAR(10 * path.at(0)[1], -146.70, 0.01);
  EXPECT_NEAR(10 * path.back()[1], -108.17, 0.01);
  EXPECT_NEAR(10 * top, -40.66, 0.3);
  EXPECT_CONTAINS(lammps.attempt("fesfm_learn all 10 1 out from -0.56 1.44 to -0.6 1.4"),
                  "two different wells");
  EXPECT_CONTAINS(lammps.attempt("fesfm_learn all 10 1 out from 0 0 to 1"),
                  "y of atom 1 after 'to' is missing");
}

class DoubleWell : public StyleTest, public testing::WithParamInterface<const char *> {};

TEST_P(DoubleWell, IsExactInAnOddDimension) {
  lammps.run(fmt::format("variable dimension index 7\nvariable epochs index 10\nvariable engine "
                         "index {}\nvariable well index double_well_deep\n",
                         GetParam()) +
             example("double_well"));
  EXPECT_CONTAINS(lammps.log(), fmt::format("engine {}", GetParam()));
  EXPECT_HONEST(
      misfit("double_well.fes", 1,
             [](const double *z) { return 6 * (std::pow(*z, 4) / 5 - 1.2 * *z * *z - 0.1 * *z); }),
      ONE_PERCENT);
  EXPECT_EQ(read_rows("axis.dat").at(2)[1], 0); // the eighth coordinate is spare
}

INSTANTIATE_TEST_SUITE_P(Landscape, DoubleWell, testing::Values("batched", "lammps"));

TEST_F(NetworkCV, MuellerBrownAlongItsSecondCoordinate) {
  lammps.run("variable cv index x2\nvariable epochs index 60\n" + example("mueller_brown"));
  const Curve exact = reference("mueller_brown_x2.dat", 2);
  EXPECT_HONEST(misfit("mueller_brown.fes", 10, [&](const double *y) { return exact(*y); }),
                of_depth(0.04));
  EXPECT_LT(wasserstein(read_npy("samples.npy"), exact, -1, 3).distance, 0.002);
}

// The learned CV is curved, so its mean force has a geometric term. The weights do not need one.
TEST_F(NetworkCV, BothEstimatorsAgreeAlongALearnedCV) {
  lammps.run("variable epochs index 12\n" + example("mueller_brown"));
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm")) << lammps.log();
  Mean far; // beyond the saddle; the path crosses it at about 0.35
  for (const double y : read_npy("samples.npy")) far.add(y > 0.36);
  const auto mass = [](bool beyond) {
    return integrate(
        [=](double x) {
          return integrate(
              [=](double y) {
                return (y - x < 1.45) == beyond ? std::exp(-mueller_brown(x, y) / 10) : 0;
              },
              -0.7, 2.5, 400);
        },
        -2, 1.5, 400);
  };
  EXPECT_NEAR(std::log(far.value() / (1 - far.value())), std::log(mass(true) / mass(false)),
              8 * lammps.value("f_fe[5]") + 0.03);
}

} // namespace
