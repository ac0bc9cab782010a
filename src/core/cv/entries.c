/* Lists the atoms of a CV map, and the bodies that they belong to. */
#include "backend/real_double.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "cv/cv.h"
#include "kernel/cv.h"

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
  const int e = cv->layout.all_entries++;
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
  if (c->sites == 2) {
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

/* Those only in the first group, those in both, and those only in the second. A plain sum treats
 * the groups alike, so there the smaller comes second: ranks may have to send it to each other. */
static void add_contacts(fesfm_cv *cv, const cv_request *request, const atom_group *sites,
                         double *roles, cv_component *c) {
  const fesfm_system *system = cv->system;
  const int is_sum = request->given >> cv_kind_option(request->kind, "mean") == 0,
            swaps = is_sum && sites[0].count < sites[1].count;
  for (int k = 0; k < 2; k++)
    for (int i = 0; i < sites[k].count; i++) roles[sites[k].atoms[i]] += 1 + (k ^ swaps);
  for (int part = 0; part < 3; part++) {
    if (part == 1) c->shell.second_start = c->count;
    if (part == 2) c->shell.first_end = c->count;
    for (int i = 0; i < system->atoms; i++)
      if (roles[i] == (int[]){1, 3, 2}[part]) append(cv, c, i, 1);
  }
  memset(roles, 0, (size_t)system->atoms * sizeof *roles);
}

/* The perceptron of a term reads the group of its own compute. */
static fesfm_status add_network(fesfm_cv *cv, const cv_request *request, const atom_group *group,
                                cv_component *c, int *tangled) {
  const fesfm_system *system = cv->system;
  const int by_ids = cv->group && !group;
  for (int k = 0; k < (group ? group->count : by_ids ? cv->group_count : system->atoms); k++) {
    const int atom = group ? group->atoms[k] : by_ids ? system_find(system, cv->group[k]) : k;
    if (by_ids && (atom < 0 || c->count == system->atoms))
      return FAIL(FESFM_BAD_INPUT,
                  "Atom %lld of CV '%s' does not exist. Give the ID of an existing atom",
                  (long long)cv->group[k], request->name);
    if (!group && !by_ids && !system->mobile[atom]) continue;
    append(cv, c, atom, 1);
    *tangled |= request->net.layers > 1 && system->mates[atom] != atom;
  }
  cv_network *network = NEW(&cv->memory, cv_network, 1);
  if (!network) return OUT_OF_MEMORY();
  TRY(perceptron_bind(&request->net, request->variant, request->name, system, c->count, &cv->memory,
                      network));
  c->network = network;
  cv->layout.room = int_max(cv->layout.room, k_network_workspace(network));
  return FESFM_OK;
}

/* Each atom of its terms, once. */
static fesfm_status add_formula(fesfm_cv *cv, int i, double *marks, cv_component *c) {
  c->formula = cv->formulas[i];
  for (int k = c->formula.first_term; k < c->formula.first_term + c->formula.terms; k++)
    for (int j = 0, one = 0; j < cv->terms[k].site_count; j++) {
      atom_group site;
      TRY(find_site(cv->system, &cv->terms[k], j, &one, &site));
      for (int n = 0; n < site.count; n++) marks[site.atoms[n]] = 1;
    }
  for (int atom = 0; atom < cv->system->atoms; marks[atom++] = 0)
    if (marks[atom] > 0) append(cv, c, atom, 1);
  cv->layout.room = int_max(cv->layout.room, c->formula.terms + NODE_WORKSPACE * c->formula.count);
  cv->layout.work = int_max(cv->layout.work, c->formula.terms);
  return FESFM_OK;
}

/* `entries` has room for each atom. */
static void aim_terms(fesfm_cv *cv, const cv_component *c, double *entries) {
  const cv_component *terms = cv->term_components + c->formula.first_term;
  for (int e = c->first; e < c->first + c->count; e++) entries[cv->atoms[e]] = e;
  for (int k = 0; k < c->formula.terms; k++)
    for (int e = terms[k].first; e < terms[k].first + terms[k].count; e++)
      cv->targets[e] = (int)entries[cv->atoms[e]];
}

/* Two atoms with a bond between them keep the nearest image, as the bond's energy does. */
static int is_joined(const fesfm_cv *cv, const cv_component *c) {
  const fesfm_system *system = cv->system;
  const int *atoms = cv->atoms + c->first;
  for (int k = system->first[atoms[0]]; k < system->first[atoms[0] + 1] && c->count == 2; k++)
    if (system->partners[k] == atoms[1]) return 0;
  return c->sites > 1 && system_in_one_molecule(system, c->count, atoms);
}

static cv_component component_of(const fesfm_cv *cv, const cv_request *request) {
  const cv_kind *kind = request->kind;
  cv_component c = {.kernel = kind->kernel,
                    .variant = request->variant,
                    .has_laplacian = kind->has_laplacian,
                    .first = cv->layout.all_entries,
                    .site_order = {0, 1, 2, 3}};
  for (int k = 0; k < CV_MAX_OPTIONS; k++) {
    const cv_quantity quantity = kind->options[k].quantity;
    c.options[k] =
        request->options[k] / (quantity == QUANTITY_LENGTH || quantity == QUANTITY_COORDINATE
                                   ? cv->system->unit
                               : quantity == QUANTITY_ANGLE ? 180 / M_PI
                                                            : 1);
  }
  if (kind->operands == OF_BOX) c.options[0] = pow(cv->system->unit, cv->system->box.dimension);
  return c;
}

static void warn_of_split(fesfm_cv *cv, const cv_request *request, int k, const atom_group *site) {
  char line[512] = "";
  if (!system_splits(cv->system, site->count, site->atoms)) return;
  words_append(line, sizeof line,
               "Group %s of CV '%s' lies on both sides of a face of the periodic box, and no "
               "bonds or image flags join it. So its centre is far from its atoms. Set their "
               "image flags, or shift the system.\n",
               request->sites[k].group, request->name);
  if (!strstr(cv->warnings, line)) words_append(cv->warnings, sizeof cv->warnings, "%s", line);
}

/* `loads` has a zero for each atom, before and after. */
static fesfm_status add_member(fesfm_cv *cv, int i, double *loads, cv_component *c, int *tangled) {
  const cv_request *request = cv_member_request(cv, i);
  const cv_kind *kind = request->kind;
  if (cv->system->box.dimension == 2 &&
      (kind->needs_3d || (kind->takes_axis && request->variant == 2)))
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' needs three dimensions, but the system has 2. Choose a CV in the plane",
                request->name);
  *c = component_of(cv, request);
  *tangled = 0;
  if (kind->operands == OF_FORMULA) return add_formula(cv, i, loads, c);

  int ones[CV_MAX_SITES];
  atom_group sites[CV_MAX_SITES] = {0};
  for (int k = 0; k < request->site_count; k++)
    TRY(find_site(cv->system, request, k, &ones[k], &sites[k]));
  if (kind->operands == OF_FILE)
    return add_network(cv, request, request->site_count ? sites : NULL, c, tangled);
  if (kind->operands == OF_CONTACTS) add_contacts(cv, request, sites, loads, c);
  for (int k = 0; k < request->site_count && kind->operands != OF_CONTACTS; k++) {
    if (k > 0 || kind->operands == OF_SITES || kind->operands == OF_GROUP)
      warn_of_split(cv, request, k, &sites[k]);
    append_site(cv, c, &sites[k]);
    c->site_size[k] = sites[k].count;
  }
  if (kind->operands == OF_SHELLS) c->shell.first_end = sites[0].count;
  if (kind->shell) return cv_bind_shells(cv, request, c);
  if (kind->operands == OF_GROUP) {
    c->joined = 1;
    load_bodies(cv, c->first, c->count, 1, loads);
    c->site_mobility[0] = sum_loads(cv, c->first, c->count, 1, -1, loads);
    return request->reference.frames ? cv_bind_reference(cv, request, c) : FESFM_OK;
  }
  if (kind->operands != OF_SITES) return FESFM_OK;
  c->sites = kind->sites;
  c->joined = is_joined(cv, c);
  *tangled = weigh_sites(cv, c, loads) && kind->has_laplacian;
  return FESFM_OK;
}

static double most_entries(const fesfm_cv *cv) {
  double count = 0;
  for (int i = 0; i < cv_members(cv); i++) {
    const cv_request *r = cv_member_request(cv, i);
    count += r->kind->read || r->kind->operands == OF_FORMULA ? cv->system->atoms : 0;
    for (int k = 0; k < r->site_count; k++) {
      const atom_group *group = system_group(cv->system, r->sites[k].group);
      count += group ? group->count : 1;
    }
  }
  return count;
}

twin_array cv_twin(const double *numbers, int count, arena *memory) {
  float *single = NEW(memory, float, count);
  for (int k = 0; k < count && single; k++) single[k] = (float)numbers[k];
  return (twin_array){single, numbers};
}

/* Until the end, `work` and `room` count only what follows the gradients. */
fesfm_status cv_list_entries(fesfm_cv *cv) {
  SCRATCH(scratch);
  const double most = most_entries(cv);
  double *loads = NEW(&scratch, double, cv->system->atoms);
  cv_layout *layout = &cv->layout;
  if (most > 1e8) return OUT_OF_MEMORY();
  *layout =
      (cv_layout){.dims = cv->dims,
                  .room = SITE_WORKSPACE,
                  .term_count = cv->term_count,
                  .terms = cv->term_components = NEW(&cv->memory, cv_component, cv->term_count),
                  .targets = cv->targets = NEW(&cv->memory, int, most),
                  .atoms = cv->atoms = NEW(&cv->memory, int, most),
                  .mobility = cv->mobility = NEW(&cv->memory, float, most),
                  .shares = cv->shares = NEW(&cv->memory, double, most),
                  .bodies = cv->bodies = NEW(&cv->memory, int, most),
                  .mates = cv->system->mates};
  if (cv->memory.failed || !loads) return OUT_OF_MEMORY();
  for (int i = 0; i < cv->dims; i++)
    TRY(add_member(cv, i, loads, &layout->components[i], &cv->tangled[i]));
  layout->entries = layout->all_entries;
  for (int k = 0, tangled = 0; k < cv->term_count; k++)
    TRY(add_member(cv, cv->dims + k, loads, &cv->term_components[k], &tangled));
  for (int i = 0; i < cv->dims; i++) aim_terms(cv, &layout->components[i], loads);
  layout->work += 3 * layout->all_entries;
  layout->room += layout->work;
  return cv_link_entries(cv);
}
