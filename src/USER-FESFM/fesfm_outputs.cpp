#include "fesfm_outputs.h"

namespace LAMMPS_NS::FESFM {

void SurfaceFiles::read(Arguments &words, std::vector<Arguments::Keyword> own) {
  own.insert(own.begin(), {{"fes", [&](auto &name) { table = words.output(name); }},
                           {"plot", [&](auto &name) { plot = words.output(name); }},
                           {"plumed", [&](auto &name) { plumed = words.output(name); }},
                           {"colvars", [&](auto &name) {
                              colvars = words.prefix(name, {".pmf", ".grad", ".count"});
                            }}});
  words.keywords(own);
}

std::vector<std::string> SurfaceFiles::paths() const {
  std::vector<std::string> named;
  for (const std::string &path : {table, plumed, colvars.empty() ? "" : colvars + ".pmf", plot})
    if (!path.empty()) named.push_back(path);
  return named;
}

fesfm_status SurfaceFiles::write(const fesfm_model *model, double time, int bins, int keep) const {
  if (paths().empty()) return FESFM_OK;
  fesfm_surface *made = nullptr;
  fesfm_status status = fesfm_surface_create(model, time, bins, keep, &made);
  const Handle<fesfm_surface> surface(made);
  for (const auto &[path, format] :
       {std::pair{table, FESFM_TABLE}, std::pair{plumed, FESFM_PLUMED_GRID},
        std::pair{colvars, FESFM_COLVARS}})
    if (status == FESFM_OK && !path.empty())
      status = fesfm_surface_write(made, format, path.c_str());
  return status == FESFM_OK && !plot.empty() ? fesfm_model_write_plot(model, time, plot.c_str())
                                             : status;
}

} // namespace LAMMPS_NS::FESFM
