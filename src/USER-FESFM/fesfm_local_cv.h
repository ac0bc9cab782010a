// What a rank gives to its part of a CV map: its atoms, its ghosts, and the CVs that LAMMPS
// evaluates.
#ifndef LMP_FESFM_LOCAL_CV_H
#define LMP_FESFM_LOCAL_CV_H

#include "fesfm_atoms.h"
#include "fesfm_external_cv.h"

namespace LAMMPS_NS {

class ComputeCV;
class Fix;

namespace FESFM {

// All ranks call each method. The part, the roster and the compute must outlast it.
class LocalCV : protected Pointers {
 public:
  // The part is made of `cv`: that of `source`, or a formula of it. `fix` adds its forces before
  // those of ghosts are sent home; if it is null, only values are wanted.
  LocalCV(LAMMPS *lmp, fesfm_part *part, const fesfm_cv *cv, const Roster &roster,
          ComputeCV &source, const Fix *fix, const Voice &voice);

  // The atoms have changed their ranks or their order.
  void forget_atoms() { is_located = false; }
  // Before each evaluation of the part.
  void prepare();

  bool wants_ghosts = false; // of any CV of few atoms too

 private:
  double ghost_reach() const;
  void locate();
  void supply_energy(fesfm_given &given);

  fesfm_part *part;
  const Roster &roster;
  ComputeCV &source;
  Voice voice;
  int ingredients;
  bool has_forces, is_located = false;
  std::vector<fesfm_local_atom> located;
  std::vector<std::unique_ptr<ExternalCV>> externals;
  std::vector<ComputeCV *>
      keepers; // of the energy's gradient, if this fix is the first to add a force
};

} // namespace FESFM
} // namespace LAMMPS_NS

#endif
