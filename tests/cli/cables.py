#!/usr/bin/env python3
"""cables.py [RUNS]: a careless operator at a station. The monitors are the ground truth."""
import json
import os
import random
import subprocess
import sys
import tempfile


def ddctool(*words, line=""):
    return subprocess.run(["ddctool", *words], input=line, capture_output=True, text=True, check=False)


def contents(chip):
    if not os.path.exists(chip):
        return None
    with open(chip, "rb") as file:
        return file.read()


def shift(seed):
    """Returns how many whole monitors passed."""
    pick = random.Random(seed)
    inputs, scans = 2 + seed % 2, seed // 2 % 2
    options = ["--ledger", "ledger", "--json"] + (["--scan"] if scans else [])
    templates = [word for n in range(1, inputs) for word in ("--input", f"t{n}")]
    cables = [(0, n) for n in range(inputs)]
    owners, passed = {}, {}
    for n in range(inputs):
        ddctool("edit", "sim:demo", "--physical-address", f"{n + 1}.0.0.0", "-o", f"t{n}")
    for step in range(30):
        monitor = pick.randrange(step // 3 + 2)
        cables = [old if pick.random() < 0.2 else (monitor, n) for n, old in enumerate(cables)]
        if pick.random() < 0.15:
            pick.shuffle(cables)
        if len(set(cables)) < inputs:
            continue
        faults = [pick.choice([",absent=1", ",wp=1", f",fault=unplug,at={pick.randrange(1, 60)}",
                               f",fault=kill,at={pick.randrange(1, 60)}"] + [""] * 12) for _ in cables]
        chips = [f"m{m}-{n}" for m, n in cables]
        targets = [f"sim:24c02,file={chip}" for chip in chips]
        run = ddctool("program", "t0", *templates, *map(str.__add__, targets, faults), *options, "--yes",
                      "--serials", "1-999", line=f"L{monitor}\n")
        for chip, held in passed.items():
            assert contents(chip) == held, f"step {step}: {chip} had passed, and was changed"
        if run.returncode:
            continue
        serial = json.loads(run.stdout)["serial"]
        passed.update((chip, contents(chip)) for chip in chips)
        assert ddctool("audit", *targets, *options, line=f"L{monitor}\n").returncode == 0, f"step {step}: the audit"
        if len({m for m, _ in cables}) == 1:
            assert owners.setdefault(serial, cables[0][0]) == cables[0][0], f"step {step}: two monitors have {serial}"
    return len(owners)


def main():
    runs, whole, failed = int(sys.argv[1]) if sys.argv[1:] else 12, 0, False
    for seed in range(runs):
        with tempfile.TemporaryDirectory(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None) as folder:
            os.chdir(folder)
            os.environ["XDG_STATE_HOME"] = folder
            try:
                whole += shift(seed)
                print(f"ok {seed + 1} - seed {seed}")
            except AssertionError as error:
                print(f"not ok {seed + 1} - seed {seed}: {error}")
                failed = True
    print(f"1..{runs}\n# {whole} monitors passed")
    return failed or whole < runs


sys.exit(main())
