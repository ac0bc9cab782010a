/* The engine "lammps": LAMMPS's own energy and forces for trial coordinates. */
#ifndef LMP_FESFM_FORCES_H
#define LMP_FESFM_FORCES_H

#include <optional>

#include "fesfm_placement.h"
#include "fesfm_vetting.h"

namespace LAMMPS_NS::FESFM {

// Borrows the atoms at the first evaluation, and gives them back as they were in release().
class TrialForces : protected Pointers, private Reporter {
 public:
  TrialForces(LAMMPS *lmp, ActiveFixes fixes)
      : Pointers(lmp), Reporter{lmp}, fixes(std::move(fixes)) {}

  // The atoms as they now are, with those of the group mobile. Trials are displaced from these.
  Handle<fesfm_system> start_here(int groupbit, const Voice &voice);
  // Makes this the forces and the log of a job.
  void serve(fesfm_job_options &options);

  // Infinite if a style raises an error. All ranks call it, and get all forces.
  // Without `with_energy`, a finite energy is given as 0.
  double evaluate(const double *x, double *forces, bool with_energy = true);
  void release();
  // The last such error, if any.
  const std::string &complaint() const { return last_complaint; }

  const std::vector<double> &origin() const { return start; }

  // The styles that are computed. Dihedrals go with pairs, to whose energy they may add. With
  // threads, take all or none.
  enum Styles { NONBONDED = 1, BONDS = 2, ANGLES = 4, IMPROPERS = 8, ALL_STYLES = 15 };
  int styles = ALL_STYLES;
  ActiveFixes fixes;
  std::function<void()> on_evaluation = [] {};
  MeshCounts mesh; // since start_here()

 private:
  static TrialForces &of(void *context) {
    return *static_cast<TrialForces *>(static_cast<Reporter *>(context));
  }
  void borrow();
  template <typename Action>
  void attempt(bool is_local, const Action &action);
  template <typename Style>
  void compute_style(Style *style, bool is_local, int eflag);
  double compute(int eflag);
  bool threads_can_take_it();

  std::optional<Roster> roster;
  std::vector<double> start, trial;
  std::optional<Placement> placement; // while the atoms are borrowed
  int warnings = 0, most_warnings = 0, shown_errors = 0; // as they were before
  bool failed = false; // this evaluation, on this rank
  std::string last_complaint;
};

} // namespace LAMMPS_NS::FESFM

#endif
