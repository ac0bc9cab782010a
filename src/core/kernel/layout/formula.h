/* A formula as a list of operations, each on the results of earlier ones. */
#ifndef FESFM_KERNEL_LAYOUT_FORMULA_H
#define FESFM_KERNEL_LAYOUT_FORMULA_H

typedef enum formula_op {
  OP_NUMBER,
  OP_TERM, /* the value of the CV with the number `a` */
  OP_ADD,
  OP_SUBTRACT,
  OP_MULTIPLY,
  OP_DIVIDE,
  OP_ATAN2,
  OP_MAX,
  OP_KEEP, /* b unless a is 0 */
  OP_SQRT,
  OP_EXP,
  OP_LOG,
  OP_SIN,
  OP_COS,
  OP_ERF,
  OP_FLOOR,
  OP_STEP
} formula_op;

typedef struct formula_node {
  formula_op op;
  int a, b; /* an operation with one operand has it twice */
  double number;
} formula_node;

typedef struct formula_layout {
  int count, result;
  const formula_node *nodes;
  int first_term, terms; /* among those of the CV map */
} formula_layout;

#endif
