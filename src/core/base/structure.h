/* Reads configurations from XYZ, PDB and LAMMPS dump files, which it tells apart by their content.
 */
#ifndef FESFM_BASE_STRUCTURE_H
#define FESFM_BASE_STRUCTURE_H

#include "base/arena.h"
#include "fesfm.h"

enum { LABEL_SIZE = 8 };

/* One or more frames of the same atoms. Lengths are as the file has them. */
typedef struct structure {
  int frames, atoms;
  /* The IDs of a dump or an extended XYZ file, which ascend, as its atoms then do. The serial
   * numbers of a PDB file, in its own order, if they are readable and differ. Else NULL. */
  int64_t *ids;
  int ids_are_serial; /* they may merely count the lines */
  char (*labels)[LABEL_SIZE]; /* the element or the type of each atom; "" if there is none */
  double *x; /* frames x atoms x 3, unwrapped if the file says how */
  fesfm_box *boxes; /* of each frame of a dump, unless general triclinic; else NULL */
} structure;

/* The arrays are made in `memory`. */
fesfm_status structure_read(const char *path, arena *memory, structure *out);

#endif
