"""Switching functions, and sums of them over pairs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .expressions import show
from .files import Refusal
from .values import Atoms, Value, formula, total

UNTAPERED_SHARE = 0.8  # of the cutoff of compute cv
MOST_POWER = 50


@dataclass(frozen=True)
class Switch:
    """A function of x = (r - offset) / radius that falls from 1 to 0, and is 0 from the cutoff on.

    If it is stretched, it is first shifted and scaled so as to reach 0 there.
    """

    kind: str
    radius: float
    powers: tuple[float, float] = (6, 12)
    offset: float = 0
    cutoff: float = math.inf
    is_stretched: bool = True

    def __post_init__(self) -> None:
        n, m = self.powers
        if self.radius <= 0 or self.offset < 0 or self.cutoff <= self.offset:
            raise Refusal("its switching function needs a positive radius, and an offset from 0 on")
        is_whole = n == int(n) and m == int(m)
        if self.kind == "RATIONAL" and not (is_whole and 0 < n < m <= 2 * MOST_POWER > 2 * n - 1):
            raise Refusal(
                f"its powers are {n:g} and {m:g}. Give whole ones, the first up to {MOST_POWER} "
                f"and the second larger, up to {2 * MOST_POWER}"
            )

    def text(self, r: str) -> str:
        """Return it as a formula of r."""
        x = f"max({r}-{show(self.offset)},0)" if self.offset else r
        whole = self.shape(f"({x}/{show(self.radius)})")
        if self.cutoff == math.inf:
            return whole
        if not self.is_stretched:
            raise Refusal("its switching function jumps at D_MAX. Leave out NOSTRETCH")
        end = self.shape(show((self.cutoff - self.offset) / self.radius))
        return f"max(0,1-(1-{whole})/(1-{end}))"

    def shape(self, x: str) -> str:
        n, m = self.powers
        if self.kind == "RATIONAL" and m != 2 * n:  # as geometric sums, with no gap at x = 1
            step = math.gcd(int(n), int(m))
            top, bottom = (
                total(["1", *(f"{x}^{k}" for k in range(step, int(end), step))]) for end in (n, m)
            )
            return f"({top})/({bottom})"
        if self.kind == "SMAP":
            return f"(1+{show(2 ** (n / m) - 1)}*{x}^{n:g})^{show(-m / n)}"
        return {
            "RATIONAL": f"1/(1+{x}^{n:g})",
            "EXP": f"exp(-{x})",
            "GAUSSIAN": f"exp(-{x}^2/2)",
            "TANH": f"(1-tanh({x}))",
        }[self.kind]

    def rational(self, r: float) -> float:
        n, m = self.powers
        x = min(max(r - self.offset, 0) / self.radius, 1e3)
        return n / m if math.isclose(x, 1) else (1 - math.pow(x, n)) / (1 - math.pow(x, m))

    def largest_gap(self) -> float:
        """Return how far the tapered function of compute cv is from this one."""
        end, gaps = self.rational(self.cutoff) if self.is_stretched else 0, []
        for k in range(501):
            plain = self.rational(self.cutoff * k / 500)
            u = min((1 - k / 500) / (1 - UNTAPERED_SHARE), 1)
            gaps.append(abs(plain * u * u * (3 - 2 * u) - (plain - end) / (1 - end)))
        return max(gaps)

    def words(self) -> tuple[str, str]:
        """Return it in the words of compute cv, and how that differs."""
        if self.kind != "RATIONAL":
            raise Refusal(f"its switching function is {self.kind}. Fit a RATIONAL one to it")
        if self.cutoff <= self.radius:
            raise Refusal("its switching function is cut off within its radius. Give a smaller one")
        text = f"{show(self.radius)} power {self.powers[0]:g} {self.powers[1]:g}"
        text += f" offset {show(self.offset)}" if self.offset else ""
        if self.cutoff == math.inf:
            return text, (
                "in a periodic box, pairs fade out from 0.4 to 0.5 of its width. That matters if "
                "the switching function is not small there. In a large system, add a cutoff."
            )
        return f"{text} cutoff {show(self.cutoff)}", (
            f"the switching function has another form near its cutoff, which changes the term of "
            f"a pair by up to {self.largest_gap():.2g}. Find ranges again from a short run."
        )


def coordination(first: Atoms, second: Atoms, switch: Switch, reduction: str = "") -> Value:
    words, note = switch.words()
    return Value(f"coordination {{0}} {{1}} {words} {reduction}".strip(), (first, second)).noting(
        note
    )


def summed_coordination(first: Atoms, second: Atoms, switch: Switch) -> Value:
    """A pair of atoms that are both in both groups counts twice."""
    if first.ids and second.ids and len(set(first.ids) & set(second.ids)) < 2:
        return coordination(first, second, switch)
    if first == second:
        return formula("2*{0}", coordination(first, second, switch))
    if not first.ids:
        first, second = second, first
    return formula(f"{len(first.ids)}*{{0}}", coordination(first, second, switch, "mean"))


def sum_of_contacts(distances: Sequence[Value], switch: Switch) -> Value:
    return formula(total([switch.text(f"{{{k}}}") for k in range(len(distances))]), *distances)
