// A compute that sends rows of numbers between atoms and their ghosts.
#ifndef LMP_FESFM_GHOST_ROWS_H
#define LMP_FESFM_GHOST_ROWS_H

#include <algorithm>
#include <vector>

#include "atom.h"
#include "comm.h"
#include "compute.h"

namespace LAMMPS_NS::FESFM {

// LAMMPS sizes its buffers by comm_forward and comm_reverse, at the start of a run.
class GhostRows : public Compute {
 public:
  using Compute::Compute;

  // Zeros, for each atom and ghost.
  double *blank_rows(int width) {
    row_width = width;
    message.assign(size_t(width) * (atom->nlocal + atom->nghost), 0);
    return message.data();
  }
  // Copies those to the ghosts, or adds those of the ghosts to their owners'.
  void send_rows(bool reverse) {
    int &size = reverse ? comm_reverse : comm_forward;
    std::swap(size, row_width);
    if (reverse) comm->reverse_comm(this);
    else comm->forward_comm(this);
    std::swap(size, row_width);
  }

  int pack_forward_comm(int count, int *list, double *buffer, int /*wraps*/,
                        int * /*images*/) override {
    for (int k = 0; k < count; k++)
      buffer = std::copy_n(row(list[k], comm_forward), comm_forward, buffer);
    return count * comm_forward;
  }
  void unpack_forward_comm(int count, int first, double *buffer) override {
    std::copy_n(buffer, count * comm_forward, row(first, comm_forward));
  }
  int pack_reverse_comm(int count, int first, double *buffer) override {
    std::copy_n(row(first, comm_reverse), count * comm_reverse, buffer);
    return count * comm_reverse;
  }
  void unpack_reverse_comm(int count, int *list, double *buffer) override {
    for (int k = 0; k < count; k++)
      for (int a = 0; a < comm_reverse; a++) row(list[k], comm_reverse)[a] += *buffer++;
  }

 private:
  double *row(int index, int width) { return message.data() + size_t(index) * width; }

  std::vector<double> message;
  int row_width = 0;
};

} // namespace LAMMPS_NS::FESFM

#endif
