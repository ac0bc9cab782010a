#include "fesfm_signals.h"

#include <atomic>
#include <csignal>
#include <mutex>

namespace LAMMPS_NS::FESFM {

namespace {

std::atomic<bool> is_signalled{false};

void note_signal(int /*number*/) { is_signalled = true; }

} // namespace

std::shared_ptr<const Signals> Signals::catch_them() {
  static std::mutex guard;
  static std::weak_ptr<const Signals> shared;
  const std::lock_guard<std::mutex> lock(guard);
  std::shared_ptr<const Signals> signals = shared.lock();
  if (!signals) shared = signals = std::make_shared<const Signals>();
  return signals;
}

bool Signals::have_come() { return is_signalled; }

Signals::Signals() {
  is_signalled = false;
  for (const int number : {SIGTERM, SIGINT, SIGUSR1, SIGUSR2, SIGXCPU}) {
    struct sigaction action {};
    if (sigaction(number, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) continue;
    action.sa_handler = note_signal;
    action.sa_flags = int(SA_RESETHAND | SA_RESTART);
    if (sigaction(number, &action, nullptr) == 0) caught.push_back(number);
  }
}

Signals::~Signals() {
  for (const int number : caught) std::signal(number, SIG_DFL);
}

} // namespace LAMMPS_NS::FESFM
