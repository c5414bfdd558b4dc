"""The commands that two releases are compared on, and how each is run."""
import itertools
import json
import os
import random
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

TESTS = Path(__file__).resolve().parents[1]
sys.path += [str(TESTS / "support"), str(TESTS / "walks")]
import edit_options  # noqa: E402
import setups  # noqa: E402
from stations import Station  # noqa: E402

EDITS_EACH = 3
SETUPS_EACH = 4
REPAIR_EVERY = 6


@dataclass(frozen=True)
class Result:
    command: str
    code: int
    output: str


def run(command: list[str], folder: Path, scratch: Path, text: str = "", path: str = "") -> tuple[int, str]:
    """Neither the user's backups nor their donors are within its reach."""
    environment = {"PATH": f"{path}:{os.environ['PATH']}".lstrip(":"), "HOME": str(scratch), "LC_ALL": "C.UTF-8",
                   "XDG_STATE_HOME": f"{scratch}/state", "XDG_DATA_HOME": str(scratch), "XDG_DATA_DIRS": str(scratch)}
    done = subprocess.run(command, input=text.encode(), cwd=folder, env=environment, capture_output=True, check=False)
    return done.returncode, (done.stdout + b"\n" + done.stderr).decode(errors="backslashreplace")


def shown(data: bytes) -> str:
    return data.decode() if data.isascii() and b"\0" not in data else data.hex()


@dataclass(frozen=True)
class Command:
    """One command that changes no file. It runs among the samples."""
    group: str
    words: list[str]
    text: str

    def results(self, program: Path) -> list[Result]:
        code, output = run([str(program), *self.words], TESTS / "samples", Path("/nonexistent"), self.text)
        return [Result(f"ddctool {shlex.join(self.words)}", code, output)]


@dataclass(frozen=True)
class Page:
    """The examples of a page of the manual, in one folder. What each writes to a file counts as its output."""
    lines: tuple[str, ...]
    group: str = "manual"
    text: str = ""

    def results(self, program: Path) -> list[Result]:
        found, known = [], set()
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for line in self.lines:
                code, output = run(["bash", "-o", "pipefail", "-c", line], folder, folder, path=str(program.parent))
                files = {(path.name, path.read_bytes()) for path in folder.iterdir() if path.is_file()}
                output += "".join(f"\nfile {file}: {shown(data)}" for file, data in sorted(files - known)
                                  if not data.startswith(b"SQLite") and not file.endswith(("-wal", "-shm", "log")))
                found.append(Result(line, code, output.replace(name, "FOLDER")))
                known = files
        return found


@dataclass(frozen=True)
class Shift:
    """A walk of a station."""
    seed: int
    group: str = "walks: station"
    text: str = ""

    def results(self, program: Path) -> list[Result]:
        with tempfile.TemporaryDirectory() as folder:
            station = Station(self.seed, Path(folder), str(program), has_rules=False)
            station.walk()
        return [Result(f"{command}  # step {n} of seed {self.seed}", done.returncode,
                       f"{done.stdout}\n{done.stderr}".replace(folder, "FOLDER"))
                for n, (command, done) in enumerate(station.steps)]


Case = Command | Page | Shift


def of_walks(walks: Path) -> Iterator[Case]:
    yield from map(Shift, range(8))
    for kind, seeds in (("edits", "8"), ("diagnoses", "16")):
        lines = subprocess.run([walks, kind, seeds, *sorted((TESTS / "samples").glob("*.hex"))], check=True,
                               env={"CASES": "1"}, capture_output=True, text=True).stdout.splitlines()
        for n, case in enumerate(map(json.loads, lines)):
            if kind == "edits":
                yield Command("walks: edit", case["words"] + ["--format", "yaml"], case["input"])
                continue
            yield Command("walks: diagnose", case["words"] + ["--json"], case["input"])
            if n % 8 == 0:
                yield Command("walks: diagnose as text", case["words"], case["input"])


def of_manual(*trees: Path) -> Iterator[Case]:
    pages = [page for top in trees for page in (top / "README.md", *top.glob("docs/*.md"), *top.glob("man/*.[157]"))]
    texts = {subprocess.run([TESTS / "support/examples.sh", page], check=True, capture_output=True, text=True).stdout
             for page in pages}
    return (Page(tuple(text.split("\0")[:-1])) for text in sorted(texts) if text)


def damaged(edid: bytes, pick: random.Random) -> bytes:
    at = pick.randrange(8, 120)
    return pick.choice([edid[:at] + bytes([edid[at] ^ pick.randrange(1, 256)]) + edid[at + 1:],
                        edid[:at & ~7] + b"\xff" * 8 + edid[(at & ~7) + 8:],
                        edid[:at] + edid[at + 1:] + b"\xff",
                        edid[:112] + b"\xff" * 16 + edid[128:],
                        edid[:126] + bytes([edid[126] ^ 1 << at % 8]) + edid[127:]])


def of_table(table: Path, program: Path) -> Iterator[Case]:
    """Each EDID gets the next few of the options, and of the drivers and ports."""
    edits = itertools.cycle([edit_options.words(option, value) for option, values in edit_options.values().items()
                             for value in values])
    machines = itertools.cycle(itertools.product(setups.DRIVERS, setups.PORTS))
    pick = random.Random(1)
    for n, row in enumerate(table.read_text().splitlines()[1:]):
        _, size, _, digits = row.split("\t")
        edid = bytes.fromhex(digits)[:int(size)]
        yield Command("real EDIDs: info", ["info", "-"] + ["--json"] * (n % 2), digits)
        info = subprocess.run([program, "info", "-", "--json"], input=edid, capture_output=True, check=False)
        if info.returncode:
            yield Command("real EDIDs: repair", ["repair", "-", "--library", str(table), "-f", "hex"], digits)
            continue
        for words in itertools.islice(edits, EDITS_EACH):
            yield Command("real EDIDs: edit", ["edit", "-", "--grow", *words, "--format", "yaml"], edid.hex())
        for driver, port in itertools.islice(machines, SETUPS_EACH):
            yield Command("real EDIDs: diagnose", ["diagnose", "--from", "-", "--json"],
                          setups.evidence(edid, json.loads(info.stdout)["timings"], driver, port))
        if n % REPAIR_EVERY == 0:
            donors = pick.choice([["--library", str(table)], ["--library", str(table)], ["--guess"]])
            yield Command("real EDIDs: repair", ["repair", "-", *donors, "-f", "hex"], damaged(edid, pick).hex())
