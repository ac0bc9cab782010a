// The signals with which a user or a batch system asks a run to end.
#ifndef LMP_FESFM_SIGNALS_H
#define LMP_FESFM_SIGNALS_H

#include <memory>
#include <vector>

namespace LAMMPS_NS::FESFM {

// While one exists, the first such signal is only noted, and a second one ends the process. A
// signal that the program ignores or handles itself is left to it.
class Signals {
 public:
  // All fixes share one.
  static std::shared_ptr<const Signals> catch_them();
  static bool have_come();
  Signals();
  ~Signals();
  Signals(const Signals &) = delete;
  Signals &operator=(const Signals &) = delete;

 private:
  std::vector<int> caught;
};

} // namespace LAMMPS_NS::FESFM

#endif
