#ifdef COMMAND_CLASS
// clang-format off
CommandStyle(fesfm_learn,FESFMLearn);
// clang-format on
#else

#ifndef LMP_FESFM_LEARN_H
#define LMP_FESFM_LEARN_H

#include "command.h"

namespace LAMMPS_NS {

class FESFMLearn : public Command {
 public:
  explicit FESFMLearn(LAMMPS *lmp) : Command(lmp) {}
  void command(int narg, char **arg) override;
};

} // namespace LAMMPS_NS

#endif
#endif
