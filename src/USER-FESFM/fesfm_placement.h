// Puts LAMMPS's atoms at trial coordinates, with ranks, ghosts and neighbor lists to match.
#ifndef LMP_FESFM_PLACEMENT_H
#define LMP_FESFM_PLACEMENT_H

#include "fesfm_atoms.h"
#include "fix.h"

namespace LAMMPS_NS::FESFM {

// How trials have fared with a kspace style and an open axis.
struct MeshCounts {
  double trials = 0;
  double stopped = 0; // a small step has led out of a fixed box
  int extra_steps = 0; // by which a shrink-wrapped face is to give way, to see what that changes
};

// Notes how the atoms are when it is made. All ranks make the same calls.
class Placement : protected Pointers {
 public:
  // Trials are displaced from `start`, the core's copy of the present coordinates.
  Placement(LAMMPS *lmp, const Roster &roster, const std::vector<double> &start,
            std::vector<Fix *> with_lists, MeshCounts &mesh);

  // Returns false for a trial that LAMMPS could not handle.
  bool place(const double *x);
  // Each puts back what was noted.
  void restore();
  void restore_forces();

  // The index in the roster of each local atom.
  const std::vector<int> &indices() const { return local; }

 private:
  // Whether an atom has moved by this many times the square of what the lists allow.
  bool is_stale(const double *x, double factor = 1) const;
  double *&multi_cutoffs() const;
  std::pair<double, double> extent(const double *x, int axis) const;
  bool fit_mesh(const double *x);
  void forget_chunks();
  bool fit_ghosts(const double *x);
  void set_ghosts(double cutoff);
  bool fit_box(const std::vector<double> &x);
  void set_box(const double *low, const double *high);
  void migrate(const std::vector<double> &x);
  void install(const std::vector<double> &x, const std::vector<imageint> &images);

  const Roster &roster;
  const std::vector<double> &start;
  std::vector<Fix *> with_lists;
  MeshCounts &mesh;
  struct {
    std::vector<double> x, f;
    std::vector<imageint> images;
    std::array<double, 3> low, high;
    double ghost_cutoff, *multi_cutoffs;
    bigint builds;
  } saved{};
  std::vector<double> even_cutoffs; // stand in for those of comm_modify mode multi
  std::vector<std::array<int, 2>> partners; // each must be among the ghosts of the other's rank
  std::vector<double> built; // the trial at the last rebuild
  std::vector<double> offsets; // of each local atom from the trial's, since then
  std::vector<int> local;
  double reach2 = 0;
  bool periodic = false; // along any axis
};

} // namespace LAMMPS_NS::FESFM

#endif
