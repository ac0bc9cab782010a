#include "forcefield/tables.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "forcefield/terms.h"
#include "tuning/parameters.h"

fesfm_status table_add(fesfm_terms *terms, fitted_table fitted, int *index) {
  const double numbers = terms->table_numbers + (double)fitted.columns * fitted.pieces * CUBIC;
  fitted_table *grown =
      numbers > MOST_TABLE_NUMBERS
          ? NULL
          : realloc(terms->tables, ((size_t)terms->table_count + 1) * sizeof *grown);
  if (!grown) {
    free(fitted.cubics);
    return FAIL(FESFM_BAD_SYSTEM, "its tables would take too much memory");
  }
  terms->tables = grown;
  terms->table_numbers = (int)numbers;
  grown[ *index = terms->table_count++] = fitted;
  return FESFM_OK;
}

fesfm_status table_add_cutoff(fesfm_terms *terms, double cutoff, int *index) {
  return table_add(terms, (fitted_table){.high = cutoff, .reach = cutoff}, index);
}

static table_header header_of(const fitted_table *t, double unit, int first) {
  const int inner = t->cells ? t->cells : t->pieces - 2, skipped = t->cells ? 0 : 1;
  const double scale = inner / (t->high - t->low);
  return (table_header){.first = (float)first,
                        .columns = (float)t->columns,
                        .start = (float)(skipped - scale * t->low),
                        .scale = (float)(scale * unit),
                        .last = (float)((t->cells ? t->cells : t->pieces) - 1),
                        .reach2 = (float)square(t->reach / unit)};
}

table_set tables_pack(const fesfm_terms *terms, const reduction *units, arena *memory) {
  table_header *list = NEW(memory, table_header, terms->table_count);
  float *numbers = NEW(memory, float, terms->table_numbers);
  int size = 0;
  for (int k = 0; k < terms->table_count && !memory->failed; k++) {
    const fitted_table *t = &terms->tables[k];
    const double unit = t->argument == FESFM_OF_DISTANCE ? units->length
                        : t->argument == FESFM_OF_ANGLE  ? 1
                                                         : units->energy;
    list[k] = header_of(t, unit, size / CUBIC);
    for (int i = 0; i < t->pieces * t->columns * CUBIC; i++) {
      const int column = i / CUBIC % t->columns;
      const double length = t->argument == FESFM_OF_DISTANCE && column < 2 ? 1 / unit
                            : column % 2                                   ? unit
                                                                           : 1;
      numbers[size++] = (float)(t->cubics[i] * length / units->energy);
    }
  }
  return (table_set){terms->table_count, size, list, numbers};
}
