#include "fesfm_terms.h"

#include <cstdlib>
#include <set>

#include "atom.h"
#include "fix_gbsa.h"
#include "fix_landscape.h"
#include "fix_restrain_cv.h"
#include "force.h"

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

void TermList::add(const char *form, const int *atoms,
                   std::initializer_list<double> coefficients) const {
  const fesfm_status status = fesfm_terms_add(terms, form, atoms, coefficients.begin());
  if (status == FESFM_BAD_SYSTEM) throw Uncovered(fesfm_last_error());
  voice.check(status);
}

std::string plain_style(const std::string &style) {
  const size_t slash = style.rfind('/');
  const std::string suffix = slash == std::string::npos ? "" : style.substr(slash);
  return suffix == "/omp" || suffix == "/opt" || suffix == "/kk" ? style.substr(0, slash) : style;
}

Handle<fesfm_terms> read_terms(LAMMPS *lmp, const ActiveFixes &fixes, const Voice &voice,
                               int groupbit, bool if_faster) {
  if (lmp->force->kspace)
    throw Uncovered(fmt::format("kspace style {} is not covered", lmp->force->kspace_style));
  if (lmp->atom->molecular == Atom::TEMPLATE) throw Uncovered("atom style template is not covered");
  auto terms = voice.make<fesfm_terms>(fesfm_terms_create);
  const Roster roster(lmp, voice);
  std::set<std::string> seen; // one of each
  for (Fix *fix : fixes.energies) {
    if (const auto *restraint = dynamic_cast<FixRestrainCV *>(fix)) {
      if (fesfm_terms_add_cv(terms.get(), restraint->definition()) != FESFM_OK)
        throw Uncovered(fesfm_last_error());
      continue;
    }
    const std::string name = fmt::format("{} ({})", fix->id, fix->style);
    const bool first = seen.insert(fix->style).second;
    auto *solvent = dynamic_cast<FixGBSA *>(fix);
    auto *landscape = dynamic_cast<FixLandscape *>(fix);
    if ((!solvent && !landscape) || !first) throw Uncovered("fix " + name + " is not covered");
    if (solvent) fesfm_terms_add_gbsa(terms.get(), solvent->bind(roster));
    else landscape->add_to(terms.get());
  }
  if (if_faster && !seen.count("gbsa") && lists_win(lmp, roster, groupbit))
    throw Uncovered("the sum over all pairs would be slower than neighbor lists");
  const TermList list(terms.get(), voice);
  add_pair_terms(lmp, roster, groupbit, add_bonded_terms(lmp, roster, list), list);
  return terms;
}

} // namespace LAMMPS_NS::FESFM
