/* Writes a file under another name and then renames it, so that it is never seen half done. */
#ifndef FESFM_BASE_OUTPUT_H
#define FESFM_BASE_OUTPUT_H

#include <stdio.h>

#include "fesfm.h"

/* Need not check its writes: the stream remembers an error. */
typedef fesfm_status (*output_writer)(FILE *file, const void *content);

/* After a failure, an earlier file of this name is still there. */
fesfm_status output_write(const char *path, output_writer writer, const void *content);

#endif
