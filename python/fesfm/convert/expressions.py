"""Formulas in the syntax of Lepton, which both peers use, and numbers."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping

from .files import Refusal

NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<name>[A-Za-z_][\w.]*)(?P<call> *\()?", re.ASCII)
FUNCTIONS = (
    "sqrt|exp|log|a?sin|a?cos|a?tan|sec|csc|cot|atan2|sinh|cosh|tanh|erfc?|square|cube|recip|pow"
    "|min|max|abs|step|delta|floor|ceil|select"
)
CONSTANTS = {
    "pi": math.pi,
    "pi_2": math.pi / 2,
    "pi_4": math.pi / 4,
    "e": math.e,
    "ln2": math.log(2),
    "ln10": math.log(10),
    "log2e": math.log2(math.e),
    "log10e": math.log10(math.e),
    "sqrt2": math.sqrt(2),
    "sqrt1_2": math.sqrt(0.5),
}
OPERATIONS: dict[object, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan")},
}


def show(number: float) -> str:
    return f"{number + 0.0:.12g}"


def translate(text: str, variables: Mapping[str, str]) -> str:
    """Return the formula with each variable replaced, once it is known to be well formed."""
    own = re.findall(r"; *(\w+) *=", text)

    def replace(token: re.Match[str]) -> str:
        name = token["name"]
        if token["call"] and not re.fullmatch(FUNCTIONS, name):
            raise Refusal(f"formulas have no function {name}(). Write it out with exp and log")
        if not name or token["call"] or name in own:
            return token[0]
        if name not in variables and name not in CONSTANTS:
            raise Refusal(f"its formula names {name}, which is not among {', '.join(variables)}")
        return variables[name] if name in variables else show(CONSTANTS[name])

    shape = TOKEN.sub(lambda token: " f(" if token["call"] else " x ", text)
    if not re.fullmatch(r"[-+*/^(),;= xf]+", shape) or not is_python(shape):
        raise Refusal(f"'{text}' is no formula. Check its operators and parentheses")
    return TOKEN.sub(replace, text)


def is_python(text: str) -> bool:
    try:
        ast.parse(text.strip())
    except SyntaxError:
        return False
    return True


def evaluate(node: ast.expr) -> float:
    match node:
        case ast.Constant(value=int() | float() as value):
            return float(value)
        case ast.Name(id=name):
            return CONSTANTS[name]
        case ast.UnaryOp(op=sign, operand=operand):
            return OPERATIONS[type(sign)](evaluate(operand))
        case ast.BinOp(left=left, op=sign, right=right):
            return OPERATIONS[type(sign)](evaluate(left), evaluate(right))
        case ast.Call(func=ast.Name(id=name), args=[argument]):
            return OPERATIONS[name](evaluate(argument))
    raise ValueError(node)


def to_number(word: str) -> float:
    """PLUMED also takes a constant formula, such as -pi, 0.5pi or 2*pi/3."""
    text = re.sub(r"(?<=[\d.])pi", "*pi", word.lower()).replace("^", "**")
    try:
        spaced = TOKEN.sub(
            lambda token: f"({float(token[0])})" if token["number"] else token[0], text
        )
        value = evaluate(ast.parse(spaced, mode="eval").body)
    except (SyntaxError, ValueError, KeyError, ArithmeticError):
        value = math.nan
    if not math.isfinite(value):
        raise Refusal(f"'{word}' is no number. Write it as in -1.5 or 2e-3")
    return value
