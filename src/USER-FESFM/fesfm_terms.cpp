#include "fesfm_terms.h"

#include <cmath>

#include "domain.h"
#include "fesfm_term_list.h"
#include "force.h"
#include "kspace.h"
#include "pair.h"

namespace LAMMPS_NS::FESFM {

namespace {

void add_ewald(const TermList &list) {
  const Force *force = list.lmp->force;
  const KSpace *kspace = force->kspace;
  const std::string style = plain_style(force->kspace_style);
  if (style != "ewald" && style != "pppm" && style != "pppm/cg" && style != "pppm/stagger")
    throw Uncovered(fmt::format("kspace style {} is not covered", force->kspace_style));
  if (kspace->slabflag || list.lmp->domain->nonperiodic)
    throw Uncovered("kspace_modify slab is not covered");
  std::vector<double> charges = list.roster.values(list.lmp->atom->q);
  for (double &q : charges) q *= std::sqrt(force->qqrd2e);
  list.check(fesfm_terms_add_ewald(list.terms.get(), list.roster.size(), charges.data(),
                                   kspace->g_ewald, kspace->accuracy));
}

} // namespace

Handle<fesfm_terms> read_terms(LAMMPS *lmp, const ActiveFixes &fixes, const Voice &voice,
                               const TermRequest &request) {
  const Force *force = lmp->force;
  if (lmp->atom->molecular == Atom::TEMPLATE) throw Uncovered("atom style template is not covered");
  TermList list(lmp, voice, request);
  if (force->kspace && force->kspace->compute_flag) add_ewald(list);
  add_fixes(list, fixes.energies);
  const std::vector<EndPair> ends = add_bonded_terms(list);
  if (force->pair && force->pair->compute_flag && !add_all_pairs(list)) add_listed_pairs(list);
  add_end_pairs(list, ends);
  return std::move(list.terms);
}

} // namespace LAMMPS_NS::FESFM
