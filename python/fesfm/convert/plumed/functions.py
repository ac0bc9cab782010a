"""Functions of other CVs. Each keeps the number that it has in PLUMED."""

from collections.abc import Callable, Sequence

from ..expressions import show, translate
from ..files import Refusal
from ..keywords import Keywords
from ..values import Value, formula, power, times, total


def require_no_period(keys: Keywords) -> None:
    if keys.text("PERIODIC", "NO").upper() != "NO":
        raise Refusal("it is PERIODIC, and a formula has no period. Take its sine or cosine")


def custom(keys: Keywords, values: Sequence[Value]) -> Value:
    require_no_period(keys)
    names = keys.words("VAR", "") or list("xyz"[: len(values)])
    if len(names) != len(values):
        raise Refusal(f"it has {len(values)} arguments. Give as many names in VAR")
    variables = {name: values[k].as_peer(k) for k, name in enumerate(names)}
    return formula(translate(keys.text("FUNC"), variables), *values)


def combine(keys: Keywords, values: Sequence[Value]) -> Value:
    """PLUMED takes a periodic argument less its parameter the short way round."""
    require_no_period(keys)
    factors = keys.numbers("COEFFICIENTS", len(values), 1)
    exponents = keys.numbers("POWERS", len(values), 1)
    shifts = keys.numbers("PARAMETERS", len(values), 0)
    norm = sum(factors) if keys.flag("NORMALIZE") else 1
    if norm == 0:
        raise Refusal("its COEFFICIENTS add up to 0. Leave out NORMALIZE")
    terms = []
    for k, (value, shift) in enumerate(zip(values, shifts, strict=True)):
        text = value.as_peer(k)
        if shift and value.is_periodic:
            text = f"(difference({{{k}}},{show(shift * value.scale)})/{show(value.scale)})"
        elif shift:
            text = f"({total([text, show(-shift)])})"
        terms.append(times(factors[k] / norm, power(text, exponents[k])))
    return formula(total(terms), *values)


KINDS: dict[str, Callable[[Keywords, Sequence[Value]], Value]] = {
    "CUSTOM": custom,
    "MATHEVAL": custom,
    "COMBINE": combine,
}
