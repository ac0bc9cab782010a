// Every launch of the engine "kokkos" as a plain CUDA kernel. This is compiled, and never run.
template <typename T>
using Array = T *;

__host__ __device__ inline void add(double *place, double amount) {
#ifdef __CUDA_ARCH__
  atomicAdd(place, amount);
#endif
}
#define ADD add

#include "steps.h"

using namespace fesfm_kokkos;

#define AS_KERNEL(name, Step) \
  extern "C" __global__ void name(Step step) { step(int(blockIdx.x * blockDim.x + threadIdx.x)); }

AS_KERNEL(start, Start)
AS_KERNEL(walk, Walk)
AS_KERNEL(rescale, Rescale)
AS_KERNEL(weigh, Weigh)
AS_KERNEL(resample, Resample)
AS_KERNEL(transport, Transport)
AS_KERNEL(keep, Keep)
AS_KERNEL(trade_hot, TradeHot)
AS_KERNEL(show, Show)
AS_KERNEL(target, Target)

extern "C" __global__ void enter(Enter step, double *tops) {
  const int i = int(blockIdx.x * blockDim.x + threadIdx.x);
  step(i, tops[i]);
}
