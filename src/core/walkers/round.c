/* Measures how a protocol has done. */
#include "base/error.h"
#include "base/numeric.h"
#include "walkers/measure.h"
#include "walkers/protocol.h"

static window_extents extents_of(const window_fes *part, const cv_transform *transforms,
                                 double pass) {
  return (window_extents){
      .grid = part->field.grid,
      .relevant = window_extent(part, transforms, COVERAGE_WEAK, RELEVANT_KT),
      .busy = window_extent(part, transforms, COVERAGE_WEAK, pass + BUSY_HEIGHT),
      .wanted = window_extent(part, transforms, COVERAGE_WEAK, pass + WANTED_HEIGHT)};
}

static territory territory_of(const surface *known, double top) {
  const window_fes *last = surface_last(known);
  const double lowest = window_least_height(last, known->transforms);
  territory out = {0};
  for (int cell = 0; cell < grid_size(&last->field.grid); cell++) {
    if (!last->coverage[cell]) continue;
    const double height = window_height(last, known->transforms, cell) - lowest;
    out.height = fmax(out.height, fmin(height, top));
    if (height < top) out.volume += grid_cell_volume(&last->field.grid);
  }
  return out;
}

/* The worse of the two ends of the path, where the walkers stay long, as far as the bias has its
 * full strength there. */
static fesfm_status measure_bias(const protocol *p, const prior_traits *prior, int marginal,
                                 const surface *known, round_statistics *out) {
  const int last = p->plan.windows - 1;
  for (int k = 0; k <= last; k += int_max(last, 1)) {
    const flattening how = {
        .pass = out->path.pass,
        .height = out->path.height,
        .tempering = k < last ? out->path.hot_tempering : 0,
        .strength = prior_bias_strength(prior, plan_progress(&p->plan, k * p->plan.substeps))};
    double misfit = 0;
    if (how.strength == 1)
      TRY(flatten_misfit(known, k, how, protocol_fields(p, k) + marginal, &misfit));
    out->bias_misfit = fmax(out->bias_misfit, misfit);
  }
  return FESFM_OK;
}

fesfm_status protocol_measure(const protocol *p, const ensemble *e, int marginal,
                              const surface *known, int flattens, arena *memory,
                              round_statistics *out) {
  const int walkers = ensemble_monitored(e), count = plan_stages(&p->plan) + 1;
  *out = (round_statistics){.path = {.count = count,
                                     .at_stage = NEW(memory, stage_statistics, count),
                                     .motion = measure_motion(e, marginal)}};
  double *values = NEW(memory, double, walkers);
  if (memory->failed) return OUT_OF_MEMORY();
  for (int k = 0; k < count; k++) {
    measure_stage(p->observed + k * walkers, walkers, values, &out->path.at_stage[k]);
    out->path.at_stage[k].t = plan_time(&p->plan, k);
  }
  TRY(flatten_pass(known, &out->path.pass));
  out->path.height = known->height;
  const cv_field *bias = protocol_target_bias(p).fields + marginal;
  out->escapes = measure_escape(e) && bias->wall < STIFFEST_WALL;
  for (int a = 0; a < known->dims; a++)
    if (known->transforms[a].confined)
      out->path.least_wall = (double)bias->wall * (out->escapes ? WALL_GROWTH : 1);
  if (e->prior->keeps_walkers && p->plan.windows > 1) {
    const double ratio = e->engine->plan.prior.factor;
    if (flatten_tempering_misfit(known, ratio) < MOST_TEMPERING_MISFIT)
      out->path.hot_tempering = ratio;
  }
  out->territory =
      territory_of(known, known->height > 0 ? out->path.pass : out->path.pass + BUSY_HEIGHT);
  for (int k = 0; k < p->plan.windows; k++)
    out->extents[k] = extents_of(&known->windows[k], known->transforms, out->path.pass);
  if (!flattens) return FESFM_OK;
  const flattening how = {.pass = out->path.pass, .height = out->path.height, .strength = 1};
  double deserted = 0;
  TRY(flatten_lure(known, &p->kept[marginal][p->plan.windows - 1], how, memory, &out->path.lure,
                   &deserted));
  if (deserted < MOST_DESERTED) out->path.lure.padded = NULL;
  return measure_bias(p, e->prior, marginal, known, out);
}
