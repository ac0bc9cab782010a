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

/* One character of UTF-8 or, if `high` is 0 or 1, of UTF-16 with its high byte there. A byte that
 * is not UTF-8 stands for itself. */
static unsigned decode(const unsigned char **at, int high) {
  const unsigned char *p = *at;
  const int length = high >= 0                                                                 ? 2
                     : (p[0] & 0xE0) == 0xC0 && (p[1] & 0xC0) == 0x80                          ? 2
                     : (p[0] & 0xF0) == 0xE0 && (p[1] & 0xC0) == 0x80 && (p[2] & 0xC0) == 0x80 ? 3
                                                                                               : 1;
  *at += length;
  if (high >= 0) return (unsigned)p[high] << 8 | p[1 - high];
  if (length == 3) return (p[0] & 0x0FU) << 12 | (p[1] & 0x3FU) << 6 | (p[2] & 0x3FU);
  return length == 2 ? (p[0] & 0x1FU) << 6 | (p[1] & 0x3FU) : p[0];
}

int input_to_ascii(unsigned char *bytes, size_t size) {
  int high = -1, lines = 1;
  if (size >= 2 && ((bytes[0] == 0xFE && bytes[1] == 0xFF) || bytes[0] == 0)) high = 0;
  else if (size >= 2 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) || bytes[1] == 0)) high = 1;
  unsigned char *out = bytes;
  unsigned last = 0;
  for (const unsigned char *at = bytes; at + (high >= 0) < bytes + size;) {
    const unsigned c = decode(&at, high);
    if (c == 0xFEFF && (out == bytes || out[-1] == '\n')) continue; /* it would shift columns */
    const int blank = c == 0xFEFF || c == 0xA0 || c == 0x202F || (c >= 0x2000 && c <= 0x200B) ||
                      c == 0x1A || c == '"' || c == '\f';
    if (c != '\n' || last != '\r')
      *out++ = c == '\r'           ? '\n'
               : blank             ? ' '
               : c == 0x2212       ? '-'
               : c > 126 || c == 0 ? '?'
                                   : (unsigned char)c;
    lines += c == '\r' || c == '\n';
    last = c;
  }
  *out = '\0';
  return lines;
}
