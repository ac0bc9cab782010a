/* Apart from eigen.c, since GSL's header for BLAS and that of OpenBLAS clash. */
#include <cblas.h>

#include "base/eigen.h"

int blas_take_one_thread(void) {
  const int threads = openblas_get_num_threads();
  if (threads > 1) openblas_set_num_threads(1);
  return threads;
}

void blas_restore_threads(const int *threads) {
  if (*threads > 1) openblas_set_num_threads(*threads);
}
