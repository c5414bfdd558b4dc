#!/usr/bin/env python3
"""Holds each edit of tests/stored/edits.txt, on each sample, against the result that is stored there.

A result is the exit code and a digest of the EDID and the messages. That notices any change; whether
a result is right is for the other suites. After a change that is meant, RECORD=1 stores the new ones.
"""
import hashlib
import os
import shlex
import subprocess
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
TABLE = TESTS / "stored/edits.txt"
SAMPLES = ("crt", "headset", "panel", "projector", "tiled-displayid1", "tiled-displayid2", "tv")


def commands(options: str) -> list[list[str]]:
    words = shlex.split(options)
    if words[0] == "create":
        return [words + ["--year", "2020", "--week", "1"]]
    return [["edit", f"{sample}.hex", *words] for sample in SAMPLES]


def result(command: list[str]) -> str:
    done = subprocess.run(["ddctool", *command, "-f", "hex"], cwd=TESTS / "samples", capture_output=True)
    return f"{done.returncode}:{hashlib.sha256(done.stdout + done.stderr).hexdigest()[:6]}"


def main() -> int:
    rows = [line.partition(" => ") for line in TABLE.read_text().splitlines()]
    found = [[result(command) for command in commands(options)] for options, _, _ in rows]
    if os.environ.get("RECORD"):
        TABLE.write_text("".join(f"{row[0]} => {' '.join(results)}\n" for row, results in zip(rows, found)))
        return 0
    failed = False
    for number, ((options, _, stored), results) in enumerate(zip(rows, found), 1):
        same = results == stored.split()
        failed |= not same
        print(f"{'ok' if same else 'not ok'} {number} - {options}")
        for command, now, was in zip(commands(options), results, stored.split()):
            if now != was:
                print(f"# in tests/samples, 'ddctool {shlex.join(command)}' gives {now}, not {was}")
    print(f"1..{len(rows)}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
