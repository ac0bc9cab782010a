/* The table of CVs. Each has a row here, and a kernel in kernel/cv. */
#include "cv/kinds.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/words.h"
#include "cv/request.h"

/* By the nearest image, the sphere is whole only up to half the box. */
static void describe_distance(const fesfm_system *system, const cv_component *component,
                              cv_transform *c) {
  c->jacobian = system->box.dimension == 3 ? JACOBIAN_SPHERE : JACOBIAN_CIRCLE;
  if (!component->joined) c->high = box_half(&system->box);
  c->cut = isfinite(c->high);
}

static void describe_angle(const fesfm_system *system, const cv_component *component,
                           cv_transform *c) {
  (void)component;
  c->jacobian = system->box.dimension == 3 ? JACOBIAN_SINE : JACOBIAN_FLAT;
}

static void describe_position(const fesfm_system *system, const cv_component *component,
                              cv_transform *c) {
  const int axis = component->variant;
  c->periodic = system->box.periodic[axis];
  if (!c->periodic) return;
  c->low = system->box.low[axis];
  c->high = c->low + system->box.length[axis];
}

static void describe_along(const fesfm_system *system, const cv_component *component,
                           cv_transform *c) {
  c->periodic = system->box.periodic[component->variant] && !component->joined;
  if (!c->periodic) return;
  c->high = system->box.length[component->variant] / 2;
  c->low = -c->high;
}

static void describe_across(const fesfm_system *system, const cv_component *component,
                            cv_transform *c) {
  c->jacobian = system->box.dimension == 3 ? JACOBIAN_CIRCLE : JACOBIAN_FLAT;
  for (int a = 0; a < 3 && !component->joined; a++)
    if (system->box.periodic[a] && (component->sites > 2 || a != component->variant))
      c->high = fmin(c->high, system->box.length[a] / 2);
  c->cut = isfinite(c->high);
}

/* The limits of the value of one atom, and so of their reduction. */
static void describe_shells(const fesfm_system *system, const cv_component *component,
                            cv_transform *c) {
  const shell_layout *h = &component->shell;
  const double centres = h->first_end, others = component->count - h->second_start,
               both = h->first_end - h->second_start;
  (void)system;
  if (h->reduction == REDUCE_COUNT || h->is_cluster) c->high = centres;
  else if (h->reduction == REDUCE_EXTREME) c->low = -(c->high = INFINITY);
  else if (h->form == SHELL_CONTACTS) /* in a plain sum, no pair counts twice */
    c->high = h->scale * (centres * others - (h->is_global ? both * (both + 1) / 2 : both));
  else if (!h->is_global) c->high *= h->scale * centres;
}

static void describe_path(const fesfm_system *system, const cv_component *component,
                          cv_transform *c) {
  (void)system;
  if (component->variant == PATH_ACROSS) c->low = -(c->high = INFINITY);
}

/* clang-format off */
#define CUTOFF(beyond) {"cutoff", QUANTITY_LENGTH, KEYWORD, .exceeds = (beyond)}
#define SWITCHING {"radius", .quantity = QUANTITY_LENGTH}, \
    {"power", QUANTITY_INTEGER, KEYWORD, .fallback = 6, .least = 1, .most = 50}, \
    {"second power", QUANTITY_INTEGER, MAY_FOLLOW, .least = 2, .most = 100, .exceeds = "power"}, \
    {"offset", QUANTITY_COORDINATE, KEYWORD, .least = 0, .most = INFINITY}, CUTOFF("radius")
#define FLAG(name) {name, QUANTITY_NONE, .role = KEYWORD}
#define COUNT(name) {name, QUANTITY_NUMBER, .role = KEYWORD}, {"width", QUANTITY_POSITIVE, .role = FOLLOWS}
#define REDUCTIONS FLAG("mean"), {"min", QUANTITY_POSITIVE, .role = KEYWORD}, \
    {"max", QUANTITY_POSITIVE, .role = KEYWORD}, COUNT("above"), COUNT("below")
#define SLAB(axis) {axis, QUANTITY_COORDINATE, .role = KEYWORD}, \
    {"upper end", QUANTITY_COORDINATE, FOLLOWS, .exceeds = (axis)}

static const cv_kind kinds[] = {
    {"distance", CV_distance, OF_SITES, 2, QUANTITY_LENGTH, 0, INFINITY,
     .has_laplacian = 1, .moves_sides = 1, .describe = describe_distance},
    {"distance", CV_along, OF_SITES, 2, QUANTITY_LENGTH, -INFINITY, INFINITY, .qualifier = "along",
     .has_laplacian = 1, .moves_sides = 1, .takes_axis = 1, .may_wrap = 1, .describe = describe_along},
    {"distance", CV_along, OF_SITES, 4, QUANTITY_LENGTH, -INFINITY, INFINITY, .qualifier = "along",
     .usage = "i j along AXIS, where AXIS is x, y, z or two sites"},
    {"distance", CV_across, OF_SITES, 2, QUANTITY_LENGTH, 0, INFINITY, .qualifier = "across",
     .has_laplacian = 1, .moves_sides = 1, .takes_axis = 1, .describe = describe_across},
    {"distance", CV_across, OF_SITES, 4, QUANTITY_LENGTH, 0, INFINITY, .qualifier = "across",
     .usage = "i j across AXIS, where AXIS is x, y, z or two sites", .describe = describe_across},
    {"angle", CV_angle, OF_SITES, 3, QUANTITY_ANGLE, 0, M_PI,
     .has_laplacian = 1, .moves_sides = 1, .describe = describe_angle},
    {"dihedral", CV_dihedral, OF_SITES, 4, QUANTITY_ANGLE, -M_PI, M_PI,
     .has_laplacian = 1, .moves_sides = 1, .needs_3d = 1, .may_wrap = 1},
    {"cosangle", CV_angle, OF_SITES, 3, QUANTITY_ANGLE, 0, M_PI,
     .has_laplacian = 1, .moves_sides = 1, .cosine = 1, .describe = describe_angle},
    {"cosdihedral", CV_dihedral, OF_SITES, 4, QUANTITY_ANGLE, 0, M_PI,
     .has_laplacian = 1, .moves_sides = 1, .cosine = 1, .needs_3d = 1},
    {"position", CV_position, OF_SITES, 1, QUANTITY_LENGTH, -INFINITY, INFINITY,
     .has_laplacian = 1, .moves_sides = 1, .takes_axis = 1, .may_wrap = 1,
     .describe = describe_position},
    {"gyration", CV_gyration, OF_GROUP, 1, QUANTITY_LENGTH, 0, INFINITY, .has_laplacian = 1},
    {"coordination", CV_shells, OF_CONTACTS, 2, QUANTITY_NUMBER, 0, INFINITY,
     .options = {SWITCHING, REDUCTIONS}, .shell = SHELL_CONTACTS, .describe = describe_shells},
    {"steinhardt", CV_shells, OF_SHELLS, 1, QUANTITY_NUMBER, 0, 1,
     .options = {{"degree", QUANTITY_INTEGER, .least = 1, .most = MOST_DEGREE}, SWITCHING, REDUCTIONS,
                 FLAG("global"), FLAG("average"), FLAG("largest")},
     .shell = SHELL_HARMONICS, .usage = "g_NAME l R0", .describe = describe_shells},
    {"similarity", CV_shells, OF_SHELLS, 1, QUANTITY_NUMBER, 0, INFINITY,
     .options = {{"sigma", .quantity = QUANTITY_LENGTH}, CUTOFF("sigma"), REDUCTIONS},
     .shell = SHELL_OVERLAP, .usage = "g_NAME LATTICE A SIGMA, or g_NAME FILE SIGMA",
     .parse = cv_parse_environments, .describe = describe_shells},
    {"inside", CV_shells, OF_SHELLS, 1, QUANTITY_NUMBER, 0, 1,
     .options = {{"sigma", .quantity = QUANTITY_LENGTH}, SLAB("x"), SLAB("y"), SLAB("z"),
                 {"within", QUANTITY_LENGTH, .role = KEYWORD}, {"of", QUANTITY_SITE, .role = KEYWORD},
                 {"at", QUANTITY_COORDINATE, .role = KEYWORD}, {"y of at", QUANTITY_COORDINATE, .role = FOLLOWS},
                 {"z of at", QUANTITY_COORDINATE, .role = FOLLOWS}, REDUCTIONS},
     .shell = SHELL_PRESENCE, .usage = "g_NAME W, and then its region", .describe = describe_shells},
    {"entropy", CV_shells, OF_SHELLS, 1, QUANTITY_NUMBER, -INFINITY, 0,
     .options = {{"radius", .quantity = QUANTITY_LENGTH}, {"sigma", .quantity = QUANTITY_LENGTH}},
     .shell = SHELL_RADIAL, .usage = "g_NAME R SIGMA"},
    {"cluster", CV_shells, OF_SHELLS, 1, QUANTITY_NUMBER, 0, INFINITY,
     .options = {SWITCHING, COUNT("above"), COUNT("below")},
     .shell = SHELL_CONTACTS, .usage = "g_NAME R0", .describe = describe_shells},
    {"rmsd", CV_rmsd, OF_GROUP, 1, QUANTITY_LENGTH, 0, INFINITY,
     .usage = "g_NAME FILE", .parse = cv_parse_reference},
    {"path", NO_KERNEL, OF_FORMULA, 0, QUANTITY_NUMBER, 0, 1,
     .options = {{"lambda", QUANTITY_POSITIVE, .role = KEYWORD}},
     .usage = "g_NAME or some CVs as c_ID[i], then FILE, and along or across",
     .parse = cv_parse_path, .describe = describe_path},
    {"expr", NO_KERNEL, OF_FORMULA, 0, QUANTITY_NUMBER, -INFINITY, INFINITY,
     .usage = "a formula in quotes", .parse = cv_parse_formula},
    {"energy", NO_KERNEL, OF_CALLER, 0, QUANTITY_NUMBER, -INFINITY, INFINITY, .parse = cv_parse_energy},
    {"volume", CV_volume, OF_BOX, 0, QUANTITY_NUMBER, 0, INFINITY, .has_laplacian = 1},
    {"external", NO_KERNEL, OF_CALLER, 1, QUANTITY_NUMBER, -INFINITY, INFINITY,
     .usage = "g_NAME VALUE GX GY GZ, each a variable or a compute", .parse = cv_parse_external},
    {"linear", CV_network, OF_FILE, 0, QUANTITY_NUMBER, -INFINITY, INFINITY,
     .has_laplacian = 1, .read = perceptron_read_vector},
    {"network", CV_network, OF_FILE, 0, QUANTITY_NUMBER, -INFINITY, INFINITY,
     .has_laplacian = 1, .read = perceptron_read},
};
/* clang-format on */
enum { KIND_COUNT = sizeof kinds / sizeof *kinds };

const cv_kind *cv_kind_find(const char *name) {
  for (int k = 0; k < KIND_COUNT; k++)
    if (strcmp(name, kinds[k].name) == 0) return &kinds[k];
  return NULL;
}

const cv_kind *cv_kind_qualify(const cv_kind *kind, int count, const char *const *words) {
  const int has_letter = count > 3 && strlen(words[3]) == 1 && isalpha((unsigned char)words[3][0]);
  for (const cv_kind *row = kinds; row < kinds + KIND_COUNT && count > 2; row++)
    if (row->qualifier && strcmp(row->name, kind->name) == 0 &&
        strcmp(row->qualifier, words[2]) == 0 && row->takes_axis == has_letter)
      return row;
  return kind;
}

int cv_kind_option(const cv_kind *kind, const char *name) {
  for (int k = 0; k < CV_MAX_OPTIONS && kind->options[k].name; k++)
    if (strcmp(kind->options[k].name, name) == 0) return k;
  return -1;
}

/* An angle that goes all round is periodic. */
cv_transform cv_kind_describe(const cv_kind *kind, const fesfm_system *system,
                              const cv_component *component) {
  const int is_angle = kind->quantity == QUANTITY_ANGLE;
  cv_transform c = {.cosine = kind->cosine,
                    .scale = is_angle ? 180 / M_PI : 1,
                    .periodic = is_angle && kind->high - kind->low == 2 * M_PI,
                    .low = kind->low,
                    .high = kind->high};
  if (kind->quantity != QUANTITY_LENGTH)
    snprintf(c.unit, sizeof c.unit, "%s", is_angle && !kind->cosine ? "degrees" : "1");
  if (kind->describe) kind->describe(system, component, &c);
  return c;
}

const char *fesfm_cv_kinds(void) {
  static _Thread_local char names[256];
  names[0] = '\0';
  for (int k = 0; k < KIND_COUNT; k++)
    if (!kinds[k].qualifier)
      words_append(names, sizeof names, "%s%s", k ? ", " : "", kinds[k].name);
  return names;
}
