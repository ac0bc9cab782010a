/* Lists the atoms of a CV map, and the bodies that they belong to. */
#include "backend/real_double.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "cv/cv.h"
#include "kernel/cv.h"

#define MOST_PAIRS 1e8

static int body_of(const fesfm_system *system, int atom, float *mobility) {
  int lowest = atom, count = 1, mobile = system->mobile[atom];
  for (int i = system->mates[atom]; i != atom; i = system->mates[i], count++) {
    lowest = int_min(lowest, i);
    mobile = mobile && system->mobile[i];
  }
  *mobility = mobile ? 1 / (float)count : 0;
  return lowest;
}

static void append(fesfm_cv *cv, cv_component *c, int atom, double share) {
  const int e = cv->layout.entries++;
  cv->atoms[e] = atom;
  cv->shares[e] = share;
  cv->bodies[e] = body_of(cv->system, atom, &cv->mobility[e]);
  c->count++;
}

/* `one` holds the atom of a site that is no group. */
static fesfm_status find_site(const fesfm_system *system, const cv_request *request, int k,
                              int *one, atom_group *out) {
  const cv_site *site = &request->sites[k];
  const atom_group *group = site->id ? NULL : system_group(system, site->group);
  if (!site->id && (!group || group->count == 0))
    return FAIL(FESFM_BAD_INPUT, "Group %s of CV '%s' %s. Define it first, with some atoms",
                site->group, request->name, group ? "is empty" : "does not exist");
  if (site->id && (*one = system_find(system, site->id)) < 0)
    return FAIL(FESFM_BAD_INPUT,
                "Atom %lld of CV '%s' does not exist. Give the ID of an existing atom",
                (long long)site->id, request->name);
  *out = group ? *group : (atom_group){.count = 1, .atoms = one};
  return FESFM_OK;
}

static void append_site(fesfm_cv *cv, cv_component *c, const atom_group *site) {
  double mass = 0;
  for (int k = 0; k < site->count; k++) mass += cv->system->masses[site->atoms[k]];
  for (int k = 0; k < site->count; k++)
    append(cv, c, site->atoms[k], cv->system->masses[site->atoms[k]] / mass);
}

/* Adds the shares of some entries to their bodies. */
static void load_bodies(const fesfm_cv *cv, int first, int count, double sign, double *loads) {
  for (int e = first; e < first + count; e++) loads[cv->bodies[e]] += sign * cv->shares[e];
}

/* The sum over the bodies of mobility * load * (linear + quadratic * load). Clears the loads. */
static float sum_loads(const fesfm_cv *cv, int first, int count, double linear, double quadratic,
                       double *loads) {
  double sum = 0;
  for (int e = first; e < first + count; e++) {
    double *load = &loads[cv->bodies[e]];
    sum += cv->mobility[e] * *load * (linear + quadratic * *load);
    *load = 0;
  }
  return (float)sum;
}

/* Returns whether two sites share a mobile body. A distance, which is linear in them,
 * allows that. */
static int weigh_sites(const fesfm_cv *cv, cv_component *c, double *loads) {
  if (c->kernel == CV_distance) {
    load_bodies(cv, c->first, c->site_size[0], -1, loads);
    load_bodies(cv, c->first + c->site_size[0], c->site_size[1], 1, loads);
    c->site_mobility[0] = sum_loads(cv, c->first, c->count, 0, 1, loads);
    return 0;
  }
  double apart = 0;
  for (int k = 0, e = c->first; k < c->sites; e += c->site_size[k++]) {
    load_bodies(cv, e, c->site_size[k], 1, loads);
    apart += c->site_mobility[k] = sum_loads(cv, e, c->site_size[k], 0, 1, loads);
  }
  load_bodies(cv, c->first, c->count, 1, loads);
  return sum_loads(cv, c->first, c->count, 0, 1, loads) > apart * (1 + 1e-6);
}

/* Those only in the first group, those in both, and those only in the second. */
static fesfm_status add_contacts(fesfm_cv *cv, const cv_request *request, const atom_group *sites,
                                 double *roles, cv_component *c) {
  const fesfm_system *system = cv->system;
  for (int k = 0; k < 2; k++)
    for (int i = 0; i < sites[k].count; i++) roles[sites[k].atoms[i]] += 1 + k;
  for (int part = 0; part < 3; part++) {
    if (part == 1) c->second_start = c->count;
    if (part == 2) c->first_end = c->count;
    for (int i = 0; i < system->atoms; i++)
      if (roles[i] == (int[]){1, 3, 2}[part]) append(cv, c, i, 1);
  }
  memset(roles, 0, (size_t)system->atoms * sizeof *roles);
  const double half = system_half_box(system);
  const double radius = c->options[0], cutoff = c->options[2];
  c->cutoff = cutoff > 0 ? cutoff : fmin(half, 1e15);
  if (c->cutoff > half * (1 + 1e-12) || radius >= c->cutoff)
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' reaches beyond half the periodic box, which is %g. Give it a smaller "
                "radius or cutoff",
                request->name, half * system->unit);
  if ((double)sites[0].count * sites[1].count > MOST_PAIRS)
    return FAIL(FESFM_BAD_INPUT, "CV '%s' has more than %g pairs. Give it smaller groups",
                request->name, MOST_PAIRS);
  return FESFM_OK;
}

static fesfm_status add_network(fesfm_cv *cv, int i) {
  const cv_request *request = &cv->requests[i];
  const fesfm_system *system = cv->system;
  cv_component *c = &cv->layout.components[i];
  for (int k = 0; k < (cv->group ? cv->group_count : system->atoms); k++) {
    const int atom = cv->group ? system_find(system, cv->group[k]) : k;
    if (cv->group && (atom < 0 || c->count == system->atoms))
      return FAIL(FESFM_BAD_INPUT,
                  "Atom %lld of CV '%s' does not exist. Give the ID of an existing atom",
                  (long long)cv->group[k], request->name);
    if (!cv->group && !system->mobile[atom]) continue;
    append(cv, c, atom, 1);
    cv->tangled[i] |= request->net.layers > 1 && system->mates[atom] != atom;
  }
  cv_network *network = NEW(&cv->memory, cv_network, 1);
  if (!network) return OUT_OF_MEMORY();
  TRY(perceptron_bind(&request->net, request->variant, request->name, system, c->count, &cv->memory,
                      network));
  c->network = network;
  cv->layout.room = int_max(cv->layout.room, k_network_workspace(network));
  return FESFM_OK;
}

/* Two atoms with a bond between them keep the nearest image, as the bond's energy does. */
static int is_joined(const fesfm_cv *cv, const cv_component *c) {
  const fesfm_system *system = cv->system;
  const int *atoms = cv->atoms + c->first;
  for (int k = system->first[atoms[0]]; k < system->first[atoms[0] + 1] && c->count == 2; k++)
    if (system->partners[k] == atoms[1]) return 0;
  return c->sites > 1 && system_in_one_molecule(system, c->count, atoms);
}

/* `loads` has a zero for each atom, before and after. */
static fesfm_status add_component(fesfm_cv *cv, int i, double *loads) {
  const cv_request *request = &cv->requests[i];
  const cv_kind *kind = request->kind;
  cv_component *c = &cv->layout.components[i];
  if (cv->system->box.dimension == 2 &&
      (kind->needs_3d || (kind->takes_axis && request->variant == 2)))
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' needs three dimensions, but the system has 2. Choose a CV in the plane",
                request->name);
  *c = (cv_component){.kernel = kind->kernel,
                      .variant = request->variant,
                      .has_laplacian = kind->has_laplacian,
                      .first = cv->layout.entries,
                      .site_order = {0, 1, 2, 3}};
  for (int k = 0; k < CV_MAX_OPTIONS; k++) {
    const cv_quantity quantity = kind->options[k].quantity;
    c->options[k] = request->options[k] / (quantity == QUANTITY_LENGTH  ? cv->system->unit
                                           : quantity == QUANTITY_ANGLE ? 180 / M_PI
                                                                        : 1);
  }
  cv->tangled[i] = 0;
  if (kind->operands == OF_FILE) return add_network(cv, i);

  int ones[CV_MAX_SITES];
  atom_group sites[CV_MAX_SITES] = {0};
  for (int k = 0; k < kind->sites; k++) TRY(find_site(cv->system, request, k, &ones[k], &sites[k]));
  if (kind->operands == OF_CONTACTS) return add_contacts(cv, request, sites, loads, c);
  for (int k = 0; k < kind->sites; k++) {
    if (system_splits(cv->system, sites[k].count, sites[k].atoms))
      words_append(cv->warnings, sizeof cv->warnings,
                   "Group %s of CV '%s' lies on both sides of a face of the periodic box, and no "
                   "bonds or image flags join it. So its centre is far from its atoms. Set their "
                   "image flags, or shift the system.\n",
                   request->sites[k].group, request->name);
    append_site(cv, c, &sites[k]);
    c->site_size[k] = sites[k].count;
  }
  if (kind->operands == OF_GROUP) {
    c->joined = 1;
    load_bodies(cv, c->first, c->count, 1, loads);
    c->site_mobility[0] = sum_loads(cv, c->first, c->count, 1, -1, loads);
    return FESFM_OK;
  }
  c->sites = kind->sites;
  c->joined = is_joined(cv, c);
  cv->tangled[i] = weigh_sites(cv, c, loads) && kind->has_laplacian;
  return FESFM_OK;
}

static int most_entries(const fesfm_cv *cv) {
  int count = 0;
  for (const cv_request *r = cv->requests; r < cv->requests + cv->dims; r++) {
    count += r->kind->read ? cv->system->atoms : 0;
    for (int k = 0; k < r->kind->sites; k++) count += r->sites[k].id ? 1 : cv->system->atoms;
  }
  return count;
}

fesfm_status cv_list_entries(fesfm_cv *cv) {
  SCRATCH(scratch);
  const int most = most_entries(cv);
  double *loads = NEW(&scratch, double, cv->system->atoms);
  cv->layout = (cv_layout){.dims = cv->dims,
                           .room = SITE_WORKSPACE,
                           .atoms = cv->atoms = NEW(&cv->memory, int, most),
                           .mobility = cv->mobility = NEW(&cv->memory, float, most),
                           .shares = cv->shares = NEW(&cv->memory, double, most),
                           .bodies = cv->bodies = NEW(&cv->memory, int, most),
                           .mates = cv->system->mates};
  if (cv->memory.failed || !loads) return OUT_OF_MEMORY();
  for (int i = 0; i < cv->dims; i++) TRY(add_component(cv, i, loads));
  cv->layout.room += 3 * cv->layout.entries;
  return cv_link_entries(cv);
}
