// The files that fix fesfm and fesfm_sample both make from a model.
#ifndef LMP_FESFM_OUTPUTS_H
#define LMP_FESFM_OUTPUTS_H

#include "fesfm_arguments.h"

namespace LAMMPS_NS::FESFM {

struct SurfaceFiles {
  // Reads keywords to the end: these, and the command's own.
  void read(Arguments &words, std::vector<Arguments::Keyword> own);
  std::vector<std::string> paths() const;
  fesfm_status write(const fesfm_model *model, double time = 1, int bins = 0, int keep = 0) const;

  std::string table, plumed, colvars, plot;
};

} // namespace LAMMPS_NS::FESFM

#endif
