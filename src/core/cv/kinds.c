/* The kinds of CV. Each has a row here, and a geometry in kernel/cv_*.h. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/words.h"
#include "cv/cv.h"

static void describe_distance(const fesfm_system *system, int option, cv_transform *c) {
  (void)option;
  c->jacobian = system->box.dimension == 3 ? JACOBIAN_SPHERE : JACOBIAN_CIRCLE;
  c->high = system_half_box(system);
  c->cut = isfinite(c->high);
}

static void in_degrees(cv_transform *c) {
  c->high = M_PI;
  c->scale = 180 / M_PI;
  snprintf(c->unit, sizeof c->unit, "%s", c->cosine ? "1" : "degrees");
}

static void describe_angle(const fesfm_system *system, int option, cv_transform *c) {
  (void)option;
  in_degrees(c);
  c->jacobian = system->box.dimension == 3 ? JACOBIAN_SINE : JACOBIAN_FLAT;
}

static void describe_dihedral(const fesfm_system *system, int unsigned_angle, cv_transform *c) {
  (void)system;
  in_degrees(c);
  c->periodic = !unsigned_angle;
  c->low = unsigned_angle ? 0 : -M_PI;
}

static void describe_position(const fesfm_system *system, int axis, cv_transform *c) {
  c->periodic = system->box.periodic[axis];
  c->low = c->periodic ? system->box.low[axis] : -INFINITY;
  c->high = c->periodic ? c->low + system->box.length[axis] : INFINITY;
}

static void describe_network(const fesfm_system *system, int output, cv_transform *c) {
  (void)system;
  (void)output;
  c->low = -INFINITY;
  c->high = INFINITY;
  snprintf(c->unit, sizeof c->unit, "1");
}

static void describe_gyration(const fesfm_system *system, int option, cv_transform *c) {
  (void)system;
  (void)option;
  c->high = INFINITY;
}

static void describe_coordination(const fesfm_system *system, int power, cv_transform *c) {
  describe_network(system, power, c);
  c->low = 0;
}

static const cv_kind kinds[] = {
    {"distance", GEOMETRY_distance, .sites = 2, .describe = describe_distance},
    {"angle", GEOMETRY_angle, .sites = 3, .describe = describe_angle},
    {"dihedral", GEOMETRY_dihedral, .sites = 4, .describe = describe_dihedral},
    {"cosangle", GEOMETRY_angle, .sites = 3, .cosine = 1, .describe = describe_angle},
    {"cosdihedral", GEOMETRY_dihedral, .sites = 4, .cosine = 1, .describe = describe_dihedral},
    {"position", GEOMETRY_position, .sites = 1, .takes_axis = 1, .describe = describe_position},
    {"gyration", GEOMETRY_gyration, .sites = 1, .describe = describe_gyration},
    {"coordination", GEOMETRY_coordination, .sites = 2, .describe = describe_coordination},
    {"linear", GEOMETRY_network, .describe = describe_network, .read = perceptron_read_vector},
    {"network", GEOMETRY_network, .describe = describe_network, .read = perceptron_read},
};
enum { KIND_COUNT = sizeof kinds / sizeof *kinds };

const cv_kind *cv_kind_find(const char *name) {
  for (int k = 0; k < KIND_COUNT; k++)
    if (strcmp(name, kinds[k].name) == 0) return &kinds[k];
  return NULL;
}

const char *fesfm_cv_kinds(void) {
  static _Thread_local char names[256];
  names[0] = '\0';
  for (int k = 0; k < KIND_COUNT; k++)
    words_append(names, sizeof names, "%s%s", k ? ", " : "", kinds[k].name);
  return names;
}
