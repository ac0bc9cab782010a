#include "estimate/joint_surface.h"

#include "base/error.h"
#include "base/numeric.h"
#include "estimate/complete.h"

typedef struct histogram {
  const cv_grid *grid;
  int blocks;
  double *sums; /* by cell and block */
  double spread; /* as in a coupling */
} histogram;

/* Its negative log in each cell, and the deviations of that. NaN without enough blocks. */
typedef struct coupling {
  double *levels, *deviations;
  double spread; /* the variance of its window, over that of one cell. Its bias is in proportion */
} coupling;

/* Adds each cell's neighbours to it. */
static fesfm_status widen(histogram *h, arena *memory) {
  for (int a = 0; a < h->grid->dims; a++) {
    double *wide = COPY(memory, double, h->sums, grid_size(h->grid) * h->blocks);
    if (!wide) return OUT_OF_MEMORY();
    for (int cell = 0; cell < grid_size(h->grid); cell++)
      for (int direction = -1; direction <= 1; direction += 2) {
        const int next = grid_neighbour(h->grid, cell, a, direction);
        for (int p = 0; p < h->blocks && next >= 0; p++)
          wide[cell * h->blocks + p] += h->sums[next * h->blocks + p];
      }
    h->sums = wide;
  }
  h->spread += 8;
  return FESFM_OK;
}

static fesfm_status find_coupling(const histogram *h, arena *memory, coupling *out) {
  const int n = h->blocks, dims = h->grid->dims, size = grid_size(h->grid),
            cells = h->grid->cells[0];
  double *own = NEW(memory, double, dims *cells *n), all[MAX_POPULATIONS] = {0};
  *out = (coupling){NEW(memory, double, size), NEW(memory, double, size *n), h->spread};
  if (memory->failed) return OUT_OF_MEMORY();
  for (int e = 0; e < size * n; e++) {
    all[e % n] += h->sums[e];
    for (int a = 0; a < dims; a++)
      own[(a * cells + grid_place(h->grid, e / n, a)) * n + e % n] += h->sums[e];
  }
  for (int cell = 0; cell < size; cell++) {
    int visitors = 0;
    for (int p = 0; p < n; p++) visitors += h->sums[cell * n + p] > 0;
    if (visitors < SOUND_POPULATIONS(n)) out->levels[cell] = NAN;
    for (int term = -2; term < dims && !isnan(out->levels[cell]); term++) {
      const double *sums = term == -2 ? h->sums + cell * n
                           : term == -1
                               ? all
                               : own + (term * cells + grid_place(h->grid, cell, term)) * n,
                   power = term == -2   ? 1
                           : term == -1 ? dims - 1
                                        : -1;
      double deviations[MAX_POPULATIONS];
      out->levels[cell] -= power * log(sample_jackknife(n, sums, deviations));
      for (int p = 0; p < n; p++) out->deviations[cell * n + p] += power * deviations[p];
    }
  }
  return FESFM_OK;
}

/* Whether the wider of two has the smaller error where the samples are. Their gap, beyond its
 * noise, tells the bias of both. Gives that of the better one. */
static int is_better(const histogram *h, const coupling *fine, const coupling *wide, double *bias) {
  const int n = h->blocks;
  double total = 0, gap = 0, fine_noise = 0, wide_noise = 0;
  for (int cell = 0; cell < grid_size(h->grid); cell++) {
    double mass = 0, noise = 0;
    if (isnan(fine->levels[cell])) continue;
    for (int p = 0; p < n; p++) mass += h->sums[cell * n + p];
    const double weight = sqrt(mass);
    for (int e = cell * n; e < (cell + 1) * n; e++) {
      noise += square(fine->deviations[e] - wide->deviations[e]);
      fine_noise += weight * square(fine->deviations[e]);
      wide_noise += weight * square(wide->deviations[e]);
    }
    total += weight;
    gap += weight * (square(fine->levels[cell] - wide->levels[cell]) - noise);
  }
  const double unit = fmax(gap, 0) / square(wide->spread - fine->spread);
  const int is_wide =
      wide_noise + square(wide->spread) * unit <= fine_noise + square(fine->spread) * unit;
  *bias = total > 0 ? (is_wide ? wide : fine)->spread * sqrt(unit / total) : 0;
  return is_wide;
}

/* Widens the window, by steps that about double its variance, for as long as that helps. */
static fesfm_status best_coupling(const histogram *cells, arena *memory, coupling *best,
                                  double *bias) {
  histogram h = *cells;
  TRY(find_coupling(&h, memory, best));
  for (int passes = 1; passes <= MOST_WIDENING(h.grid->dims); passes *= 2) {
    coupling next;
    for (int k = 0; k < passes; k++) TRY(widen(&h, memory));
    TRY(find_coupling(&h, memory, &next));
    if (!is_better(cells, best, &next, bias)) break;
    *best = next;
  }
  return FESFM_OK;
}

static fesfm_status add_marginals(const surface *marginals, const int *cvs, const coupling *c,
                                  surface *out) {
  SCRATCH(scratch);
  window_fes *w = out->windows;
  const cv_grid *grid = &w->field.grid;
  const int n = out->populations;
  cv_field opposite = field_make(grid, &scratch);
  float *values = NEW(&scratch, float, grid_size(grid));
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int cell = 0; cell < grid_size(grid); cell++) {
    double s[FESFM_MAX_CVS];
    int is_sound = !isnan(c->levels[cell]);
    grid_centre(grid, cell, s);
    for (int p = 0; p < n; p++) w->deviations[cell * n + p] = (float)c->deviations[cell * n + p];
    for (int a = 0; a < out->dims; a++) {
      surface_point point;
      surface_evaluate(marginals + cvs[a], 1, s + a, 1, &point);
      is_sound &= point.coverage == COVERAGE_SOUND;
      values[cell] -= (float)point.level;
      for (int p = 0; p < n; p++) w->deviations[cell * n + p] += (float)point.deviations[p];
    }
    w->coverage[cell] = is_sound ? COVERAGE_SOUND : COVERAGE_NONE;
    w->level[cell] = is_sound ? (float)c->levels[cell] - values[cell] : 0;
  }
  if (!window_is_sound(w))
    return FAIL(
        FESFM_BAD_SYSTEM,
        "The model has too few samples for these CVs together. Run more epochs, or keep fewer");
  double weak_mass = 0;
  field_set(&opposite, values);
  return window_complete(&opposite, out->transforms, w, &weak_mass);
}

fesfm_status joint_surface(const sample_list *samples, const surface *marginals, int keep,
                           arena *memory, surface *out) {
  SCRATCH(scratch);
  int cvs[FESFM_MAX_CVS] = {0};
  cv_range range = range_empty();
  double variance = 0, bias = 0;
  *out = (surface){.populations = samples->blocks,
                   .count = 1,
                   .path = marginals->path,
                   .error_height = RELEVANT_KT};
  for (int a = 0; a < samples->dims; a++) {
    if (!(keep >> a & 1)) continue;
    const cv_range own = surface_extent(marginals + a, 1, TABLE_HEIGHT);
    range.low[out->dims] = own.low[0];
    range.high[out->dims] = own.high[0];
    out->transforms[out->dims] = *marginals[a].transforms;
    cvs[out->dims++] = a;
    variance += square(marginals[a].systematic);
  }
  const cv_grid grid = grid_make(out->transforms, out->dims, &range, TARGET_CELLS(out->dims));
  const histogram fine = {&grid, samples->blocks,
                          NEW(&scratch, double, grid_size(&grid) * samples->blocks), 1};
  const double *weights = sample_weights(samples, &scratch);
  out->windows[0] = window_make(&grid, samples->blocks, memory);
  if (scratch.failed || memory->failed) return OUT_OF_MEMORY();
  for (int i = 0; i < samples->count; i++) {
    double s[FESFM_MAX_CVS];
    for (int a = 0; a < out->dims; a++) s[a] = sample_row(samples, i)[SAMPLE_S + cvs[a]];
    const int cell = grid_locate(&grid, s);
    if (cell >= 0) fine.sums[cell * fine.blocks + sample_block(samples, i)] += weights[i];
  }
  coupling chosen;
  TRY(best_coupling(&fine, &scratch, &chosen, &bias));
  out->systematic = sqrt(variance + square(bias));
  return add_marginals(marginals, cvs, &chosen, out);
}
