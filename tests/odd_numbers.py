"""The long version of the tests of odd numbers, disguises and random desk actions.

python tests/odd_numbers.py [--plants 32] [--first 0] [WORDS]
"""

import argparse
import sys
import time
import traceback
import warnings
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

from disguises import in_other_money, plan_of, plans_in_a_new_process, under_other_names
from fixtures.desk_actions import work_at_random
from fixtures.odd_plants import odd_case, use_in_every_way, without_chance
from fixtures.written import write_tables
from random_plants import varied_case

from rmdesk.app.project import Project
from rmdesk.domain.tables.settings import POLICY_NAMES

STEPS = 45
DONE = Counter()
"""The desk actions that went through, by kind."""


@cache
def usual_plan(seed):
    return plan_of(*varied_case(seed))


def policy_of(seed):
    """Every fourth plant has queues, and those must get each policy too."""
    return POLICY_NAMES[(seed + seed // 4) % len(POLICY_NAMES)]


def dearer(seed, _):
    assert plan_of(*in_other_money(*varied_case(seed), 1024)) == usual_plan(seed)


def cheaper_and_renamed(seed, _):
    assert plan_of(*in_other_money(*under_other_names(*varied_case(seed), seed), 1 / 1024)) == usual_plan(
        seed
    )


def other_hash_seed(seed, _):
    assert plans_in_a_new_process([seed], hash_seed=seed + 1) == [str(usual_plan(seed))]


def odd_numbers(seed, folder, scheduled=False):
    use_in_every_way(folder, *odd_case(seed, scheduled=scheduled), policy_of(seed))


def desk_actions(seed, folder, scheduled=False):
    plant, lines = varied_case(seed, scheduled=scheduled)
    groups = tuple(replace(row, hourly_rate=20) for row in without_chance(plant).machine_groups)
    plant = write_tables(folder / "plant", replace(plant, machine_groups=groups))
    DONE.update(work_at_random(folder, plant, lines, policy_of(seed), seed, STEPS))


def after_migrating(seed, folder):
    saved = (
        Path(__file__).with_name("fixtures") / f"version-1-{'congested' if seed % 4 == 3 else 'fixed'}.rmdesk"
    )
    with Project.open(saved, write=False) as project:
        lines = [replace(line, order=f"M{line.order}") for line in project.snapshot().lines]
    DONE.update(work_at_random(folder, saved, lines, "", seed, STEPS))


CHECKS = {
    "money × 1,024": dearer,
    "money ÷ 1,024, and other names": cheaper_and_renamed,
    "another hash seed": other_hash_seed,
    "odd numbers": odd_numbers,
    f"{STEPS} random desk actions": desk_actions,
    "odd numbers, scheduled": partial(odd_numbers, scheduled=True),
    f"{STEPS} random desk actions, scheduled": partial(desk_actions, scheduled=True),
    f"{STEPS} random desk actions, from format 1": after_migrating,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="?", default="", help="only the checks whose name has these")
    parser.add_argument("--plants", type=int, default=32, help="for each check")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    warnings.simplefilter("error")
    sys.stdout.reconfigure(encoding="utf-8")
    failed, began = Counter(), time.process_time()
    print("| check | plants | failed |\n| --- | --- | --- |")
    for name, check in ((name, check) for name, check in CHECKS.items() if options.words in name):
        for seed in range(options.first, options.first + options.plants):
            with TemporaryDirectory() as folder:
                try:
                    check(seed, Path(folder))
                except Exception:
                    failed[name] += 1
                    print(f"{name}, seed {seed}:\n{traceback.format_exc()}", file=sys.stderr)
        print(f"| {name} | {options.plants} | {failed[name]} |", flush=True)
    print(f"\n{', '.join(f'{kind} {count}' for kind, count in DONE.most_common())}")
    print(f"{time.process_time() - began:.0f} s of processor time")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
