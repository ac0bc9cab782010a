/* A formula of CVs, and its derivatives by them, which follow in one pass backward. */
#ifndef FESFM_KERNEL_FORMULA_H
#define FESFM_KERNEL_FORMULA_H

#include "kernel/layout/formula.h"
#include "kernel/vec3.h"

KERNEL mask k_is_nan(real a) { return a != a; /* NOLINT(misc-redundant-expression) */ }

/* A result, and its derivatives by the operands. */
typedef struct k_result {
  real value, by_a, by_b;
} k_result;

KERNEL k_result k_result_of(real value, real by_a, real by_b) {
  const k_result result = {value, by_a, by_b};
  return result;
}

KERNEL k_result k_operate(formula_op op, real a, real b) {
  const real zero = r_splat(0), one = r_splat(1);
  real value = a;
  switch (op) {
    case OP_ADD:
      return k_result_of(a + b, one, one);
    case OP_SUBTRACT:
      return k_result_of(a - b, one, -one);
    case OP_MULTIPLY:
      return k_result_of(a * b, b, a);
    case OP_DIVIDE:
      return k_result_of(a / b, one / b, -a / b / b);
    case OP_ATAN2:
      return k_result_of(r_atan2(a, b), b / (a * a + b * b), -a / (a * a + b * b));
    case OP_MAX: /* NaN in either stays NaN */
      return k_result_of(r_select((a > b) | k_is_nan(a), a, b), r_only(a > b, one),
                         r_select(a > b, zero, one));
    case OP_KEEP:
      return k_result_of(r_only(a != S(0), b), zero, r_only(a != S(0), one));
    case OP_SQRT:
      return k_result_of(r_sqrt(a), S(0.5) / r_sqrt(a), zero);
    case OP_EXP:
      value = r_select(k_is_nan(a), a, r_exp(a));
      return k_result_of(value, value, zero);
    case OP_LOG:
      return k_result_of(r_select(a == S(0), r_splat(S(-HUGE_VAL)), r_log(a)), one / a, zero);
    case OP_SIN:
      return k_result_of(r_sin(a), r_cos(a), zero);
    case OP_COS:
      return k_result_of(r_cos(a), -r_sin(a), zero);
    case OP_ERF:
      for (int lane = 0; lane < LANES; lane++) LANE(value, lane) = S(erf((double)LANE(a, lane)));
      return k_result_of(value, S(M_2_SQRTPI) * r_exp(-a * a), zero);
    case OP_FLOOR:
      return k_result_of(r_floor(a), zero, zero);
    default:
      return k_result_of(r_only(a >= S(0), one), zero, zero);
  }
}

enum { NODE_VALUE, NODE_BY_A, NODE_BY_B, NODE_RATE, NODE_WORKSPACE };

/* Returns its value, and replaces that of each term by the derivative by it. */
OUTLINED real k_formula(const formula_layout *f, real *terms, real *work) {
  for (int k = 0; k < f->count; k++) {
    const formula_node *node = &f->nodes[k];
    real *own = work + AT(NODE_WORKSPACE * k);
    const k_result result =
        node->op <= OP_TERM
            ? k_result_of(node->op == OP_TERM ? terms[AT(node->a)] : r_splat(S(node->number)),
                          r_splat(0), r_splat(0))
            : k_operate(node->op, work[AT(NODE_WORKSPACE * node->a)],
                        work[AT(NODE_WORKSPACE * node->b)]);
    own[AT(NODE_VALUE)] = result.value;
    own[AT(NODE_BY_A)] = result.by_a;
    own[AT(NODE_BY_B)] = result.by_b;
    own[AT(NODE_RATE)] = r_splat(S(k == f->result));
  }
  for (int k = 0; k < f->terms; k++) terms[AT(k)] = r_splat(0);
  for (int k = f->result; k >= 0; k--) {
    const formula_node *node = &f->nodes[k];
    const real *own = work + AT(NODE_WORKSPACE * k), rate = own[AT(NODE_RATE)];
    if (node->op == OP_TERM) terms[AT(node->a)] += rate;
    if (node->op <= OP_TERM) continue;
    /* What the result does not depend on may well have no derivative. */
    const mask counts = rate != S(0);
    work[AT(NODE_WORKSPACE * node->a + NODE_RATE)] +=
        r_only(counts & (own[AT(NODE_BY_A)] != S(0)), rate * own[AT(NODE_BY_A)]);
    work[AT(NODE_WORKSPACE * node->b + NODE_RATE)] +=
        r_only(counts & (own[AT(NODE_BY_B)] != S(0)), rate * own[AT(NODE_BY_B)]);
  }
  return work[AT(NODE_WORKSPACE * f->result)];
}

#endif
