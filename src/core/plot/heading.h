/* The words above and below a picture. */
#ifndef FESFM_PLOT_HEADING_H
#define FESFM_PLOT_HEADING_H

#include "plot/picture.h"

#define TITLE "font-size=\"21\" font-weight=\"bold\""
#define PLAIN "font-size=\"14\" fill=\"#555\""
#define ALARM "font-size=\"14\" fill=\"#b3261e\""
#define RUN_WARNED "This run gave warnings: see the log, or the head of the surface file."

const char *heading_quantity(const picture *p);
/* Appends " at T = 300 K", or the like. */
void heading_add_temperature(const model_notes *notes, char *title, size_t size);
/* Opens the SVG, and writes the title, the caption and the notes at its foot. */
void heading_write(FILE *file, const picture *p, int width);

#endif
