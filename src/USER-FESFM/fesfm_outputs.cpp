#include "fesfm_outputs.h"

namespace LAMMPS_NS::FESFM {

void SurfaceFiles::read(Arguments &words, std::vector<Arguments::Keyword> own) {
  own.insert(own.begin(), {{"fes", [&](auto &name) { table = words.output(name); }},
                           {"plot", [&](auto &name) { plot = words.output(name); }},
                           {"label",
                            [&](auto &name) {
                              const auto cv =
                                  words.integer("the CV of a label", 1, FESFM_MAX_COMPONENTS);
                              labels[int(cv)] = words.word(name);
                            }},
                           {"marks", [&](auto &name) { marks = words.yes_or_no(name); }},
                           {"plumed", [&](auto &name) { plumed = words.output(name); }},
                           {"colvars", [&](auto &name) {
                              colvars = words.prefix(name, {".pmf", ".grad", ".count"});
                            }}});
  words.keywords(own);
}

void SurfaceFiles::check(int cv_count, const Voice &voice) const {
  if (!labels.empty() && labels.rbegin()->first > cv_count)
    voice.fail(fmt::format("There is a label for CV {}. Give a number from 1 to {}",
                           labels.rbegin()->first, cv_count));
}

std::vector<std::string> SurfaceFiles::paths() const {
  std::vector<std::string> named;
  for (const std::string &path : {table, plumed, colvars.empty() ? "" : colvars + ".pmf", plot})
    if (!path.empty()) named.push_back(path);
  return named;
}

bool SurfaceFiles::needs_grid() const {
  return !(table.empty() && plumed.empty() && colvars.empty());
}

fesfm_status SurfaceFiles::write_overview(const fesfm_model *model, double time) const {
  const char *names[FESFM_MAX_COMPONENTS] = {};
  for (const auto &[cv, text] : labels) names[cv - 1] = text.c_str();
  return plot.empty() ? FESFM_OK : fesfm_model_write_overview(model, time, names, plot.c_str());
}

fesfm_status SurfaceFiles::write(const fesfm_model *model) const {
  if (paths().empty()) return FESFM_OK;
  if (fesfm_model_cv_count(model) > FESFM_MAX_CVS && !needs_grid()) return write_overview(model, 1);
  fesfm_surface *made = nullptr;
  const fesfm_status status = fesfm_surface_create(model, 1, 0, 0, &made);
  const Handle<fesfm_surface> surface(made);
  return status == FESFM_OK ? write(made, nullptr) : status;
}

fesfm_status SurfaceFiles::write(fesfm_surface *surface, const fesfm_barrier *barrier) const {
  fesfm_status status = FESFM_OK;
  for (const auto &[path, format] :
       {std::pair{table, FESFM_TABLE}, std::pair{plumed, FESFM_PLUMED_GRID},
        std::pair{colvars, FESFM_COLVARS}})
    if (status == FESFM_OK && !path.empty())
      status = fesfm_surface_write(surface, format, path.c_str());
  if (status != FESFM_OK || plot.empty()) return status;
  for (const auto &[cv, text] : labels) fesfm_surface_label(surface, cv - 1, text.c_str());
  return fesfm_surface_write_plot(surface, marks, barrier, plot.c_str());
}

} // namespace LAMMPS_NS::FESFM
