#!/usr/bin/env python3
"""Each field key that the code looks up is declared in a table. A misspelt one would read as 0."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / 'src'
TOKEN = re.compile(r'''"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|/\*.*?\*/|[(){},]''', re.S)
FUNCTION = re.compile(r'^\w[^\n(;=]*?(\w+)\(([^{};]*)\)\n\{\n(.*?)^\}', re.S | re.M)
Takers = set[tuple[str, int]]


def arguments(text: str, start: int) -> list[str]:
    """The arguments of the call whose first one is at start."""
    found: list[str] = []
    depth = 0
    for token in TOKEN.finditer(text, start):
        if not depth and token[0] in ',)':
            found.append(text[start:token.start()].strip())
            start = token.end()
        depth += (token[0] in '({') - (token[0] in ')}')
        if depth < 0:
            break
    return found


def key_arguments(text: str, takers: Takers) -> Iterator[str]:
    for name, place in takers:
        for call in re.finditer(name + r'\(', text):
            if not re.match(r'[\w.>]', text[call.start() - 1]):
                yield from arguments(text, call.end())[place:place + 1]


def with_wrappers(text: str, takers: Takers) -> Takers:
    """Adds the functions that pass a parameter on as a key."""
    more = set(takers)
    for name, parameters, body in FUNCTION.findall(text):
        passed = set(key_arguments(body, takers))
        more |= {(name, n) for n, each in enumerate(parameters.split(',')) if each.split('*')[-1] in passed}
    return takers if more == takers else with_wrappers(text, more)


def used_keys(text: str, takers: Takers) -> set[str]:
    places = list(key_arguments(text, with_wrappers(text, takers)))
    for argument in list(places):
        # A key may come from an array, or from a member of a constant.
        if array := re.fullmatch(r'(\w+)\[\w+\]', argument):
            places += re.findall(array[1] + r'\[\w*\] = \{(.*?)\}', text, re.S)
        elif re.fullmatch(r'\w+(\.|->)\w+', argument) and not argument.endswith(('key', 'whole')):
            places += re.findall(r'"[a-z]+_\w+"', text)
    for stored in re.findall(r'struct stored\b[^;{]*\{(.*?)\{ 0 \}', text, re.S):
        places += re.findall(r'\{ ("\w+"),', stored)
    return {key for place in places for key in re.findall(r'"([^"]*)"', place)}


def main() -> int:
    fields = SOURCE / 'edid/fields'
    tables = ''.join(path.read_text() for path in fields.rglob('*.[ch]'))
    declared = set(re.findall(r'\b[A-Z][A-Z_0-9]*\("(\w+)"', tables) + re.findall(r'\{ "(\w+)", FIELD_', tables))
    takers = with_wrappers((fields / 'layout.c').read_text() + (fields / 'named.c').read_text(),
                           {('layout_field', 2), ('layout_group_start', 3)})
    assert used_keys('\tnamed_bits(e, item(a, b), "max_hs");', takers) == {'max_hs'}
    wrong = [f'{path}: no table has the key "{key}"' for path in sorted(SOURCE.rglob('*.c'))
             for text in [path.read_text()] if 'edid/fields/' in text
             for key in sorted(used_keys(text, takers) - declared)]
    print('\n'.join(wrong))
    return bool(wrong)


if __name__ == '__main__':
    sys.exit(main())
