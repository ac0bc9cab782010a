// Copies of the kernels' plain data on the device, with all that they point to.
#ifndef FESFM_KOKKOS_MIRROR_H
#define FESFM_KOKKOS_MIRROR_H

#include <vector>

#include "kernel/layout/drift.h"
#include "kernel/layout/move.h"
#include "runtime.h"

namespace fesfm_kokkos {

// The copies last as long as it does.
class Mirror {
 public:
  const move_plan *plan(move_plan plan);
  const cv_field *fields(const cv_field *fields, int count);
  const drift_layout *drift(drift_layout drift);

 private:
  template <typename T>
  T *copy(const T *values, size_t count);
  // Points `values` at its copy.
  template <typename T>
  void move(T *&values, size_t count) {
    values = copy<std::remove_const_t<T>>(values, count);
  }
  void move_network(cv_network &network);
  void move_component(cv_component &c);
  void move_cv(cv_layout &cv, int atoms);
  void move_prior(prior_layout &prior, size_t coordinates);
  void move_neighbors(neighbor_layout &layout);
  void move_ewald(ewald_layout &ewald);
  void move_force(force_layout &force, int atoms);

  std::vector<Array<char>> blocks;
};

} // namespace fesfm_kokkos

#endif
