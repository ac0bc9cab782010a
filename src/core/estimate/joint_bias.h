/* One bias from the fields of all marginals, as bias_shares describes it. */
#ifndef FESFM_ESTIMATE_JOINT_BIAS_H
#define FESFM_ESTIMATE_JOINT_BIAS_H

#include "surface/sample_list.h"

typedef struct joint_bias {
  int marginals;
  const cv_field *fields;
  const bias_shares *shares;
} joint_bias;

double joint_bias_value(joint_bias b, const double *s);
/* Whether s lies on all its grids. */
int joint_bias_holds(joint_bias b, const double *s);

/* CVs that rise together would each have the same barrier taken away. For each, this finds by how
 * much the sum of all F rises with its own, at least 1, where the samples went under `b`. */
void joint_bias_multiplicities(joint_bias b, const sample_list *samples, const surface *known,
                               double *multiplicities);
/* For fields that flatten the target of `known`; or, if that is NULL, nothing. */
bias_shares joint_bias_shares(int marginals, const cv_field *fields, const surface *known,
                              const double *multiplicities);
/* Shifts each field of time t by a constant, so that all parts of the mixture are equally likely.
 */
void joint_bias_balance(int marginals, const surface *known, double t, const bias_shares *shares,
                        cv_field *fields);

#endif
