#include "fesfm_ranks.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "comm.h"
#include "universe.h"

namespace LAMMPS_NS::FESFM {

namespace {

int size_of(MPI_Comm ranks) {
  int size = 1;
  MPI_Comm_size(ranks, &size);
  return size;
}

int rank_in(MPI_Comm ranks) {
  int rank = 0;
  MPI_Comm_rank(ranks, &rank);
  return rank;
}

#ifdef MPI_STUBS // there is one rank
bool largest_in_time(MPI_Comm /*ranks*/, int * /*value*/, int /*tag*/, double /*seconds*/) {
  return true;
}
#else
bool receive_by(double deadline, MPI_Comm ranks, int from, int tag, int *value) {
  const double start = platform::walltime();
  for (int there = 0; !there;) {
    MPI_Iprobe(from, tag, ranks, &there, MPI_STATUS_IGNORE);
    if (!there && platform::walltime() > deadline) return false;
    if (!there && platform::walltime() > start + 1e-3) platform::usleep(100);
  }
  MPI_Recv(value, 1, MPI_INT, from, tag, ranks, MPI_STATUS_IGNORE);
  return true;
}

// MPI_Send may wait for the receiver. The buffer of MPI_Isend must outlast this call.
void post(MPI_Comm ranks, int to, int tag, int value) {
  static const int values[] = {0, 1};
  MPI_Request request;
  MPI_Isend(&values[value != 0], 1, MPI_INT, to, tag, ranks, &request);
  MPI_Request_free(&request);
} // NOLINT(clang-analyzer-optin.mpi.MPI-Checker): a freed request needs no wait

// A reduction up and down a binary tree, from messages with a tag of their own. Unlike a collective
// call, it can give up, and cannot be mistaken for whatever the absent ranks are doing.
bool largest_in_time(MPI_Comm ranks, int *value, int tag, double seconds) {
  const double deadline = platform::walltime() + seconds;
  const int rank = rank_in(ranks), end = std::min(2 * rank + 3, size_of(ranks));
  for (int child = 2 * rank + 1, other = 0; child < end; child++) {
    if (!receive_by(deadline, ranks, child, tag, &other)) return false;
    *value = std::max(*value, other);
  }
  if (rank > 0) {
    post(ranks, (rank - 1) / 2, tag, *value);
    if (!receive_by(deadline, ranks, (rank - 1) / 2, tag, value)) return false;
  }
  for (int child = 2 * rank + 1; child < end; child++) post(ranks, child, tag, *value);
  return true;
}
#endif

constexpr int FIRST_TAG = 31001;

} // namespace

void combine([[maybe_unused]] MPI_Comm ranks, [[maybe_unused]] fesfm_combination how,
             [[maybe_unused]] void *data, [[maybe_unused]] int64_t count) {
#ifndef MPI_STUBS
  constexpr int64_t MOST = 1 << 26; // MPI counts in int
  const bool bytes = how == FESFM_OR;
  for (int64_t done = 0; done < count && size_of(ranks) > 1; done += MOST)
    MPI_Allreduce(MPI_IN_PLACE, static_cast<char *>(data) + done * (bytes ? 1 : 8),
                  int(std::min(MOST, count - done)), bytes ? MPI_BYTE : MPI_DOUBLE,
                  bytes              ? MPI_BOR
                  : how == FESFM_SUM ? MPI_SUM
                                     : MPI_MAX,
                  ranks);
#endif
}

void broadcast(MPI_Comm ranks, std::vector<char> &bytes) {
  if (rank_in(ranks) > 0) bytes.clear();
  auto size = double(bytes.size());
  combine(ranks, FESFM_MAX, &size, 1);
  bytes.resize(size_t(size));
  combine(ranks, FESFM_OR, bytes.data(), int64_t(size));
}

std::string broadcast_text(MPI_Comm ranks, const std::string &text) {
  std::vector<char> bytes(text.begin(), text.end());
  broadcast(ranks, bytes);
  return {bytes.begin(), bytes.end()};
}

bool all_ranks_come(MPI_Comm ranks) {
  int unused = 0;
  return largest_in_time(ranks, &unused, FIRST_TAG, 3);
}

void say_last_words(const std::string &line) {
  fputs(line.c_str(), stderr);
  fflush(nullptr);
  platform::usleep(300000); // mpirun drops what it has not yet passed on
}

void abort_all(const LAMMPS *lmp, const std::string &message) {
  const std::string line = fmt::format("ERROR on proc {}: {}\n", lmp->universe->me, message);
  if (lmp->logfile) fputs(line.c_str(), lmp->logfile);
  say_last_words(line);
  MPI_Abort(lmp->universe->uworld, 1);
  std::_Exit(1);
}

std::string outcome_on_root(MPI_Comm ranks, const std::function<fesfm_status()> &action) {
  char message[1024] = "";
  if (rank_in(ranks) == 0 && action() != FESFM_OK)
    snprintf(message, sizeof message, "%s", fesfm_last_error());
  MPI_Bcast(message, sizeof message, MPI_CHAR, 0, ranks);
  return message;
}

Communicator::Communicator(const LAMMPS *lmp, bool all_partitions)
    : lmp(lmp),
      partitions(all_partitions && lmp->universe->nworlds > 1),
      communicator(partitions ? lmp->universe->uworld : lmp->world) {}

fesfm_team Communicator::describe() {
  return {rank_in(communicator),
          size_of(communicator),
          partitions ? lmp->universe->iworld : 0,
          partitions ? lmp->universe->nworlds : 1,
          lmp->comm->me == 0,
          [](void *context, fesfm_combination how, void *data, int64_t count) {
            Communicator &communicator = *static_cast<Communicator *>(context);
            communicator.messages++;
            communicator.bytes += double(count) * (how == FESFM_OR ? 1 : 8);
            combine(communicator.communicator, how, data, count);
          },
          this};
}

bool Communicator::meet(Meeting purpose, bool says, double patience, const Voice &voice) const {
  int any = says;
  if (partitions && !largest_in_time(communicator, &any, FIRST_TAG + 1 + int(purpose), patience))
    voice.fail(
        fmt::format("Not all partitions have come to this {} within {} s. Give all the same input, "
                    "add 'share no' to run a job in each, or wait longer with 'wait S'",
                    purpose == Meeting::RESTART ? "restart file" : "run", patience));
  return any != 0;
}

} // namespace LAMMPS_NS::FESFM
