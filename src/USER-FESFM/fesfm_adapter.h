/* What the FESFM styles share: handles, errors, and the atoms as the core wants them. */
#ifndef LMP_FESFM_ADAPTER_H
#define LMP_FESFM_ADAPTER_H

#include <memory>
#include <string>
#include <vector>

#include "fesfm.h"
#include "pointers.h"

namespace LAMMPS_NS::FESFM {

struct Free {
  void operator()(fesfm_system *p) const { fesfm_system_free(p); }
  void operator()(fesfm_cv *p) const { fesfm_cv_free(p); }
  void operator()(fesfm_gbsa *p) const { fesfm_gbsa_free(p); }
  void operator()(fesfm_landscape *p) const { fesfm_landscape_free(p); }
  void operator()(fesfm_terms *p) const { fesfm_terms_free(p); }
  void operator()(fesfm_prior *p) const { fesfm_prior_free(p); }
  void operator()(fesfm_job *p) const { fesfm_job_free(p); }
  void operator()(fesfm_model *p) const { fesfm_model_free(p); }
  void operator()(fesfm_sampler *p) const { fesfm_sampler_free(p); }
};
template <typename T>
using Handle = std::unique_ptr<T, Free>;

// Raises errors in the name of one command.
class Voice {
 public:
  Voice(LAMMPS *lmp, std::string name) : lmp(lmp), name(std::move(name)) {}

  [[noreturn]] void fail(const std::string &cause) const;
  void check(fesfm_status status) const;
  // One warning for each line.
  void warn(const std::string &lines) const;
  void require_one_rank() const;
  void require_verlet() const;

  // Calls a function of the core whose last argument receives a new object.
  template <typename T, typename Function, typename... Arguments>
  Handle<T> make(Function function, Arguments... arguments) const {
    T *made = nullptr;
    check(function(arguments..., &made));
    return Handle<T>(made);
  }

 private:
  LAMMPS *lmp;
  std::string name;
};

fesfm_box current_box(const LAMMPS *lmp);

// The local indices of the atoms, in the order of their IDs.
std::vector<int> atoms_by_id(const LAMMPS *lmp);

// The rows of a per-atom array of vectors, in that order.
std::vector<double> gather(double **vectors, const std::vector<int> &order);

// Likewise the positions, unwrapped by their image flags.
std::vector<double> unwrapped(const LAMMPS *lmp, const std::vector<int> &order);

// Bonds, angles, dihedrals or impropers: the type, then the atoms as indices into that order.
struct Interaction {
  int type;
  int atoms[4];
};
enum class Topology { BONDS, ANGLES, DIHEDRALS, IMPROPERS };
std::vector<Interaction> list_interactions(const LAMMPS *lmp, Topology kind);

// The atoms where they now are, with those of the group mobile.
Handle<fesfm_system> current_system(const LAMMPS *lmp, int groupbit, const Voice &voice);

// One line for the screen and the log.
void report(LAMMPS *lmp, const std::string &line);

struct UnitNames {
  const char *energy, *length;
};
UnitNames unit_names(const LAMMPS *lmp);

} // namespace LAMMPS_NS::FESFM

#endif
