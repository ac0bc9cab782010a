/* Filled contours by marching squares. The table gets a rim that continues it, so that contours
 * reach the frame, and around that one of infinity, so that every contour closes. */
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "plot/svg.h"

enum { RIM = 2 };

typedef struct map {
  const frame *frame;
  const table *table;
  int columns, rows;
  int *next; /* the edge that the contour goes on to; a node has one along x and one along y */
} map;

/* From dark blue through green to pale yellow, rising in lightness. */
static void print_colour(FILE *file, double share) {
  static const double stops[][3] = {{38, 24, 95},    {36, 82, 152},   {35, 140, 160},
                                    {110, 192, 140}, {205, 226, 140}, {252, 247, 205}};
  const double place = clamp(share, 0, 1 - 1e-9) * 5;
  fputc('#', file);
  for (int k = 0; k < 3; k++)
    fprintf(file, "%02x",
            (int)mix(stops[(int)place][k], stops[(int)place + 1][k], place - floor(place)));
}

static int source(const cv_grid *grid, int axis, int place) {
  const int n = grid->cells[axis];
  return grid->periodic[axis] ? (place - RIM + n) % n : int_min(int_max(place - RIM, 0), n - 1);
}

static double height(const map *m, int node) {
  const int i = node / m->rows, j = node % m->rows;
  const cv_grid *grid = &m->table->grid;
  if (i == 0 || j == 0 || i == m->columns - 1 || j == m->rows - 1) return INFINITY;
  const double value = m->table->value[source(grid, 0, i) * grid->cells[1] + source(grid, 1, j)];
  return isnan(value) ? INFINITY : value;
}

/* Going round each square, the contour runs from where the low region is left to where it was
 * entered. */
static void link_edges(const map *m, double level) {
  memset(m->next, 0xFF, 2 * (size_t)m->columns * (size_t)m->rows * sizeof *m->next);
  for (int node = 0; node < (m->columns - 1) * m->rows; node++) {
    if (node % m->rows == m->rows - 1) continue;
    const int corners[4] = {node, node + m->rows, node + m->rows + 1, node + 1};
    const int edges[4] = {2 * node, 2 * corners[1] + 1, 2 * corners[3], 2 * node + 1};
    int low[4];
    for (int k = 0; k < 4; k++) low[k] = height(m, corners[k]) < level;
    for (int k = 0; k < 4; k++) {
      if (!low[k] || low[(k + 1) % 4]) continue;
      int entry = (k + 3) % 4;
      while (low[entry]) entry = (entry + 3) % 4;
      m->next[edges[k]] = edges[entry];
    }
  }
}

static void print_crossing(FILE *file, const map *m, int edge, double level) {
  const cv_grid *grid = &m->table->grid;
  const int node = edge / 2, along_y = edge % 2, i = node / m->rows, j = node % m->rows;
  const double a = height(m, node), b = height(m, node + (along_y ? 1 : m->rows));
  const double share = isfinite(a + b) ? (level - a) / (b - a) : 0.5;
  fprintf(
      file, "%.1f,%.1f ",
      ruler_place(&m->frame->x, grid->low[0] + (i - RIM + 0.5 + !along_y * share) * grid->step[0]),
      ruler_place(&m->frame->y, grid->low[1] + (j - RIM + 0.5 + along_y * share) * grid->step[1]));
}

static void print_outline(FILE *file, const map *m, double level) {
  link_edges(m, level);
  fputs(" fill-rule=\"evenodd\" d=\"", file);
  for (int start = 0; start < 2 * m->columns * m->rows; start++) {
    if (m->next[start] < 0) continue;
    fputc('M', file);
    for (int edge = start, following = 0; (following = m->next[edge]) >= 0; edge = following) {
      print_crossing(file, m, edge, level);
      m->next[edge] = -1;
    }
    fputc('Z', file);
  }
  fputs("\"/>\n", file);
}

fesfm_status plot_map(FILE *file, const frame *f, const table *t, double step, int levels) {
  SCRATCH(scratch);
  map m = {f, t, t->grid.cells[0] + 2 * RIM, t->grid.cells[1] + 2 * RIM, NULL};
  m.next = NEW(&scratch, int, 2 * m.columns * m.rows);
  if (!m.next) return OUT_OF_MEMORY();
  for (int k = levels; k > 0; k--) {
    fputs("<path stroke=\"#000\" stroke-opacity=\"0.4\" stroke-width=\"0.6\" fill=\"", file);
    print_colour(file, (k - 1.0) / (levels - 1));
    fputc('"', file);
    print_outline(file, &m, k * step);
  }
  return FESFM_OK;
}

void plot_colour_bar(FILE *file, const ruler *a, double x, int levels) {
  const double height = (a->start - a->end) / levels;
  for (int k = 0; k < levels; k++) {
    fprintf(file,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"18\" height=\"%.1f\" stroke=\"#222\" "
            "stroke-width=\"0.6\" fill=\"",
            x, a->start - (k + 1) * height, height);
    print_colour(file, k / (levels - 1.0));
    fputs("\"/>\n", file);
  }
  svg_vertical_axis(file, a, x + 18, 1, a->high / levels * (levels > 8 ? 2 : 1));
}
