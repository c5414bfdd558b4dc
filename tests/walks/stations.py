#!/usr/bin/env python3
"""stations.py SEED: programs, spoils and audits a few units at random, and prints every verdict and the ledger.

It fails if a unit that has just passed does not pass its audit, or if two units in stock pass with one serial.
"""
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

STEPS = 60
UNITS = 4
BLANK = b"\xff" * 256
FAULTS = ("wp=1", "absent=1", "fault=unplug,at=9", "fault=unplug,at=40", "fault=power,at=30", "stuck-cell=12",
          "ram=1,vcc=gpio", "ram=1", "wp=gpio", "wp=gpio", "vcc=gpio")
# What differs from run to run: moments, durations, the folder and the names of backups.
VARYING = re.compile(r"\d{4}-\d\d-\d\dT[\d:]+Z|(?<=\"duration_ms\": )\d+|/[^ '\"]*/state/ddctool/[^ '\"]*")


class Station:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.inputs = 1 + seed % 2
        self.scans = seed % 4 >= 2
        for name, product in (("A", 1), ("B", 1), ("C", 2)):
            inputs = ", ".join(f"in{n}: {name}{n}.bin" for n in range(self.inputs))
            Path(f"{name}.yaml").write_text(
                f"ddctool_job: 1\nproduct: P{product}\nrevision: {name}\ninputs: {{{inputs}}}\n")
            for n in range(self.inputs):
                self.run("edit", "sim:demo", "--product", str(product), "--name", f"{name}{n}", "-o", f"{name}{n}.bin")

    def below(self, limit: int) -> int:
        """Only random() gives the same numbers in every version of Python."""
        return int(self.random.random() * limit)

    def pick(self, *choices: str) -> str:
        return choices[self.below(len(choices))]

    def sometimes(self, one_in: int, *words: str) -> list[str]:
        return [] if self.below(one_in) else list(words)

    def run(self, *words: str, scan: str = "") -> "subprocess.CompletedProcess[str]":
        done = subprocess.run(["ddctool", *words], input=scan, capture_output=True, text=True, check=False)
        print(f"$ {' '.join(words)} <<<{scan.strip()}: exit {done.returncode}")
        print(VARYING.sub("", done.stdout), end="")
        return done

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
            assert is_ram or self.audited(chips) is not None, "a unit that has just passed fails its audit"

    def audited(self, targets: list[str]) -> object:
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
        chip = Path(f"u{unit}-{self.below(self.inputs)}")
        if not chip.exists():
            return
        contents = bytearray(chip.read_bytes())
        contents[int(self.pick("12", "40", "127", "200"))] ^= 1
        chip.write_bytes(contents if self.below(2) else BLANK)
        print(f"{chip} is spoiled")

    def look(self, unit: int) -> None:
        result = self.pick("shipped", "shipped", "shipped", "pass", "fail", "known", "reissue", "audit-fail")
        words = self.sometimes(2, "--result", result) + self.sometimes(4, "--serial", self.label(unit).strip())
        words += self.sometimes(5, "--product", self.pick("DDC0001", "0x0002")) + self.sometimes(5, "--revision", "B")
        words += self.sometimes(5, "--station", "left") + self.sometimes(4, "--by", self.pick("station", "target"))
        self.run("ledger", "list", "ledger", *words)

    def walk(self) -> None:
        steps = [self.program] * 5 + [self.audit] * 2 + [self.spoil, self.look, self.look]
        for _ in range(STEPS):
            steps[self.below(len(steps))](self.below(UNITS))
        self.run("ledger", "list", "ledger", "--result", "shipped")
        self.run("ledger", "export", "ledger", "--format", "json")
        stock = [self.audited([f"sim:24c02,file=u{unit}-{n}" for n in range(self.inputs)]) for unit in range(UNITS)]
        serials = [serial for serial in stock if serial]
        assert self.scans or len(serials) == len(set(serials)), "two units pass with one serial"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["XDG_STATE_HOME"] = f"{folder}/state"
        os.environ.pop("SUDO_UID", None)
        Station(int(sys.argv[1])).walk()
