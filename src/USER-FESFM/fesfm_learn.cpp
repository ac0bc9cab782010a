#include "fesfm_learn.h"

#include <climits>

#include "comm.h"
#include "domain.h"
#include "fesfm_arguments.h"
#include "fesfm_forces.h"
#include "fesfm_system.h"
#include "force.h"
#include "group.h"
#include "input.h"

using namespace LAMMPS_NS;
using namespace FESFM;

void FESFMLearn::command(int narg, char **arg) {
  const Voice voice(lmp, "Command fesfm_learn");
  if (!domain->box_exist) voice.fail("There is no box. Set up the atoms and the force field first");
  Arguments words(voice, narg, arg);
  const std::string group_name = words.word("the group");
  const int igroup = group->find(group_name);
  if (igroup < 0) voice.fail(fmt::format("Group {} does not exist. Define it first", group_name));
  fesfm_job_options options{};
  options.temperature = words.positive("the temperature");
  options.boltzmann = force->boltz;
  options.seed = words.seed();
  const std::string network_path = words.output("the network file");

  std::vector<double> from, to;
  std::string string_path;
  fesfm_learning how = {nullptr, nullptr, 64, 32, 3000, network_path.c_str(), nullptr};
  const auto configuration = [&](const std::string &name, std::vector<double> &x) {
    x.assign(3 * group->count(igroup), 0);
    for (size_t e = 0; e < x.size(); e++)
      if (int(e % 3) < domain->dimension)
        x[e] = words.number(fmt::format("{} of atom {} after '{}'", "xyz"[e % 3], e / 3 + 1, name));
  };
  words.keywords(
      {{"from", [&](auto &name) { configuration(name, from); }},
       {"to", [&](auto &name) { configuration(name, to); }},
       {"images", [&](auto &name) { how.images = int(words.integer(name, 1, INT_MAX)); }},
       {"width", [&](auto &name) { how.width = int(words.integer(name, 1, INT_MAX)); }},
       {"steps", [&](auto &name) { how.steps = int(words.integer(name, 1, INT_MAX)); }},
       {"path", [&](auto &name) { string_path = words.output(name); }}});
  if (from.empty() || to.empty() || from == to)
    voice.fail(
        "The path needs two different ends. Give 'from' and 'to', with the coordinates of the "
        "group's atoms");
  how.from = from.data();
  how.to = to.data();
  how.string_path = string_path.empty() ? nullptr : string_path.c_str();

  const ActiveFixes fixes = vet_input(lmp, voice, group->bitmask[igroup]);
  if (constraint_fix(lmp))
    voice.fail("The string method knows nothing of constraints. Give the bonds force constants");
  input->one("run 0 post no"); // sets up the styles and the lists
  TrialForces forces(lmp, fixes);
  const Handle<fesfm_system> system = forces.start_here(group->bitmask[igroup], voice);
  if (comm->me != 0) how.network_path = how.string_path = nullptr;
  forces.serve(options);
  const fesfm_status status = fesfm_cv_learn(system.get(), &options, &how);
  forces.release();
  voice.on_root([status] { return status; });
}
