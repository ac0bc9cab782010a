#include "flow/mlp.h"

#include <cblas.h>
#include <string.h>

#include "base/numeric.h"

int mlp_offset(const mlp *net, int layer) {
  int offset = 0;
  for (int l = 0; l < layer; l++) offset += (net->sizes[l] + 1) * net->sizes[l + 1];
  return offset;
}

mlp mlp_make(int layers, const int *sizes, arena *memory) {
  mlp net = {.layers = layers};
  memcpy(net.sizes, sizes, (size_t)(layers + 1) * sizeof *sizes);
  net.count = mlp_offset(&net, layers);
  net.parameters = NEW(memory, float, net.count);
  return net;
}

void mlp_randomize(mlp *net, random_stream *stream) {
  for (int l = 0; l < net->layers; l++) {
    const int weights = net->sizes[l] * net->sizes[l + 1];
    float *p = net->parameters + mlp_offset(net, l);
    const double gain = l == net->layers - 1 ? 0 : l == 0 ? 2.5 : 1.4;
    for (int i = 0; i < weights + net->sizes[l + 1]; i++)
      p[i] = (float)(gain * random_normal(stream) * (i < weights ? 1 / sqrt(net->sizes[l]) : 0.6));
  }
}

int mlp_list(const mlp *net, const char *prefix, tensor *tensors) {
  for (int l = 0; l < net->layers; l++) {
    float *weights = net->parameters + mlp_offset(net, l);
    layer_tensors(prefix, l, TENSOR_F32, net->sizes + l, weights,
                  weights + net->sizes[l] * net->sizes[l + 1], tensors + 2 * l);
  }
  return 2 * net->layers;
}

mlp_pass mlp_pass_make(const mlp *net, int batch, int tangents, logistic_function logistic,
                       arena *memory) {
  mlp_pass pass = {.batch = batch, .tangents = tangents, .logistic = logistic};
  const int rows = batch * (1 + tangents);
  for (int l = 0; l <= net->layers; l++) {
    pass.activations[l] = NEW(memory, float, rows * net->sizes[l]);
    pass.adjoints[l] = NEW(memory, float, rows * net->sizes[l]);
    if (l + 1 >= net->layers) continue;
    pass.sums[l] = NEW(memory, float, rows * net->sizes[l + 1]);
    pass.gates[l] = NEW(memory, float, batch * net->sizes[l + 1]);
  }
  return pass;
}

/* SiLU is z g, where the gate g is the logistic function of z. These are its derivatives. */
static float silu_slope(float z, float g) { return g * (1 + z * (1 - g)); }
static float silu_curvature(float z, float g) { return g * (1 - g) * (2 + z * (1 - 2 * g)); }

const float *mlp_forward(const mlp *net, const mlp_pass *pass) {
  const int rows = pass->batch * (1 + pass->tangents);
  for (int l = 0; l < net->layers; l++) {
    const int inputs = net->sizes[l], outputs = net->sizes[l + 1], block = pass->batch * outputs;
    const float *weights = net->parameters + mlp_offset(net, l),
                *biases = weights + inputs * outputs;
    float *out = pass->activations[l + 1], *z = l + 1 < net->layers ? pass->sums[l] : out;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, outputs, inputs, 1,
                pass->activations[l], inputs, weights, inputs, 0, z, outputs);
    for (int i = 0; i < block; i += outputs)
      for (int k = 0; k < outputs; k++) z[i + k] += biases[k];
    if (z == out) break;
    const float *g = pass->gates[l];
    pass->logistic(block, z, pass->gates[l]);
    for (int i = 0; i < block; i++) out[i] = z[i] * g[i];
    for (int t = block; t < rows * outputs; t += block)
      for (int i = 0; i < block; i++) out[t + i] = silu_slope(z[i], g[i]) * z[t + i];
  }
  return pass->activations[net->layers];
}

void mlp_backward(const mlp *net, const mlp_pass *pass, float *gradient) {
  const int rows = pass->batch * (1 + pass->tangents);
  for (int l = net->layers - 1; l >= 0; l--) {
    const int inputs = net->sizes[l], outputs = net->sizes[l + 1], block = pass->batch * outputs;
    float *restrict adjoint = pass->adjoints[l + 1];
    if (l + 1 < net->layers) {
      const float *z = pass->sums[l], *g = pass->gates[l];
      for (int i = 0; i < block; i++) adjoint[i] *= silu_slope(z[i], g[i]);
      for (int t = block; t < rows * outputs; t += block)
#pragma omp simd
        for (int i = 0; i < block; i++) {
          adjoint[i] += adjoint[t + i] * z[t + i] * silu_curvature(z[i], g[i]);
          adjoint[t + i] *= silu_slope(z[i], g[i]);
        }
    }
    if (l > 0 || !gradient)
      cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, inputs, outputs, 1, adjoint,
                  outputs, net->parameters + mlp_offset(net, l), inputs, 0, pass->adjoints[l],
                  inputs);
    if (!gradient) continue;
    float *by_weights = gradient + mlp_offset(net, l), *by_biases = by_weights + inputs * outputs;
    cblas_sgemm(CblasRowMajor, CblasTrans, CblasNoTrans, outputs, inputs, rows, 1, adjoint, outputs,
                pass->activations[l], inputs, 0, by_weights, inputs);
    memset(by_biases, 0, (size_t)outputs * sizeof *by_biases);
    for (int i = 0; i < block; i += outputs)
      for (int k = 0; k < outputs; k++) by_biases[k] += adjoint[i + k];
  }
}

adam adam_make(const mlp *net, arena *memory) {
  return (adam){NEW(memory, float, net->count), NEW(memory, float, net->count),
                NEW(memory, float, net->count), 0};
}

double adam_rate(double first, double last, double share) {
  return mix(last, first, (1 + cos(M_PI * share)) / 2);
}

void adam_step(adam *state, double rate, mlp *net) {
  const float norm = cblas_snrm2(net->count, state->gradient, 1), keep_mean = 0.9F,
              keep_square = 0.99F;
  if (!isfinite(norm)) return;
  state->steps++;
  const float clip = norm > 10 ? 10 / norm : 1;
  const float step = (float)(rate * sqrt(1 - pow(keep_square, (double)state->steps)) /
                             (1 - pow(keep_mean, (double)state->steps)));
#pragma omp simd
  for (int i = 0; i < net->count; i++) { /* the offsets keep idle moments from turning subnormal */
    const float g = clip * state->gradient[i] + 1e-15F;
    state->mean[i] = keep_mean * state->mean[i] + (1 - keep_mean) * g;
    state->square[i] = keep_square * state->square[i] + (1 - keep_square) * g * g;
    net->parameters[i] -= step * state->mean[i] / (sqrtf(state->square[i]) + 1e-8F);
  }
}
