#!/usr/bin/env python3
"""transcripts.py FOLDER: runs the commands of each file in tests/stored/FOLDER, and compares what they print.

A line that starts with '$ ' is a command for bash. Its output follows it, and then '[exit N]' unless that is 0.
Lines that start with '#', and empty ones, may stand before a command. A file's commands share a folder, which has
the samples and the other files of FOLDER. A failure prints the difference. RECORD=1 stores the new output.
"""
import difflib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
COMMAND = re.compile(r"^((?:#.*\n|\n)*)\$ (.*)\n", re.M)
# What differs from run to run.
VARYING = {r"\d{4}-\d\d-\d\d[T ]\d\d:[\d:]+Z?": "TIME", r"/[^ '\"]*/state/ddctool/[\w.-]*\w": "BACKUP"}


def output_of(command: str, folder: str) -> str:
    environment = {**os.environ, "XDG_STATE_HOME": f"{folder}/state", "XDG_DATA_HOME": folder, "XDG_DATA_DIRS": folder}
    environment.pop("SUDO_UID", None)
    done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=folder, env=environment, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    output = re.sub(r"\n+", "\n", done.stdout)
    for pattern, word in VARYING.items():
        output = re.sub(pattern, word, output, flags=re.M)
    return output + (f"[exit {done.returncode}]\n" if done.returncode else "")


def replay(transcript: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        for path in [*(TESTS / "samples").glob("*.hex"), *transcript.parent.iterdir()]:
            shutil.copy(path, folder)
        return "".join(found[0] + output_of(found[2], folder) for found in COMMAND.finditer(transcript.read_text()))


def main() -> int:
    transcripts = sorted((TESTS / "stored" / sys.argv[1]).glob(os.environ.get("ONLY", "") + "*.transcript"))
    failed = not transcripts
    for number, transcript in enumerate(transcripts, 1):
        now = replay(transcript)
        if os.environ.get("RECORD"):
            transcript.write_text(now)
        stored = transcript.read_text()
        passed = bool(now) and now == stored
        failed |= not passed
        print(f"{'' if passed else 'not '}ok {number} - {transcript.stem}")
        # meson shows a failed test's standard error.
        sys.stderr.writelines(difflib.unified_diff(stored.splitlines(True), now.splitlines(True),
                                                   str(transcript.relative_to(TESTS.parent)), "now"))
    print(f"1..{len(transcripts)}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
