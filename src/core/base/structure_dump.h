/* The rows under ITEM: ATOMS of a LAMMPS dump. */
#ifndef FESFM_BASE_STRUCTURE_DUMP_H
#define FESFM_BASE_STRUCTURE_DUMP_H

#include "base/structure_reader.h"

/* `names` are those of the columns. `box` is NULL if the frame has none, or a general triclinic
 * one. */
fesfm_status structure_read_dump_atoms(structure_reader *r, char *names, int count,
                                       const fesfm_box *box);

#endif
