#!/usr/bin/env python3
"""compare.py OLD-TREE OLD-PROGRAM BUILD: runs two releases on the same commands, and prints how they differ.

The kinds of difference come with a count and one example each, changed exit codes first. Each example's input is
kept in BUILD/compare/examples. ONLY=TEXT selects the groups of commands that have that text in their name.
"""
import multiprocessing
import os
import shutil
import sys
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import cases
import kinds


@dataclass(frozen=True)
class Difference:
    of_exit_code: bool
    group: str
    change: kinds.Change
    command: str
    text: str


def differences(old_program: Path, new_program: Path, case: cases.Case) -> tuple[str, int, list[Difference]]:
    """The case's group, the number of commands compared, and one difference of each kind in each command."""
    found, count = [], 0
    for old, new in zip(case.results(old_program), case.results(new_program)):
        count += 1
        if old.code != new.code:
            before, after = kinds.reason(old.output), kinds.reason(new.output)
            change = kinds.Change(f"exit {old.code} ({before}) -> {new.code} ({after})", "", "")
            found.append(Difference(True, case.group, change, new.command, case.text))
            # The two lines now have other units and ledgers, so later steps would differ for that reason alone.
            if isinstance(case, cases.Shift):
                break
        elif old.output != new.output:
            distinct = {change.kind: change for change in kinds.changes(old.output, new.output)}
            found += [Difference(False, case.group, change, new.command, case.text) for change in distinct.values()]
    return case.group, count, found


def report(found: list[Difference], folder: Path) -> int:
    """Returns the number of kinds."""
    by_kind: dict[tuple[bool, str, str], list[Difference]] = {}
    for difference in found:
        key = not difference.of_exit_code, difference.group, difference.change.kind
        by_kind.setdefault(key, []).append(difference)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    heading = ""
    for number, alike in enumerate((by_kind[key] for key in sorted(by_kind, key=lambda k: (k[:2], -len(by_kind[k]))))):
        example = min(alike, key=lambda difference: len(difference.command + difference.text))
        title = f"{'Exit codes' if example.of_exit_code else 'Output'} of {example.group}"
        if title != heading:
            print(f"\n{title}")
        heading = title
        if example.text:
            (folder / str(number)).write_text(example.text)
        print(f"{len(alike):6}  {example.change.kind[:200]}")
        print(f"        $ {example.command}{f' <{folder / str(number)}' if example.text else ''}")
        for sign, piece in (("-", example.change.old), ("+", example.change.new)):
            if piece:
                print(f"        {sign} {piece[:300]}")
    return len(by_kind)


def main() -> None:
    old_tree, old_program, build = (Path(argument).resolve() for argument in sys.argv[1:])
    chosen = [*cases.of_manual(old_tree, cases.TESTS.parent), *cases.of_walks(build / "tests/walks")]
    if os.environ.get("DDCTOOL_EDIDS"):
        chosen += cases.of_table(Path(os.environ["DDCTOOL_EDIDS"]).resolve(), build / "ddctool")
    else:
        print("DDCTOOL_EDIDS is not set, so no real EDIDs are compared.")
    chosen = [case for case in chosen if os.environ.get("ONLY", "") in case.group]
    counts: Counter[str] = Counter()
    found = []
    with multiprocessing.Pool() as pool:
        for group, count, some in pool.imap(partial(differences, old_program, build / "ddctool"), chosen, 4):
            counts[group] += count
            found += some
    if not counts:
        sys.exit("ONLY selects no group")
    for group, count in counts.items():
        print(f"{count:6}  {group}")
    count = report(found, build / "compare/examples")
    print(f"\nKinds of difference in {counts.total()} commands: {count}")


if __name__ == "__main__":
    main()
