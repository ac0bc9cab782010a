"""The keywords of a Colvars block or a PLUMED action, in any letter case."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from .expressions import to_number
from .files import Refusal


class Entry(NamedTuple):
    key: str
    text: str
    line: int


class Keywords:
    """Each is taken once. One that is left over might change the value, so it is refused."""

    def __init__(self, entries: Iterable[Entry], separators: str = " \n") -> None:
        self.left = list(entries)
        self.separators = separators

    def matching(self, pattern: str) -> list[Entry]:
        return [entry for entry in self.left if re.fullmatch(pattern, entry.key, re.IGNORECASE)]

    def take_all(self, pattern: str) -> list[Entry]:
        found = self.matching(pattern)
        self.left = [entry for entry in self.left if entry not in found]
        return found

    def take(self, key: str) -> Entry:
        found = self.take_all(key)
        if len(found) != 1:
            raise Refusal(f"it has {key} {len(found)} times. Give it once")
        return found[0]

    def has(self, key: str) -> bool:
        return bool(self.matching(key))

    def text(self, key: str, default: str | None = None) -> str:
        if default is not None and not self.has(key):
            return default
        if not self.has(key) or not (text := self.take(key).text.strip()):
            raise Refusal(f"it has no value for {key}. Give one")
        if text.startswith("@replicas:"):
            raise Refusal(f"its {key} differs among replicas. Keep the value of one")
        return text

    def words(self, key: str, default: str | None = None) -> list[str]:
        """Braces hold a word together."""
        return re.findall(rf"(?:\{{[^}}]*\}}|[^{self.separators}])+", self.text(key, default))

    def number(self, key: str, default: float | None = None) -> float:
        return self.numbers(key, 1, default)[0]

    def numbers(self, key: str, count: int, default: float | None = None) -> list[float]:
        if default is not None and not self.has(key):
            return [default] * count
        words = self.words(key)
        if len(words) != count:
            raise Refusal(f"its {key} is '{' '.join(words)}'. Give {count} number(s)")
        return [to_number(word) for word in words]

    def flag(self, key: str) -> bool:
        word = self.take(key).text.strip().lower() if self.has(key) else "off"
        if word not in ("", "on", "yes", "true", "off", "no", "false"):
            raise Refusal(f"its {key} is '{word}'. Give on or off")
        return word in ("", "on", "yes", "true")

    def finish(self) -> None:
        if self.left:
            keys = ", ".join(dict.fromkeys(entry.key for entry in self.left))
            raise Refusal(f"FESFM has nothing for its {keys}")
