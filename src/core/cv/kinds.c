/* The table of CVs. Each has a row here, and a kernel in kernel/cv. */
#include "cv/kinds.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/words.h"

/* By the nearest image, the sphere is whole only up to half the box. */
static void describe_distance(const fesfm_system *system, const cv_component *component,
                              cv_transform *c) {
  c->jacobian = system->box.dimension == 3 ? JACOBIAN_SPHERE : JACOBIAN_CIRCLE;
  if (!component->joined) c->high = system_half_box(system);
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

/* Each atom of the first group with each of the second, and no pair twice. */
static void describe_coordination(const fesfm_system *system, const cv_component *component,
                                  cv_transform *c) {
  const double both = component->first_end - component->second_start;
  (void)system;
  c->high = (double)component->first_end * (component->count - component->second_start) -
            both * (both + 1) / 2;
}

/* clang-format off */
static const cv_kind kinds[] = {
    {"distance", CV_distance, OF_SITES, 2, QUANTITY_LENGTH, 0, INFINITY,
     .has_laplacian = 1, .moves_sides = 1, .describe = describe_distance},
    {"angle", CV_angle, OF_SITES, 3, QUANTITY_ANGLE, 0, M_PI,
     .has_laplacian = 1, .moves_sides = 1, .describe = describe_angle},
    {"dihedral", CV_dihedral, OF_SITES, 4, QUANTITY_ANGLE, -M_PI, M_PI,
     .has_laplacian = 1, .moves_sides = 1, .needs_3d = 1},
    {"cosangle", CV_angle, OF_SITES, 3, QUANTITY_ANGLE, 0, M_PI,
     .has_laplacian = 1, .moves_sides = 1, .cosine = 1, .describe = describe_angle},
    {"cosdihedral", CV_dihedral, OF_SITES, 4, QUANTITY_ANGLE, 0, M_PI,
     .has_laplacian = 1, .moves_sides = 1, .cosine = 1, .needs_3d = 1},
    {"position", CV_position, OF_SITES, 1, QUANTITY_LENGTH, -INFINITY, INFINITY,
     .has_laplacian = 1, .moves_sides = 1, .takes_axis = 1, .describe = describe_position},
    {"gyration", CV_gyration, OF_GROUP, 1, QUANTITY_LENGTH, 0, INFINITY, .has_laplacian = 1},
    {"coordination", CV_coordination, OF_CONTACTS, 2, QUANTITY_NUMBER, 0, INFINITY,
     .options = {{"radius", .quantity = QUANTITY_LENGTH},
                 {"power", QUANTITY_INTEGER, .is_keyword = 1, .fallback = 6, .least = 2, .most = 50},
                 {"cutoff", QUANTITY_LENGTH, .is_keyword = 1, .exceeds_first = 1}},
     .has_laplacian = 1, .describe = describe_coordination},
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
    words_append(names, sizeof names, "%s%s", k ? ", " : "", kinds[k].name);
  return names;
}
