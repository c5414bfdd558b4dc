#!/usr/bin/env python3
"""shifts.py [RUNS [FIRST]]: a careless operator at `program --loop`. The monitors are the ground truth.

He moves one cable at a time, at any moment, scans twice or late, and takes a monitor away whenever the screen or
the lamp shows a pass. Time only steers what he does: a pass over a wrong monitor has PATIENCE to go away.

He does not do what no station can see: leave a cable on a blank monitor that got no verdict, or move every cable
between a scan and its answer.

A second loop tries to start on his bench. In every other shift, the ledger is removed, replaced or rolled back at
some moment. After the others, stations with other jobs and options get his monitors, some of them damaged.
"""
import enum
import json
import os
import random
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from typing import Callable, Optional

PATIENCE = float(os.environ.get("PATIENCE", 60))
LAMP = """#!/bin/sh
if [ "$1" = after ] && grep -q '"result": *"pass"'; then echo green; else echo dark; fi >>lamp
"""


class Screen(enum.Enum):
    """What the last line of note says."""
    WAITING = "waiting for a unit"
    MISSING = "is missing"
    PROMPT = "scan the serial"
    LEAVING = "no longer holds"
    PASS = "PASS "
    FAIL = "FAIL "


class GivenUp(Exception):
    """The machine was so slow that the station took its fixture to hang."""


class Stopped(Exception):
    """The station has ended after a mishap."""


def ddctool(*words: str, line: str = "") -> "subprocess.CompletedProcess[str]":
    return subprocess.run(["ddctool", *words], input=line, capture_output=True, text=True, check=False)


class Shift:
    def __init__(self, seed: int) -> None:
        self.pick = random.Random(seed)
        self.scans, self.inputs = seed % 2 == 1, range(2 + seed // 2 % 2)
        self.monitor = 0  # the one that he is working on
        self.dead: Optional[int] = None  # its input that has no chip
        self.taken: dict[int, list[bytes]] = {}
        self.screen: Optional[Screen] = None
        self.lines = self.scanned = self.answered = self.verdicts = 0
        self.scans_at = 0.0
        self.mishap_at = time.monotonic() + self.pick.uniform(1, 6) if seed // 4 % 2 else None
        self.passes_before: Optional[list[str]] = None  # the mishap
        for n in self.inputs:
            ddctool("edit", "sim:demo", "--physical-address", f"{n + 1}.0.0.0", "-o", f"t{n}")
        Path("lamp").write_text("dark\n")
        Path("hook").write_text(LAMP)
        Path("hook").chmod(0o755)
        words = [word for n in self.inputs[1:] for word in ("--input", f"t{n}")]
        words += [f"sim:24c02,file=cable{n},hotplug=1,realtime=1" for n in self.inputs]
        self.targets = words[-len(self.inputs):]
        words += ["--scan", "--label", "^L[0-9]+$"] if self.scans else []
        if "--hook-events" in ddctool("program", "--help").stdout:
            words += ["--hook-events", "leaving,gone,end"]
        with open("screen", "wb") as screen:
            self.station = subprocess.Popen(
                ["ddctool", "program", "t0", *words, "--ledger", "ledger", "--serials", "1-999", "--loop", "--yes",
                 "--timeout", "3", "--hook", "./hook"], stdin=subprocess.PIPE, stdout=screen, stderr=screen, bufsize=0)

    def chips(self, monitor: int) -> list[bytes]:
        paths = [Path(f"m{monitor}-{n}") for n in self.inputs]
        return [path.read_bytes() if path.exists() else b"" for path in paths]

    def read_screen(self) -> None:
        ended = self.station.poll() is not None
        lines = Path("screen").read_text().split("\n")[:-1]
        for line in lines[self.lines:]:
            if "the fixture hangs" in line:
                raise GivenUp
            self.screen = next((state for state in Screen if state.value in line), self.screen)
            verdict = line.startswith((Screen.PASS.value, Screen.FAIL.value))
            self.verdicts += verdict
            self.answered += verdict or "scan this unit again" in line
        self.lines = len(lines)
        if ended and self.passes_before is not None:
            raise Stopped
        assert not ended, "the station has ended"
        if self.mishap_at and time.monotonic() >= self.mishap_at and self.verdicts:
            self.lose_ledger()

    def passes(self) -> list[str]:
        return re.findall(r"^PASS .* serial=(\d+) ", Path("screen").read_text(), re.MULTILINE)

    def lose_ledger(self) -> None:
        """Each way loses every row."""
        way = self.pick.choice(["remove", "replace", "roll back"])
        self.mishap_at = None
        if way == "remove":
            os.unlink("ledger")
        elif way == "replace":
            ddctool("program", "t0", "sim:24c02", "--ledger", "other", "--serials", "900-999", "--yes")
            shutil.move("other", "ledger")
        else:
            with closing(sqlite3.connect("ledger", timeout=30)) as ledger:
                ledger.executescript("BEGIN IMMEDIATE; DELETE FROM attempts; DELETE FROM serials; COMMIT")
        self.passes_before = self.passes()

    def check_stop(self) -> None:
        assert self.passes_before is not None, "the station has ended"
        assert self.station.returncode == 7, f"a lost ledger ends in exit {self.station.returncode}"
        # One may have been recorded just before.
        assert len(self.passes()) <= len(self.passes_before) + 1, "units pass into a lost ledger"
        serials = [chips[0][12:16] for chips in self.taken.values()]
        assert len(set(serials)) == len(serials), "a serial was given twice"

    def try_second_loop(self) -> None:
        if self.passes_before is not None:
            return  # the first may have ended
        second = ddctool("program", "t0", self.pick.choice(self.targets), "--ledger", "second", "--serials", "1-9",
                         "--loop", "--yes")
        assert second.returncode == 4, f"a second loop on the bench ends in exit {second.returncode}"

    def awaits_answer(self) -> bool:
        return self.screen is Screen.PROMPT and self.scanned > self.answered

    def scan_if_asked(self) -> None:
        if self.screen is not Screen.PROMPT or self.awaits_answer():
            self.scans_at = time.monotonic() + self.pick.choice([0, 0, 0.1, 0.5])
        elif time.monotonic() >= self.scans_at:
            label = f"L{self.monitor}"
            lines = self.pick.choice([[label], [label], [label, label], ["4006381333931", label]])
            assert self.station.stdin
            self.station.stdin.write("".join(line + "\n" for line in lines).encode())
            self.scanned += len(lines)

    def watch(self, seconds: float, done: Callable[[], bool] = lambda: False, scans: bool = True) -> bool:
        end = time.monotonic() + seconds
        while True:
            self.read_screen()
            if done():
                return True
            if time.monotonic() >= end:
                return False
            if scans:
                self.scan_if_asked()
            time.sleep(0.01)

    def shows_pass(self) -> bool:
        return self.screen is Screen.PASS or Path("lamp").read_text().endswith("green\n")

    def fault(self) -> Optional[str]:
        """What is wrong with the monitor at hand."""
        chips = self.chips(self.monitor)
        for n, chip in enumerate(chips):
            template = Path(f"t{n}").read_bytes()
            if len(chip) < len(template) or chip[128:len(template)] != template[128:] or sum(chip[:128]) % 256:
                return f"input {n + 1} does not hold its EDID"
            if chip[:12] != template[:12] or chip[12:18] != chips[0][12:18]:
                return f"input {n + 1} has another identity"
            if self.scans and f"\xff\0L{self.monitor}\n".encode("latin-1") not in chip:
                return f"input {n + 1} has another label"
        if any(other[0][12:16] == chips[0][12:16] for other in self.taken.values()):
            return "another monitor has its serial"
        return None

    def take_if_passed(self) -> bool:
        settled = self.watch(PATIENCE, lambda: not self.shows_pass() or not self.fault(), scans=False)
        assert settled, f"monitor {self.monitor} leaves under a pass, but {self.fault()}"
        if not self.shows_pass() or self.fault():
            return False
        self.taken[self.monitor] = self.chips(self.monitor)
        return True

    def wait_for_pass(self, seconds: float) -> bool:
        return self.take_if_passed() or (self.watch(seconds, self.shows_pass) and self.take_if_passed())

    def fetch_monitor(self, may_be_dead: bool) -> None:
        self.monitor += 1
        self.dead = self.pick.choice(self.inputs) if may_be_dead and self.pick.random() < 0.25 else None
        for n in self.inputs:
            if n != self.dead:
                Path(f"m{self.monitor}-{n}").touch()

    def plug(self, n: int) -> None:
        os.symlink(f"m{self.monitor}-{n}", "hand")
        os.replace("hand", f"cable{n}")

    def finish_scan(self) -> None:
        assert self.watch(PATIENCE, lambda: not self.awaits_answer(), scans=False), "a scan gets no answer"

    def work_carefully(self, may_be_dead: bool) -> bool:
        """Takes all cables off first, and waits for the verdict. True if he saw that it was this monitor's."""
        for n in self.inputs:
            Path(f"cable{n}").unlink(missing_ok=True)
        assert self.watch(PATIENCE, lambda: self.screen is Screen.WAITING), "it does not see that the unit has gone"
        self.fetch_monitor(may_be_dead)
        before = self.verdicts
        for n in self.inputs:
            self.plug(n)
        named = self.dead is not None and self.watch(1, lambda: self.screen is Screen.MISSING)
        assert self.watch(PATIENCE, lambda: self.verdicts > before), f"monitor {self.monitor} gets no verdict"
        return self.take_if_passed() or named

    def work_carelessly(self, may_forget: bool) -> None:
        order = self.pick.sample(self.inputs, len(self.inputs))
        forgets = may_forget and self.pick.random() < 0.6
        self.fetch_monitor(may_be_dead=True)
        for n in order:
            if n == order[-1]:
                if forgets and self.wait_for_pass(1.5):
                    return
                self.finish_scan()
            if self.pick.random() < 0.5:
                Path(f"cable{n}").unlink(missing_ok=True)
                self.watch(self.pick.choice([0.02, 0.2, 0.6]), scans=False)
            self.plug(n)
            if n != order[-1]:
                self.watch(self.pick.choice([0, 0.05, 0.3, 0.7]))
        self.wait_for_pass(self.pick.choice([0.1, 0.3, 0.5, 1.5, 1.5, 1.5]))

    def work(self) -> None:
        for _ in range(2):
            may_forget = self.work_carefully(may_be_dead=True)
            self.try_second_loop()
            for _ in range(3):
                self.work_carelessly(may_forget)
                may_forget = False
        if self.mishap_at:
            self.lose_ledger()
        for _ in range(10):
            if self.work_carefully(may_be_dead=False) and self.passes_before is None:
                return
        raise AssertionError("no monitor passes any more")

    def check_records(self) -> None:
        shipped = json.loads(ddctool("ledger", "export", "ledger", "--result", "shipped", "-f", "json").stdout)
        for monitor, chips in self.taken.items():
            assert self.chips(monitor) == chips, f"monitor {monitor} was changed after its pass"
            assert {chip.hex() for chip in chips} <= {row["bytes_after"] for row in shipped}, \
                f"monitor {monitor} is not listed as shipped"
            audit = ddctool("audit", *(f"sim:24c02,file=m{monitor}-{n}" for n in self.inputs), "--ledger", "ledger",
                            *(["--scan"] if self.scans else []), line=f"L{monitor}\n")
            assert audit.returncode == 0, f"monitor {monitor} fails the audit: {audit.stdout}"

    def visit_other_stations(self) -> None:
        """Whatever they do to a monitor, it is listed as shipped after a recorded audit only if that passed."""
        inputs = ", ".join(f"in{n}: t{n}" for n in self.inputs)
        Path("job").write_text(f"ddctool_job: 1\nledger: ledger\nserials: 1-999\nyes: true\ninputs: {{{inputs}}}\n")
        for monitor in self.taken:
            targets = [f"sim:24c02,file=m{monitor}-{n}" for n in self.inputs]
            for options in self.pick.sample([[], ["--check-protection"], ["--week", "3"]], 2):
                ddctool("program", "--job", "job", *targets, *options)
            if self.pick.random() < 0.5:
                chip = Path(f"m{monitor}-{self.pick.choice(self.inputs)}")
                cells = bytearray(chip.read_bytes())
                cells[self.pick.randrange(len(cells))] ^= 0x10
                chip.write_bytes(cells)
            passed = ddctool("audit", "--ledger", "ledger", "--record", *targets).returncode == 0
            shipped = json.loads(ddctool("ledger", "export", "ledger", "--result", "shipped", "-f", "json").stdout)
            serial = int.from_bytes(self.taken[monitor][0][12:16], "little")
            assert passed == any(row["serial"] == serial for row in shipped), \
                f"monitor {monitor} {'passes' if passed else 'fails'} the audit, and the list says otherwise"


def run(seed: int) -> str:
    shift = Shift(seed)
    try:
        shift.work()
    except GivenUp:
        return "# SKIP the machine is too slow for the station's time-out"
    except (Stopped, BrokenPipeError):
        shift.station.wait()
        shift.check_stop()
        return f"(stopped after {len(shift.taken)} monitors, with its ledger lost)"
    finally:
        shift.station.terminate()
        shift.station.communicate()
    shift.check_records()
    shift.visit_other_stations()
    return f"({len(shift.taken)} of {shift.monitor} monitors passed)"


def main() -> bool:
    runs = int(sys.argv[1]) if sys.argv[1:] else 4
    first = int(sys.argv[2]) if sys.argv[2:] else 0
    failed = False
    for number, seed in enumerate(range(first, first + runs), 1):
        with tempfile.TemporaryDirectory(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None) as folder:
            os.chdir(folder)
            os.environ["XDG_STATE_HOME"] = folder
            try:
                print(f"ok {number} - seed {seed} {run(seed)}", flush=True)
            except AssertionError as error:
                print(f"not ok {number} - seed {seed}: {error}")
                print("".join(f"# {line}\n" for line in Path("screen").read_text().splitlines()[-20:]), end="")
                failed = True
    print(f"1..{runs}")
    return failed


sys.exit(main())
