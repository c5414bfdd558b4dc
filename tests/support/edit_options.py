"""Reads edit_options.txt."""
from pathlib import Path
from typing import Optional


def values(use: Optional[str] = None) -> dict[str, list[Optional[str]]]:
    """The values of each option in the rows for that use, or in all. None stands for an option that takes none."""
    found: dict[str, list[Optional[str]]] = {}
    for line in Path(__file__).with_suffix(".txt").read_text().splitlines():
        if not line or line.startswith("#"):
            continue
        options, uses, *texts = line.split(" | ")
        if use is None or use in uses.split():
            for option in options.split():
                found.setdefault(option, []).extend(texts or [None])
    return found


def words(option: str, value: Optional[str]) -> list[str]:
    return [f"--{option}"] + ([] if value is None else [value])
