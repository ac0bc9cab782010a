// A CV whose value and gradient come from variables or computes.
#ifndef LMP_FESFM_EXTERNAL_CV_H
#define LMP_FESFM_EXTERNAL_CV_H

#include "fesfm_adapter.h"

namespace LAMMPS_NS::FESFM {

class ExternalCV : protected Pointers {
 public:
  // Fails unless its sources exist.
  ExternalCV(LAMMPS *lmp, fesfm_given &given, const Voice &voice);

  // With all ranks, as the rest. Sets the value.
  double evaluate();
  // Sets the gradient and the virial too.
  void differentiate();
  // Fails unless they agree with differences. It moves the atoms, and puts them back.
  void check();

 private:
  void vet_source(const std::string &word, bool per_atom) const;
  void read_component(int axis);

  fesfm_given &given;
  Voice voice;
  std::vector<std::string> sources; // of the value, of the gradient, and perhaps of the virial
  int igroup;
  std::vector<double> gradient;
};

} // namespace LAMMPS_NS::FESFM

#endif
