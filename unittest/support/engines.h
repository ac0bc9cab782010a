// The kernels on each width of vector and on the Kokkos device, against LAMMPS's own energy and
// forces.
#ifndef FESFM_TEST_ENGINES_H
#define FESFM_TEST_ENGINES_H

#include <random>

#include "support/inputs.h"
#ifdef FESFM_WITH_KOKKOS
#include "fesfm_kokkos.h"
#endif

struct Trial {
  double shake = 0.12, kt = 1;
  int count = 19; // more than a SIMD batch, and no multiple of one
  int groupbit = 1; // of the atoms that move
  double force_share = 5e-5; // of the largest force
  bool is_whole = false; // the kernels get molecules that are whole, as those of walkers are
  bool has_constant = false; // the kernels may leave one out of the energy

  Trial whole() const {
    Trial other = *this;
    other.is_whole = true;
    return other;
  }
};

// About `start`.
inline void expect_lammps_forces(Session &lammps, const Numbers &start, const Trial &trial) {
  std::mt19937 random(11);
  Numbers all, energies, forces;
  const std::vector<int> masks = lammps.roster().values(lammps.lmp->atom->mask);
  const auto moves = [&](size_t i) { return masks[i % start.size() / 3] & trial.groupbit; };
  for (int k = 0; k < trial.count; k++) {
    Numbers x = start;
    for (size_t i = 0; i < x.size(); i++)
      x[i] += moves(i) ? std::normal_distribution<double>(0, trial.shake)(random) : 0;
    lammps.place(x);
    lammps.run("run 0 post no");
    energies.push_back(lammps.value("pe"));
    const Numbers placed = trial.is_whole ? x : lammps.positions(), own = lammps.forces();
    all.insert(all.end(), placed.begin(), placed.end());
    forces.insert(forces.end(), own.begin(), own.end());
  }
  const double scale = std::max(*std::max_element(forces.begin(), forces.end()),
                                -*std::min_element(forces.begin(), forces.end()));
  ASSERT_GT(scale, 0.1);
  Numbers gradients;
  const auto compare = [&](const char *name, const Numbers &found, double zero) {
    SCOPED_TRACE(name);
    const double constant = trial.has_constant ? energies[0] - found[0] : zero;
    const double of_sum = 0.4 * trial.force_share * scale * std::sqrt(double(start.size()) / 18);
    for (size_t k = 0; k < found.size(); k++)
      EXPECT_NEAR(found[k] + constant, energies[k],
                  of_sum + 2e-5 * std::abs(energies[k] - zero) + 1e-6 * std::abs(zero));
    for (size_t i = 0; i < gradients.size(); i++)
      ASSERT_NEAR(moves(i) ? -gradients[i] : forces[i], forces[i], trial.force_share * scale) << i;
  };
  Batched batched(lammps, trial.kt, trial.groupbit);
  for (int rank = 0; backend_vector(rank); rank++)
    compare(backend_vector(rank)->name, batched.energies(backend_vector(rank), all, &gradients),
            batched.layout().energy_zero);
#ifdef FESFM_WITH_KOKKOS
  all.resize(start.size() * (start.size() < 100 ? trial.count : 2)); // many threads take each
  compare("kokkos", batched.energies_on(fesfm_kokkos::device(), all, &gradients),
          batched.layout().energy_zero);
#endif
}

#endif
