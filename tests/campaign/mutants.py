#!/usr/bin/env python3
"""mutants.py COVERAGE-BUILD WORK SEED [COUNT]: puts small faults into a copy of the source, one at a time.

A fault is noticed if a suite of './dev test' fails or hangs. Only the suites that run its line are tried,
which coverage.sh has counted. Whether a survivor changes behaviour is for the reader to judge.
ONLY_MUTANTS=3,17 repeats those of a draw.
"""
import json
import os
import queue
import random
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional

TOP = Path(__file__).resolve().parents[2]
FOLDERS = ("edit", "diagnose", "override", "station")
COPIED = ("meson.build", "meson_options.txt", "README.md", "src", "man", "completions", "docs", "packaging", "tests")
COMPARISONS = {"==": "!=", "!=": "==", "<": "<=", "<=": "<", ">": ">=", ">=": ">", "&&": "||", "||": "&&"}
NOT_CODE = re.compile(r"""/\*.*?\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|^#(?:\\\n|[^\n])*""", re.S | re.M)
STATEMENT = re.compile(r"^\t+((?!return|break|continue|goto|case|default|else|if|for|while|do\b|switch)"
                       r"[*+(-]*\w[\w.>\[\]()-]*(?:\(| [-+|&]?= |\+\+|--)[^;{}]*;)$", re.M)

Place = tuple[str, int]


@dataclass(frozen=True)
class Mutant:
    file: str
    line: int
    start: int
    end: int
    text: str
    kind: str


@dataclass(frozen=True)
class Suite:
    key: str
    command: list[str]
    environment: dict[str, str]
    targets: list[str]


def run(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True).stdout


def key_of(command: list[str]) -> str:
    """The name of a suite's folder of counts."""
    return f"{Path(command[0]).name}-{Path(command[1]).name if command[1:] else ''}"


def counts_of(folder: Path, build: Path) -> dict[Place, int]:
    objects = Path(f"{folder}{build}/src/libddctool.a.p")
    files = [file for name in FOLDERS for file in objects.glob(f"{name}_*.gcda")]
    for file in files:
        shutil.copy(build / "src/libddctool.a.p" / file.with_suffix(".gcno").name, objects)
    reports = run("gcov", "--json-format", "--stdout", *files).splitlines() if files else []
    return {(source["file"][source["file"].rindex("src/"):], line["line_number"]): line["count"]
            for report in reports for source in json.loads(report)["files"] if "src/" in source["file"]
            for line in source["lines"]}


def read_coverage(build: Path) -> dict[Place, list[str]]:
    """The suites that run each line of code. Those that spend their time on its file come first."""
    log = map(json.loads, (build / "meson-logs/testlog-coverage.sh.json").read_text().splitlines())
    seconds = {key_of(test["command"][3:]): test["duration"] for test in log}
    folders = sorted((build / "counts").iterdir())
    suites: dict[Place, list[str]] = defaultdict(list)
    lines_run: Counter[tuple[str, str]] = Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for folder, counts in zip(folders, pool.map(lambda folder: counts_of(folder, build), folders)):
            for place, count in counts.items():
                suites[place] += [folder.name] if count else []
                lines_run[folder.name, place[0]] += count > 0
    for (file, _), keys in suites.items():
        keys.sort(key=lambda key: seconds.get(key, 60) / lines_run[key, file] ** 3)
    return dict(suites)


def closing(code: str, opening: int) -> int:
    depth = 0
    for at in range(opening, len(code)):
        depth += (code[at] == "(") - (code[at] == ")")
        if not depth:
            break
    return at


def changes(source: str) -> Iterator[tuple[int, int, str, str]]:
    code = NOT_CODE.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), source)
    for found in re.finditer(r"\bif (?=\()", code):
        end = closing(code, found.end()) + 1
        yield found.end(), end, f"(!{source[found.end():end]})", "condition inverted"
    for found in STATEMENT.finditer(code):
        before = code[:found.start()].rstrip()
        if before.count("(") == before.count(")") and before.endswith((";", "{", "}", ")", ":", "else")):
            yield found.start(1), found.end(1), ";", "statement dropped"
    for found in re.finditer(r"(?<= )(==|!=|<=?|>=?|&&|\|\|)(?=\s)", code):
        yield found.start(), found.end(), COMPARISONS[found[0]], "operator changed"
    for found in re.finditer(r"(?<![\w.])(?<!\{ )(\d+|true|false)(?![\w.])", code):
        other = {"true": "false", "false": "true"}.get(found[0]) or str(int(found[0]) + 1)
        yield found.start(), found.end(), other, "constant changed"


def draw(seed: int, coverage: dict[Place, list[str]]) -> list[Mutant]:
    """Every fault on a line that gcov takes for code, in the seed's order."""
    mutants = []
    for path in sorted(path for name in FOLDERS for path in (TOP / "src" / name).rglob("*.c")):
        file, source = str(path.relative_to(TOP)), path.read_text()
        for start, end, text, kind in changes(source):
            line = source.count("\n", 0, start) + 1
            if (file, line) in coverage:
                mutants.append(Mutant(file, line, start, end, text, kind))
    random.Random(seed).shuffle(mutants)
    return mutants


def stop(process: "subprocess.Popen[bytes]") -> None:
    """Lets a suite's traps run, which stop its database, and then ends all that it started."""
    for number in (signal.SIGTERM, signal.SIGKILL):
        try:
            os.killpg(process.pid, number)
            process.wait(10)
        except (ProcessLookupError, subprocess.TimeoutExpired):
            pass


class Tree:
    """A copy of the project with its build."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.build = folder, folder / "build"
        folder.mkdir(parents=True, exist_ok=True)
        for name in COPIED:
            run("cp", "-a", TOP / name, folder)
        for name in FOLDERS:
            run("find", folder / "src" / name, "-name", "*.c", "-exec", "touch", "{}", "+")
        if not (self.build / "build.ninja").exists():
            run("meson", "setup", "-Doptimization=0", "-Ddebug=false", self.build, folder)
        run("ninja", "-C", self.build)
        files = {target["id"]: os.path.relpath(target["filename"][0], self.build)
                 for target in json.loads(run("meson", "introspect", "--targets", self.build))}
        self.suites = {}
        for test in json.loads(run("meson", "introspect", "--tests", self.build)):
            if "ddctool:whole" not in test["suite"]:
                key = key_of(test["cmd"])
                path = f"{self.build}:{self.build}/tests:{os.environ['PATH']}"
                self.suites[key] = Suite(key, test["cmd"], {**os.environ, **test["env"], "PATH": path},
                                         [files[name] for name in test["depends"]])

    def fails(self, suite: Suite, limit: float) -> bool:
        run("ninja", "-C", self.build, *suite.targets)
        scratch = run("mktemp", "-d").strip()
        os.chmod(scratch, 0o755)
        process = subprocess.Popen(suite.command, cwd=self.build, env={**suite.environment, "TMPDIR": scratch},
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                                   start_new_session=True)
        timer = threading.Timer(limit, stop, [process])
        timer.start()
        failed = any(line.startswith(b"not ok") for line in process.stdout or []) or process.wait() != 0
        timer.cancel()
        stop(process)
        shutil.rmtree(scratch, ignore_errors=True)
        return failed

    def judge(self, mutant: Mutant, keys: list[str]) -> Optional[str]:
        """The suite that notices it, or "" if none does. None if it does not compile."""
        path, source = self.folder / mutant.file, (TOP / mutant.file).read_text()
        path.write_text(source[:mutant.start] + mutant.text + source[mutant.end:])
        try:
            if subprocess.run(["ninja", "-C", self.build, "src/libddctool.a"], capture_output=True).returncode:
                return None
            return next((key for key in keys if key in self.suites and self.fails(self.suites[key], 120)), "")
        finally:
            path.write_text(source)


def describe(mutant: Mutant) -> str:
    source = (TOP / mutant.file).read_text()
    before = source[source.rfind("\n", 0, mutant.start) + 1:mutant.start]
    after = source[mutant.end:source.find("\n", mutant.end)]
    change = f" -> {mutant.text}" if mutant.kind.endswith("changed") else ""
    return " ".join(f"{mutant.file}:{mutant.line}: {mutant.kind}: "
                    f"{before}«{source[mutant.start:mutant.end]}{change}»{after}".split())


def main() -> None:
    coverage = read_coverage(Path(sys.argv[1]).resolve())
    mutants = draw(int(sys.argv[3]), coverage)[:int(sys.argv[4]) if sys.argv[4:] else 60]
    chosen = [int(n) for n in os.environ.get("ONLY_MUTANTS", "").split(",") if n] or range(1, len(mutants) + 1)
    trees: "queue.Queue[Tree]" = queue.Queue()
    for n in range(os.cpu_count() or 1):
        trees.put(Tree(Path(sys.argv[2]).resolve() / str(n)))

    def try_one(number: int) -> Optional[str]:
        mutant, tree = mutants[number - 1], trees.get()
        keys = coverage[mutant.file, mutant.line]
        try:
            noticed = tree.judge(mutant, keys)
        finally:
            trees.put(tree)
        verdicts = {None: "does not compile", "": "SURVIVED" if keys else "SURVIVED, never run"}
        print(f"{number} {verdicts.get(noticed, f'noticed by {noticed}'.rstrip('-'))}: {describe(mutant)}", flush=True)
        return noticed

    with ThreadPoolExecutor(trees.qsize()) as pool:
        results = [noticed for noticed in pool.map(try_one, chosen) if noticed is not None]
    print(f"{sum(map(bool, results))} of {len(results)} faults were noticed")


if __name__ == "__main__":
    main()
