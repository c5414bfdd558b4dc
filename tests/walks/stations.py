#!/usr/bin/env python3
"""stations.py SEEDS: programs, spoils and audits a few units at random, and holds each step to some rules.

It reports in TAP, and shows the steps that led to a broken rule. './dev compare' takes the steps alone.
"""
import json
import os
import random
import re
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any, Optional

STEPS = 60
UNITS = 4
BLANK = b"\xff" * 256
FAULTS = ("wp=1", "absent=1", "fault=unplug,at=9", "fault=unplug,at=40", "fault=power,at=30", "stuck-cell=12",
          "ram=1,vcc=gpio", "ram=1", "wp=gpio", "wp=gpio", "vcc=gpio")


class Station:
    """A line in a folder. Without rules it only records its steps, so that any release can be walked."""

    def __init__(self, seed: int, folder: Path, program: str = "ddctool", has_rules: bool = True) -> None:
        self.random = random.Random(seed)
        self.folder, self.path, self.has_rules = folder, program, has_rules
        self.steps: list[tuple[str, "subprocess.CompletedProcess[str]"]] = []
        self.environment = {**os.environ, "XDG_STATE_HOME": f"{folder}/state"}
        self.environment.pop("SUDO_UID", None)
        self.inputs = 1 + seed % 2
        self.scans = seed % 4 >= 2
        for name, product in (("A", 1), ("B", 1), ("C", 2)):
            inputs = ", ".join(f"in{n}: {name}{n}.bin" for n in range(self.inputs))
            (folder / f"{name}.yaml").write_text(
                f"ddctool_job: 1\nproduct: P{product}\nrevision: {name}\ninputs: {{{inputs}}}\n")
            for n in range(self.inputs):
                self.run("edit", "sim:demo", "--product", str(product), "--name", f"{name}{n}", "-o", f"{name}{n}.bin")

    def require(self, holds: object, rule: str) -> None:
        if self.has_rules and not holds:
            raise AssertionError(rule)

    def chips(self) -> dict[str, bytes]:
        """What each chip holds, unless it is blank."""
        return {path.name: data for path in self.folder.glob("u?-?") if (data := path.read_bytes()) != BLANK}

    def rows(self) -> list[dict[str, Any]]:
        if not (self.folder / "ledger").exists():
            return []
        with closing(sqlite3.connect(self.folder / "ledger")) as ledger:
            ledger.row_factory = sqlite3.Row
            return [dict(row) for row in ledger.execute("SELECT * FROM attempts ORDER BY id")]

    def below(self, limit: int) -> int:
        """Only random() gives the same numbers in every version of Python."""
        return int(self.random.random() * limit)

    def pick(self, *choices: str) -> str:
        return choices[self.below(len(choices))]

    def sometimes(self, one_in: int, *words: str) -> list[str]:
        return [] if self.below(one_in) else list(words)

    def run(self, *words: str, scan: str = "") -> "subprocess.CompletedProcess[str]":
        chips, rows = self.chips(), self.rows()
        done = subprocess.run([self.path, *words], input=scan, capture_output=True, text=True, check=False,
                              cwd=self.folder, env=self.environment)
        self.steps.append((f"ddctool {' '.join(words)} <<<'{scan.strip()}'", done))
        writes = words[0] == "program" and "--dry-run" not in words
        self.require(done.returncode in (0, *range(2, 10)), "a command crashed or failed for no reason of the unit's")
        self.require(writes or self.chips() == chips, "a command that only reads changed a chip")
        self.require(self.rows()[:len(rows)] == rows, "a row of the ledger changed")
        added = self.rows()[len(rows):]
        self.require(writes or "--record" in words or not added, "a command that records nothing added a row")
        self.require(all(row["exit_code"] is not None for row in added), "a row was left open")
        if "--json" in words and "--dry-run" not in words:
            self.check_report(json.loads(done.stdout), done.returncode, added, self.chips() != chips)
        return done

    def check_report(self, report: dict[str, Any], code: int, added: list[dict[str, Any]], changed: bool) -> None:
        self.require(report["exit_code"] == code and report["ok"] == (not code), "the JSON has another exit code")
        if "result" not in report:
            self.require(code and not added and not changed, "a unit was touched, and got no verdict")
            return
        self.require((report["result"] == "pass") == (not code), "the verdict and the exit code disagree")
        self.require(bool(report["reason"]) == bool(code), "a failure lacks a reason, or a pass has one")
        self.require(not added or any(row["exit_code"] for row in added) == bool(code), "the rows have another verdict")
        if report["command"] != "program":
            return
        self.require(added or not changed, "a chip changed, and the ledger has no row for that")
        if code:
            return
        self.require(len(added) == self.inputs, "a pass lacks a row for each input")
        for row in added:
            chip = self.chips().get(re.sub(r".*file=([^,]*).*", r"\1", row["target"]))
            self.require("ram=1" in row["target"] or chip == bytes.fromhex(row["bytes_after"]),
                         "a chip that passed does not hold the bytes of its row")
            self.require((row["serial"], row["serial_text"]) == (report["serial"], report["serial_text"]),
                         "a row has another serial than the verdict")

    def targets(self, unit: int) -> list[str]:
        targets = [f"sim:24c02,file=u{unit}-{n}" for n in range(self.inputs)]
        odd = self.below(self.inputs)
        if not self.below(4):
            targets[odd] += "," + self.pick(*FAULTS)
        elif not self.below(10):
            targets[odd] = f"sim:24c02,file=u{self.below(UNITS)}-{odd}"
        return targets if self.below(12) else targets[::-1]

    def label(self, unit: int) -> str:
        return self.pick(*[f"L{unit}"] * 8, str(unit + 1), f"L{self.below(UNITS)}", "a wrong one") + "\n"

    def common(self, command: str) -> list[str]:
        scan = ["--scan", "--label", "^(L?[0-9]+)$"] if self.scans else []
        return [command, "--ledger", "ledger", "--station", self.pick("left", "right"), "--json", *scan]

    def program(self, unit: int) -> None:
        revision, targets = self.pick("A", "A", "A", "A", "B", "B", "B", "C"), self.targets(unit)
        words = self.common("program") + ["--yes", "--week", "7", "--year", self.pick("2026", "2026", "2027")]
        if self.below(3):
            words += ["--job", f"{revision}.yaml", *self.sometimes(4, "--downgrade")]
        else:
            words += [f"{revision}0.bin"] + [f"--input={revision}{n}.bin" for n in range(1, self.inputs)]
        if self.scans:
            words += self.sometimes(4, "--reissue")
        if not self.scans or not self.below(3):
            words += ["--serials", self.pick("1-99", "1-99", "1-99", "1-3", "50-60")]
            words += self.sometimes(4, "--serial-text", self.pick("S{serial:04X}{check}", "{year}{week}{serial}"))
        words += self.sometimes(1 if any("wp=gpio" in target for target in targets) else 4, "--chip", "24c02")
        words += self.sometimes(6, "--new-serial") + self.sometimes(8, "--check-protection")
        words += self.sometimes(12, "--dry-run") + self.sometimes(6, "--operator", "day shift", "--order", "7")
        passed = not self.run(*words, *targets, scan=self.label(unit)).returncode
        if passed and "--dry-run" not in words and not self.below(3):
            chips = [re.sub(r"(file=[^,]*).*", r"\1", target) for target in targets]
            is_ram = any("ram=1" in target for target in targets)
            self.require(is_ram or self.audited(chips), "a unit that has just passed fails its audit")

    def audited(self, targets: list[str]) -> Optional[tuple[int, str]]:
        """The serial with which the unit passes, or None."""
        done = self.run("audit", "--ledger", "ledger", "--station", "audit", "--json", *targets)
        report = json.loads(done.stdout)
        return None if done.returncode else (report["serial"], report["serial_text"])

    def audit(self, unit: int) -> None:
        words = self.common("audit") + self.sometimes(2, "--record")
        words += self.sometimes(3, "--job", self.pick("A", "B", "C") + ".yaml")
        targets = self.targets(unit)
        self.run(*words, *(targets if self.below(8) else targets[:1]), scan=self.label(unit))

    def spoil(self, unit: int) -> None:
        chip = self.folder / f"u{unit}-{self.below(self.inputs)}"
        if not chip.exists():
            return
        contents = bytearray(chip.read_bytes())
        contents[int(self.pick("12", "40", "127", "200"))] ^= 1
        chip.write_bytes(contents if self.below(2) else BLANK)

    def query(self, unit: int) -> None:
        result = self.pick("shipped", "shipped", "shipped", "pass", "fail", "known", "reissue", "audit-fail")
        words = self.sometimes(2, "--result", result) + self.sometimes(4, "--serial", self.label(unit).strip())
        words += self.sometimes(5, "--product", self.pick("DDC0001", "0x0002")) + self.sometimes(5, "--revision", "B")
        words += self.sometimes(5, "--station", "left") + self.sometimes(4, "--by", self.pick("station", "target"))
        self.run("ledger", "list", "ledger", *words)

    def walk(self) -> None:
        steps = [self.program] * 5 + [self.audit] * 2 + [self.spoil, self.query, self.query]
        for _ in range(STEPS):
            steps[self.below(len(steps))](self.below(UNITS))
        shipped = self.run("ledger", "export", "ledger", "--result", "shipped", "--format", "json")
        exported = self.run("ledger", "export", "ledger", "--format", "json")
        self.require([row["id"] for row in json.loads(exported.stdout)] == [row["id"] for row in self.rows()],
                     "the export lacks a row")
        self.require(all(not row["exit_code"] for row in json.loads(shipped.stdout)), "a failure counts as shipped")
        stock = [self.audited([f"sim:24c02,file=u{unit}-{n}" for n in range(self.inputs)]) for unit in range(UNITS)]
        serials = [serial for serial in stock if serial]
        self.require(self.scans or len(serials) == len(set(serials)), "two units pass with one serial")


def passes(seed: int) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        station = Station(seed, Path(folder))
        try:
            station.walk()
        except AssertionError as rule:
            print(f"not ok {seed + 1} - station of seed {seed}: {rule}")
            for command, done in station.steps:
                print(f"$ {command}: exit {done.returncode}", file=sys.stderr)
            print(station.steps[-1][1].stdout, file=sys.stderr)
            return False
    print(f"ok {seed + 1} - station of seed {seed}")
    return True


if __name__ == "__main__":
    results = [passes(seed) for seed in range(int(sys.argv[1]))]
    print(f"1..{len(results)}")
    sys.exit(not all(results))
