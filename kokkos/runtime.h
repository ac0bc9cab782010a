// Starting Kokkos, and memory and launches on its default device.
#ifndef FESFM_KOKKOS_RUNTIME_H
#define FESFM_KOKKOS_RUNTIME_H

#include <Kokkos_Core.hpp>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "fesfm_kokkos.h"

namespace fesfm_kokkos {

template <typename T>
using Array = Kokkos::View<T *>;

// Its message is for the user as it is.
struct Refusal : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Starts Kokkos unless LAMMPS has. Returns the name of the device.
std::string start_runtime(int threads);
// The number of walkers that keeps it busy.
int busy_walkers();
// Refuses more bytes than are free.
void require_memory(double bytes, const std::string &purpose);

// Zeroed.
template <typename T>
Array<T> make_array(size_t count) {
  return Array<T>("fesfm", count);
}

template <typename T>
Array<T> upload(const T *values, size_t count) {
  Array<T> array(Kokkos::ViewAllocateWithoutInitializing("fesfm"), count);
  Kokkos::deep_copy(
      array, Kokkos::View<const T *, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(values, count));
  traffic().bytes_up += double(count * sizeof(T));
  return array;
}

template <typename T>
void download(const Array<T> &array, T *values) {
  Kokkos::deep_copy(
      Kokkos::View<T *, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(values, array.size()), array);
  traffic().bytes_down += double(array.size() * sizeof(T));
}

template <typename Step>
void launch(const char *name, int threads, const Step &step) {
  Kokkos::parallel_for(name, Kokkos::RangePolicy<>(0, threads), step);
  traffic().launches++;
}

template <typename Step>
double launch_for_largest(const char *name, int threads, const Step &step) {
  double top = 0;
  Kokkos::parallel_reduce(name, Kokkos::RangePolicy<>(0, threads), step, Kokkos::Max<double>(top));
  traffic().launches++;
  return top;
}

} // namespace fesfm_kokkos

#endif
