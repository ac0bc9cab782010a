/* The engine "lammps": LAMMPS's own energy and forces for trial coordinates. */
#ifndef LMP_FESFM_FORCES_H
#define LMP_FESFM_FORCES_H

#include <optional>

#include "fesfm_placement.h"

namespace LAMMPS_NS {
class Fix;

namespace FESFM {

// The fixes that belong to the potential.
struct ActiveFixes {
  std::vector<Fix *> threads; // the OPENMP package's, which clears and sums the threads' forces
  std::vector<Fix *> energies;
};

// Refuses, by name, whatever keeps the input from describing one fixed potential.
ActiveFixes vet_input(LAMMPS *lmp, const Voice &voice);

// Borrows the atoms at the first evaluation, and gives them back as they were in release().
class TrialForces : protected Pointers {
 public:
  TrialForces(LAMMPS *lmp, ActiveFixes fixes) : Pointers(lmp), fixes(std::move(fixes)) {}

  // The atoms as they now are, with those of the group mobile. Trials are displaced from these.
  Handle<fesfm_system> start_here(int groupbit, const Voice &voice);
  // Makes this the forces and the log of a job.
  void serve(fesfm_job_options &options);

  // Infinite if a style raises an error. All ranks call it, and get all forces.
  double evaluate(const double *x, double *forces);
  void release();
  // The last such error, if any.
  const std::string &complaint() const { return last_complaint; }

  ActiveFixes fixes;

 private:
  void borrow();
  template <typename Action>
  void attempt(bool is_local, const Action &action);
  template <typename Style>
  void compute_style(Style *style, bool is_local);
  double compute();

  std::optional<Roster> roster;
  std::vector<double> start, trial;
  std::optional<Placement> placement; // while the atoms are borrowed
  int warnings = 0, most_warnings = 0, shown_errors = 0; // as they were before
  bool failed = false; // this evaluation, on this rank
  std::string last_complaint;
};

} // namespace FESFM
} // namespace LAMMPS_NS

#endif
