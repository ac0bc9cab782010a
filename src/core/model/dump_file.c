#include "model/dump_file.h"

#include "base/error.h"
#include "base/numeric.h"
#include "base/output.h"

/* Walkers may leave a box along its open axes, and LAMMPS drops atoms that lie outside the box of a
 * dump. So that grows along its edges to hold them, with some room against rounding. */
static fesfm_box box_around(fesfm_box box, int atoms, const double *x) {
  double least[3] = {0, 0, 0}, most[3] = {1, 1, 1};
  for (const double *r = x; r < x + 3 * atoms; r += 3) {
    const double c = (r[2] - box.low[2]) / box.length[2],
                 b = (r[1] - box.low[1] - c * box.yz) / box.length[1],
                 shares[3] = {(r[0] - box.low[0] - b * box.xy - c * box.xz) / box.length[0], b, c};
    for (int a = 0; a < 3; a++) {
      if (box.periodic[a] || a == box.dimension) continue;
      if (shares[a] <= least[a]) least[a] = shares[a] - 0.01;
      if (shares[a] >= most[a]) most[a] = shares[a] + 0.01;
    }
  }
  box.low[0] += least[1] * box.xy + least[2] * box.xz;
  box.low[1] += least[2] * box.yz;
  box.xy *= most[1] - least[1];
  box.xz *= most[2] - least[2];
  box.yz *= most[2] - least[2];
  for (int a = 0; a < 3; a++) {
    box.low[a] += least[a] * box.length[a];
    box.length[a] *= most[a] - least[a];
  }
  return box;
}

/* The bounds of a tilted box take in its corners. */
static void write_box(FILE *file, const dump *p, const fesfm_box *box) {
  const double tilts[3] = {box->xy, box->xz, box->yz};
  const double below[3] = {fmin(box->xy, 0) + fmin(box->xz, 0), fmin(box->yz, 0), 0},
               above[3] = {fmax(box->xy, 0) + fmax(box->xz, 0), fmax(box->yz, 0), 0};
  const int tilted = inner(3, tilts, tilts) > 0;
  fprintf(file, "ITEM: BOX BOUNDS%s", tilted ? " xy xz yz" : "");
  for (int a = 0; a < 3; a++) fputs(box->periodic[a] || a == box->dimension ? " pp" : " ff", file);
  for (int a = 0; a < 3; a++) {
    const double low = p->origin[a] + p->unit * box->low[a];
    fprintf(file, "\n%.15g %.15g", low + p->unit * below[a],
            low + p->unit * (box->length[a] + above[a]));
    if (tilted) fprintf(file, " %.15g", p->unit * tilts[a]);
  }
}

static fesfm_status write_frames(FILE *file, const void *data) {
  const dump *p = data;
  const size_t width = frame_width(p->atoms);
  double top = -INFINITY, total = 0;
  for (int k = 0; k < p->count; k++) top = fmax(top, p->rows[k * width]);
  for (int k = 0; k < p->count; k++) total += exp(p->rows[k * width] - top);
  fprintf(file, "ITEM: UNITS\n%s\n", p->unit_style);
  for (int k = 0; k < p->count && !ferror(file); k++) {
    const double *row = p->rows + k * width;
    char tail[256]; /* the same for all atoms, since the format has no place for it elsewhere */
    int length = snprintf(tail, sizeof tail, "%.6g", exp(row[0] - top) / total);
    fprintf(file, "ITEM: TIMESTEP\n%d\nITEM: NUMBER OF ATOMS\n%d\n", k, p->atoms);
    const fesfm_box box = box_around(p->boxes[k * p->box_stride], p->atoms, row + FRAME_X);
    write_box(file, p, &box);
    fputs("\nITEM: ATOMS id type xu yu zu weight", file);
    for (int a = 0; a < p->dims; a++) {
      fprintf(file, " cv%d", a + 1);
      length += snprintf(tail + length, sizeof tail - (size_t)length, " %.7g",
                         transform_value(&p->transforms[a], p->all_cvs ? p->all_cvs[k * p->dims + a]
                                                                       : row[FRAME_S + a]));
    }
    for (int i = 0; i < p->atoms; i++) {
      fprintf(file, "\n%lld %d", (long long)p->ids[i], p->types[i]);
      for (int a = 0; a < 3; a++)
        fprintf(file, " %.9g", p->origin[a] + p->unit * row[FRAME_X + 3 * i + a]);
      fprintf(file, " %s", tail);
    }
    fputc('\n', file);
  }
  return FESFM_OK;
}

fesfm_status dump_write(const dump *content, const char *path) {
  return output_write(path, write_frames, content);
}
