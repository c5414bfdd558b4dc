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


# The connections that each driver has. A converter goes from USB-C to HDMI, and a dock is an MST hub.
CONNECTIONS = {driver: ("hdmi", "dp", "converter", "dock", "panel", "vga") for driver in DRIVERS}
CONNECTIONS["vc4-drm"] = ("hdmi",)
INTEL = ("i915", "xe")
# 4 lanes of 8.1 Gbit/s that allow variable refresh; and the same with an HDMI 2.0 port that takes 4:2:0.
DPCD = {"dpcd 0x0": "141e8401000001400000000000000000"}
CONVERTER_DPCD = {"dpcd 0x0": "141e8401001501810000000000000000", "dpcd 0x80": "0bf0021e"}
Json = dict[str, Any]


def connections_of(info: Json) -> tuple[str, ...]:
    """Where the input that has this EDID can be plugged in. The argument is from 'info --json'."""
    if info["input"] != "digital":
        return ("vga",)
    is_displayport = (info["interface"] or "").lower() == "displayport"
    if info["physical_address"] and not is_displayport:
        return ("hdmi", "converter", "dock")
    has_vga_modes = any(timing["source"] in ("established", "vic") for timing in info["timings"])
    if not has_vga_modes and (info["width_cm"] or 0) <= 40:
        return ("panel",)
    if is_displayport or info["basic_audio"]:
        return ("dp", "dock")
    return ("hdmi", "converter", "dock")


def max_mhz(info: Json, driver: str, connection: str) -> float:
    """The fastest clock, after the drivers' models in tests/guest/module."""
    if connection == "vga":
        return 400
    if "hdmi" not in connections_of(info):
        return 1080
    if driver == "vc4-drm":
        return min(340, info["max_tmds_mhz"] or 340)
    if not info["physical_address"]:
        return 165
    if driver in ("amdgpu", "nvidia"):
        return 600
    return float(min(600, info["max_tmds_mhz"] or 600))


def carries(info: Json, mode: Json, driver: str, connection: str) -> bool:
    """Whether the driver offers one of the modes that Linux lists."""
    native = info["linux"]["modes"][0]
    if mode["interlaced"] and driver != "vc4-drm":
        return False
    if mode["inferred"] and driver == "nvidia":
        return False
    if mode["width"] % 2 and driver == "vc4-drm":
        return False
    if connection == "panel" and (mode["width"], mode["height"]) != (native["width"], native["height"]):
        return False
    halves = "YCbCr 4:2:0" in info["colour_formats"] and mode["height"] >= 2160
    halves = halves and driver not in ("nouveau", "vc4-drm")
    return bool(mode["pixel_clock_hz"] / (2e6 if halves else 1e6) <= max_mhz(info, driver, connection))


def has_range_limits(edid: bytes) -> bool:
    """Whether Linux takes a range for variable refresh from the base block."""
    if edid[19] < 4 or not edid[24] & 1:
        return False
    for at in range(54, 126, 18):
        if edid[at:at + 4] == b"\0\0\0\xfd" and edid[at + 10] == 1:
            return edid[at + 6] + (255 if edid[at + 4] & 2 else 0) - edid[at + 5] > 10
    return False


def has_vrr(edid: bytes, info: Json, driver: str, connection: str) -> bool:
    """Whether the driver sets vrr_capable."""
    stated = {vrr["source"] for vrr in info["vrr"]}
    if connection == "hdmi":
        return {"amdgpu": "FreeSync", "nvidia": "HDMI"}.get(driver) in stated
    if connection not in ("dp", "panel") or driver in ("nouveau", "unknown"):
        return False
    if driver == "amdgpu" and "DisplayID" in stated:
        return True
    return driver == "nvidia" or has_range_limits(edid)


def healthy(edid: bytes, info: Json, driver: str, connection: str) -> str:
    """A machine on which nothing is broken: the driver offers what it would there."""
    port = {"converter": "dp", "dock": "mst"}.get(connection, connection)
    modes = [mode for mode in info["linux"]["modes"] if carries(info, mode, driver, connection)]
    saved = json.loads(evidence(edid, modes, driver, port))
    connector = saved["connectors"][0]
    connector["has_vrr_property"] = driver in ("amdgpu", "nvidia") or (driver in INTEL and port in ("dp", "panel"))
    connector["vrr_capable"] = has_vrr(edid, info, driver, connection)
    if port == "dp" and driver != "nvidia":
        connector["link"] = CONVERTER_DPCD if connection == "converter" else DPCD
    return json.dumps(saved)
