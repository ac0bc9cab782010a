/* With three CVs or fewer, the surface sums up all samples and their mean forces. So the flow
 * learns from that, a whole row at a time, which leaves no noise to average away. */
#include "base/error.h"
#include "base/numeric.h"
#include "flow/lattice.h"
#include "flow/spline_training.h"

typedef struct course {
  int times;
  lattice lattices[SPLINE_TIMES]; /* without a grid where the surface has no samples */
  /* For the axis in training: */
  double *places[SPLINE_TIMES]; /* of each lattice's points among the knots */
  int first_rows[SPLINE_TIMES + 1]; /* those of all lattices, in one list */
  double *chances; /* with which they are drawn, summed */
  float *row;
} course;

static double progress_of(const course *c, int time) {
  return c->times > 1 ? time / (c->times - 1.0) : 1;
}

static int points_of(const lattice *l, int axis) { return l->grid.cells[axis] * LATTICE_POINTS; }

static double share_of(const course *c, int time) {
  return time + 1 == c->times ? TARGET_TRAINING_SHARE
                              : (1 - TARGET_TRAINING_SHARE) / (c->times - 1);
}

/* The windows, and equal steps between them. */
static fesfm_status make_lattices(const surface *known, arena *memory, course *c) {
  const int intervals = known->count - 1;
  c->times = 1 + intervals * (int)ceil(FLOW_INTERVALS(known->dims) / fmax(intervals, 1));
  for (int k = 0; k < c->times; k++) {
    const int cells =
        k + 1 < c->times ? PATH_LATTICE_CELLS(known->dims) : LATTICE_CELLS(known->dims);
    const fesfm_status status =
        lattice_make(known, progress_of(c, k), cells, memory, c->lattices + k);
    if (status == FESFM_NO_MEMORY) return status;
  }
  c->row = NEW(memory, float, LATTICE_CELLS(known->dims) * LATTICE_POINTS);
  return c->row ? FESFM_OK : OUT_OF_MEMORY();
}

static void place_knots(const course *c, int axis, double *knots) {
  cv_range range = range_empty();
  double sketch[SPLINE_SKETCH] = {0};
  for (const lattice *l = c->lattices; l < c->lattices + c->times; l++) {
    const cv_range own = grid_range(&l->grid);
    if (l->grid.dims) range_join(&range, &own);
  }
  const double low = range.low[axis], high = range.high[axis];
  for (int k = 0; k < c->times; k++) {
    const lattice *l = &c->lattices[k];
    const int cells = l->grid.cells[axis];
    double marginal[LATTICE_CELLS(1)] = {0};
    for (int i = 0; l->grid.dims && i < lattice_rows(l, axis + 1); i++)
      marginal[i % cells] += share_of(c, k) * l->masses[axis][i];
    /* Each cell gives each of the sketch's what they have in common. */
    const double width = l->grid.step[axis] / (high - low) * SPLINE_SKETCH;
    for (int cell = 0; cell < cells; cell++) {
      const double start = (l->grid.low[axis] - low) / (high - low) * SPLINE_SKETCH + cell * width;
      for (int i = (int)fmax(start, 0); i < SPLINE_SKETCH && i < start + width; i++)
        sketch[i] += marginal[cell] * (fmin(i + 1, start + width) - fmax(i, start)) / width;
    }
  }
  spline_place_knots(low, high, sketch, knots);
}

/* Returns the probability of the row. */
static double add_hats(const course *c, int time, int axis, int row, float *hats) {
  const lattice *l = &c->lattices[time];
  double total = 0;
  lattice_row(l, axis, row, c->row);
  for (int i = 0; i < points_of(l, axis); i++) {
    spline_spread(c->places[time][i], c->row[i], hats);
    total += c->row[i];
  }
  return total;
}

static void give_example(const void *source, int axis, double uniform, const spline_work *w,
                         int point, float *hats) {
  const course *c = source;
  const int drawn = draw_from_sums(c->chances, c->first_rows[c->times], uniform);
  int time = 0;
  while (c->first_rows[time + 1] <= drawn) time++;
  spline_set_progress(w, point, progress_of(c, time));
  lattice_set_context(&c->lattices[time], axis, drawn - c->first_rows[time], w, point);
  const float scale = (float)(1 / add_hats(c, time, axis, drawn - c->first_rows[time], hats));
  for (int k = 0; k < SPLINE_KNOTS; k++) hats[k] *= scale;
}

static fesfm_status prepare_axis(course *c, int axis, const double *knots, arena *memory) {
  for (int k = 0; k < c->times; k++) {
    const lattice *l = &c->lattices[k];
    c->first_rows[k + 1] = c->first_rows[k] + (l->grid.dims ? lattice_rows(l, axis) : 0);
    if (!(c->places[k] = NEW(memory, double, points_of(l, axis)))) return OUT_OF_MEMORY();
    for (int i = 0; i < points_of(l, axis); i++)
      c->places[k][i] = spline_place(knots, lattice_point(l, axis, i));
  }
  if (!(c->chances = NEW(memory, double, c->first_rows[c->times]))) return OUT_OF_MEMORY();
  double sum = 0;
  for (int k = 0; k < c->times; k++) {
    double *chances = c->chances + c->first_rows[k], total = 0;
    const int rows = c->first_rows[k + 1] - c->first_rows[k];
    for (int row = 0; row < rows; row++)
      total += chances[row] = axis ? pow(c->lattices[k].masses[axis - 1][row], TRAINING_POWER) : 1;
    for (int row = 0; row < rows; row++)
      chances[row] = sum += share_of(c, k) * chances[row] / total;
  }
  return FESFM_OK;
}

static fesfm_status train_axis(course *c, int axis, spline_lesson lesson, spline_work *w,
                               spline_flow *out) {
  SCRATCH(scratch);
  float hats[SPLINE_KNOTS] = {0};
  place_knots(c, axis, out->knots[axis]);
  TRY(prepare_axis(c, axis, out->knots[axis], &scratch));
  for (int k = 0; k < c->times; k++)
    for (int row = 0; row < c->first_rows[k + 1] - c->first_rows[k]; row++)
      add_hats(c, k, axis, row, hats);
  for (int k = 0; k < SPLINE_KNOTS; k++) hats[k] /= (float)c->times;
  spline_set_marginal(w, axis, hats, lesson.seed, &out->networks[axis]);
  if (axis == 0) lesson.steps = int_min(lesson.steps, FIRST_CV_STEPS);
  return axis > 0 || c->times > 1 ? spline_train(w, axis, lesson, &out->networks[axis]) : FESFM_OK;
}

fesfm_status spline_flow_of_surface(const surface *known, double work, uint32_t seed, arena *memory,
                                    spline_flow *out) {
  SCRATCH(scratch);
  course *c = NEW(&scratch, course, 1);
  if (!c) return OUT_OF_MEMORY();
  TRY(make_lattices(known, &scratch, c));
  *out = (spline_flow){0};
  if (!c->lattices[c->times - 1].grid.dims) return FESFM_OK;
  spline_flow_init(out, known->dims, known, c->times, memory);
  spline_work w = spline_work_make(out, &scratch);
  if (memory->failed || scratch.failed) return OUT_OF_MEMORY();
  const int steps =
      (int)clamp(work / (ROW_STEP_COST * known->dims), LEAST_ROW_STEPS, MOST_ROW_STEPS);
  const spline_lesson lesson = {give_example, c, ROW_BATCH, steps, ROW_LEARNING_RATE, 0, seed};
  for (int a = 0; a < known->dims; a++) TRY(train_axis(c, a, lesson, &w, out));
  for (int k = 0; k < c->times; k++)
    if (c->lattices[k].grid.dims)
      TRY(lattice_misfit(&c->lattices[k], progress_of(c, k), &w, &out->misfits[k]));
  return FESFM_OK;
}
