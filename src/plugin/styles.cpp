/* Registers the styles with a LAMMPS that loads the package at run time. */
#include "compute_cv.h"
#include "compute_fesfm.h"
#include "fesfm_learn.h"
#include "fesfm_sample.h"
#include "fix_fesfm.h"
#include "fix_gbsa.h"
#include "fix_landscape.h"
#include "fix_restrain_cv.h"

using namespace LAMMPS_NS;

namespace {

// As in lammpsplugin.h, which binary distributions of LAMMPS leave out.
struct PluginRecord {
  const char *version, *style, *name, *info, *author;
  void *creator, *handle;
};
using Register = void (*)(PluginRecord *, void *);

template <typename Base, typename Style, typename... Arguments>
Base *create(LAMMPS *lmp, Arguments... arguments) {
  return new Style(lmp, arguments...);
}

} // namespace

extern "C" __attribute__((visibility("default"))) void fesfm_register_styles(void *lmp,
                                                                             void *handle,
                                                                             void *registrar) {
  const auto add = [&](const char *style, const char *name, const char *info, auto *creator) {
    PluginRecord record{FESFM_LAMMPS_VERSION,
                        style,
                        name,
                        info,
                        "the FESFM developers",
                        reinterpret_cast<void *>(creator),
                        handle};
    reinterpret_cast<Register>(registrar)(&record, lmp);
  };
  add("compute", "cv", "collective variables and their mean force",
      &create<Compute, ComputeCV, int, char **>);
  add("compute", "fesfm", "the free energy at the present CVs",
      &create<Compute, ComputeFESFM, int, char **>);
  add("fix", "fesfm", "free energy surfaces by annealing and flow matching",
      &create<Fix, FixFESFM, int, char **>);
  add("fix", "fesfm/kk", "the same, on a Kokkos device",
      &create<Fix, FixFESFMKokkos, int, char **>);
  add("fix", "gbsa", "generalized Born implicit solvent", &create<Fix, FixGBSA, int, char **>);
  add("fix", "landscape", "the double well and the Mueller-Brown surface",
      &create<Fix, FixLandscape, int, char **>);
  add("fix", "restrain/cv", "walls and springs on collective variables",
      &create<Fix, FixRestrainCV, int, char **>);
  add("command", "fesfm_learn", "a CV from the minimum energy path", &create<Command, FESFMLearn>);
  add("command", "fesfm_sample", "samples from a free energy surface",
      &create<Command, FESFMSample>);
}
