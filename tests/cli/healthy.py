#!/usr/bin/python3
"""diagnose is quiet on healthy machines: made-up monitors, and the valid EDIDs of DDCTOOL_EDIDS.

An argument N takes each N-th row of the table. Reports TAP, with each kind of finding as a comment.
"""
import collections
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

TESTS = Path(__file__).resolve().parents[1]
sys.path.append(str(TESTS / "support"))
import setups  # noqa: E402

MAX_SHARE = 0.02
MADE_UP = (["--port", "hdmi", "--add-mode", "1920x1080@60", "--vrr", "48-75"],
           ["--port", "dp", "--add-mode", "2560x1440@144", "--vrr", "48-144"])


def ddctool(words: list[str], text: str = "") -> str:
    return subprocess.run(["ddctool", *words], input=text, capture_output=True, text=True, check=False).stdout


def is_excepted(finding: dict[str, Any], info: dict[str, Any], driver: str, connection: str) -> bool:
    """A preferred mode that the set-up cannot carry, or a TV on amdgpu that lacks only the FreeSync block."""
    modes = info["linux"]["modes"]
    if finding["cause"] in ("mode-refused", "no-modes"):
        return bool(modes) and not setups.carries(info, modes[0], driver, connection)
    if finding["cause"] == "vrr-not-seen" and (driver, connection) == ("amdgpu", "hdmi"):
        return "HDMI" in {vrr["source"] for vrr in info["vrr"]}
    return False


def judge(edid: bytes, tally: collections.Counter[str]) -> None:
    """Counts the set-ups of one EDID. They are the connectors of one machine, so one run judges them all."""
    info = json.loads(ddctool(["info", "-", "--json"], edid.hex()))
    if not info.get("valid"):
        return
    tally["EDIDs"] += 1
    places = [(driver, connection) for driver in setups.DRIVERS for connection in setups.connections_of(info)
              if connection in setups.CONNECTIONS[driver]]
    machines = [json.loads(setups.healthy(edid, info, *place)) for place in places]
    connectors = [machine["connectors"][0] for machine in machines]
    for card, connector in enumerate(connectors):
        connector["connector"] = connector["connector"].replace("card0", f"card{card}")
    report = ddctool(["diagnose", "--from", "-", "--json"], json.dumps(machines[0] | {"connectors": connectors}))
    for place, verdict in zip(places, json.loads(report)["connectors"], strict=True):
        alarms = [finding for finding in verdict["findings"] if not is_excepted(finding, info, *place)]
        tally["set-ups"] += 1
        if alarms:
            tally["alarms"] += 1
            tally[f"{alarms[0]['cause']}: " + re.sub(r"0x\w+|\d+", "N", alarms[0]["message"])[:170]] += 1
        elif verdict["findings"]:
            tally["excepted"] += 1


def check(number: int, name: str, edids: list[bytes], max_share: float) -> None:
    tally: collections.Counter[str] = collections.Counter()
    for edid in edids:
        judge(edid, tally)
    is_quiet = tally["set-ups"] and tally["alarms"] <= max_share * tally["set-ups"]
    print(f"{'ok' if is_quiet else 'not ok'} {number} - {name}")
    for kind, count in tally.most_common():
        print(f"# {count} {kind}")


def main() -> None:
    print("1..2")
    made_up = [ddctool(["create", *words, "--format", "hex"]) for words in MADE_UP]
    made_up += [(TESTS / "samples" / f"{name}.hex").read_text() for name in ("tv", "crt")]
    check(1, "made-up monitors", [bytes.fromhex(text) for text in made_up], 0)
    table = os.environ.get("DDCTOOL_EDIDS")
    if not table:
        print("ok 2 - real monitors # SKIP DDCTOOL_EDIDS is not set")
        return
    every = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    rows = [row.split("\t") for row in Path(table).read_text().splitlines()[1::every]]
    check(2, "real monitors", [bytes.fromhex(row[3])[:int(row[1])] for row in rows], MAX_SHARE)


if __name__ == "__main__":
    main()
