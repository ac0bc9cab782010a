// What one thread of each launch does. Nothing here needs Kokkos, so that nvcc alone can compile
// it. The includer defines ADD, and Array<T>, a handle on device memory with the operator [].
#ifndef FESFM_KOKKOS_STEPS_H
#define FESFM_KOKKOS_STEPS_H

#include "real_device.h"

extern "C" {
#include "backend/local_walkers.h"
}

#include "kernel/draw.h"
#include "kernel/resample.h"
#include "kernel/transport.h"
#include "kernel/walk.h"

namespace fesfm_kokkos {

// All walkers of a process. Thread i has walker i.
struct Walkers {
  const move_plan *plan;
  local_shape shape;
  int atoms, batch_size;
  move_key first_key;
  Array<real> batches, hot;
  Array<walker> walkers, spare_walkers;
  Array<k_entry> entries;
  Array<int> ancestors;
  Array<population_state> states;

  // The start of a walker's part of an array that has `size` reals for each.
  ANYWHERE static real *own(const Array<real> &array, int size, int i) {
    return &array[size_t(i / STRIDE) * STRIDE * size + i % STRIDE];
  }
  ANYWHERE k_batch batch(int i) const { return k_batch_at(plan, own(batches, batch_size, i)); }
  ANYWHERE real *hot_x(int i) const { return own(hot, 3 * atoms, i); }
  ANYWHERE move_key key(int i) const {
    return {first_key.seed, first_key.walker + uint32_t(i), first_key.cycle, first_key.move};
  }
};

struct Start {
  Walkers all;
  ANYWHERE void operator()(int i) const {
    all.walkers[i] = walker{};
    if (all.plan->prior.form == PRIOR_SCALED_TARGET)
      v_copy(all.batch(i).x, all.hot_x(i), all.atoms);
    else {
      const k_batch batch = all.batch(i);
      all.walkers[i].log_weight = k_draw(&batch, all.key(i));
    }
  }
};

// Finds the largest log weight of a sample.
struct Enter {
  Walkers all;
  move_stage stage;
  ANYWHERE void operator()(int i, double &top) const {
    const k_batch batch = all.batch(i);
    k_entry entry{};
    k_enter(&batch, &stage, &all.states[i / all.shape.size].log_z, 1, &all.walkers[i], &entry);
    all.entries[i] = entry;
    if (isfinite(entry.weight[0])) top = fmax(top, entry.weight[0]);
  }
};

// The samples of one window: a column of `length` sums after another.
struct Accumulators {
  Array<double> sums;
  size_t length;
  double scale;
};

struct Walk {
  Walkers all;
  move_stage stage;
  Accumulators samples;
  ANYWHERE void operator()(int i) const {
    const k_batch batch = all.batch(i);
    k_entry entry = all.entries[i];
    const size_t block = i / all.shape.size % MAX_POPULATIONS;
    double *const sums = stage.sampled >= 0 ? &samples.sums[block * samples.length] : nullptr;
    k_walk(&batch, &stage, all.key(i), 1, &all.walkers[i], &entry, &sums, &samples.scale);
  }
};

// A thread for each sum.
struct Rescale {
  Array<double> sums;
  double factor;
  ANYWHERE void operator()(int e) const { sums[e] *= factor; }
};

// A thread for each population. One that stays as it is gets the ancestors -1.
struct Weigh {
  Walkers all;
  Array<double> log_z;
  int row; // of log_z; or -1
  int evens_weights;
  ANYWHERE void operator()(int p) const {
    const int size = all.shape.size, first = p * size;
    if (!k_weigh(&all.walkers[first], size, evens_weights, all.key(first), &all.states[p],
                 &all.ancestors[first]))
      for (int w = 0; w < size; w++) all.ancestors[first + w] = -1;
    if (row >= 0) log_z[size_t(row) * all.shape.count + p] = all.states[p].log_z;
  }
};

// In two launches: each walker copies its ancestor aside, and then becomes that copy.
struct Resample {
  Walkers all;
  bool aside;
  ANYWHERE void operator()(int i) const {
    if (all.ancestors[i] < 0) return;
    const int p = i / all.shape.size, ancestor = p * all.shape.size + all.ancestors[i];
    const k_batch batch = all.batch(i);
    if (aside) {
      v_copy(batch.start, all.batch(ancestor).x, all.atoms);
      all.spare_walkers[i] = all.walkers[ancestor];
      return;
    }
    v_copy(batch.x, batch.start, all.atoms);
    all.walkers[i] = all.spare_walkers[i];
    all.walkers[i].log_weight = all.states[p].log_z;
  }
};

struct Transport {
  Walkers all;
  const drift_layout *drift;
  transport_step step;
  Array<real> work;
  ANYWHERE void operator()(int i) const {
    const k_batch batch = all.batch(i);
    k_transport(&batch, drift, &step, all.key(i), 1, &all.walkers[i],
                Walkers::own(work, k_drift_workspace(drift), i));
  }
};

struct Keep {
  Walkers all;
  ANYWHERE void operator()(int i) const { v_copy(all.hot_x(i), all.batch(i).x, all.atoms); }
};

// Between the hot walkers and rows of coordinates. With a `pitch` of 0 all share one row.
struct TradeHot {
  Walkers all;
  Array<double> rows;
  size_t pitch;
  bool load;
  ANYWHERE void operator()(int i) const {
    real *x = all.hot_x(i);
    for (int e = 0; e < 3 * all.atoms; e++)
      if (load) x[AT(e)] = S(rows[i * pitch + e]);
      else rows[i * pitch + e] = x[AT(e)];
  }
};

// A thread for each watched walker.
struct Show {
  Walkers all;
  Array<walker> walkers;
  Array<double> rows;
  bool with_x;
  ANYWHERE void operator()(int k) const {
    const int i = k / all.shape.monitored_size * all.shape.size +
                  MONITORED_WALKER(all.shape, k % all.shape.monitored_size);
    const real *x = all.batch(i).x;
    walkers[k] = all.walkers[i];
    for (int e = 0; e < 3 * all.atoms && with_x; e++)
      rows[size_t(k) * 3 * all.atoms + e] = x[AT(e)];
  }
};

// Every thread takes the coordinates, so that any overlap of their arrays shows. The last answers,
// with the gradient and then the energy.
struct Target {
  Walkers all;
  Array<double> x, answer;
  ANYWHERE void operator()(int i) const {
    const k_batch batch = all.batch(i);
    const int n = 3 * all.atoms;
    for (int e = 0; e < n; e++) batch.x[AT(e)] = S(x[e]);
    const real energy = k_target(&batch, WITH_ENERGY);
    if (i != all.shape.count * all.shape.size - 1) return;
    for (int e = 0; e < n; e++) answer[e] = batch.target_gradient[AT(e)];
    answer[n] = energy;
  }
};

} // namespace fesfm_kokkos

#endif
