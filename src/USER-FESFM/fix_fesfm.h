#ifdef FIX_CLASS
// clang-format off
FixStyle(fesfm,FixFESFM);
FixStyle(fesfm/kk,FixFESFMKokkos);
// clang-format on
#else

#ifndef LMP_FIX_FESFM_H
#define LMP_FIX_FESFM_H

#include "fesfm_sampling.h"

namespace LAMMPS_NS {

class FixFESFM : public Fix {
 public:
  FixFESFM(LAMMPS *lmp, int narg, char **arg, bool prefers_kokkos = false);
  int setmask() override { return sampling->mask(); }
  void init() override { sampling->init(); }
  void setup_pre_force_respa(int /*vflag*/, int level) override {
    sampling->pre_force_respa(level);
  }
  void setup_pre_reverse(int /*eflag*/, int /*vflag*/) override { sampling->pre_reverse(true); }
  void setup(int /*vflag*/) override { sampling->setup(); }
  void initial_integrate(int /*vflag*/) override { sampling->initial_integrate(); }
  void pre_neighbor() override { sampling->pre_neighbor(); }
  void pre_force_respa(int /*vflag*/, int level, int /*loop*/) override {
    sampling->pre_force_respa(level);
  }
  void pre_reverse(int /*eflag*/, int /*vflag*/) override { sampling->pre_reverse(false); }
  void end_of_step() override { sampling->end_of_step(); }
  void post_run() override { sampling->post_run(); }
  double compute_scalar() override { return sampling->scalar(); }
  double compute_vector(int n) override { return sampling->vector(n); }
  void write_restart(FILE *file) override { sampling->write_restart(file); }
  void restart(char *record) override { sampling->restart(record); }

  const FESFM::Sampling &way() const { return *sampling; }

 private:
  std::unique_ptr<FESFM::Sampling> sampling;
};

// With the engine "kokkos" in place of "batched".
class FixFESFMKokkos : public FixFESFM {
 public:
  FixFESFMKokkos(LAMMPS *lmp, int narg, char **arg) : FixFESFM(lmp, narg, arg, true) {}
};

} // namespace LAMMPS_NS

#endif
#endif
