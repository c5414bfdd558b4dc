"""Sorts the differences between two outputs into kinds, which leave out numbers and names."""
import difflib
import json
import re
from dataclasses import dataclass
from typing import Any, Iterator

# What differs from run to run, or with every release.
VARYING = {r"\d{4}-?\d\d-?\d\d[T ]\d\d(:?\d\d)*Z?": "TIME", r'(duration_ms"?: )\d+': r"\g<1>0",
           r"(,\d+,)\d+(,.*,[0-9a-f]{64},)": r"\g<1>0\2", r"\bddctool \d+\.\d+\.\d+": "ddctool VERSION",
           r"(FOLDER/state/ddctool/)[^ '\"\n]+": r"\1FILE"}
PARTICULAR = {r"(card\d+-)?\b(HDMI-A|e?DP|VGA|DVI-[DI]|Virtual)-\d+": "CONNECTOR", r'"[^"]*"': "TEXT",
              r"\b(0x[0-9A-Fa-f]+|[0-9a-f]{8,})\b|(?<![A-Z\d])\d+(\.\d+)?(?![A-Z\d])": "N",
              r"\[[^][]+\]|\{.*": "LIST"}


@dataclass(frozen=True)
class Change:
    kind: str
    old: str
    new: str


def replaced(text: str, patterns: dict[str, str]) -> str:
    for pattern, word in patterns.items():
        text = re.sub(pattern, word, text)
    return text


def flattened(value: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, member in value.items():
            yield from flattened(member, f"{path}.{key}")
    elif isinstance(value, list) and value:
        for member in value:
            yield from flattened(member, path)
    else:
        yield path, value if isinstance(value, str) else json.dumps(value)


def pieces(output: str) -> list[str]:
    """Its lines, or a JSON's values, cut into sentences. Lines that were wrapped are joined first."""
    found = []
    for line in re.sub(r"\n {4}(?![ -]|\w+:)", " ", replaced(output, VARYING)).splitlines():
        try:
            values = [(f"{path}: ", text) for path, text in flattened(json.loads(line.strip("[],")), "") if path]
        except ValueError:
            values = []
        for label, text in values or [("", line.strip())]:
            found += [label + sentence for sentence in re.split(r"(?<=\.) (?=[A-Z'])|\n", text) if label or sentence]
    return found


def general(piece: str) -> str:
    return replaced(piece, PARTICULAR)


def reworded(old: str, new: str) -> Change:
    before, after = general(old).split(), general(new).split()
    if before == after:
        return Change(f"other values: {general(old)}", old, new)
    edits = [f"'{' '.join(before[a:b])}' -> '{' '.join(after[c:d])}'"
             for tag, a, b, c, d in difflib.SequenceMatcher(None, before, after).get_opcodes() if tag != "equal"]
    return Change(f"changed: {', '.join(edits)}", old, new)


def changes(old_output: str, new_output: str) -> Iterator[Change]:
    old, new = pieces(old_output), pieces(new_output)
    if old != new and sorted(old) == sorted(new):
        yield Change("the same in another order", *next((a, b) for a, b in zip(old, new) if a != b))
        return
    for _, a, b, c, d in (step for step in difflib.SequenceMatcher(None, old, new, False).get_opcodes()
                          if step[0] != "equal"):
        added = new[c:d]
        for piece in old[a:b]:
            alike = difflib.get_close_matches(piece, added[:8], 1, 0.75)
            if alike:
                added.remove(alike[0])
            yield reworded(piece, alike[0]) if alike else Change(f"gone: {general(piece)}", piece, "")
        yield from (Change(f"new: {general(piece)}", "", piece) for piece in added)


def reason(output: str) -> str:
    """Why a command failed: its findings, or else its error."""
    found = pieces(output)
    causes = sorted({piece.split()[1] for piece in found if ".findings.cause: " in piece})
    errors = [piece for piece in found if piece.startswith(("ddctool: ", ".error.message: "))]
    return ", ".join(causes) or (general(errors[0]) if errors else "no error")
