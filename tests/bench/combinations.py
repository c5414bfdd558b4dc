#!/usr/bin/env python3
"""combinations.py [COUNT]: how often a random set of edit options adds a failure in edid-decode --check.

The EDIDs are the valid ones of the table that DDCTOOL_EDIDS names. VERBOSE=1 shows examples. Reports TAP.
"""
import collections
import multiprocessing
import os
import random
import re
import subprocess
import sys

sys.path.append(os.path.join(os.path.dirname(__file__), '../support'))
import edit_options  # noqa: E402

MAX_PERCENT = 3
# An HDMI block in any EDID but 1.3 is what was asked for, and Linux takes it. 640x480 is not added unasked.
INHERENT = ('HDMI Specification requires EDID', 'timings are missing in the established')

OPTIONS = edit_options.values('usual')


def failures(data: bytes) -> set[str]:
    text = subprocess.run(['edid-decode', '-c', '-s', '-'], input=data, capture_output=True, check=False).stdout
    lines = text.decode('latin-1').partition('\nFailures:')[2].split('\n')
    return {re.sub(r'0x\w+|\d+', 'N', line.strip()) for line in lines if re.match(r'  \S', line)}


def judge(case: tuple[bytes, list[str]]) -> set[str] | None:
    """The new failures, or None if the edit was refused."""
    data, words = case
    result = subprocess.run(['ddctool', 'edit', '-', '--grow', *words], input=data, capture_output=True, check=False)
    if result.returncode:
        return None
    new = failures(result.stdout) - failures(data)
    return {failure for failure in new if not any(rule in failure for rule in INHERENT)}


def draw(pick: random.Random, edids: list[bytes]) -> tuple[bytes, list[str]]:
    words = []
    for option in pick.sample(sorted(OPTIONS), pick.randint(2, 4)):
        words += edit_options.words(option, pick.choice(OPTIONS[option]))
    return pick.choice(edids), words


def main() -> int:
    if not os.environ.get('DDCTOOL_EDIDS'):
        print('1..0 # SKIP DDCTOOL_EDIDS is not set')
        return 0
    with open(os.environ['DDCTOOL_EDIDS'], encoding='utf-8') as table:
        edids = [bytes.fromhex(line.split('\t')[-1]) for line in list(table)[1:]]
    pick = random.Random(int(os.environ.get('SEED', '1')))
    cases = [draw(pick, edids) for _ in range(int(sys.argv[1]) if sys.argv[1:] else 5000)]
    with multiprocessing.Pool(2) as pool:
        done = [(case, new) for case, new in zip(cases, pool.map(judge, cases, 20)) if new is not None]
    percent = 100 * sum(bool(new) for _, new in done) / len(done)
    print(f'{"" if percent < MAX_PERCENT else "not "}ok 1 - {percent:.1f} % of {len(done)} edits add a failure')
    for failure, count in collections.Counter(failure for _, new in done for failure in new).most_common(25):
        print(f'# {count}: {failure}')
        for (data, words), _ in [item for item in done if failure in item[1]][:3 * bool(os.environ.get('VERBOSE'))]:
            print(f'#     EDID {edids.index(data) + 1} (1.{data[19]}, {len(data)} bytes): {" ".join(words)}')
    print('1..1')
    return percent >= MAX_PERCENT


if __name__ == '__main__':
    sys.exit(main())
