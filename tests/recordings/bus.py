"""Reads a sigrok recording, finds the I2C lines in it and splits their changes into messages."""
from __future__ import annotations

import itertools
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

Changes = list[tuple[int, int]]  # nanoseconds and the new level
SAMPLE_CHANGES = 20_000  # enough to tell which channels are the bus
POWER_OFF_NS = 50_000_000  # both lines low for so long, between messages


@dataclass
class Bit:
    fell: int  # when SCL fell before it
    rose: int
    level: int


@dataclass
class Message:
    """From a START to the next START or STOP. Each byte has nine bits."""
    start: int
    after_power_off: bool = False
    bits: list[Bit] = field(default_factory=list)
    last: Bit | None = None  # the clock pulse in which the host ended it
    end: int = 0
    stops: bool = False

    def close(self, pulse: Bit | None, now: int, stops: bool) -> None:
        self.last, self.end, self.stops = pulse, now, stops
        # Some hosts end a message within the ninth clock pulse: after a NACK, or their own ACK.
        if pulse and len(self.bits) % 9 == 8 and (pulse.level or self.count() and self.reads()):
            self.bits.append(pulse)
            self.last = None

    def count(self) -> int:
        return len(self.bits) // 9

    def byte(self, n: int) -> int:
        """Bits that were never clocked count as 1."""
        levels = [bit.level for bit in self.bits[9 * n:9 * n + 8]] + [1] * 8
        return sum(level << 7 - i for i, level in enumerate(levels[:8]))

    def acked(self, n: int = 0) -> bool:
        return n < self.count() and not self.bits[9 * n + 8].level

    def address(self) -> int:
        return self.byte(0) >> 1

    def reads(self) -> bool:
        return bool(self.byte(0) & 1)

    def is_i2c(self) -> bool:
        """Another protocol on the same lines has ACKs after NACKs, and does not end with a whole byte."""
        return len(self.bits) % 9 == 0 or not any(self.acked(n) > self.acked(n - 1) for n in range(1, self.count()))


@dataclass
class Bus:
    messages: list[Message]
    wp: Changes
    left_out: int  # messages that are not I2C


def sigrok(path: Path, *options: str) -> bytes:
    return subprocess.run(['sigrok-cli', '-i', str(path), *options], capture_output=True, check=False).stdout


def read_channels(path: Path) -> dict[str, Changes]:
    """From raw samples: libsigrok 0.5's VCD output takes the wrong bits if some channels were off."""
    facts = sigrok(path, '--show').decode(errors='replace')
    rate, width = re.search(r'Samplerate: ([1-9]\d*)', facts), re.search(r'Logic unitsize: (\d+)', facts)
    count = re.search(r'Logic sample count: (\d+)', facts)
    if not rate or not width or not count:
        raise ValueError('sigrok-cli finds no logic samples in it')
    hertz, step = int(rate[1]), int(width[1])
    samples = sigrok(path, '-O', 'binary')[:int(count[1]) * step]  # analog samples follow as text
    channels = {}
    for n, name in enumerate(re.findall(r'^- (.*): logic$', facts, re.MULTILINE)[:8 * step]):
        levels = samples[n // 8::step].translate(bytes(value >> n % 8 & 1 for value in range(256)))
        changes, at = [], 0 if levels else -1
        while at >= 0:
            changes.append((at * 10**9 // hertz, levels[at]))
            at = levels.find(1 - levels[at], at)
        channels[f'{name} {n}'] = changes
    return channels


def decode(scl: Changes, sda: Changes) -> list[Message]:
    # Within one sample, SDA changes while SCL is low.
    events = sorted([(t, 2 * level, level) for t, level in scl] + [(t, 1, level) for t, level in sda])
    messages: list[Message] = []
    message, pulse, fell, clock, data, was_off, before = None, None, 0, 1, 1, False, 0
    for now, order, level in events:
        was_off |= not message and not clock and not data and now - before > POWER_OFF_NS
        before = now
        if order == 1 and level != data:
            data = level
            if clock and message:
                message.close(pulse, now, bool(level))
            if clock:
                message, pulse = None if level else Message(now, was_off), None
                messages += [message] if message else []
                was_off &= not message or not message.bits
        elif order != 1 and level != clock:
            clock = level
            if level:
                pulse = Bit(fell, now, data)
            else:
                if message and pulse:
                    message.bits.append(pulse)
                    was_off = False
                fell, pulse = now, None
    # A recording that begins with SDA low may have been triggered by a START, or begin in mid-byte.
    if messages and messages[0].start == 0 and len(messages[0].bits) % 9:
        del messages[0]
    return messages


def score(messages: list[Message]) -> int:
    """Bytes of whole, acknowledged messages, less the messages that are broken."""
    return sum(-1 if len(m.bits) % 9 else m.count() * m.acked() for m in messages)


def named(channels: dict[str, Changes], pattern: str) -> list[Changes]:
    return [changes for name, changes in channels.items() if re.search(pattern, name, re.IGNORECASE)]


def read_buses(path: Path) -> list[Bus]:
    """By the channels' names or, where they do not tell, the pair that makes the most sense as I2C."""
    channels = read_channels(path)
    found = [decode(scl, sda) for scl, sda in zip(named(channels, 'scl'), named(channels, 'sda'))]
    found = [messages for messages in found if score(messages) > 0]
    if not found:
        active = [changes for changes in channels.values() if len(changes) > 2]
        best = decode(*max(itertools.permutations(active, 2), default=([], []),
                           key=lambda pair: score(decode(pair[0][:SAMPLE_CHANGES], pair[1][:SAMPLE_CHANGES]))))
        found = [best] if score(best) > 0 else []
    wp = named(channels, r'\b(wp|wc)\b') + [[]]
    return [Bus([m for m in messages if m.is_i2c()], wp[0], sum(not m.is_i2c() for m in messages))
            for messages in found]
