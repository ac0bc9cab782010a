/* The words above and below a picture. */
#ifndef FESFM_PLOT_HEADING_H
#define FESFM_PLOT_HEADING_H

#include "plot/picture.h"

const char *heading_quantity(const picture *p);
/* Opens the SVG, and writes the title, the caption and the notes at its foot. */
void heading_write(FILE *file, const picture *p, int width);

#endif
