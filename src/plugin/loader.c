/* The plugin that LAMMPS loads. The styles are compiled against one LAMMPS's classes, and would
 * crash in another, so this loads them only after asking the C interface which LAMMPS it is in. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for dladdr */
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#if FESFM_HAS_MPI /* the stand-in of a serial LAMMPS is for C++ only */
#include <mpi.h>
#endif

#define STYLES "libfesfm_styles.so"

#if !FESFM_HAS_MPI
static const char own_mpi[] = "no MPI";
#elif defined(OPEN_MPI)
static const char own_mpi[] = "Open MPI";
#else
static const char own_mpi[] = "MPICH";
#endif

static const char *host_mpi(void) {
  int (*has_mpi)(void) = dlsym(RTLD_DEFAULT, "lammps_config_has_mpi_support");
  return !has_mpi || !has_mpi()                       ? "no MPI"
         : dlsym(RTLD_DEFAULT, "ompi_mpi_comm_world") ? "Open MPI"
                                                      : "MPICH";
}

/* As in version.h; or NULL. An older LAMMPS gives it only as a number, such as 20230802. */
static const char *host_version(void *lmp, char *text, size_t size) {
  void *(*global)(void *, const char *) = dlsym(RTLD_DEFAULT, "lammps_extract_global");
  int (*number)(void *) = dlsym(RTLD_DEFAULT, "lammps_version");
  const char *version = global ? global(lmp, "lammps_version") : NULL;
  if (version || !number) return version;
  const int date = number(lmp);
  snprintf(text, size, "%d %.3s %d", date % 100,
           &"JanFebMarAprMayJunJulAugSepOctNovDec"[(date / 100 % 100 + 11) % 12 * 3], date / 10000);
  return text;
}

static int fits(void *lmp) {
  int (*setting)(void *, const char *) = dlsym(RTLD_DEFAULT, "lammps_extract_setting");
  char text[32];
  const char *version = host_version(lmp, text, sizeof text);
  const int id_bytes = setting ? setting(lmp, "tagint") : 0;
  if (version && strcmp(version, FESFM_LAMMPS_VERSION) == 0 && id_bytes == FESFM_ID_BYTES &&
      strcmp(host_mpi(), own_mpi) == 0)
    return 1;
  fprintf(stderr,
          "WARNING: FESFM is not loaded. It was built for LAMMPS %s (%s, %d-bit IDs), and this is "
          "%s (%s, %d-bit IDs). Build it against this one, with cmake -D LAMMPS_SOURCE_DIR=...\n",
          FESFM_LAMMPS_VERSION, own_mpi, 8 * FESFM_ID_BYTES,
          version ? version : "an unknown release", host_mpi(), 8 * id_bytes);
  return 0;
}

__attribute__((visibility("default"))) void lammpsplugin_init(void *lmp, void *handle,
                                                              void *registrar) {
  Dl_info own;
  char path[4200];
  if (!fits(lmp) || !dladdr(own_mpi, &own)) return;
  const char *slash = strrchr(own.dli_fname, '/');
  snprintf(path, sizeof path, "%.*s" STYLES, slash ? (int)(slash + 1 - own.dli_fname) : 0,
           own.dli_fname);
  void *styles = dlopen(path, RTLD_NOW); /* for good: Kokkos ends only with the process */
  void (*register_styles)(void *, void *, void *) =
      styles ? dlsym(styles, "fesfm_register_styles") : NULL;
  if (register_styles) register_styles(lmp, handle, registrar);
  else
    fprintf(stderr, "WARNING: FESFM is not loaded: %s. Install what is missing, or build it anew\n",
            dlerror());
}
