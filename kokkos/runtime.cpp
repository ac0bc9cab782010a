#include "runtime.h"

#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <vector>

namespace fesfm_kokkos {

namespace {

using Space = Kokkos::DefaultExecutionSpace;
constexpr bool ON_HOST = std::is_same_v<Space, Kokkos::DefaultHostExecutionSpace>;

// Kokkos itself would abort.
void require_device() {
#ifdef KOKKOS_ENABLE_CUDA
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess || count == 0)
    throw Refusal(std::string("Engine kokkos finds no GPU (") + cudaGetErrorString(status) +
                  "). Check the driver and CUDA_VISIBLE_DEVICES, or use engine batched");
#endif
}

double free_memory() {
#ifdef KOKKOS_ENABLE_CUDA
  size_t free = 0, total = 0;
  if (cudaMemGetInfo(&free, &total) == cudaSuccess) return double(free);
#endif
  return ON_HOST ? double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE)) : HUGE_VAL;
}

} // namespace

Traffic &traffic() {
  static Traffic counts{};
  return counts;
}

// Kokkos cannot start twice, so it ends with the process, and not with a job or a LAMMPS instance.
std::string start_runtime(int threads) {
  if (!Kokkos::is_initialized()) {
    require_device();
    std::string words[] = {
        "fesfm", "--kokkos-disable-warnings",
        (KOKKOS_VERSION < 30700 ? "--kokkos-threads=" : "--kokkos-num-threads=") +
            std::to_string(threads)};
    char *pointers[] = {words[0].data(), words[1].data(), words[2].data(), nullptr};
    int count = 3;
    Kokkos::initialize(count, pointers);
    std::atexit([] {
      if (Kokkos::is_initialized()) Kokkos::finalize();
    });
  }
  const int width = Space().concurrency();
  return std::string(Space::name()) + ", " + std::to_string(width) +
         (width > 1 ? " threads" : " thread");
}

// Registers leave a GPU room for an eighth of its threads.
int busy_walkers() { return ON_HOST ? 16 * Space().concurrency() : Space().concurrency() / 8; }

void require_memory(double bytes, const std::string &purpose) {
  const double free = free_memory();
  if (bytes < 0.95 * free) return;
  const auto megabytes = [](double size) {
    return std::to_string(std::llround(size / 1e6)) + " MB";
  };
  throw Refusal("Engine kokkos has too little device memory: " + purpose + " need " +
                megabytes(bytes) + ", and there are " + megabytes(free) + ". Use fewer walkers");
}

} // namespace fesfm_kokkos
