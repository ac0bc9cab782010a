// The engine "kokkos", for fesfm_job_options::device.
#ifndef FESFM_KOKKOS_FESFM_KOKKOS_H
#define FESFM_KOKKOS_FESFM_KOKKOS_H

#include "fesfm.h"

namespace fesfm_kokkos {

const fesfm_device *device();

// Of this process so far.
struct Traffic {
  double launches, bytes_up, bytes_down;
};
Traffic &traffic();

} // namespace fesfm_kokkos

#endif
