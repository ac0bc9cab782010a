#include "backend/real_double.h"

#include "estimate/joint_bias.h"

#include "base/numeric.h"
#include "kernel/field.h"

double joint_bias_value(joint_bias b, const double *s) {
  double unused[FESFM_MAX_COMPONENTS];
  return k_bias(b.fields, b.marginals, b.shares, s, unused);
}

int joint_bias_holds(joint_bias b, const double *s) {
  for (int m = 0; m < b.marginals; m++)
    if (grid_locate(&b.fields[m].grid, s + m) < 0) return 0;
  return 1;
}

void joint_bias_multiplicities(joint_bias b, const sample_list *samples, const surface *known,
                               double *multiplicities) {
  const int n = b.marginals, stride = 1 + samples->count / MULTIPLICITY_SAMPLES;
  weighted_sums own[MAX_MARGINALS] = {0}, all = {0};
  double products[MAX_MARGINALS] = {0}, s[FESFM_MAX_COMPONENTS], top = -INFINITY;
  for (int i = 0; i < samples->count; i += stride) {
    sample_coordinates(samples, i, s);
    top = fmax(top, *sample_row(samples, i) - joint_bias_value(b, s));
  }
  for (int i = 0; i < samples->count; i += stride) {
    double heights[MAX_MARGINALS], sum = 0;
    sample_coordinates(samples, i, s);
    const double weight = exp(*sample_row(samples, i) - joint_bias_value(b, s) - top);
    for (int m = 0; m < n; m++)
      sum += heights[m] = window_height_at(surface_last(known + m), known[m].transforms, s + m);
    weighted_add(&all, weight, sum);
    for (int m = 0; m < n; m++) {
      weighted_add(&own[m], weight, heights[m]);
      products[m] += weight * heights[m] * sum;
    }
  }
  for (int m = 0; m < n; m++) {
    const double covariance = (products[m] - own[m].sum * all.sum / all.weight) / all.weight;
    multiplicities[m] = clamp(covariance / square(weighted_spread(own[m])), 1, n);
  }
}

/* The log of the mean of exp(-power field), without any bias, up to a constant of `known`. */
static double log_mean(const surface *known, double progress, const cv_field *field, double power) {
  double top = -INFINITY, sum = 0;
  for (int cell = 0; cell < grid_size(&field->grid); cell++) {
    double s[FESFM_MAX_CVS];
    surface_point point;
    grid_centre(&field->grid, cell, s);
    surface_evaluate(known, progress, s, 0, &point);
    const double term = transform_log_jacobian(known->transforms, 1, s) - point.level -
                        power * field_at(field, cell);
    sum = sum * exp(fmin(top - term, 0)) + exp(fmin(term - top, 0));
    top = fmax(top, term);
  }
  return top + log(sum);
}

/* The log of the effective share of the samples that a power of the field leaves. */
static double log_efficiency(const surface *known, const cv_field *field, double power) {
  return 2 * log_mean(known, 1, field, 0) - log_mean(known, 1, field, power) -
         log_mean(known, 1, field, -power);
}

bias_shares joint_bias_shares(int marginals, const cv_field *fields, const surface *known,
                              const double *multiplicities) {
  double power = MOST_TEMPERING;
  for (; known && power > LEAST_TEMPERING; power -= TEMPERING_STEP) {
    double sum = 0;
    for (int m = 0; m < marginals; m++)
      sum += log_efficiency(known + m, fields + m, power) / multiplicities[m];
    if (sum > log(LEAST_TEMPERED_EFFICIENCY)) break;
  }
  bias_shares shares = {.mixed = (float)(1 - power)};
  for (int m = 0; m < marginals; m++)
    shares.own[m] = (float)(power / (known ? multiplicities[m] : 1));
  return shares;
}

/* The shifts leave the sum as it is, so that no weight leaves the range of single precision. */
void joint_bias_balance(int marginals, const surface *known, double t, const bias_shares *shares,
                        cv_field *fields) {
  double shifts[MAX_MARGINALS];
  weighted_sums all = {0};
  for (int m = 0; m < marginals; m++) {
    const double progress = path_progress(&known[m].path, t);
    shifts[m] = (log_mean(known + m, progress, fields + m, 1) -
                 log_mean(known + m, progress, fields + m, 1 - shares->mixed)) /
                shares->mixed;
    weighted_add(&all, shares->own[m], shifts[m]);
  }
  for (int m = 0; m < marginals; m++)
    for (int i = 0; i < field_size(&fields[m].grid); i++)
      fields[m].padded[i] += (float)(shifts[m] - all.sum / all.weight);
}
