"""An action is a line of words, or several lines between two '...'."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..files import Refusal, locate, read_text, without_comments
from ..keywords import Entry, Keywords


class Action(NamedTuple):
    name: str
    label: str
    keys: Keywords
    place: str


def split_words(text: str) -> list[str]:
    """Braces hold a word together."""
    words, depth = [""], 0
    for letter in text:
        depth += (letter == "{") - (letter == "}")
        if depth < 0:
            break
        if letter.isspace() and depth == 0:
            words.append("")
        else:
            words[-1] += letter
    if depth:
        raise Refusal("its braces do not match. Add the one that is missing")
    return [word for word in words if word]


def keywords(words: Sequence[str]) -> Keywords:
    entries = []
    for word in words:
        key, _, text = word.partition("=")
        entries.append(Entry(key, re.sub(r"^\{(.*)\}$", r"\1", text), 0))
    return Keywords(entries, ", ")


def statements(text: str, source: Path) -> Iterator[tuple[int, str]]:
    """Yield the first line of each action, and its whole text."""
    start, joined = 0, ""
    for number, line in enumerate(without_comments(text).split("\n"), 1):
        words = line.split()
        if start and words[:1] == ["..."]:
            yield start, joined
            start, joined = 0, ""
        elif words[-1:] == ["..."] or start:
            start = start or number
            joined += " " + " ".join(word for word in words if word != "...")
        elif words:
            yield number, line
    if start:
        raise Refusal(f"the '...' on line {start} of {source.name} has no end. Add a line '...'")


def parse(statement: str, place: str) -> Action:
    words = split_words(statement) or ["..."]
    if len(words) > 1 and words[0].endswith(":"):
        words = [*words[1:], "LABEL=" + words[0][:-1]]
    keys = keywords(words[1:])
    return Action(words[0].upper(), keys.text("LABEL", ""), keys, place)


def actions(text: str, sources: Sequence[Path]) -> Iterator[Action]:
    """The text is that of the last source, which those before it include."""
    for line, statement in statements(text, sources[-1]):
        place = f"line {line}" + (f" of {sources[-1].name}" if len(sources) > 1 else "")
        try:
            action = parse(statement, place)
            if action.name == "ENDPLUMED":
                return
            if action.name != "INCLUDE":
                yield action
                continue
            path = locate(action.keys.text("FILE"), sources[0])
            if path.resolve() in [source.resolve() for source in sources]:
                raise Refusal(f"{path} includes itself. Remove that INCLUDE")
            included = read_text(path)
        except Refusal as problem:
            raise Refusal(f"{place}: {problem}") from None
        yield from actions(included, [*sources, path])
