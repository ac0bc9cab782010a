/* Restates the live force field as terms for the engine "batched". */
#ifndef LMP_FESFM_TERMS_H
#define LMP_FESFM_TERMS_H

#include <stdexcept>

#include "fesfm_forces.h"

namespace LAMMPS_NS::FESFM {

// Says what the engine does not cover.
struct Uncovered : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct TermRequest {
  const fesfm_system *system; // as the atoms now are
  int groupbit; // of those that move
  double kt;
};

// Throws Uncovered. All ranks call it.
Handle<fesfm_terms> read_terms(LAMMPS *lmp, const ActiveFixes &fixes, const Voice &voice,
                               const TermRequest &request);

} // namespace LAMMPS_NS::FESFM

#endif
