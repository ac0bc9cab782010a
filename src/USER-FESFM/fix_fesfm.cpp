#include "fix_fesfm.h"

#include "citeme.h"
#include "fesfm_bias.h"
#include "fesfm_walkers.h"

using namespace LAMMPS_NS;
using namespace FESFM;

static const char CITATION[] =
    "fix fesfm command: https://arxiv.org/abs/2605.00337\n\n"
    "@Misc{LiuLi2026,\n"
    " author = {Zichen Liu and Tiejun Li},\n"
    " title = {FES-FM: Free Energy Surface Sampling via Reduced Flow Matching},\n"
    " year = 2026,\n"
    " eprint = {2605.00337},\n"
    " archivePrefix = {arXiv}\n"
    "}\n\n";

FixFESFM::FixFESFM(LAMMPS *lmp, int narg, char **arg, bool prefers_kokkos) : Fix(lmp, narg, arg) {
  const Voice voice(lmp, "Fix fesfm");
  Settings settings(lmp, Arguments(voice, narg - 3, arg + 3), voice, prefers_kokkos);
  scalar_flag = vector_flag = global_freq = restart_global = 1;
  extscalar = extvector = 0;
  if (settings.prior) sampling = std::make_unique<Walkers>(lmp, *this, voice, std::move(settings));
  else sampling = std::make_unique<BiasedDynamics>(lmp, *this, voice, std::move(settings));
  if (lmp->citeme) lmp->citeme->add(CITATION);
}
