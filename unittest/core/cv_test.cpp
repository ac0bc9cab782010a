#include "support/core.h"

namespace {

const Numbers PLACES = {0.1, 1.2, 0.3, 0, 0, 0.1, 1.3, -0.2, 0, 1.9, 0.5, 1.1, 3.0, 0.1, 1.5};
const Energy NOTHING = [](const double *) { return 0.0; };

Numbers values_at(Toy &toy, const double *x, const double *force = nullptr,
                  double *mean_forces = nullptr) {
  Numbers values(3);
  fesfm_system_place(toy.system, &toy.box, x);
  EXPECT_OK(fesfm_cv_evaluate(toy.cv, force, 1, values.data(), mean_forces));
  return values;
}

class EachKind : public testing::TestWithParam<const char *> {
 protected:
  EachKind() {
    const std::string bent = "5\n\nC 0 0 0\nC 1 0 0\nC 1 1 0\nC 1 1 1\nC 2 1 1\n";
    write_file("bent.xyz", bent);
    write_file("path.xyz", bent + "5\n\nC 0 0 0\nC 1 0 0\nC 2 1 0\nC 2 1 1\nC 4 1 1\n");
  }

  Folder folder;
};

TEST_P(EachKind, GradientAndLaplacianMatchFiniteDifferences) {
  Toy toy(PLACES, NOTHING);
  toy.fixed = {0};
  ASSERT_OK(toy.bind(GetParam()));
  const k_cell cell = k_cell_of(&toy.box);
  const Energy s = [&](const double *x) {
    double value[3];
    cv_coordinates(toy.cv, x, value);
    return value[0];
  };
  const Numbers expected = slope_of(s, PLACES);
  double laplacian = 0;
  for (size_t i = 3; i < PLACES.size(); i++)
    laplacian += slope_of([&](const double *x) { return slope_of(s, Numbers(x, x + 15), 1e-4)[i]; },
                          PLACES, 1e-4)[i];

  k_cv_point points[3] = {};
  Numbers gradient(15);
  k_cv_evaluate(&toy.cv->layout, &cell, PLACES.data(), toy.cv->gradient, points);
  k_cv_push(&toy.cv->layout, 0, toy.cv->gradient, 1, gradient.data());
  for (size_t i = 3; i < 15; i++) EXPECT_NEAR(gradient[i], expected[i], 1e-8) << i;
  if (toy.cv->layout.components->has_laplacian) EXPECT_NEAR(points[0].laplacian, laplacian, 1e-5);
}

// w = grad s / |grad s|^2 over the mobile atoms, so without a force D is minus its divergence.
TEST_P(EachKind, HasItsMeanForceWithoutALaplacian) {
  Toy toy(PLACES, NOTHING);
  toy.fixed = {0};
  ASSERT_OK(toy.bind(GetParam()));
  toy.cv->layout.components->side_count = toy.cv->layout.components->has_laplacian = 0;
  const auto field = [&](const double *x) {
    Numbers w =
        slope_of([&](const double *at) { return values_at(toy, at)[0]; }, Numbers(x, x + 15), 1e-4);
    const double norm = inner(12, &w[3], &w[3]);
    for (double &part : w) part /= norm;
    return w;
  };
  double divergence = 0;
  for (int i = 3; i < 15; i++)
    divergence += slope_of([&](const double *x) { return field(x)[i]; }, PLACES, 1e-4)[i];
  Numbers force(15), result(3);
  values_at(toy, PLACES.data(), force.data(), result.data());
  EXPECT_NEAR(result[0], -divergence, 1e-5 * (1 + std::abs(divergence)));
}

const char *const EXAMPLES_OF_KINDS[] = {
    "distance 1 3",
    "distance 2 4",
    "angle 1 2 3",
    "angle 2 1 4",
    "cosangle 2 3 4",
    "dihedral 1 2 3 4",
    "dihedral 2 1 3 4",
    "cosdihedral 5 4 3 2",
    "position 2 y",
    "distance g_low g_high",
    "distance 2 g_low",
    "angle g_low 3 g_high",
    "dihedral 1 2 3 g_high",
    "position g_low z",
    "gyration g_all",
    "coordination g_all g_all 1.4",
    "coordination g_low g_all 1.2 power 3 cutoff 2.2",
    "coordination g_low g_all 0.9 power 3 8 offset 0.4 cutoff 2.2",
    "coordination g_low g_high 0.9 power 1 offset 0.4",
    "coordination g_all g_all 1.4 power 2 offset 0.3",
    "coordination g_all g_low 1.4 mean",
    "coordination g_all g_all 1.4 min 2",
    "coordination g_all g_all 1.4 max 2",
    "coordination g_all g_all 1.4 above 1 0.7",
    "distance g_low 4 along y",
    "distance 2 g_high across x",
    "distance 2 4 along 3 g_high",
    "distance 2 4 across 2 3",
    "steinhardt g_all 6 1.4",
    "steinhardt g_all 3 1.4 cutoff 2.2 below 0.7 0.3",
    "steinhardt g_all 4 1.4 global",
    "steinhardt g_all 12 1.4 average max 5",
    "steinhardt g_all 4 1.4 above 0.6 0.5 largest",
    "similarity g_all fcc 2 0.4",
    "similarity g_all diamond 3 0.8 cutoff 2.2",
    "inside g_all 0.6 x 0 2 z -1 1",
    "inside g_all 0.6 within 1.5 of g_low y -1 1",
    "cluster g_all 1.4",
    "cluster g_all 1.4 above 0.8 1",
    "rmsd g_all bent.xyz",
    "path g_all path.xyz along",
    "path g_all path.xyz across lambda 3"};

INSTANTIATE_TEST_SUITE_P(CV, EachKind, testing::ValuesIn(EXAMPLES_OF_KINDS));

// Those that read a file, or need a periodic box, other computes or LAMMPS, have tests of their
// own.
TEST(CV, EveryKindHasAnExample) {
  std::istringstream names(fesfm_cv_kinds());
  for (std::string name; std::getline(names >> std::ws, name, ',');)
    EXPECT_TRUE(
        cv_kind_find(name.c_str())->read || cv_kind_find(name.c_str())->operands == OF_CALLER ||
        name == "entropy" || name == "volume" || name == "expr" ||
        std::any_of(std::begin(EXAMPLES_OF_KINDS), std::end(EXAMPLES_OF_KINDS),
                    [&](const std::string &words) { return words.rfind(name + " ", 0) == 0; }))
        << name;
}

TEST(CV, OptionsComeInAnyOrderAndABadOneIsNamed) {
  const cv_kind kind = {.name = "made_up",
                        .sites = 1,
                        .options = {{"width", QUANTITY_LENGTH},
                                    {"order", QUANTITY_INTEGER, KEYWORD, 4, 1, 9},
                                    {"end", QUANTITY_LENGTH, KEYWORD, 0, 0, 0, "width"}}};
  cv_request request;
  const auto parse = [&](const std::string &text) {
    const Words words(text);
    return std::string(
        cv_parse_request(&kind, {words.count(), 0, words.data(), nullptr}, &request) == FESFM_OK
            ? request.name
            : fesfm_last_error());
  };
  EXPECT_EQ(parse("7 0.5 end 2 temp 300"), "made_up 7 0.5 end 2");
  EXPECT_EQ(Numbers(request.options, request.options + 3), (Numbers{0.5, 4, 2}));
  EXPECT_EQ(request.words, 4);
  EXPECT_EQ(parse("7 1 end 2 order 3"), "made_up 7 1 end 2 order 3");
  EXPECT_EQ(parse("7"),
            "CV made_up is missing arguments. Give it 1 atom ID or g_NAME, and a width");
  EXPECT_EQ(parse("7 -1"), "CV made_up has '-1' in place of its width. Give a positive length");
  EXPECT_EQ(parse("7 1 order 2.5"),
            "CV made_up has '2.5' after 'order'. Give an integer from 1 to 9");
  EXPECT_EQ(parse("7 1 order"), "CV made_up has '' after 'order'. Give an integer from 1 to 9");
  EXPECT_EQ(parse("7 1 end 1"),
            "CV made_up has '1' after 'end'. Give a positive length beyond its width");
}

// Seen along 2 -> 3, the far bond is turned clockwise by 60 degrees.
TEST(CV, DihedralHasTheIupacSign) {
  Toy toy({1, 0, 0, 0, 0, 0, 0, 0, 1, 0.5, std::sqrt(0.75), 1}, NOTHING);
  ASSERT_OK(toy.bind("dihedral 1 2 3 4 cosdihedral 1 2 3 4 angle 1 2 3"));
  const Numbers y = values_at(toy, toy.x.data());
  EXPECT_NEAR(y[0], 60, 1e-10);
  EXPECT_NEAR(y[1], 0.5, 1e-12);
  EXPECT_NEAR(y[2], 90, 1e-10);
}

TEST(CV, DistanceTakesTheNearestImageInATiltedBox) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> place(-9, 9);
  Toy toy({0, 0, 0, 1, 1, 1}, NOTHING);
  toy.box = {3, {1, 1, 1}, {0, 0, 0}, {4, 5, 6}, 1.9, -1.5, 2.4};
  ASSERT_OK(toy.bind("distance 1 2"));
  for (int trial = 0; trial < 200; trial++) {
    const Numbers x = {0, 0, 0, place(random), place(random), place(random)};
    double least = HUGE_VAL;
    for (int n = 0; n < 11 * 11 * 11; n++) {
      const int a = n % 11 - 5, b = n / 11 % 11 - 5, c = n / 121 - 5;
      least = std::min(least, std::hypot(x[3] + 4 * a + 1.9 * b - 1.5 * c, x[4] + 5 * b + 2.4 * c,
                                         x[5] + 6 * c));
    }
    EXPECT_NEAR(values_at(toy, x.data())[0], least, 1e-10);
  }
}

struct Map {
  const char *words;
  int dimension;
  std::vector<int> bonds, rigid;
};

class EachMap : public testing::TestWithParam<Map> {};

// D_i = w_i . grad U - div w_i is linear in the force, so it gives away w_i. That must be dual to
// the gradients of the CVs, and at no force D_i must be minus its divergence.
TEST_P(EachMap, MeanForceComesFromAValidField) {
  Toy toy(PLACES, NOTHING);
  const int dimension = toy.box.dimension = GetParam().dimension;
  toy.bonds = GetParam().bonds;
  toy.rigid = GetParam().rigid;
  for (int i = 2; i < 15 && dimension == 2; i += 3) toy.x[i] = 0;
  ASSERT_OK(toy.bind(GetParam().words));
  const auto mean_force = [&](const double *x, int i, int pushed) {
    Numbers force(15), result(3);
    if (pushed >= 0) force[pushed] = -1;
    values_at(toy, x, force.data(), result.data());
    return result[i];
  };
  for (int i = 0; i < toy.cv->dims; i++) {
    Numbers field(15);
    double divergence = 0;
    for (int k = 0; k < 15; k++) {
      if (k % 3 >= dimension) continue;
      const Energy component = [&](const double *x) {
        return mean_force(x, i, k) - mean_force(x, i, -1);
      };
      field[k] = component(toy.x.data());
      divergence += slope_of(component, toy.x, 1e-4)[k];
    }
    EXPECT_NEAR(mean_force(toy.x.data(), i, -1), -divergence, 1e-5) << i;
    for (size_t k = 0; k < toy.rigid.size(); k += 2) { // it stretches no rigid bond
      const Numbers gradient = slope_of(
          [&](const double *x) { return distance(x, toy.rigid[k], toy.rigid[k + 1]); }, toy.x);
      EXPECT_NEAR(std::inner_product(field.begin(), field.end(), gradient.begin(), 0.0), 0, 1e-7);
    }
    for (int j = 0; j < toy.cv->dims; j++) {
      const Numbers gradient =
          slope_of([&](const double *x) { return values_at(toy, x)[j]; }, toy.x);
      EXPECT_NEAR(std::inner_product(field.begin(), field.end(), gradient.begin(), 0.0), i == j,
                  1e-6)
          << i << " " << j;
    }
  }
}

// In a plane the turn is about z. A position does not turn, and follows the shift.
TEST_P(EachMap, IsTheSameAfterATurnAShiftAndNewLabels) {
  const std::string words = GetParam().words;
  const double in_space = GetParam().dimension == 3,
               turns = words.find("position") == std::string::npos;
  std::mt19937 random(4);
  std::normal_distribution<double> normal;
  Toy toy(PLACES, NOTHING), other(PLACES, NOTHING);
  other.backwards = true;
  for (Toy *t : {&toy, &other}) {
    t->box.dimension = GetParam().dimension;
    t->bonds = GetParam().bonds;
    t->rigid = GetParam().rigid;
  }
  ASSERT_OK(toy.bind(words));
  ASSERT_OK(other.bind(words));
  for (int trial = 0; trial < 20; trial++) {
    Numbers x = PLACES, force(15), moved(15), turned(15), first(3), second(3);
    const mat3 turn = k_rotation(
        normal(random), v_scale(turns, v_make(in_space * normal(random), in_space * normal(random),
                                              normal(random))));
    const double shift[3] = {30, -7, double(trial)};
    for (int e = 0; e < 15; e++) x[e] += 0.2 * (force[e] = normal(random));
    for (int i = 0; i < 5; i++) {
      v_store(moved.data(), 4 - i, v_add(m_apply(turn, v_load(x.data(), i)), v_load(shift, 0)));
      v_store(turned.data(), 4 - i, m_apply(turn, v_load(force.data(), i)));
    }
    const Numbers before = values_at(toy, x.data(), force.data(), first.data()),
                  after = values_at(other, moved.data(), turned.data(), second.data());
    for (int a = 0; a < toy.cv->dims; a++) {
      const cv_request &request = toy.cv->requests[a];
      EXPECT_NEAR(after[a], before[a] + (request.kind->takes_axis ? shift[request.variant] : 0),
                  1e-9);
      EXPECT_NEAR(second[a], first[a], 1e-6 * (1 + std::abs(first[a])));
    }
  }
}

const std::vector<int> CHAIN = {0, 1, 1, 2, 2, 3, 3, 4}, RING = {0, 1, 1, 2, 2, 3, 3, 0, 3, 4};

INSTANTIATE_TEST_SUITE_P(
    CV, EachMap,
    testing::Values(Map{"distance 2 3", 3, CHAIN}, Map{"distance 1 5", 2, CHAIN},
                    Map{"angle 2 3 4", 3, CHAIN}, Map{"cosangle 2 3 4", 2, CHAIN},
                    Map{"cosangle 1 2 3", 3, RING}, Map{"cosdihedral 1 2 3 4", 3, RING},
                    Map{"dihedral 1 2 3 4 dihedral 2 3 4 5", 3, CHAIN},
                    Map{"distance 1 2 distance 2 3 distance 1 3", 3, {}},
                    Map{"distance 1 2 distance 2 3 distance 1 3", 2, CHAIN},
                    Map{"dihedral 1 2 3 4 distance 1 4 cosangle 1 3 4", 3, CHAIN},
                    Map{"angle 1 2 3 angle 2 1 3", 3, RING},
                    Map{"position 1 x position 2 y distance 1 2", 3, CHAIN},
                    Map{"distance g_low g_high", 3, CHAIN},
                    Map{"distance 2 g_all gyration g_all", 3, CHAIN},
                    Map{"dihedral 1 2 3 g_high", 3, CHAIN},
                    Map{"angle g_low 3 g_high coordination g_low g_all 1.4", 3, RING},
                    Map{"gyration g_all", 2, CHAIN}, Map{"distance 2 4", 3, RING, {0, 1, 3, 4}},
                    Map{"dihedral 1 2 3 4", 3, CHAIN, {0, 1, 3, 4}},
                    Map{"gyration g_all coordination g_all g_all 1.4", 3, CHAIN, {0, 1}},
                    Map{"distance 2 4 distance 1 3 angle 2 3 5", 3, RING, {0, 1, 3, 4}}));

TEST(CV, ALaplacianByDifferencesMovesRigidClustersWhole) {
  Toy toy(PLACES, NOTHING);
  toy.rigid = {0, 1, 3, 4};
  ASSERT_OK(toy.bind("gyration g_all coordination g_all g_all 1.4"));
  Numbers force(15), given(3), found(3);
  values_at(toy, PLACES.data(), force.data(), given.data());
  for (cv_component &c : toy.cv->layout.components) c.has_laplacian = 0;
  values_at(toy, PLACES.data(), force.data(), found.data());
  for (int a = 0; a < 2; a++) EXPECT_NEAR(found[a], given[a], 1e-6 * (1 + std::abs(given[a])));
}

TEST(CV, AnAngleWithinARigidClusterHasNoMeanForce) {
  Toy toy(PLACES, NOTHING);
  toy.bonds = CHAIN;
  toy.rigid = {0, 1, 1, 2};
  ASSERT_OK(toy.bind("angle 1 2 3"));
  EXPECT_NE(cv_require_independent(toy.cv), FESFM_OK);
  EXPECT_NE(std::string(fesfm_last_error()).find("rigidly bound"), std::string::npos);
}

TEST(CV, TorsionsOfAChainTurnWholeSides) {
  Toy toy(PLACES, NOTHING);
  toy.bonds = CHAIN;
  ASSERT_OK(toy.bind("dihedral 1 2 3 4 dihedral 2 3 4 5"));
  const Energy stretch = [](const double *x) {
    return distance(x, 0, 1) + 2 * distance(x, 3, 4) + 3 * distance(x, 0, 2) + distance(x, 2, 4);
  };
  Numbers result(3);
  values_at(toy, PLACES.data(), slope_of(stretch, PLACES).data(), result.data());
  EXPECT_NEAR(result[0], 0, 1e-9); // bonds and angles add no noise
  EXPECT_NEAR(result[1], 0, 1e-9);
}

TEST(CV, CollinearAtomsHaveValues) {
  Toy toy({0, 0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0}, NOTHING);
  ASSERT_OK(toy.bind("angle 1 2 3 cosangle 2 1 3 dihedral 1 2 3 4"));
  const Numbers y = values_at(toy, toy.x.data());
  EXPECT_DOUBLE_EQ(y[0], 180);
  EXPECT_DOUBLE_EQ(y[1], 1);
  EXPECT_TRUE(std::isfinite(y[2]));
}

} // namespace
