#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for O_TMPFILE */
#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"

enum { ATTEMPTS = 1000 }; /* at a name for the draft */

typedef struct output {
  char target[PATH_MAX], draft[PATH_MAX + 32];
  int direct; /* a device or a pipe, which must not be replaced */
  int nameless; /* the draft gets its name only once it is whole, so a kill leaves nothing behind */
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

static void name_draft(output *out, int attempt) {
  snprintf(out->draft, sizeof out->draft, "%s.%d.part", out->target, (int)getpid() + attempt);
}

static FILE *open_nameless(const output *out) {
#ifdef O_TMPFILE
  char folder[sizeof out->target];
  memcpy(folder, out->target, sizeof folder);
  const int handle =
      access("/proc/self/fd", X_OK) == 0 ? open(dirname(folder), O_TMPFILE | O_WRONLY, 0666) : -1;
  FILE *file = handle < 0 ? NULL : fdopen(handle, "wb");
  if (handle >= 0 && !file) close(handle);
  return file;
#else
  return NULL;
#endif
}

static int link_draft(output *out) {
  char own[64];
  snprintf(own, sizeof own, "/proc/self/fd/%d", fileno(out->file));
  for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
    name_draft(out, attempt);
    if (linkat(AT_FDCWD, own, AT_FDCWD, out->draft, AT_SYMLINK_FOLLOW) == 0) return 1;
    if (errno != EEXIST) break;
  }
  out->draft[0] = '\0';
  return 0;
}

static fesfm_status open_draft(const char *path, output *out) {
  for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
    name_draft(out, attempt);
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
  output out = {0};
  TRY(locate(path, &out));
  out.nameless = !out.direct && (out.file = open_nameless(&out));
  if (!out.nameless) TRY(open_draft(path, &out));
  fesfm_status status = writer(out.file, content);
  if (status == FESFM_OK && (ferror(out.file) || fflush(out.file) != 0))
    status = cannot_write(path, errno);
  if (status == FESFM_OK && !out.direct && fdatasync(fileno(out.file)) != 0 && errno != EINVAL)
    status = cannot_write(path, errno);
  if (status == FESFM_OK && out.nameless && !link_draft(&out)) status = cannot_write(path, errno);
  if (fclose(out.file) != 0 && status == FESFM_OK) status = cannot_write(path, errno);
  if (out.direct) return status;
  if (status == FESFM_OK && rename(out.draft, out.target) != 0) status = cannot_write(path, errno);
  if (status != FESFM_OK) remove(out.draft);
  return status;
}

typedef struct block {
  const void *bytes;
  size_t size;
} block;

static fesfm_status write_block(FILE *file, const void *content) {
  const block *b = content;
  fwrite(b->bytes, 1, b->size, file);
  return FESFM_OK;
}

fesfm_status fesfm_file_write(const char *path, const void *bytes, int64_t size) {
  return output_write(path, write_block, &(block){bytes, (size_t)size});
}
