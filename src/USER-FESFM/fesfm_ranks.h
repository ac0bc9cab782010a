// MPI: the ranks that share a job, and ways to fail that leave none of them waiting.
#ifndef LMP_FESFM_RANKS_H
#define LMP_FESFM_RANKS_H

#include "fesfm_adapter.h"

namespace LAMMPS_NS::FESFM {

// As fesfm_team::combine.
void combine(MPI_Comm ranks, fesfm_combination how, void *data, int64_t count);
// Gives all ranks the bytes of the first.
void broadcast(MPI_Comm ranks, std::vector<char> &bytes);
std::string broadcast_text(MPI_Comm ranks, const std::string &text);
// Whether all ranks call this within some seconds of each other. If not, the program must end.
bool all_ranks_come(MPI_Comm ranks);
// Prints to standard error, ahead of an abort.
void say_last_words(const std::string &line);
[[noreturn]] void abort_all(const LAMMPS *lmp, const std::string &message);
// Runs the action on the first rank. All get its error message, or "".
std::string outcome_on_root(MPI_Comm ranks, const std::function<fesfm_status()> &action);

// All ranks of all partitions, or of this one.
class Communicator {
 public:
  Communicator(const LAMMPS *lmp, bool all_partitions);

  fesfm_team describe();
  MPI_Comm ranks() const { return communicator; }
  enum class Meeting { EPOCH, RESTART, SETUP };
  // Whether any partition says yes. Fails if one has not come after `patience` seconds.
  bool meet(Meeting purpose, bool says, double patience, const Voice &voice) const;

  double messages = 0, bytes = 0; // that the core has combined

 private:
  const LAMMPS *lmp;
  bool partitions;
  MPI_Comm communicator;
};

} // namespace LAMMPS_NS::FESFM

#endif
