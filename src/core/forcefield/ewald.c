/* Choosing the waves of an Ewald sum. */
#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "forcefield/terms.h"
#include "tuning/parameters.h"

fesfm_status fesfm_terms_add_ewald(fesfm_terms *terms, int atoms, const double *charges,
                                   double splitting, double accuracy) {
  terms->ewald =
      (ewald_request){atoms, COPY(&terms->memory, double, charges, atoms), splitting, accuracy};
  return terms->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

/* The length of the wave vectors beyond which the rest causes the allowed rms error in the forces
 * on random charges. Its square is (sum q^2)^2 / (N V) times 8 times the integral of exp(-k^2 / 2
 * g^2) from there on (Kolafa and Perram). */
static double longest_wave(const ewald_request *asked, double volume) {
  const double g = asked->splitting, squares = inner(asked->atoms, asked->charges, asked->charges);
  const double scale = square(squares) / (asked->atoms * volume) * 8 * g * sqrt(M_PI / 2);
  double k = 0;
  while (scale * erfc(k / (M_SQRT2 * g)) > square(EWALD_ERROR_SHARE * asked->accuracy))
    k += 0.02 * g;
  return k;
}

typedef struct lattice {
  double vectors[3][3], longest, splitting, volume;
} lattice;

/* 0 for a wave that is left out, or that is counted with its opposite. */
static double weight_of(const lattice *waves, int h, int k, int l) {
  double k2 = 0;
  for (int a = 0; a < 3; a++)
    k2 += square(h * waves->vectors[0][a] + k * waves->vectors[1][a] + l * waves->vectors[2][a]);
  if ((h == 0 && (k < 0 || (k == 0 && l <= 0))) || k2 > square(waves->longest)) return 0;
  return 4 * M_PI / waves->volume * exp(-k2 / square(2 * waves->splitting)) / k2;
}

/* Fills the rows and weights, unless those are NULL. */
static void list_waves(const lattice *waves, ewald_layout *e, wave_row *rows, float *weights) {
  e->rows = e->waves = 0;
  for (int h = 0; h <= e->most[0]; h++)
    for (int k = -e->most[1]; k <= e->most[1]; k++) {
      int count = e->most[2] + 1;
      while (count && weight_of(waves, h, k, count - 1) + weight_of(waves, h, k, 1 - count) == 0)
        count--;
      for (int l = 0; l < count && weights; l++) {
        weights[2 * (e->waves + l)] = (float)weight_of(waves, h, k, l);
        weights[2 * (e->waves + l) + 1] = l ? (float)weight_of(waves, h, k, -l) : 0;
      }
      if (count && rows) rows[e->rows] = (wave_row){h, k, count};
      e->rows += count > 0;
      e->waves += count;
    }
}

fesfm_status ewald_pack(const fesfm_terms *terms, const fesfm_system *system,
                        const reduction *units, arena *memory, ewald_layout *e) {
  const ewald_request *asked = &terms->ewald;
  const fesfm_box *box = &system->box;
  const double edges[3][3] = {
      {box->length[0], 0, 0}, {box->xy, box->length[1], 0}, {box->xz, box->yz, box->length[2]}};
  lattice waves = {.splitting = asked->splitting * units->length,
                   .volume = box->length[0] * box->length[1] * box->length[2]};
  waves.longest = longest_wave(asked, waves.volume * pow(units->length, 3)) * units->length;
  if (waves.volume * pow(waves.longest, 3) / (12 * square(M_PI)) > MOST_WAVES)
    return FAIL(FESFM_BAD_SYSTEM, "an Ewald sum would need more than %d waves", MOST_WAVES);
  for (int a = 0; a < 3; a++) {
    cross_product(edges[(a + 1) % 3], edges[(a + 2) % 3], waves.vectors[a]);
    for (int b = 0; b < 3; b++)
      e->reciprocal[a][b] = (float)(waves.vectors[a][b] *= 2 * M_PI / waves.volume);
    e->most[a] = (int)(waves.longest * sqrt(inner(3, edges[a], edges[a])) / (2 * M_PI));
  }
  list_waves(&waves, e, NULL, NULL);
  wave_row *rows = NEW(memory, wave_row, e->rows);
  float *weights = NEW(memory, float, 2 * e->waves), *charges = NEW(memory, float, asked->atoms);
  int *atoms = NEW(memory, int, asked->atoms), count = 0;
  if (memory->failed) return OUT_OF_MEMORY();
  list_waves(&waves, e, rows, weights);
  for (int moves = 1; moves >= 0; moves--) {
    for (int i = 0; i < asked->atoms; i++) {
      if (asked->charges[i] == 0 || (system->mobile[i] != 0) != moves) continue;
      atoms[count] = i;
      charges[count++] = (float)(asked->charges[i] / sqrt(units->energy * units->length));
    }
    *(moves ? &e->count : &e->frozen_count) = moves ? count : count - e->count;
  }
  e->atoms = atoms;
  e->charges = charges;
  e->row_list = rows;
  e->weights = weights;
  return FESFM_OK;
}
