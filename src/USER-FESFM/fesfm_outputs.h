// The files that fix fesfm and fesfm_sample both make from a model.
#ifndef LMP_FESFM_OUTPUTS_H
#define LMP_FESFM_OUTPUTS_H

#include <map>

#include "fesfm_answers.h"
#include "fesfm_arguments.h"

namespace LAMMPS_NS::FESFM {

struct SurfaceFiles {
  // Reads keywords to the end: these, and the command's own.
  void read(Arguments &words, std::vector<Arguments::Keyword> own);
  // Fails if a label is for a CV that there is not.
  void check(int cv_count, const Voice &voice) const;
  std::vector<std::string> paths() const;
  // All but the plot need one grid of all their CVs.
  bool needs_grid() const;
  // The plot of a model that has no such grid.
  fesfm_status write_overview(const fesfm_model *model, double time) const;
  // Of the target, with all its CVs.
  fesfm_status write(const fesfm_model *model) const;
  // The plot shows the path of `barrier`, unless that is null.
  fesfm_status write(fesfm_surface *surface, const fesfm_barrier *barrier) const;

  std::string table, plumed, colvars, plot;
  std::map<int, std::string> labels; // by the number of the CV, from 1
  bool marks = true;
};

} // namespace LAMMPS_NS::FESFM

#endif
