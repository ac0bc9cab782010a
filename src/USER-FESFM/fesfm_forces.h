/* The engine "lammps": LAMMPS's own energy and forces for trial coordinates. */
#ifndef LMP_FESFM_FORCES_H
#define LMP_FESFM_FORCES_H

#include <array>

#include "fesfm_adapter.h"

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

  // Trials are displaced from the core's copy of the present coordinates.
  void start_from(const fesfm_system *system);
  // Makes this the forces and the log of a job.
  void serve(fesfm_job_options &options);

  // Infinite if a style raises an error.
  double evaluate(const double *x, double *forces);
  void release();
  // The last such error, if any.
  const std::string &complaint() const { return last_complaint; }

  ActiveFixes fixes;

 private:
  struct Saved {
    std::vector<double> x, f;
    std::vector<imageint> image;
    std::array<double, 3> low, high;
    double ghost_cutoff;
    bigint builds;
    int warnings, most_warnings, show_errors;
  };

  void borrow();
  bool place(const double *x);
  bool fit_ghosts(const double *x);
  void set_ghosts(double cutoff);
  bool fit_box();
  void set_box(const double *low, const double *high);
  void rebuild();
  double compute();

  std::vector<double> start, built; // `built`: the trial at the last rebuild
  std::vector<double> offset; // LAMMPS's coordinates less the trial's, since then
  std::vector<int> order;
  std::vector<Interaction> bonds; // only in a periodic box
  Saved saved{};
  bool borrowed = false;
  double reach2 = 0;
  std::string last_complaint;
};

} // namespace FESFM
} // namespace LAMMPS_NS

#endif
