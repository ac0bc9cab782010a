#include "fesfm_term_list.h"

#include <cmath>
#include <cstdlib>

#include "error.h"
#include "fesfm_versions.h"
#include "update.h"

namespace LAMMPS_NS::FESFM {

StyleRecord::StyleRecord(const std::function<void(FILE *)> &write) {
  char *buffer = nullptr;
  size_t size = 0;
  FILE *stream = open_memstream(&buffer, &size);
  if (!stream) return;
  write(stream);
  fclose(stream);
  bytes.assign(buffer, size);
  free(buffer);
}

Vectors::Vectors(size_t count) : numbers(3 * count + 3) {
  for (size_t i = 0; i <= count; i++) starts.push_back(&numbers[3 * i]);
}

TermList::TermList(LAMMPS *lmp, const Voice &voice, const TermRequest &request)
    : lmp(lmp),
      voice(voice),
      roster(lmp, voice),
      groupbit(request.groupbit),
      kt(request.kt),
      x(fesfm_system_coordinates(request.system)),
      terms(voice.make<fesfm_terms>(fesfm_terms_create)) {}

void TermList::check(fesfm_status status, const std::string &what) const {
  if (status == FESFM_BAD_SYSTEM)
    throw Uncovered((what.empty() ? "" : what + " cannot be tabulated: ") + fesfm_last_error());
  voice.check(status);
}

void TermList::add(const char *form, const int *atoms,
                   std::initializer_list<double> coefficients) const {
  check(fesfm_terms_add(terms.get(), form, atoms, coefficients.begin()));
}

bool TermList::passes(const std::function<void()> &action) const {
  Error *error = lmp->error;
  const Swapped kind_of_run(lmp->update->whichflag, lmp->update->whichflag); // an error ends it
  const int warnings = error->get_numwarn(), most_warnings = error->get_maxwarn(),
            shown_errors = show_errors(error, 0);
  error->set_maxwarn(-1);
  bool has_passed = true;
  try {
    action();
  } catch (const std::exception &) {
    has_passed = false;
  }
  has_passed &= error->get_numwarn() == warnings;
  error->set_numwarn(warnings);
  error->set_maxwarn(most_warnings);
  show_errors(error, shown_errors);
  return has_passed;
}

int TermList::tabulate(const std::string &what, fesfm_curve curve,
                       const Functions &functions) const {
  Functions guarded = [&](double at, double *values) {
    if (!passes([&] { functions(at, values); })) values[0] = HUGE_VAL;
  };
  curve.context = &guarded;
  curve.functions = [](void *own, double at, double *values) {
    (*static_cast<Functions *>(own))(at, values);
  };
  int index = -1;
  check(fesfm_terms_tabulate(terms.get(), &curve, kt, &index), what);
  return index;
}

std::string plain_style(const std::string &style) {
  const size_t slash = style.rfind('/');
  const std::string suffix = slash == std::string::npos ? "" : style.substr(slash);
  return suffix == "/omp" || suffix == "/opt" || suffix == "/kk" ? style.substr(0, slash) : style;
}

} // namespace LAMMPS_NS::FESFM
