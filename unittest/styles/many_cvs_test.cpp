// More CVs than a grid takes, and the spline flow, on chains whose distributions are known.
#include "fesfm_answers.h"
#include "support/parallel.h"

namespace {

using ManyCvs = StyleTest;
using SplineFlow = StyleTest;
using LAMMPS_NS::FESFM::Handle;

const Torsion STEEP_THREEFOLD = {{7.5, 3, 0}, {1, 1, 40}},
              STEEP_TWOFOLD = {{7.5, 2, 20}, {0.8, 1, 100}}, ONE_WELL = {{3, 1, 250}},
              RARE_WELL = {{2, 2, 180}, {2, 1, 0}};

std::string torsion_cvs(size_t count) {
  std::string text = "compute y all cv";
  for (size_t a = 1; a <= count; a++)
    text += fmt::format(" dihedral {} {} {} {}", a, a + 1, a + 2, a + 3);
  return text + "\n";
}

std::string torsion_job(const std::vector<Torsion> &torsions, const std::string &words,
                        const std::string &between = "") {
  return chain(torsions) + torsion_cvs(torsions.size()) + between +
         "fix fe all fesfm 300 5 y model m " + words + "\n";
}

Curve torsion_density(const Torsion &torsion, double coldness = 1) {
  const Curve weight = [=](double y) { return std::exp(-coldness * torsion_energy(torsion, y)); };
  return [weight, total = integrate(weight, -180, 180)](double y) { return weight(y) / total; };
}

// The total variation distance of some columns of the samples from independent torsions. With 144
// bins and 400,000 samples, noise alone gives at most 0.008.
double misplaced(const Numbers &samples, const std::vector<Torsion> &torsions,
                 const std::vector<int> &columns, int bins, double coldness = 1) {
  Numbers excess = {-1};
  for (const int a : columns) {
    const Curve density = torsion_density(torsions[a], coldness);
    Numbers shares(bins), wider;
    for (int k = 0; k < bins; k++)
      shares[k] = integrate(density, 360.0 * k / bins - 180, 360.0 * (k + 1) / bins - 180, 200);
    for (const double before : excess)
      for (const double share : shares) wider.push_back(before * share);
    excess = wider;
  }
  for (size_t row = 0; row < samples.size(); row += torsions.size()) {
    int cell = 0;
    for (const int a : columns)
      cell = cell * bins + std::min(int((samples[row + a] + 180) / 360 * bins), bins - 1);
    excess[cell] += double(torsions.size()) / double(samples.size());
  }
  double sum = 0;
  for (const double own : excess) sum += std::abs(own) / 2;
  return sum;
}

Handle<fesfm_model> load_model() {
  fesfm_model *made = nullptr;
  EXPECT_EQ(fesfm_model_load_many("m", &made), FESFM_OK) << fesfm_last_error();
  return Handle<fesfm_model>(made);
}

// The words for a box with these ends in the first CVs.
std::string box_words(int count, const std::string &ends, int limited) {
  std::string text;
  for (int a = 0; a < count; a++) text += " " + (a < limited ? ends : "NULL NULL");
  return text;
}

TEST_F(SplineFlow, WeighsTheWellsBehindHighBarriersAtAnyTime) {
  const std::vector<Torsion> torsions = {STEEP_THREEFOLD, STEEP_TWOFOLD};
  lammps.run(torsion_job(torsions, "prior temper 900 tolerance 0.1") + "run 1000 post no\n");
  for (const double time : {0.0, 0.37, 0.8, 1.0}) {
    lammps.run(fmt::format("fesfm_sample m 400000 1 correct no time {} file s.npy", time));
    EXPECT_LT(misplaced(read_npy("s.npy"), torsions, {0, 1}, 6, (1 + 2 * time) / 3), 0.01) << time;
  }
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm") ||
               contains(lammps.log(), "WARNING: Command"));
}

// A distance has a Jacobian, and a cosine a density that is not that of its angle.
TEST_F(SplineFlow, HasTheDensityOfItsSamples) {
  lammps.run(chain({SOFT}) +
             "compute y all cv distance 1 2 cosdihedral 1 2 3 4\n"
             "fix fe all fesfm 300 5 y prior temper 600 model m\nrun 8 post no\n"
             "fesfm_sample m 200000 1 correct no time 0.6 file s.npy\n");
  const int n = 500;
  Numbers points, logs(size_t(n) * n);
  for (int i = 0; i < n * n; i++)
    points.insert(points.end(), {1.2 + 0.7 * (i % n + 0.5) / n,
                                 std::cos(M_PI * (std::floor(i / double(n)) + 0.5) / n)});
  ASSERT_EQ(
      fesfm_model_log_density(load_model().get(), 0.6, int64_t(n) * n, points.data(), logs.data()),
      FESFM_OK);
  double total = 0, means[2] = {};
  for (int i = 0; i < n * n; i++) {
    const double mass =
        std::exp(logs[i]) * 0.7 / n * M_PI / n * std::sqrt(1 - std::pow(points[2 * i + 1], 2));
    total += mass;
    for (int a = 0; a < 2; a++) means[a] += mass * points[2 * i + a];
  }
  EXPECT_NEAR(total, 1, 1e-3);
  const Numbers samples = read_npy("s.npy");
  for (int a = 0; a < 2; a++) {
    Mean drawn;
    for (size_t e = a; e < samples.size(); e += 2) drawn.add(samples[e]);
    EXPECT_NEAR(drawn.value(), means[a] / total, 4 * drawn.error()) << a;
  }
  const double outside[] = {9, 0, 1.5, 1.01, 1.5, NAN};
  ASSERT_EQ(fesfm_model_log_density(load_model().get(), 1, 2, outside, logs.data()), FESFM_OK);
  EXPECT_EQ(std::max(logs[0], logs[1]), -HUGE_VAL);
  EXPECT_EQ(fesfm_model_log_density(load_model().get(), 1, 3, outside, logs.data()),
            FESFM_BAD_INPUT);
}

TEST_F(SplineFlow, GivesTheSameSamplesFromAnyPlaceInTheStream) {
  lammps.run(torsion_job({SOFT, SOFT}, "prior temper 300") + "run 2 post no\n");
  const Handle<fesfm_model> model = load_model();
  fesfm_sampler *made = nullptr;
  ASSERT_EQ(fesfm_sampler_create(model.get(), 1, FESFM_BARE_FLOW, 3, &made), FESFM_OK);
  const Handle<fesfm_sampler> sampler(made);
  Numbers whole(2000), part(600);
  fesfm_sampler_draw(made, 0, 1000, whole.data());
  fesfm_sampler_draw(made, 251, 300, part.data());
  EXPECT_EQ(part, Numbers(whole.begin() + 502, whole.begin() + 1102));
}

TEST_F(SplineFlow, ComesFromTheUsersDynamicsToo) {
  const std::vector<Torsion> torsions = {SOFT, ONE_WELL};
  lammps.run(
      torsion_job(
          torsions, "",
          "mass * 14\ntimestep 2\nfix 1 all nve\nfix 2 all langevin 300 300 500 1 zero yes\n") +
      "run 100000 post no\nfesfm_sample m 400000 1 correct no file s.npy\n"
      "fesfm_sample m 400000 1 file surface.npy\n");
  EXPECT_NE(read_npy("s.npy"), read_npy("surface.npy"));
  const double of_surface = misplaced(read_npy("surface.npy"), torsions, {0, 1}, 12);
  EXPECT_LT(of_surface, 0.05);
  EXPECT_NEAR(misplaced(read_npy("s.npy"), torsions, {0, 1}, 12), of_surface, 0.005);
}

TEST_F(ManyCvs, IndependentTorsionsHaveTheirMarginalsAndNoCoupling) {
  const std::vector<Torsion> torsions = {RARE_WELL, RARE_WELL, RARE_WELL, STEEP_THREEFOLD,
                                         STEEP_TWOFOLD};
  lammps.run(
      torsion_job(torsions, "prior temper 900 tolerance 0.03 plot p label 5 last dump d frames 3") +
      "run 1000 post no\nfesfm_sample m 400000 1 file s.npy\n");
  EXPECT_CONTAINS(lammps.log(), "the tolerance of 0.03 kT is reached");
  EXPECT_CONTAINS(lammps.log(), "no two CVs have a mutual information");
  EXPECT_FALSE(contains(lammps.log(), "WARNING: Fix fesfm") ||
               contains(lammps.log(), "WARNING: Command"));
  EXPECT_CONTAINS(read_file("p"), "last (degrees)");
  EXPECT_CONTAINS(read_file("d"), "cv4 cv5\n");
  const Numbers samples = read_npy("s.npy");
  for (int a = 0; a < 5; a++) {
    EXPECT_LT(misplaced(samples, torsions, {a, (a + 1) % 5}, 12), 0.015) << a;
    lammps.run(fmt::format("fesfm_sample m 0 1 keep {} fes f", a + 1));
    EXPECT_HONEST(
        misfit("f", KT_300, [&](const double *y) { return torsion_energy(torsions[a], *y); }),
        asked(0.03));
  }
  lammps.run("fesfm_sample m 0 1 keep 4 temperature 900 fes f plot p barrier hop 60 180");
  EXPECT_CONTAINS(read_file("f"), "column 1: dihedral 4 5 6 7");
  EXPECT_HONEST(misfit("f", 3 * KT_300,
                       [&](const double *y) { return torsion_energy(STEEP_THREEFOLD, *y) / 3; }),
                of_depth(0.05));
  lammps.run("fesfm_sample m 0 1 keep 1 4 fes f");
  EXPECT_HONEST(misfit("f", KT_300,
                       [&](const double *y) {
                         return torsion_energy(RARE_WELL, y[0]) +
                                torsion_energy(STEEP_THREEFOLD, y[1]);
                       }),
                of_depth(0.1));

  // Three rare wells at once lie 11 kT up, where plain sampling would have no sample.
  const double rare = integrate(torsion_density(RARE_WELL), -90, 90);
  for (const int limited : {1, 3}) {
    lammps.run("fesfm_sample m 0 1 between gap" + box_words(5, "90 270", limited) +
               box_words(5, "-90 90", limited));
    EXPECT_NEAR(lammps.value("v_gap") / KT_300, limited * std::log((1 - rare) / rare),
                HONEST_SIGMAS * lammps.value("v_gap_error") / KT_300 + GRID_ERROR);
    EXPECT_LT(lammps.value("v_gap_error") / KT_300, 0.2);
  }
}

// A spring on sin((y1 - y2) / 2) adds J (1 - cos(y1 - y2)).
TEST_F(ManyCvs, ACoupledPairIsFoundAndLearned) {
  const double strength = 2;
  const std::vector<Torsion> torsions = {SOFT, SOFT, ONE_WELL, SOFT};
  const auto exact = [&](const double *y) {
    return torsion_energy(SOFT, y[0]) + torsion_energy(SOFT, y[1]) -
           strength * std::cos((y[0] - y[1]) * DEGREE);
  };
  lammps.run(
      torsion_job(torsions, "prior temper 300 tolerance 0.02",
                  fmt::format("compute d all cv expr \"sin((c_y[2]-c_y[4])*{})\"\nfix d all "
                              "restrain/cv c_d spring {} 0\n",
                              DEGREE / 2, 4 * strength * KT_300)) +
      "run 1000 post no\nfesfm_sample m 100000 1 file s.npy\nfesfm_sample m 0 1 keep 2 4 fes f\n");
  EXPECT_CONTAINS(lammps.log(), "by mutual information: 2 and 4");
  EXPECT_HONEST(misfit("f", KT_300, exact), of_depth(0.1));
  const auto average = [&](const Curve &of_gap) {
    return integrate(
        [&](double a) {
          return integrate(
              [&](double b) {
                return of_gap(a - b) * std::exp(-exact(std::array{a, b}.data()));
              },
              -180, 180, 180);
        },
        -180, 180, 180);
  };
  const Curve cosine = [](double gap) { return std::cos(gap * DEGREE); };
  const Numbers samples = read_npy("s.npy");
  Mean drawn;
  for (size_t row = 0; row < samples.size(); row += 4)
    drawn.add(cosine(samples[row + 1] - samples[row + 3]));
  // 2 % of the samples in the wrong well would change it by 0.03.
  EXPECT_NEAR(drawn.value(), average(cosine) / average([](double) { return 1; }), 0.03);
}

// In an isotropic well, of stiffness 9, each of these has a closed form.
TEST_F(ManyCvs, NeedNotBePeriodicNorHaveARigidMotion) {
  lammps.run(
      stiff_well() +
      "uncompute y\ncompute y all cv position 1 x position 1 y gyration g_all distance 2 3\n"
      "fix fe all fesfm 1 5 y prior gaussian 0.4 model m tolerance 0.03\nrun 1000 post no\n");
  const std::vector<Curve> exact = {[](double y) { return 4.5 * y * y; },
                                    [](double y) { return 4.5 * y * y; },
                                    [](double y) { return 18 * y * y - 8 * std::log(y); },
                                    [](double y) { return 2.25 * y * y - 2 * std::log(y); }};
  for (int a = 0; a < 4; a++) {
    lammps.run(fmt::format("fesfm_sample m 0 1 keep {} fes f", a + 1));
    EXPECT_HONEST(misfit("f", 1, [&](const double *y) { return exact[a](*y); }), asked(0.03));
  }
}

// Four copies of a CV lie on a line, which no density in four dimensions can follow.
TEST_F(ManyCvs, ThatAreAllTheSameDoNotOverturnTheBias) {
  std::string words = "compute y all cv";
  for (int a = 0; a < 4; a++) words += " dihedral 1 2 3 4";
  lammps.run(chain({STEEP_TWOFOLD}) + words +
             "\nfix fe all fesfm 300 5 y prior temper 300 model m tolerance 0.05\n"
             "run 1000 post no\nfesfm_sample m 0 1 keep 3 fes f\n");
  EXPECT_HONEST(
      misfit("f", KT_300, [](const double *y) { return torsion_energy(STEEP_TWOFOLD, *y); }),
      asked(0.05));
  EXPECT_CONTAINS(lammps.log(), "The flow misfits");
}

TEST_F(ManyCvs, HaveTheMeanForceThatEachWouldHaveAlone) {
  const std::vector<std::string> kinds = {"distance 1 4", "gyration g_all", "dihedral 1 2 3 4",
                                          "angle 1 3 5", "coordination 1 g_all 2"};
  std::string all = "compute y all cv", each, used = "thermo_style custom step";
  for (size_t a = 0; a < kinds.size(); a++) {
    all += " " + kinds[a];
    each += fmt::format("compute c{} all cv {} temp 300\n", a, kinds[a]);
    used += fmt::format(" c_c{}[1][2] c_y[{}][2]", a, a + 1);
  }
  lammps.run(chain({SOFT, SOFT}) + all + " temp 300\n" + each + used + "\nrun 0 post no\n");
  for (size_t a = 0; a < kinds.size(); a++) {
    const double alone = lammps.value(fmt::format("c_c{}[1][2]", a));
    EXPECT_NEAR(lammps.value(fmt::format("c_y[{}][2]", a + 1)), alone, 1e-5 * std::abs(alone))
        << kinds[a];
  }
}

TEST_F(ManyCvs, GoOnFromACheckpointAsIfNothingHadHappened) {
  const std::string job =
      torsion_job({SOFT, SOFT, ONE_WELL, SOFT}, "prior temper 500 walkers 16 checkpoint c");
  lammps.run(job + "run 5 post no\n");
  const std::string whole = read_file("m");
  std::filesystem::remove("c");
  for (const int epochs : {4, 1}) Session().run(job + fmt::format("run {} post no\n", epochs));
  EXPECT_TRUE(read_file("m") == whole);
  Session().run(torsion_job({SOFT, SOFT, ONE_WELL, SOFT},
                            "prior temper 500 walkers 6 engine lammps checkpoint c") +
                "run 1 post no\n");
  EXPECT_EQ(fesfm_model_number(load_model().get(), "epochs"), 6);
}

TEST_F(ManyCvs, GetErrorsThatSayWhatToDoInstead) {
  lammps.run(chain({SOFT, SOFT, SOFT, SOFT}) + torsion_cvs(4));
  std::string thirteen = "compute z all cv";
  for (int a = 0; a < 13; a++) thirteen += " distance 1 2";
  const std::string fix = "fix fe all fesfm 300 5 y ",
                    walkers = fix + "prior temper 400 walkers 16 ";
  lammps.run(walkers + "model m\nrun 3 post no\nunfix fe\n");
  for (const auto &[line, message] : std::vector<std::pair<std::string, std::string>>{
           {thirteen, "Give 1 to 12"},
           {fix, "add a prior"},
           {walkers + "fes f", "keep 1 2 fes FILE"},
           {walkers + "range 0 90 0 90 0 90 0 90", "fix restrain/cv"},
           {walkers + "warmup 10", "Leave it out"},
           {walkers + "flow paper", "Use 'flow spline'"},
           {walkers + "flow other", "Use spline or paper"},
           {"fesfm_sample m 0 1 fes f", "Keep 1 to 3 of them"},
           {"fesfm_sample m 0 1 keep 1 2 3 4 fes f", "Keep 1 to 3 of them"},
           {"fesfm_sample m 0 1 keep 5 fes f", "The model has 4 CVs"},
           {"compute f all fesfm m y", "fesfm_sample"},
           {"fesfm_sample m 9 1 time 0.5", "Use time 1"},
           {"fesfm_sample m 0 1 keep 1 2 time 0.5 fes f", "keep a single CV"},
           {"fesfm_sample m 0 1 between gap" + box_words(4, "0 0.001", 4) + box_words(4, "0 90", 4),
            "no samples in the first"},
           {"fesfm_sample m 0 1 between gap" + box_words(4, "9 0", 4) + box_words(4, "0 90", 4),
            "Give a lower"}})
    EXPECT_CONTAINS(lammps.attempt(line), message) << line;

  // A program whose arrays have room for FESFM_MAX_CVS never gets more.
  const std::vector<const char *> words = {"position", "1", "x", "position", "1", "y",
                                           "position", "1", "z", "position", "2", "x"};
  fesfm_model *model = nullptr;
  fesfm_cv *cv = nullptr;
  int used = 0;
  EXPECT_EQ(fesfm_model_load("m", &model), FESFM_BAD_INPUT);
  EXPECT_CONTAINS(fesfm_last_error(), "fesfm_model_load_many");
  EXPECT_EQ(fesfm_cv_parse(int(words.size()), words.data(), &used, &cv), FESFM_BAD_INPUT);
  EXPECT_CONTAINS(fesfm_last_error(), "fesfm_cv_parse_many");
}

class ParallelManyCvs : public Parallel, public testing::WithParamInterface<const char *> {};

TEST_P(ParallelManyCvs, ShareTheirSamples) {
  const std::vector<Torsion> torsions = {ONE_WELL, SOFT, SOFT, SOFT};
  ASSERT_TRUE(run(
      2, torsion_job(torsions, GetParam()) + "run 8 post no\nfesfm_sample m 0 1 keep 1 4 fes f\n"))
      << output();
  EXPECT_HONEST(misfit(
                    "f", KT_300,
                    [](const double *y) {
                      return torsion_energy(ONE_WELL, y[0]) + torsion_energy(SOFT, y[1]);
                    },
                    2.5),
                of_depth(0.3));
}

const char *const MANY_CV_ENGINES[] = {
    "prior temper 500",
#ifdef FESFM_WITH_KOKKOS
    "prior temper 500 engine kokkos walkers 64",
#endif
};

INSTANTIATE_TEST_SUITE_P(Parallel, ParallelManyCvs, testing::ValuesIn(MANY_CV_ENGINES));

} // namespace
