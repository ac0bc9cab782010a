#include "io/output.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"

typedef struct output {
  char target[PATH_MAX], draft[PATH_MAX + 32];
  int direct; /* a device or a pipe, which must not be replaced */
  FILE *file;
} output;

static fesfm_status cannot_write(const char *path, int cause) {
  return FAIL(
      FESFM_IO_ERROR,
      "Cannot write file %s: %s. Choose a file in a folder that exists, is writable and has room",
      path, strerror(cause));
}

static fesfm_status locate(const char *path, output *out) {
  struct stat info;
  if (!*path) return cannot_write("''", ENOENT);
  if (strlen(path) >= sizeof out->target) return cannot_write("with so long a name", ENAMETOOLONG);
  const int exists = stat(path, &info) == 0;
  if (exists && S_ISDIR(info.st_mode)) return cannot_write(path, EISDIR);
  if (exists && access(path, W_OK) != 0) return cannot_write(path, errno);
  out->direct = exists && !S_ISREG(info.st_mode);
  if (!exists || !realpath(path, out->target))
    snprintf(out->target, sizeof out->target, "%s", path); /* a link stays a link */
  return FESFM_OK;
}

static fesfm_status open_draft(const char *path, output *out) {
  for (int attempt = 0; attempt < 1000; attempt++) {
    snprintf(out->draft, sizeof out->draft, "%s.%d.part", out->target, (int)getpid() + attempt);
    out->file = out->direct ? fopen(path, "wb") : fopen(out->draft, "wbx");
    if (out->file) return FESFM_OK;
    if (errno != EEXIST) break;
  }
  return cannot_write(path, errno);
}

fesfm_status fesfm_file_check(const char *path) {
  output out;
  TRY(locate(path, &out));
  if (out.direct) return FESFM_OK;
  TRY(open_draft(path, &out));
  fclose(out.file);
  remove(out.draft);
  return FESFM_OK;
}

fesfm_status output_write(const char *path, output_writer writer, const void *content) {
  output out;
  TRY(locate(path, &out));
  TRY(open_draft(path, &out));
  fesfm_status status = writer(out.file, content);
  if (status == FESFM_OK && (ferror(out.file) || fflush(out.file) != 0))
    status = cannot_write(path, errno);
  if (status == FESFM_OK && !out.direct && fdatasync(fileno(out.file)) != 0 && errno != EINVAL)
    status = cannot_write(path, errno);
  if (fclose(out.file) != 0 && status == FESFM_OK) status = cannot_write(path, errno);
  if (out.direct) return status;
  if (status == FESFM_OK && rename(out.draft, out.target) != 0) status = cannot_write(path, errno);
  if (status != FESFM_OK) remove(out.draft);
  return status;
}
