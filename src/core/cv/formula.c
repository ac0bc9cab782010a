/* By recursive descent. After an error every function gives node 0, and reads no further. */
#include "backend/real_double.h"

#include "cv/formula.h"

#include <ctype.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "kernel/formula.h"

enum { MOST_NODES = 200000, MOST_DEPTH = 200, MOST_ARGUMENTS = 3 };

typedef struct definition {
  const char *name;
  size_t length;
  int node;
} definition;

typedef struct parser {
  formula_builder *b;
  const char *text, *at;
  formula_resolver resolve;
  void *context;
  definition *definitions;
  int defined, depth;
  fesfm_status status;
} parser;

/* Those without an operation of their own are formulas of a, b and c. */
static const struct function {
  const char *name, *text;
  int arguments;
  formula_op op;
  int jumps;
} functions[] = {{"sqrt", NULL, 1, OP_SQRT, 0},
                 {"exp", NULL, 1, OP_EXP, 0},
                 {"log", NULL, 1, OP_LOG, 0},
                 {"sin", NULL, 1, OP_SIN, 0},
                 {"cos", NULL, 1, OP_COS, 0},
                 {"atan2", NULL, 2, OP_ATAN2, 0},
                 {"erf", NULL, 1, OP_ERF, 0},
                 {"max", NULL, 2, OP_MAX, 0},
                 {"floor", NULL, 1, OP_FLOOR, 1},
                 {"step", NULL, 1, OP_STEP, 1},
                 {"_keep", NULL, 2, OP_KEEP, 1},
                 {"min", "-max(-a,-b)", 2, 0, 0},
                 {"abs", "max(a,-a)", 1, 0, 0},
                 {"tan", "sin(a)/cos(a)", 1, 0, 0},
                 {"cot", "cos(a)/sin(a)", 1, 0, 0},
                 {"sec", "1/cos(a)", 1, 0, 0},
                 {"csc", "1/sin(a)", 1, 0, 0},
                 {"asin", "atan2(a,sqrt(1-a*a))", 1, 0, 0},
                 {"acos", "atan2(sqrt(1-a*a),a)", 1, 0, 0},
                 {"atan", "atan2(a,1)", 1, 0, 0},
                 {"sinh", "(exp(a)-exp(-a))/2", 1, 0, 0},
                 {"cosh", "(exp(a)+exp(-a))/2", 1, 0, 0},
                 {"tanh", "1-2/(exp(2*min(a,20))+1)", 1, 0, 0},
                 {"erfc", "1-erf(a)", 1, 0, 0},
                 {"square", "a*a", 1, 0, 0},
                 {"cube", "a*a*a", 1, 0, 0},
                 {"recip", "1/a", 1, 0, 0},
                 {"pow", "a^b", 2, 0, 0},
                 {"ceil", "-floor(-a)", 1, 0, 1},
                 {"delta", "1-_keep(a,1)", 1, 0, 1},
                 {"select", "_keep(a,b)+_keep(delta(a),c)", 3, 0, 1},
                 {"difference", "a-b", 2, 0, 0}};

static int is_number(const formula_builder *b, int node) {
  return !b->is_full && b->nodes[node].op == OP_NUMBER && b->nodes[node].a == 0;
}

int formula_add(formula_builder *b, formula_node node) {
  if (b->count == b->capacity && !b->is_full) {
    formula_node *more = b->count < MOST_NODES
                             ? NEW(b->memory, formula_node, b->capacity = 2 * b->capacity + 16)
                             : NULL;
    if (more && b->count) memcpy(more, b->nodes, (size_t)b->count * sizeof *more);
    if (more) b->nodes = more;
    b->is_full = !more;
  }
  if (b->is_full) return 0;
  if (node.op > OP_TERM && is_number(b, node.a) && is_number(b, node.b))
    node = (formula_node){
        .number = k_operate(node.op, b->nodes[node.a].number, b->nodes[node.b].number).value};
  b->nodes[b->count] = node;
  return b->count++;
}

static int number(parser *p, double value) {
  return formula_add(p->b, (formula_node){.number = value});
}

static int operate(parser *p, formula_op op, int a, int b) {
  return p->status == FESFM_OK ? formula_add(p->b, (formula_node){op, a, b, 0}) : 0;
}

/* A whole power is a product, which a negative base allows. */
static int power(parser *p, int base, int exponent) {
  const double n =
      p->status == FESFM_OK && is_number(p->b, exponent) ? p->b->nodes[exponent].number : NAN;
  if (n != floor(n) || fabs(n) > 1000) {
    const int product = operate(p, OP_MULTIPLY, exponent, operate(p, OP_LOG, base, base));
    return operate(p, OP_EXP, product, product);
  }
  int result = -1;
  for (int left = (int)fabs(n); left > 0; left /= 2) {
    if (left % 2) result = result < 0 ? base : operate(p, OP_MULTIPLY, result, base);
    if (left > 1) base = operate(p, OP_MULTIPLY, base, base);
  }
  if (n > 0) return result;
  return n == 0 ? number(p, 1) : operate(p, OP_DIVIDE, number(p, 1), result);
}

static int fail_at(parser *p, const char *place, const char *cause) {
  if (p->status != FESFM_OK) return 0;
  char shown[160] = "", rest[24] = "", why[512] = "";
  words_append(why, sizeof why, "%s", cause); /* which may be the last error */
  words_append(shown, sizeof shown, "%s", p->text);
  words_append(rest, sizeof rest, "%s", place);
  words_make_printable(shown);
  words_make_printable(rest);
  p->status =
      FAIL(FESFM_BAD_INPUT, "In the formula '%s', at character %d (%s%s%s): %s", shown,
           (int)(place - p->text) + 1, *rest ? "'" : "its end", rest, *rest ? "'" : "", why);
  return 0;
}

static const char *skip_blanks(const char *at) {
  while (isspace((unsigned char)*at)) at++;
  return at;
}

static int accept(parser *p, char symbol) {
  p->at = skip_blanks(p->at);
  const int is_there = p->status == FESFM_OK && *p->at == symbol;
  p->at += is_there;
  return is_there;
}

static size_t name_length(const char *at) {
  size_t length = 0;
  while (isalpha((unsigned char)at[length]) || at[length] == '_' ||
         (length && isdigit((unsigned char)at[length])))
    length++;
  return length;
}

static int parse_number(parser *p) {
  const char *start = p->at, *end = start + strspn(start, "0123456789.");
  if (*end == 'e' || *end == 'E') {
    end += 1 + (end[1] == '+' || end[1] == '-');
    end += strspn(end, "0123456789");
  }
  char word[64] = "";
  double value = 0;
  words_append(word, sizeof word, "%.*s", (int)(end - start), start);
  if (end - start >= (int)sizeof word || !word_to_number(word, &value))
    return fail_at(p, start, "this is no finite number");
  p->at = end;
  return number(p, value);
}

/* NOLINTBEGIN(misc-no-recursion): formulas nest, to MOST_DEPTH */
static int parse_sum(parser *p);

static const definition *find_definition(const parser *p, const char *name, size_t length) {
  for (const definition *d = p->definitions + p->defined; d-- > p->definitions;)
    if (d->length == length && memcmp(d->name, name, length) == 0) return d;
  return NULL;
}

/* With `other`, it also reads the second argument of difference(), which its period depends on. */
static int parse_name(parser *p, int *other) {
  const char *start = p->at;
  const size_t length = name_length(start);
  const definition *defined = find_definition(p, start, length);
  formula_name name = {"", -1, NAN};
  p->at += length;
  words_append(name.word, sizeof name.word, "%.*s", (int)length, start);
  if (!defined && accept(p, '[')) {
    p->at = skip_blanks(p->at);
    const int is_digit = isdigit((unsigned char)*p->at);
    for (name.index = 0; isdigit((unsigned char)*p->at) && name.index < 1000000; p->at++)
      name.index = 10 * name.index + (*p->at - '0');
    if (!is_digit || !accept(p, ']')) return fail_at(p, p->at, "a whole number and ']' are wanted");
  }
  if (other) {
    *other = length && !defined && accept(p, ',') ? parse_sum(p) : -1;
    if (p->status != FESFM_OK || *other < 0 || !is_number(p->b, *other))
      return fail_at(p, start, "write difference(c_ID[i], X), where X is a number");
    name.about = p->b->nodes[*other].number;
  }
  int node = defined ? defined->node : 0;
  if (!defined && p->status == FESFM_OK && p->resolve(p->context, &name, &node) != FESFM_OK)
    return fail_at(p, start, fesfm_last_error());
  return node;
}

static int apply(parser *p, const struct function *f, const int *arguments) {
  if (p->status != FESFM_OK) return 0;
  if (f->jumps && !p->b->step && !is_number(p->b, arguments[0])) p->b->step = f->name;
  if (!f->text) return operate(p, f->op, arguments[0], arguments[f->arguments - 1]);
  definition names[] = {{"a", 1, arguments[0]}, {"b", 1, arguments[1]}, {"c", 1, arguments[2]}};
  parser inner = {p->b,  f->text,        f->text, p->resolve, p->context,
                  names, MOST_ARGUMENTS, 0,       FESFM_OK};
  return parse_sum(&inner);
}

static int parse_call(parser *p, size_t length) {
  const char *start = p->at;
  const struct function *f = functions, *end = functions + sizeof functions / sizeof *functions;
  while (f < end && (strlen(f->name) != length || memcmp(f->name, start, length) != 0)) f++;
  if (f == end) return fail_at(p, start, "there is no such function");
  int arguments[MOST_ARGUMENTS] = {0}, count = 0;
  p->at = skip_blanks(skip_blanks(start + length) + 1);
  if (strcmp(f->name, "difference") == 0) arguments[0] = parse_name(p, &arguments[(count = 2) - 1]);
  else do
      arguments[count++] = parse_sum(p);
    while (count < f->arguments && accept(p, ','));
  char cause[64] = "";
  words_append(cause, sizeof cause, "%s takes %d argument%s, and then ')'", f->name, f->arguments,
               f->arguments > 1 ? "s" : "");
  return count == f->arguments && accept(p, ')') ? apply(p, f, arguments)
                                                 : fail_at(p, p->at, cause);
}

static int parse_operand(parser *p) {
  if (accept(p, '(')) {
    const int inner = parse_sum(p);
    return accept(p, ')') ? inner : fail_at(p, p->at, "an operator or ')' is wanted");
  }
  const size_t length = name_length(p->at);
  if (p->status != FESFM_OK) return 0;
  if (isdigit((unsigned char)*p->at) || *p->at == '.') return parse_number(p);
  if (length == 0) return fail_at(p, p->at, "a number, a name or '(' is wanted");
  return *skip_blanks(p->at + length) == '(' ? parse_call(p, length) : parse_name(p, NULL);
}

/* A sign binds less than a power. */
static int parse_factor(parser *p) {
  if (p->depth == MOST_DEPTH) return fail_at(p, p->at, "it is nested too deeply");
  p->depth++;
  const int is_negated = accept(p, '-');
  int node = is_negated || accept(p, '+') ? parse_factor(p) : parse_operand(p);
  if (is_negated) node = operate(p, OP_MULTIPLY, number(p, -1), node);
  else if (accept(p, '^')) node = power(p, node, parse_factor(p));
  p->depth--;
  return node;
}

static int parse_product(parser *p) {
  int node = parse_factor(p);
  for (int times = 0; (times = accept(p, '*')) || accept(p, '/');)
    node = operate(p, times ? OP_MULTIPLY : OP_DIVIDE, node, parse_factor(p));
  return node;
}

static int parse_sum(parser *p) {
  int node = parse_product(p);
  for (int plus = 0; (plus = accept(p, '+')) || accept(p, '-');)
    node = operate(p, plus ? OP_ADD : OP_SUBTRACT, node, parse_product(p));
  return node;
}
/* NOLINTEND(misc-no-recursion) */

static int parse_to_end(parser *p) {
  const int node = parse_sum(p);
  return *p->at == ';' || !*p->at ? node : fail_at(p, p->at, "an operator is wanted");
}

/* Definitions follow semicolons, and each may use those after it. */
fesfm_status formula_parse(formula_builder *b, const char *text, formula_resolver resolve,
                           void *context, int *result) {
  SCRATCH(scratch);
  const size_t size = strlen(text);
  parser p = {b, text, text,    resolve, context, NEW(&scratch, definition, size / 2 + 1),
              0, 0,    FESFM_OK};
  if (!p.definitions) return OUT_OF_MEMORY();
  for (size_t k = size; k-- > 0 && p.status == FESFM_OK;) {
    if (text[k] != ';') continue;
    const char *name = skip_blanks(text + k + 1);
    const size_t length = name_length(name);
    p.at = name + length;
    if (!*name || *name == ';') continue;
    if (!length || !accept(&p, '=')) fail_at(&p, name, "NAME=FORMULA is wanted after ';'");
    const int node = parse_to_end(&p);
    p.definitions[p.defined++] = (definition){name, length, node};
  }
  p.at = text;
  *result = parse_to_end(&p);
  if (b->is_full) fail_at(&p, text, "it is too long, with the formulas that it refers to");
  return p.status;
}
