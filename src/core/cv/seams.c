/* A position is wrapped into the box. So where its atom crosses a tilted face, it jumps by the
 * tilt. */
#include <string.h>

#include "base/words.h"
#include "cv/cv.h"

double cv_tilt(const fesfm_box *box, int axis, int face) {
  if (face <= axis || !box->periodic[face]) return 0;
  return face == 1 ? box->xy : axis == 0 ? box->xz : box->yz;
}

int cv_wraps_with_box(const fesfm_cv *cv, const cv_component *c) {
  return (c->kernel == CV_position || (c->kernel == CV_along && c->sites == 2 && !c->joined)) &&
         cv->system->box.periodic[c->variant];
}

int cv_jumps_at_faces(const fesfm_cv *cv, int component) {
  const fesfm_box *box = &cv->system->box;
  int jumps = 0;
  for (int i = 0; i < cv_members(cv); i++) {
    const cv_component *c = cv_member(cv, i);
    jumps |= cv_is_within(cv, i, component) &&
             (c->kernel == CV_position || cv_wraps_with_box(cv, c)) &&
             (cv_tilt(box, c->variant, 1) != 0 || cv_tilt(box, c->variant, 2) != 0);
  }
  return jumps;
}

static int share_atoms(const fesfm_cv *cv, const cv_component *a, const cv_component *b) {
  for (int e = a->first; e < a->first + a->count; e++)
    for (int f = b->first; f < b->first + b->count && cv->mobility[e] > 0; f++)
      if (cv->atoms[e] == cv->atoms[f]) return 1;
  return 0;
}

/* Whether component j takes the site of position i across a face at which that jumps only at its
 * own ends, or not at all. It is then no longer periodic, if it does. */
static int cut_at_face(fesfm_cv *cv, int i, int j) {
  const cv_component *a = &cv->layout.components[i], *b = &cv->layout.components[j];
  const fesfm_box *box = &cv->system->box;
  cv_transform *c = &cv->transforms[j];
  if (a->kernel != CV_position || b->kernel != CV_position || a->count != b->count ||
      memcmp(cv->atoms + a->first, cv->atoms + b->first, (size_t)a->count * sizeof(int)) != 0)
    return 0;
  const int face = b->variant;
  if (face > a->variant && cv_tilt(box, 0, 1) != 0 && box->yz != 0 && a->variant == 0)
    return 0; /* the face across y slants in z */
  if (cv_tilt(box, a->variant, face) == 0) return 1;
  const double slack = 1e-9 * box->length[face];
  c->periodic = 0;
  return c->low > box->low[face] - slack && c->high < box->low[face] + box->length[face] + slack;
}

void cv_cut_seams(fesfm_cv *cv) {
  for (int i = 0; i < cv->dims; i++)
    for (int j = 0; j < cv->dims && cv_jumps_at_faces(cv, i); j++)
      if (j != i && share_atoms(cv, &cv->layout.components[i], &cv->layout.components[j]) &&
          !cut_at_face(cv, i, j))
        words_append(cv->warnings, sizeof cv->warnings,
                     "CV '%s' jumps at a tilted face of the box, and the mean force of '%s' misses "
                     "that. F may be wrong if the atoms go there. Use a box without tilt.\n",
                     cv->transforms[i].name, cv->transforms[j].name);
}
