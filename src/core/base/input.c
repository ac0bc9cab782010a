#include "base/input.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"

static fesfm_status cannot_read(const char *path, const char *what, const char *cause) {
  return FAIL(FESFM_IO_ERROR, "Cannot read %s %s: %s. Check its name", what, path, cause);
}

fesfm_status input_read(const char *path, const char *what, size_t most, arena *memory,
                        unsigned char **bytes, size_t *size) {
  struct stat info;
  if (stat(path, &info) != 0) return cannot_read(path, what, strerror(errno));
  if (!S_ISREG(info.st_mode)) return cannot_read(path, what, "it is not a regular file");
  *size = (size_t)info.st_size;
  if (*size > most)
    return FAIL(FESFM_BAD_INPUT, "%s is too large for a %s: the limit is %zu MB. Check its name",
                path, what, most >> 20);
  *bytes = NEW(memory, unsigned char, *size + 1);
  if (!*bytes) return OUT_OF_MEMORY();
  FILE *file = fopen(path, "rb");
  if (!file) return cannot_read(path, what, strerror(errno));
  const size_t got = fread(*bytes, 1, *size, file);
  fclose(file);
  return got == *size ? FESFM_OK : cannot_read(path, what, "it ended early");
}
