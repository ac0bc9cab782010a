/* A job's frames, in the text format of LAMMPS's dump custom. */
#include "base/numeric.h"
#include "io/output.h"
#include "job/job.h"

typedef struct content {
  const fesfm_job *job;
  const int *types;
} content;

/* The bounds of a tilted box take in its corners. */
static void write_box(FILE *file, const problem *p) {
  const fesfm_box *box = &p->plan.box;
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
  const content *c = data;
  const problem *p = &c->job->problem;
  const frames *f = &c->job->frames;
  double top = -INFINITY, total = 0;
  for (int k = 0; k < frames_count(f); k++) top = fmax(top, f->rows[k * f->width]);
  for (int k = 0; k < frames_count(f); k++) total += exp(f->rows[k * f->width] - top);
  fprintf(file, "ITEM: UNITS\n%s\n", c->job->notes.unit_style);
  for (int k = 0; k < frames_count(f) && !ferror(file); k++) {
    const double *row = f->rows + k * f->width;
    char tail[128]; /* the same for all atoms, since the format has no place for it elsewhere */
    int length = snprintf(tail, sizeof tail, "%.6g", exp(row[0] - top) / total);
    fprintf(file, "ITEM: TIMESTEP\n%d\nITEM: NUMBER OF ATOMS\n%d\n", k, p->plan.atoms);
    write_box(file, p);
    fputs("\nITEM: ATOMS id type xu yu zu weight", file);
    for (int a = 0; a < p->cv->dims; a++) {
      fprintf(file, " cv%d", a + 1);
      length += snprintf(tail + length, sizeof tail - (size_t)length, " %.7g",
                         chart_value(&p->cv->charts[a], row[FRAME_S + a]));
    }
    for (int i = 0; i < p->plan.atoms; i++) {
      fprintf(file, "\n%lld %d", (long long)p->system->ids[i], c->types[i]);
      for (int a = 0; a < 3; a++)
        fprintf(file, " %.9g", p->origin[a] + p->unit * row[FRAME_X + 3 * i + a]);
      fprintf(file, " %s", tail);
    }
    fputc('\n', file);
  }
  return FESFM_OK;
}

fesfm_status fesfm_job_write_dump(const fesfm_job *job, const int *types, const char *path) {
  return output_write(path, write_frames, &(content){job, types});
}
