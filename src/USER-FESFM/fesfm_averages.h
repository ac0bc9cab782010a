// The computes and variables whose means fix fesfm keeps.
#ifndef LMP_FESFM_AVERAGES_H
#define LMP_FESFM_AVERAGES_H

#include "fesfm_forces.h"

namespace LAMMPS_NS::FESFM {

class Averages : protected Pointers {
 public:
  Averages(LAMMPS *lmp, std::vector<std::string> names, const Voice &voice);
  Averages(const Averages &) = delete;

  fesfm_quantities describe() const;
  // Before each run: fails unless each is a global number.
  void vet() const;

  // In the user's dynamics, at the end of each step, with all ranks. `fix` has the bias.
  fesfm_status sample(fesfm_dynamics *job, Fix &fix);
  void forget_schedule() { next_step = -1; }

  // For walkers, before each run: fails unless each follows from the coordinates alone.
  void vet_for_walkers(TrialForces &trial);
  // As a fesfm_measurement, after that.
  static const char *measure(void *self, const double *x, double *values);

 private:
  void evaluate(double *values) const;
  // Returns false, and sets `complaint`, if LAMMPS raises an error.
  bool evaluate_trial(double *values);

  std::vector<std::string> names;
  std::vector<const char *> pointers;
  Voice voice;
  bigint next_step = -1, trials = 0;
  TrialForces *forces = nullptr;
  std::string complaint;
};

} // namespace LAMMPS_NS::FESFM

#endif
