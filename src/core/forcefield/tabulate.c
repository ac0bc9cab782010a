/* Fitting tables to the caller's functions, with a checked error. */
#include <gsl/gsl_poly.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "forcefield/terms.h"
#include "tuning/parameters.h"

enum { MOST_COLUMNS = 2 * FESFM_MOST_FUNCTIONS, CHECKS = 3 };

/* Within a piece: Chebyshev's nodes, which keep clear of a jump at its ends, and other places. */
static const double NODES[CUBIC] = {0.0380602337443566, 0.3086582838174551, 0.6913417161825449,
                                    0.9619397662556434};
static const double CHECKED[CHECKS] = {0.002, 0.17, 0.53};

/* The cubic through values at the nodes, which are `stride` apart. */
static void interpolate(const double *values, int stride, double *cubic) {
  double y[CUBIC], differences[CUBIC], work[CUBIC];
  for (int k = 0; k < CUBIC; k++) y[k] = values[k * stride];
  gsl_poly_dd_init(differences, NODES, y, CUBIC);
  gsl_poly_dd_taylor(cubic, 0, differences, NODES, CUBIC, work);
}

typedef struct fitting {
  const fesfm_curve *curve;
  double kt, low, high;
  int is_cut; /* all is 0 above the range */
} fitting;

/* Returns 0 where x is ruled out. */
static int evaluate(const fitting *f, double x, double *values) {
  memset(values, 0, MOST_COLUMNS * sizeof *values);
  f->curve->functions(f->curve->context, x, values);
  const double wall = TABLE_WALL * f->kt;
  const int is_wall =
      values[0] > wall || (values[0] > STEEP_WALL_SHARE * wall && fabs(x * values[1]) > wall);
  return isfinite(values[0] + values[1]) && !(is_wall && f->curve->argument == FESFM_OF_DISTANCE);
}

/* ---- The range ---- */

static int is_within_walls(const fitting *f, double x) {
  double values[MOST_COLUMNS];
  return evaluate(f, x, values) && values[0] > -TABLE_WALL * f->kt;
}

static int is_zero(const fitting *f, double x) {
  double values[MOST_COLUMNS];
  return evaluate(f, x, values) && inner(MOST_COLUMNS, values, values) == 0;
}

/* The last x from `from` towards `to` up to which the test holds. */
static double edge(const fitting *f, int (*holds)(const fitting *, double), double from,
                   double to) {
  double good = from, bad = NAN;
  for (int k = 1; k <= TABLE_SEARCH_STEPS && isnan(bad); k++) {
    const double x = mix(from, to, (double)k / TABLE_SEARCH_STEPS);
    *(holds(f, x) ? &good : &bad) = x;
  }
  while (fabs(bad - good) > 1e-13 * fabs(good)) {
    const double x = (good + bad) / 2;
    *(holds(f, x) ? &good : &bad) = x;
  }
  return good;
}

/* Without a cutoff, the range goes up to a wall, or to where the function is level. */
static fesfm_status find_top(fitting *f) {
  const double inside = f->curve->inside;
  for (f->high = inside; f->high < MOST_TABLE_STRETCH * inside;) {
    double values[MOST_COLUMNS];
    const double next = 2 * f->high;
    f->high = edge(f, is_within_walls, f->high, next);
    if (f->high < (1 - 1e-9) * next) return FESFM_OK;
    evaluate(f, f->high, values);
    if (fabs(values[1]) * f->high < TABLE_ERROR(0.0) * f->kt) return FESFM_OK;
  }
  return FAIL(FESFM_BAD_SYSTEM, "it neither levels off nor becomes a wall");
}

/* Leaves it empty if all is 0. */
static fesfm_status find_range(fitting *f) {
  const fesfm_curve *curve = f->curve;
  f->high = curve->argument == FESFM_OF_ANGLE ? M_PI : curve->end;
  if (curve->argument != FESFM_OF_DISTANCE) return FESFM_OK;
  f->is_cut = isfinite(curve->end);
  const double inside = f->is_cut ? (1 - 1e-12) * curve->end : curve->inside,
               least = LEAST_TABLE_DISTANCE * inside;
  if (!is_within_walls(f, inside))
    return FAIL(FESFM_BAD_SYSTEM, "it has no finite energy at a distance of %g", inside);
  f->low = edge(f, is_within_walls, inside, least);
  if (!f->is_cut) return find_top(f);
  if (is_zero(f, inside)) f->high = edge(f, is_zero, inside, f->low);
  if (f->high < (1 + 1e-9) * f->low) f->high = f->low;
  return FESFM_OK;
}

/* ---- The cubics ---- */

static double place_of(const fitted_table *t, int piece, double within) {
  return mix(t->low, t->high, (piece - 1 + within) / (t->pieces - 2));
}

/* What a column is stored times. */
static double factor_of(const fitted_table *t, int column, double x) {
  return t->argument != FESFM_OF_DISTANCE || column > 1 ? 1 : column ? x * x : x;
}

static double *cubic_of(const fitted_table *t, int column, int piece) {
  return t->cubics + ((size_t)piece * t->columns + column) * CUBIC;
}

/* Beyond an end of the range, the cubic of the last piece goes on, unless a wall stands there. */
static void continue_piece(const fitting *f, const fitted_table *t, int piece, int from) {
  double values[MOST_COLUMNS], ends[CUBIC];
  const double beyond = piece < from ? (1 - 1e-9) * f->low : (1 + 1e-9) * f->high;
  if (t->argument == FESFM_OF_DISTANCE && !evaluate(f, beyond, values)) {
    *cubic_of(t, 0, piece) = INFINITY;
    return;
  }
  for (int column = 0; column < t->columns; column++) {
    for (int k = 0; k < CUBIC; k++)
      ends[k] = gsl_poly_eval(cubic_of(t, column, from), CUBIC, NODES[k] + piece - from);
    interpolate(ends, 1, cubic_of(t, column, piece));
  }
}

/* Returns 0 if some place is ruled out. */
static int fit_piece(const fitting *f, const fitted_table *t, int piece) {
  double values[CUBIC][MOST_COLUMNS];
  for (int k = 0; k < CUBIC; k++) {
    const double x = place_of(t, piece, NODES[k]);
    if (!evaluate(f, x, values[k])) return 0;
    for (int column = 0; column < t->columns; column++)
      values[k][column] *= factor_of(t, column, x);
  }
  for (int column = 0; column < t->columns; column++)
    interpolate(&values[0][column], MOST_COLUMNS, cubic_of(t, column, piece));
  return 1;
}

static void fit(const fitting *f, const fitted_table *t) {
  const int last = t->pieces - 1;
  for (int piece = 1; piece < last; piece++)
    if (!fit_piece(f, t, piece)) *cubic_of(t, 0, piece) = INFINITY;
  if (t->argument == FESFM_OF_DENSITY) {
    fit_piece(f, t, 0);
    fit_piece(f, t, last);
    return;
  }
  continue_piece(f, t, 0, 1);
  if (f->is_cut) return;
  continue_piece(f, t, last, last - 1);
  if (t->argument == FESFM_OF_DISTANCE && isfinite(*cubic_of(t, 0, last))) { /* it stays level */
    double values[MOST_COLUMNS];
    evaluate(f, t->high, values);
    const double level[2 * CUBIC] = {values[0] * t->high,
                                     values[0] * (t->high - t->low) / (last - 1)};
    for (int column = 0; column < 2; column++)
      memcpy(cubic_of(t, column, last), level + column * CUBIC, CUBIC * sizeof *level);
  }
}

/* Whether the error of a table is within bounds. If not, gives the place of the worst. */
static int fits(const fitting *f, const fitted_table *t, double *worst_place) {
  const double spacing = f->curve->spacing, width = (t->high - t->low) / (t->pieces - 2);
  const int parts =
      spacing > 0 ? (int)ceil(0.999 * width / spacing) : 1; /* so that no knot is missed */
  const double budget = (double)CHECKS * parts * (t->pieces - 2),
               slope_unit = TABLE_SLOPE_FACTOR / (TABLE_SLOPE_LENGTH * (t->high - t->low));
  double squares[MOST_COLUMNS] = {0}, values[MOST_COLUMNS], worst = 0;
  double barrier = 0; /* what lies behind one counts no more than it does */
  for (int piece = t->pieces - 2; piece > 0; piece--)
    for (int k = CHECKS * parts - 1; k >= 0; k--) {
      const int part = k / CHECKS;
      const double within =
                       (part + (piece % 2 ? CHECKED[k % CHECKS] : 1 - CHECKED[k % CHECKS])) / parts,
                   x = place_of(t, piece, within);
      evaluate(f, x, values);
      barrier = fmax(f->is_cut ? barrier : 0, values[0]);
      if (barrier > STEEP_WALL_SHARE * TABLE_WALL * f->kt && isinf(*cubic_of(t, 0, piece)))
        continue; /* a wall that the search has missed */
      for (int column = 0; column < t->columns; column++) {
        const double size = fmax(barrier, fabs(values[column & ~1])) / f->kt,
                     error = TABLE_ERROR(size) * f->kt;
        const double allowed =
            column % 2 ? slope_unit * error + TABLE_SLOPE_SHARE * fabs(values[column]) : error;
        const double found =
            gsl_poly_eval(cubic_of(t, column, piece), CUBIC, within) / factor_of(t, column, x);
        const double excess = fabs(found - values[column]) / allowed;
        if (!(excess <= worst)) {
          worst = excess;
          *worst_place = x;
        }
        squares[column] += square(excess);
        if (!(squares[column] <= budget) || excess > (spacing > 0  ? MOST_SPLINE_EXCESS
                                                      : column % 2 ? INFINITY
                                                                   : MOST_TABLE_EXCESS))
          return 0;
      }
    }
  return 1;
}

/* Many pairs of types have the same Coulomb force. */
static int find_equal(const fesfm_terms *terms, const fitting *f) {
  double unused = 0;
  for (int k = terms->table_count - 1; k >= 0 && f->is_cut; k--) {
    const fitted_table *t = &terms->tables[k];
    if (t->argument == FESFM_OF_DISTANCE && t->columns == 2 * f->curve->count &&
        fabs(t->reach - f->high) < 1e-9 * f->high &&
        fabs(t->low - f->low) < 1e-9 * f->high + f->curve->spacing && fits(f, t, &unused))
      return k;
  }
  return -1;
}

/* Makes the table's knots those of the function, if that takes hardly more. Says whether it has. */
static int take_knots(double spacing, fitted_table *t) {
  const double slack = 1e-6, first = ceil(t->low / spacing - slack),
               last = ceil(t->high / spacing - slack);
  if (last - first > fmax(FEW_TABLE_PIECES, 2 * (t->pieces - 2))) return 0;
  t->low = first * spacing;
  t->high = last * spacing;
  t->pieces = (int)(last - first) + 2;
  return 1;
}

fesfm_status fesfm_terms_tabulate(fesfm_terms *terms, const fesfm_curve *curve, double kt,
                                  int *index) {
  fitting f = {.curve = curve, .kt = kt};
  TRY(find_range(&f));
  *index = -1;
  if (f.high <= f.low || (*index = find_equal(terms, &f)) >= 0) return FESFM_OK;
  for (int pieces = LEAST_TABLE_PIECES;; pieces *= 2) {
    fitted_table t = {.argument = curve->argument,
                      .columns = 2 * curve->count,
                      .pieces = pieces + 2,
                      .low = f.low,
                      .high = f.high,
                      .reach = f.is_cut ? f.high : INFINITY};
    const int is_last =
        curve->spacing > 0 ? take_knots(curve->spacing, &t) : pieces >= MOST_TABLE_PIECES;
    double place = 0;
    if (!(t.cubics = calloc((size_t)t.columns * t.pieces, CUBIC * sizeof *t.cubics)))
      return OUT_OF_MEMORY();
    fit(&f, &t);
    if (fits(&f, &t, &place)) return table_add(terms, t, index);
    free(t.cubics);
    if (is_last)
      return FAIL(FESFM_BAD_SYSTEM, "it jumps or is too rough for a table, near %.4g", place);
  }
}

/* ---- Two dihedrals ---- */

static double angle_of(const fitted_table *t, int cell, double within) {
  return mix(t->low, t->high, (cell + within) / t->cells);
}

fesfm_status fesfm_terms_tabulate_torsions(fesfm_terms *terms,
                                           double (*energy)(void *context, double phi, double psi),
                                           void *context, int cells, double kt, int *index) {
  fitted_table t = {FESFM_OF_ANGLE, CUBIC, cells * cells, cells, -M_PI, M_PI, INFINITY, NULL};
  if (!(t.cubics = calloc((size_t)t.columns * t.pieces, CUBIC * sizeof *t.cubics)))
    return OUT_OF_MEMORY();
  for (int piece = 0; piece < t.pieces; piece++) {
    const int a = piece / cells, b = piece % cells;
    double values[CUBIC][CUBIC], along[CUBIC][CUBIC], across[CUBIC];
    for (int j = 0; j < CUBIC; j++) {
      for (int i = 0; i < CUBIC; i++)
        values[j][i] = energy(context, angle_of(&t, a, NODES[i]), angle_of(&t, b, NODES[j]));
      interpolate(values[j], 1, along[j]);
    }
    for (int power = 0; power < CUBIC; power++) {
      interpolate(&along[0][power], CUBIC, cubic_of(&t, power, piece));
      across[power] = gsl_poly_eval(cubic_of(&t, power, piece), CUBIC, CHECKED[1]);
    }
    const double exact = energy(context, angle_of(&t, a, CHECKED[2]), angle_of(&t, b, CHECKED[1]));
    if (fabs(gsl_poly_eval(across, CUBIC, CHECKED[2]) - exact) <=
        TABLE_ERROR(fabs(exact) / kt) * kt)
      continue;
    free(t.cubics);
    return FAIL(FESFM_BAD_SYSTEM, "it is no bicubic on %d by %d cells", cells, cells);
  }
  return table_add(terms, t, index);
}
