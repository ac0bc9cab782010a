// Times one force evaluation on one core, for each engine. Usage: force_rate INPUT
// The input sets up the atoms and the force field.
#include <cstdio>

#include "support/session.h"

using namespace LAMMPS_NS;

namespace {

// The least of several tries, in nanoseconds for each of `count` evaluations.
double time_of(const std::function<void(int)> &repeat, int count) {
  double least = HUGE_VAL;
  for (int attempt = 0, repeats = 16; attempt < 7;) {
    const double start = platform::walltime();
    repeat(repeats);
    const double seconds = platform::walltime() - start;
    if (seconds < 0.05) {
      repeats *= 2;
      continue;
    }
    least = std::min(least, 1e9 * seconds / repeats / count);
    attempt++;
  }
  return least;
}

void measure(const std::string &input) {
  Session session;
  session.run("include " + input + "\nrun 0 post no\n");
  const Numbers x = session.positions();
  Numbers forces(x.size());
  const FESFM::Voice voice(session.lmp, "force_rate");
  FESFM::TrialForces own(session.lmp, FESFM::vet_input(session.lmp, voice));
  own.start_here(1, voice);
  printf("lammps %.1f\n", time_of(
                              [&](int n) {
                                while (n--) own.evaluate(x.data(), forces.data());
                              },
                              1));
  own.release();
  for (int rank = 0; backend_vector(rank); rank++) {
    const backend *engine = backend_vector(rank);
    Batched batched(session);
    printf("%s %.1f\n", engine->name,
           time_of([&](int n) { batched.energies(engine, x, &forces, n); }, engine->lanes));
  }
}

} // namespace

int main(int argc, char **argv) {
  try {
    measure(argc == 2 ? argv[1] : throw std::runtime_error("Usage: force_rate INPUT"));
  } catch (const std::exception &problem) {
    fprintf(stderr, "%s\n", problem.what());
    return 1;
  }
}
