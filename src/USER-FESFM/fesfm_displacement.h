// Small trial steps of the atoms and the box, for derivatives by differences.
#ifndef LMP_FESFM_DISPLACEMENT_H
#define LMP_FESFM_DISPLACEMENT_H

#include <array>

#include "fesfm_adapter.h"

namespace LAMMPS_NS::FESFM {

// Adds this rank's share of the derivative by the strain, for a function of the unwrapped
// coordinates. A barostat scales those about the centre of the box.
void add_moments(const LAMMPS *lmp, const double *gradient, double *virial);

// It shakes the atoms off any point of symmetry at once, and puts all back at its end. The neighbor
// lists stay as they are. Directions and steps are as in fesfm_given_probe.
class Displacement : protected Pointers {
 public:
  explicit Displacement(LAMMPS *lmp);
  Displacement(const Displacement &) = delete;
  Displacement &operator=(const Displacement &) = delete;
  ~Displacement() override;

  // From the shaken atoms.
  void move(int direction, double step);
  double slope(const fesfm_given &given, int direction, double *size) const;
  // Those that the box can take.
  int strains() const;

 private:
  double sign_of(int direction, int local, int axis) const;
  void restore_box();
  void strain_box(int direction, double strain);

  std::vector<double> before, shaken; // the former with the ghosts
  std::array<double, 9> box; // its corners and tilts
  double spacing;
};

} // namespace LAMMPS_NS::FESFM

#endif
