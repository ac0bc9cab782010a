// The inside of the core, with the kernel bodies in double precision, and a system to try it on.
#ifndef FESFM_TEST_CORE_H
#define FESFM_TEST_CORE_H

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numeric>
#include <random>
#include <sstream>
#include <utility>
#include <vector>

extern "C" {
#include "backend/real_double.h"

#include "base/eigen.h"
#include "base/numeric.h"
#include "walkers/annealer.h"
#undef FAIL // of GoogleTest
#include "base/error.h"
#include "kernel/mean_force.h"
#include "kernel/prior_gaussian.h"
#include "kernel/prior_hessian.h"
}

#include "support/statistics.h"

#define ASSERT_OK(call) ASSERT_EQ((call), FESFM_OK) << fesfm_last_error()
#define EXPECT_OK(call) EXPECT_EQ((call), FESFM_OK) << fesfm_last_error()

using Energy = std::function<double(const double *)>;

inline Numbers slope_of(const Energy &f, Numbers x, double h = 1e-5) {
  Numbers slope(x.size());
  for (size_t i = 0; i < x.size(); i++) {
    x[i] += h;
    const double ahead = f(x.data());
    x[i] -= 2 * h;
    slope[i] = (ahead - f(x.data())) / (2 * h);
    x[i] += h;
  }
  return slope;
}

inline double distance(const double *x, int i, int j) {
  return std::hypot(x[3 * i] - x[3 * j], x[3 * i + 1] - x[3 * j + 1], x[3 * i + 2] - x[3 * j + 2]);
}

inline double spring(double k, double r, double rest) { return k * (r - rest) * (r - rest); }

class Words {
 public:
  explicit Words(const std::string &text) {
    std::istringstream stream(text);
    for (std::string word; stream >> word;) words.push_back(word);
    for (const std::string &word : words) pointers.push_back(word.c_str());
  }
  int count() const { return int(words.size()); }
  const char *const *data() const { return pointers.data(); }

 private:
  std::vector<std::string> words;
  std::vector<const char *> pointers;
};

// Atoms with an energy in kT, whose forces come from differences of it.
struct Toy {
  Numbers x;
  Energy energy;
  std::vector<int> bonds, fixed, rigid;
  bool backwards = false; // the atoms are stored, and have their IDs, in the opposite order
  fesfm_box box = {3, {0, 0, 0}, {-10, -10, -10}, {20, 20, 20}, 0, 0, 0};
  fesfm_job_options options = {1, 1, "lj", "epsilon", "sigma", 7, force, this};

  fesfm_system *system = nullptr;
  fesfm_cv *cv = nullptr;
  fesfm_prior *prior = nullptr;
  annealer all{};
  const target_system &target = all.target;
  const move_plan &plan = all.engine.plan;
  ensemble &walkers = all.ensemble;

  Toy(Numbers start, Energy function) : x(std::move(start)), energy(std::move(function)) {}
  Toy(const Toy &) = delete;
  ~Toy() {
    annealer_free(&all);
    fesfm_prior_free(prior);
    fesfm_cv_free(cv);
    fesfm_system_free(system);
  }

  static double force(void *context, const double *at, double *forces) {
    const Toy &toy = *static_cast<Toy *>(context);
    const Numbers slope = slope_of(toy.energy, Numbers(at, at + toy.x.size()));
    for (size_t i = 0; i < slope.size(); i++) forces[i] = -slope[i];
    return toy.energy(at);
  }

  // Atoms differ in mass. The groups are all, low (the first two) and high (the last two).
  fesfm_status make_system() {
    const int n = int(x.size() / 3);
    const auto stored = [&](std::vector<int> atoms, bool ascending = false) {
      for (int &i : atoms) i = backwards ? n - 1 - i : i;
      if (ascending) std::sort(atoms.begin(), atoms.end());
      return atoms;
    };
    std::vector<int64_t> ids(n);
    std::vector<int> mobile(n, 1), every(n);
    Numbers masses(n), lengths(rigid.size() / 2, 1);
    std::iota(ids.begin(), ids.end(), 1);
    std::iota(every.begin(), every.end(), 0);
    for (const int i : stored(fixed)) mobile[i] = 0;
    for (int i = 0; i < n; i++) masses[stored({i})[0]] = 1 + i * i;
    TRY(fesfm_system_create(n, ids.data(), mobile.data(), int(bonds.size() / 2),
                            stored(bonds).data(), &system));
    fesfm_system_weigh(system, masses.data());
    TRY(fesfm_system_add_group(system, "all", n, every.data()));
    if (n > 3) TRY(fesfm_system_add_group(system, "low", 2, stored({0, 1}, true).data()));
    if (n > 3) TRY(fesfm_system_add_group(system, "high", 2, stored({n - 2, n - 1}, true).data()));
    TRY(fesfm_system_constrain(system, int(lengths.size()), stored(rigid).data(), lengths.data()));
    fesfm_system_place(system, &box, x.data());
    return FESFM_OK;
  }

  fesfm_status bind(const std::string &cvs) {
    const Words words(cvs);
    int used = 0;
    TRY(make_system());
    TRY(fesfm_cv_parse(words.count(), words.data(), &used, &cv));
    for (cv_request &request : cv->requests)
      for (cv_site &site : request.sites)
        if (backwards && site.id) site.id = system->atoms + 1 - site.id;
    return fesfm_cv_bind(cv, system);
  }

  fesfm_status choose(const std::string &cvs, const std::string &prior_words) {
    const Words words(prior_words);
    int used = 0;
    const fesfm_status status = bind(cvs);
    return status == FESFM_OK ? fesfm_prior_parse(words.count(), words.data(), 1, &used, &prior)
                              : status;
  }

  // Has every thread batch do something. The monitored walkers then show the result.
  fesfm_status run(const cycle_data &course, std::function<void(const thread_batch *)> action) {
    return ensemble_run(
        &walkers, &course,
        [](void *own, const thread_batch *s) { (*static_cast<decltype(action) *>(own))(s); },
        &action);
  }

  // As far as a job gets before its first epoch.
  fesfm_status prepare(const std::string &cvs, const std::string &prior_words) {
    gsl_never_abort();
    options.threads = 1;
    TRY(choose(cvs, prior_words));
    TRY(annealer_init(&all, system, cv, &options, nullptr));
    return annealer_populate(&all, prior, &options);
  }
};

#endif
