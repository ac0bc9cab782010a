/* What the FESFM styles share: handles, errors and messages. */
#ifndef LMP_FESFM_ADAPTER_H
#define LMP_FESFM_ADAPTER_H

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "fesfm_dynamics.h"
#include "pointers.h"

namespace LAMMPS_NS::FESFM {

struct Free {
  void operator()(fesfm_system *p) const { fesfm_system_free(p); }
  void operator()(fesfm_cv *p) const { fesfm_cv_free(p); }
  void operator()(fesfm_part *p) const { fesfm_part_free(p); }
  void operator()(fesfm_gbsa *p) const { fesfm_gbsa_free(p); }
  void operator()(fesfm_landscape *p) const { fesfm_landscape_free(p); }
  void operator()(fesfm_terms *p) const { fesfm_terms_free(p); }
  void operator()(fesfm_prior *p) const { fesfm_prior_free(p); }
  void operator()(fesfm_job *p) const { fesfm_job_free(p); }
  void operator()(fesfm_dynamics *p) const { fesfm_dynamics_free(p); }
  void operator()(fesfm_model *p) const { fesfm_model_free(p); }
  void operator()(fesfm_surface *p) const { fesfm_surface_free(p); }
  void operator()(fesfm_sampler *p) const { fesfm_sampler_free(p); }
};
template <typename T>
using Handle = std::unique_ptr<T, Free>;

// Raises errors in the name of one command.
class Voice {
 public:
  Voice(LAMMPS *lmp, std::string name) : lmp(lmp), name(std::move(name)) {}

  // Ends all ranks, even if only one calls it.
  [[noreturn]] void fail(const std::string &cause) const;
  void check(fesfm_status status) const;
  // Has the first rank alone do something, such as write a file, and all wait for its outcome.
  void on_root(const std::function<fesfm_status()> &action) const;
  // One warning for each line.
  void warn(const std::string &lines) const;
  void require_verlet(const std::string &advice = "") const;

  // For a word v_NAME, the number that this variable now holds. Any other word stays as it is.
  std::string resolve(const std::string &word) const;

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

// One line for the screen and the log.
void report(LAMMPS *lmp, const std::string &line);
// The wall time of the last one.
double last_report_time();

// The log of a job. It is the context of the options, or a base of that.
struct Reporter {
  LAMMPS *listener;
  static void write(void *self, const char *line) {
    report(static_cast<Reporter *>(self)->listener, line);
  }
};

// Of an array of vectors of LAMMPS. A rank may have no atoms at all.
inline double *numbers_of(double **per_atom) { return per_atom ? *per_atom : nullptr; }

// Whether a style matches any of the patterns. A null one matches none.
bool is_any(const char *style, std::initializer_list<const char *> patterns);

// Of a word such as c_ID[i]. The index is 0 if it has none.
std::string name_within(const std::string &source);
int index_within(const std::string &source);

struct UnitNames {
  const char *energy, *length, *time;
};
UnitNames unit_names(const LAMMPS *lmp);

} // namespace LAMMPS_NS::FESFM

#endif
