#include "support/session.h"

#include <utility>

#include "atom.h"
#include "domain.h"
#include "fesfm_system.h"
#include "input.h"
#define LAMMPS_LIB_MPI
#include "library.h"
#include "modify.h"

using namespace LAMMPS_NS;

// LAMMPS and MPI leak a little themselves. With only the nearest callers on record, these patterns
// do not hide the leaks of a style that LAMMPS has called.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" const char *__asan_default_options() {
  return "malloc_context_size=3:allocator_may_return_null=1:quarantine_size_mb=16";
}
extern "C" const char *__lsan_default_options() { return "print_suppressions=0"; }
extern "C" const char *__lsan_default_suppressions() {
  return "leak:liblammps\nleak:libmpi\nleak:libuc\nleak:libfabric\n";
}
// NOLINTEND(bugprone-reserved-identifier)

extern "C" void fesfm_register_styles(void *lmp, void *handle, void *registrar);

namespace {

// In place of LAMMPS's own registrar, which would unload the styles with the first session.
void add_style(void **record, LAMMPS *lmp) {
  const std::string kind = static_cast<char *>(record[1]), name = static_cast<char *>(record[2]);
  if (kind == "compute")
    (*lmp->modify->compute_map)[name] = reinterpret_cast<Modify::ComputeCreator>(record[5]);
  else if (kind == "fix")
    (*lmp->modify->fix_map)[name] = reinterpret_cast<Modify::FixCreator>(record[5]);
  else (*lmp->input->command_map)[name] = reinterpret_cast<Input::CommandCreator>(record[5]);
}

} // namespace

Session::Session(const std::vector<std::string> &flags, MPI_Comm ranks) {
  std::vector<std::string> words = {"lmp", "-screen", "none", "-log", "log.lammps", "-nocite"};
  words.insert(words.end(), flags.begin(), flags.end());
  std::vector<char *> pointers(words.size());
  std::transform(words.begin(), words.end(), pointers.begin(),
                 [](std::string &word) { return word.data(); });
  const std::string plugins = getenv("LAMMPS_PLUGIN_PATH") ? getenv("LAMMPS_PLUGIN_PATH") : "";
  unsetenv("LAMMPS_PLUGIN_PATH");
  int started = 0;
  MPI_Initialized(&started);
  if (!started) {
    MPI_Init(nullptr, nullptr);
    std::atexit(lammps_mpi_finalize);
  }
  lmp = static_cast<LAMMPS *>(lammps_open(int(pointers.size()), pointers.data(), ranks, nullptr));
  if (!plugins.empty()) setenv("LAMMPS_PLUGIN_PATH", plugins.c_str(), 1);
  fesfm_register_styles(lmp, nullptr, reinterpret_cast<void *>(&add_style));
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
  fflush(nullptr);
  return read_file("log.lammps");
}

FESFM::Roster Session::roster() const { return {lmp, FESFM::Voice(lmp, "Test")}; }
Numbers Session::positions() const { return roster().vectors(lmp->atom->x); }
Numbers Session::forces() const { return roster().vectors(lmp->atom->f); }

void Session::place(const Numbers &x) {
  const FESFM::Roster all = roster();
  const imageint home = (imageint(IMGMAX) << IMG2BITS) | (imageint(IMGMAX) << IMGBITS) | IMGMAX;
  for (int i = 0; i < lmp->atom->nlocal; i++) {
    std::copy_n(&x[3 * all.index_of(i)], 3, lmp->atom->x[i]);
    lmp->domain->remap(lmp->atom->x[i], lmp->atom->image[i] = home);
  }
}

Batched::Batched(Session &session, double kt, int groupbit) {
  const FESFM::Voice voice(session.lmp, "Test");
  system = FESFM::current_system(session.lmp, session.roster(), groupbit, voice);
  const auto terms = FESFM::read_terms(session.lmp, FESFM::vet_input(session.lmp, voice), voice,
                                       {system.get(), groupbit, kt});
  plan.atoms = session.lmp->atom->nlocal;
  plan.box = FESFM::current_box(session.lmp);
  const reduction units = {1, 1, {0, 0, 0}};
  voice.check(terms_pack(terms.get(), system.get(), &units, &memory, &plan.force));
  voice.check(engine_pack_restraints(&packed, terms.get(), system.get(), 1));
}

Numbers Batched::energies(const backend *engine, const Numbers &x, Numbers *gradients,
                          int repeats) {
  if (std::exchange(last_engine, engine) != engine)
    work = arena_alloc(&memory, 1, engine->workspace(&plan));
  Numbers result(x.size() / 3 / plan.atoms);
  gradients->resize(x.size());
  engine->target(&plan, int(result.size()), x.data(), result.data(), gradients->data(), repeats,
                 work);
  return result;
}

Numbers Batched::energies_on(const fesfm_device *device, const Numbers &x, Numbers *gradients) {
  const auto check = [](fesfm_status status) {
    if (status != FESFM_OK) throw std::runtime_error(fesfm_last_error());
  };
  char name[128];
  int walkers = 0;
  void *local = nullptr;
  const local_shape shape = {0, 5, 7, 0, 1, 1};
  const size_t n = 3 * size_t(plan.atoms);
  check(device->start_up(1, name, sizeof name, &walkers));
  check(device->create(&plan, backend_vector(0), &shape, x.data(), &local));
  const std::unique_ptr<void, void (*)(void *)> owner(local, device->destroy);
  Numbers result(x.size() / n);
  gradients->resize(x.size());
  for (size_t k = 0; k < result.size(); k++)
    check(device->target(local, &x[k * n], &result[k], &(*gradients)[k * n]));
  return result;
}
