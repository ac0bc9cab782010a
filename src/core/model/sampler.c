/* Samples come from the spline flow, from the paper's flow, or from the surface. The paper's is
 * integrated once, on a lattice, so that a draw is a look-up.
 *
 * Whatever exact correction is applied to a flow's samples, by rejection or by a further map, they
 * end up as independent draws from exp(-F). In three dimensions or fewer those can be had directly.
 */
#include "model/sampler.h"

#include <stdlib.h>
#include <string.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "model/joint.h"

enum { BLOCK = SPLINE_BATCH };

static fesfm_status tabulate(fesfm_sampler *sampler, double progress) {
  const surface *f = &sampler->model->surface;
  const cv_range range = grid_range(&sampler->source.grid);
  const int n = sampler->nodes = FLOW_MAP_NODES(f->dims), count = (int)lround(pow(n, f->dims));
  sampler->map = NEW(&sampler->memory, double, count * f->dims);
  if (!sampler->map) return OUT_OF_MEMORY();
  for (int i = 0; i < count; i++)
    for (int a = 0, rest = i; a < f->dims; a++, rest /= n)
      sampler->map[i * f->dims + a] = mix(range.low[a], range.high[a], rest % n / (n - 1.0));
  return flow_carry(&sampler->model->flow, progress,
                    (int)ceil(FLOW_STEPS(f->dims) * progress + 1e-9), count, sampler->map);
}

/* Interpolates the map between the corners of the lattice cell that holds s. */
static void carry(const fesfm_sampler *sampler, double *s) {
  const cv_grid *grid = &sampler->source.grid;
  const int n = sampler->nodes, dims = grid->dims;
  double share[FESFM_MAX_CVS] = {0};
  int first = 0;
  for (int a = 0, stride = 1; a < dims; a++, stride *= n) {
    const double place =
        clamp((s[a] - grid->low[a]) / (grid->step[a] * grid->cells[a]) * (n - 1), 0, n - 1 - 1e-9);
    first += stride * (int)place;
    share[a] = place - floor(place);
    s[a] = 0;
  }
  for (int corner = 0; corner < 1 << dims; corner++) {
    double weight = 1;
    int node = first;
    for (int a = 0, stride = 1; a < dims; a++, stride *= n) {
      weight *= corner >> a & 1 ? share[a] : 1 - share[a];
      node += (corner >> a & 1) * stride;
    }
    for (int a = 0; a < dims; a++) s[a] += weight * sampler->map[node * dims + a];
  }
}

/* At most BLOCK rows, in the coordinates of the transforms. */
static void draw_internal(const fesfm_sampler *sampler, int64_t first, int count, double *s) {
  const surface *f = &sampler->model->surface;
  const int width = 2 + f->dims;
  double uniforms[BLOCK * (2 + FESFM_MAX_CVS)];
  random_rows(sampler->seed, RANDOM_SAMPLE, first, count, width, uniforms);
  for (double *u = uniforms; u < uniforms + count * width; u += width, s += f->dims) {
    u[1] += (u[0] - 0.5) * 0x1p-32;
    density_draw(&sampler->source, u + 1, s);
    if (!sampler->map) continue;
    carry(sampler, s);
    for (int a = 0; a < f->dims; a++) s[a] = transform_confine(&f->transforms[a], s[a]);
  }
}

/* A whole block of the stream is drawn at once, since the rounding of a network depends on where a
 * row stands. It is kept for callers that take a row at a time. */
typedef struct spline_drawer {
  spline_work work;
  int64_t start; /* of the block; at first, of none */
  double rows[BLOCK * FESFM_MAX_COMPONENTS];
} spline_drawer;

/* As draw_internal, within one block. */
static void draw_by_spline(const fesfm_sampler *sampler, int64_t first, int count, double *s) {
  const int dims = sampler->model->spline.dims;
  const int64_t start = first - (int64_t)((uint64_t)first % BLOCK);
  spline_drawer *d = sampler->spline;
  if (d->start != start) {
    random_rows(sampler->seed, RANDOM_SAMPLE, start, BLOCK, dims, d->rows);
    spline_flow_draw(&d->work, sampler->progress, d->rows);
    d->start = start;
  }
  memcpy(s, d->rows + (first - start) * dims, sizeof *s * count * dims);
}

static fesfm_status prepare_spline(fesfm_sampler *sampler) {
  if (!(sampler->spline = NEW(&sampler->memory, spline_drawer, 1))) return OUT_OF_MEMORY();
  sampler->spline->start = 1;
  sampler->spline->work = spline_work_make(&sampler->model->spline, &sampler->memory);
  sampler->misfit = spline_flow_misfit(&sampler->model->spline, sampler->progress);
  return sampler->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

/* The total variation distance of the paper's flow from the surface, on a coarse grid. */
static fesfm_status measure_misfit(fesfm_sampler *sampler, double progress) {
  SCRATCH(scratch);
  const surface *f = &sampler->model->surface;
  density aim;
  TRY(density_make(f, progress, 1, MISFIT_CELLS(f->dims) * MISFIT_REFINEMENT, &scratch, &aim));
  const cv_range range = grid_range(&aim.grid);
  const cv_grid coarse = grid_make(f->transforms, f->dims, &range, MISFIT_CELLS(f->dims));
  /* Its first entry is for what lies outside. */
  double *excess = NEW(&scratch, double, grid_size(&coarse) + 1), s[FESFM_MAX_CVS];
  if (!excess) return OUT_OF_MEMORY();
  for (int i = 0; i < grid_size(&aim.grid); i++) {
    grid_centre(&aim.grid, i, s);
    excess[1 + grid_locate(&coarse, s)] -= aim.mass[i];
  }
  for (int i = 0; i < MISFIT_DRAWS; i++) {
    draw_internal(sampler, i, 1, s);
    excess[1 + grid_locate(&coarse, s)] += 1.0 / MISFIT_DRAWS;
  }
  for (int i = 0; i <= grid_size(&coarse); i++) sampler->misfit += fmax(excess[i], 0);
  return FESFM_OK;
}

static fesfm_status prepare(fesfm_sampler *sampler) {
  const surface *f = &sampler->model->surface;
  double progress = 0;
  TRY(model_progress(sampler->model, sampler->time, &progress));
  sampler->progress = progress;
  if (sampler->model->joint && sampler->method != FESFM_FULL_FLOW) {
    sampler->method = FESFM_BARE_FLOW;
    TRY(model_require_joint_flow(sampler->model, sampler->time));
  }
  if (sampler->method == FESFM_FULL_FLOW) {
    if (!sampler->model->full.system)
      return FAIL(FESFM_BAD_INPUT,
                  "NETS-P needs a drift, and this model has none. Train it with 'warmup Npre', "
                  "until the tuning is over");
    sampler->full = full_model_work_make(&sampler->model->full, &sampler->memory);
    return sampler->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
  }
  if (sampler->method == FESFM_BARE_FLOW && sampler->model->spline.dims)
    return prepare_spline(sampler);
  const int flows = sampler->method == FESFM_BARE_FLOW && f->count > 1;
  TRY(density_make(f, flows ? 0 : progress, 1, DENSITY_CELLS(f->dims), &sampler->memory,
                   &sampler->source));
  if (!flows) return FESFM_OK;
  TRY(tabulate(sampler, progress));
  return measure_misfit(sampler, progress);
}

fesfm_status fesfm_sampler_create(const fesfm_model *model, double time, fesfm_method method,
                                  uint32_t seed, fesfm_sampler **sampler) {
  ONE_BLAS_THREAD;
  fesfm_sampler *s = calloc(1, sizeof *s);
  if (!s) return OUT_OF_MEMORY();
  *s = (fesfm_sampler){.model = model, .time = time, .method = method, .seed = seed};
  const fesfm_status status = prepare(s);
  if (status == FESFM_OK) *sampler = s;
  else fesfm_sampler_free(s);
  return status;
}

double fesfm_sampler_misfit(const fesfm_sampler *sampler) { return sampler->misfit; }

void fesfm_sampler_draw(const fesfm_sampler *sampler, int64_t first, int64_t count, double *rows) {
  const int dims = fesfm_model_cv_count(sampler->model);
  ONE_BLAS_THREAD;
  if (sampler->full)
    full_model_draw(sampler->full, sampler->progress, sampler->seed, first, count, rows);
  for (const int64_t end = first + count; first < end;) {
    const int part = (int)fmin((double)(end - first), (double)(BLOCK - (uint64_t)first % BLOCK));
    if (!sampler->full)
      (sampler->spline ? draw_by_spline : draw_internal)(sampler, first, part, rows);
    for (int a = 0; a < dims; a++)
      for (int e = a; e < part * dims; e += dims)
        rows[e] = transform_value(model_transform(sampler->model, a), rows[e]);
    rows += part * dims;
    first += part;
  }
}

void fesfm_sampler_free(fesfm_sampler *sampler) {
  if (sampler) arena_free(&sampler->memory);
  free(sampler);
}
