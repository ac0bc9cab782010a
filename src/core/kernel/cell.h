/* Periodic images. */
#ifndef FESFM_KERNEL_CELL_H
#define FESFM_KERNEL_CELL_H

#include "fesfm.h"
#include "kernel/vec3.h"

/* The box in a back end's precision. `inverse` is 0 along an open axis. */
typedef struct k_cell {
  int dimension, wraps, tilted;
  scalar low[3], length[3], inverse[3], xy, xz, yz;
} k_cell;

KERNEL k_cell k_cell_of(const fesfm_box *box) {
  k_cell cell;
  cell.dimension = box->dimension;
  cell.wraps = 0;
  for (int a = 0; a < 3; a++) {
    const int periodic = box->periodic[a] && a < box->dimension;
    cell.wraps |= periodic;
    cell.low[a] = S(box->low[a]);
    cell.length[a] = S(box->length[a]);
    cell.inverse[a] = S(periodic ? 1 / box->length[a] : 0);
  }
  cell.xy = S(box->xy);
  cell.xz = S(box->xz);
  cell.yz = S(box->yz);
  cell.tilted = box->xy != 0 || box->xz != 0 || box->yz != 0;
  return cell;
}

/* d less whole edges of the box. */
KERNEL vec3 k_shift(const k_cell *cell, vec3 d, real a, real b, real c) {
  return v_make(d.x - a * cell->length[0] - b * cell->xy - c * cell->xz,
                d.y - b * cell->length[1] - c * cell->yz, d.z - c * cell->length[2]);
}

/* The edges of the box that d has more than its nearest image, provided that this is shorter than
 * half of each length of the box. */
KERNEL vec3 k_images(const k_cell *cell, vec3 d) {
  const real c = r_round(d.z * cell->inverse[2]);
  const real b = r_round((d.y - c * cell->yz) * cell->inverse[1]);
  return v_make(r_round((d.x - b * cell->xy - c * cell->xz) * cell->inverse[0]), b, c);
}

/* That image. */
KERNEL vec3 k_wrap(const k_cell *cell, vec3 d) {
  if (!cell->wraps) return d;
  const vec3 images = k_images(cell, d);
  return k_shift(cell, d, images.x, images.y, images.z);
}

/* Likewise in a box that is not tilted. */
KERNEL vec3 k_wrap_upright(const k_cell *cell, vec3 d) {
  return v_make(d.x - cell->length[0] * r_round(d.x * cell->inverse[0]),
                d.y - cell->length[1] * r_round(d.y * cell->inverse[1]),
                d.z - cell->length[2] * r_round(d.z * cell->inverse[2]));
}

/* Either of the two. */
KERNEL vec3 k_wrap_as(const k_cell *cell, int is_tilted, vec3 d) {
  return is_tilted ? k_wrap(cell, d) : k_wrap_upright(cell, d);
}

/* The nearest image at any distance: in a tilted box it may lie in a neighbouring cell. */
KERNEL vec3 k_nearest(const k_cell *cell, vec3 d) {
  const vec3 start = k_wrap(cell, d);
  if (!cell->tilted || !cell->wraps) return start;
  vec3 best = start;
  const int images_b = cell->inverse[1] > 0, images_c = cell->inverse[2] > 0;
  for (int c = -images_c; c <= images_c; c++)
    for (int b = -images_b; b <= images_b; b++) {
      vec3 image = k_shift(cell, start, r_splat(0), r_splat(S(b)), r_splat(S(c)));
      image.x -= cell->length[0] * r_round(image.x * cell->inverse[0]);
      best = v_select(v_dot(image, image) < v_dot(best, best), image, best);
    }
  return best;
}

/* From one atom to another: k_separation for close ones, k_join for any. */
KERNEL vec3 k_separation(const k_cell *cell, const real *x, int from, int to) {
  return k_wrap(cell, v_sub(v_load(x, to), v_load(x, from)));
}
KERNEL vec3 k_join(const k_cell *cell, const real *x, int from, int to) {
  return k_nearest(cell, v_sub(v_load(x, to), v_load(x, from)));
}

#endif
