"""A keyword is followed by the rest of its line, or by a block in braces."""

import re

from ..expressions import to_number
from ..files import Refusal, without_comments
from ..keywords import Entry, Keywords


def is_input(text: str) -> bool:
    start = r"(^|\}) *(colvar|harmonic\w*|abf|metadynamics)\s*\{"
    return bool(re.search(start, without_comments(text), re.IGNORECASE | re.MULTILINE))


def closing_brace(text: str, start: int, line: int) -> int:
    depth = 0
    for brace in re.compile("[{}]").finditer(text, start):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return brace.start()
    raise Refusal(f"the '{{' on line {line} is never closed. Add a '}}'")


def block(entry: Entry) -> Keywords:
    """Return the keywords in the text of an entry."""
    text, at, entries = without_comments(entry.text), 0, []
    while word := re.compile(r"\s*([^\s{}]+|[{}])(\s*\{)?").match(text, at):
        line = entry.line + text.count("\n", 0, word.start(1))
        if word[2]:
            end = closing_brace(text, word.end() - 1, line)
        else:
            end = (text + "\n").index("\n", word.end())
        value, at = text[word.end() : end], end + 1
        if re.search("[{}]", word[1] if word[2] else word[1] + value):
            raise Refusal(
                f"line {line} has a stray brace. Match the braces, and give each keyword a line"
            )
        entries.append(Entry(word[1], value, line))
    return Keywords(entries)


def vector(text: str) -> list[float]:
    words = re.findall(r"[^\s(),]+", text)
    if len(words) != 3:
        raise Refusal(f"'{text}' is no vector. Write it as (x, y, z)")
    return [to_number(word) for word in words]
