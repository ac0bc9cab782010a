#ifdef COMMAND_CLASS
// clang-format off
CommandStyle(fesfm_sample,FESFMSample);
// clang-format on
#else

#ifndef LMP_FESFM_SAMPLE_H
#define LMP_FESFM_SAMPLE_H

#include "command.h"

namespace LAMMPS_NS {

class FESFMSample : public Command {
 public:
  explicit FESFMSample(LAMMPS *lmp) : Command(lmp) {}
  void command(int narg, char **arg) override;
};

} // namespace LAMMPS_NS

#endif
#endif
