"""Saved evidence of a sound monitor on a made-up machine, for 'diagnose --from'."""
import json
from typing import Any

DRIVERS = ("amdgpu", "i915", "xe", "nvidia", "nouveau", "vc4-drm", "unknown")
# The name of each port's connector.
PORTS = {"hdmi": "HDMI-A-1", "dp": "DP-1", "mst": "DP-5", "panel": "eDP-1", "vga": "VGA-1"}


def evidence(edid: bytes, timings: list[dict[str, Any]], driver: str, port: str) -> str:
    """The driver offers each of the timings, which are as 'info --json' gives them."""
    blocks = [edid[at:at + 128].hex() for at in range(0, len(edid), 128)]
    modes = [f"{t['width']}x{t['height']}{'i' * t['interlaced']} {round(t['refresh_hz'] * 1000)} "
             f"{round(t['pixel_clock_hz'] / 1000)}" for t in timings]
    return json.dumps({
        "ddctool_evidence": 1,
        "machine": {"kernel": "6.12", "privileged": True, "can_override": True},
        "connectors": [{"connector": f"card0-{PORTS[port]}", "driver": driver, "port": port, "connected": True,
                        "buses": [3], "looked_at": True, "can_imitate_plug": True, "chip": "read",
                        "chip_edid": blocks, "kernel_edid": blocks, "has_rates": True,
                        "has_vrr_property": port != "vga", "modes": modes}]})
