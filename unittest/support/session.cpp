#include "support/session.h"

#include "atom.h"
#include "compute_cv.h"
#include "fesfm_learn.h"
#include "fesfm_sample.h"
#include "fix_fesfm.h"
#include "fix_gbsa.h"
#include "fix_landscape.h"
#include "input.h"
#include "library.h"
#include "modify.h"

extern "C" {
#include "engine/terms.h"
}

using namespace LAMMPS_NS;

Session::Session(const std::vector<std::string> &flags) {
  std::vector<std::string> words = {"lmp", "-screen", "none", "-log", "log.lammps", "-nocite"};
  words.insert(words.end(), flags.begin(), flags.end());
  std::vector<char *> pointers(words.size());
  std::transform(words.begin(), words.end(), pointers.begin(),
                 [](std::string &word) { return word.data(); });
  unsetenv("LAMMPS_PLUGIN_PATH");
  lmp = static_cast<LAMMPS *>(lammps_open_no_mpi(int(pointers.size()), pointers.data(), nullptr));
  (*lmp->modify->compute_map)["cv"] = [](LAMMPS *l, int n, char **a) -> Compute * {
    return new ComputeCV(l, n, a);
  };
  (*lmp->modify->fix_map)["fesfm"] = [](LAMMPS *l, int n, char **a) -> Fix * {
    return new FixFESFM(l, n, a);
  };
  (*lmp->modify->fix_map)["gbsa"] = [](LAMMPS *l, int n, char **a) -> Fix * {
    return new FixGBSA(l, n, a);
  };
  (*lmp->modify->fix_map)["landscape"] = [](LAMMPS *l, int n, char **a) -> Fix * {
    return new FixLandscape(l, n, a);
  };
  (*lmp->input->command_map)["fesfm_learn"] = [](LAMMPS *l) -> Command * {
    return new FESFMLearn(l);
  };
  (*lmp->input->command_map)["fesfm_sample"] = [](LAMMPS *l) -> Command * {
    return new FESFMSample(l);
  };
}

Session::~Session() { lammps_close(lmp); }

std::string Session::attempt(const std::string &script) {
  lammps_commands_string(lmp, script.c_str());
  char message[2048] = "";
  if (lammps_has_error(lmp)) lammps_get_last_error_message(lmp, message, sizeof message);
  return message;
}

void Session::run(const std::string &script) {
  const std::string message = attempt(script);
  if (!message.empty()) throw std::runtime_error(message);
}

double Session::value(const std::string &formula) {
  const double result = lammps_eval(lmp, formula.c_str());
  run("");
  return result;
}

std::string Session::log() {
  fflush(lmp->logfile);
  return read_file("log.lammps");
}

Numbers Session::positions() const { return FESFM::gather(lmp->atom->x, FESFM::atoms_by_id(lmp)); }
Numbers Session::forces() const { return FESFM::gather(lmp->atom->f, FESFM::atoms_by_id(lmp)); }

void Session::place(const Numbers &x) {
  const double *next = x.data();
  for (const int i : FESFM::atoms_by_id(lmp)) {
    std::copy_n(next, 3, lmp->atom->x[i]);
    next += 3;
  }
}

Batched::Batched(Session &session, const backend *engine) : engine(engine) {
  const FESFM::Voice voice(session.lmp, "Test");
  const auto terms = FESFM::read_terms(session.lmp, FESFM::vet_input(session.lmp, voice), voice);
  plan.atoms = session.lmp->atom->nlocal;
  plan.box = FESFM::current_box(session.lmp);
  const reduction units = {1, 1, {0, 0, 0}};
  voice.check(terms_pack(terms.get(), plan.atoms, &units, &memory, &plan.force));
  work = arena_alloc(&memory, 1, engine->workspace(&plan));
}

Numbers Batched::energies(const Numbers &x, Numbers *gradients, int repeats) {
  Numbers result(x.size() / 3 / plan.atoms);
  gradients->resize(x.size());
  engine->target(&plan, int(result.size()), x.data(), result.data(), gradients->data(), repeats,
                 work);
  return result;
}
