// A LAMMPS in this process, with the FESFM styles.
#ifndef FESFM_TEST_SESSION_H
#define FESFM_TEST_SESSION_H

#include "fesfm_terms.h"
#include "support/statistics.h"

extern "C" {
#include "backend/local_walkers.h"
#include "target/engine.h"
}

class Session {
 public:
  explicit Session(const std::vector<std::string> &flags = {}, MPI_Comm ranks = MPI_COMM_WORLD);
  Session(const Session &) = delete;
  ~Session();

  // Returns LAMMPS's error message, or "" if there is none.
  std::string attempt(const std::string &script);
  // Throws that message.
  void run(const std::string &script);
  // Of an equal-style formula.
  double value(const std::string &formula);
  std::string log();

  LAMMPS_NS::FESFM::Roster roster() const;
  // In the order of the IDs.
  Numbers positions() const;
  Numbers forces() const;
  void place(const Numbers &x);

  LAMMPS_NS::LAMMPS *lmp;
};

// The session's force field for the kernels, in LAMMPS's own units. The session has had a run.
class Batched {
 public:
  explicit Batched(Session &session, double kt = 1, int groupbit = 1);
  Batched(const Batched &) = delete;
  ~Batched() { engine_free(&packed); }

  // Of each configuration in `x`. The neighbor lists last until the back end changes.
  Numbers energies(const backend *engine, const Numbers &x, Numbers *gradients, int repeats = 1);

  // Likewise on the engine "kokkos", with an odd number of threads.
  Numbers energies_on(const fesfm_device *device, const Numbers &x, Numbers *gradients);

  void forget() { last_engine = nullptr; }
  force_layout &layout() { return plan.force; }

 private:
  const backend *last_engine = nullptr;
  LAMMPS_NS::FESFM::Handle<fesfm_system> system;
  force_engine packed{};
  arena &memory = packed.memory;
  move_plan &plan = packed.plan;
  void *work = nullptr;
};

#endif
