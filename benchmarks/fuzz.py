"""Gives each reader damaged files, and lists the cases that end in anything but an answer or a message.

python benchmarks/fuzz.py [--cases 2000] [--first 0] [READER...]

The cases run in a process of their own, so that one which ends it, or hangs, is counted too.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from fuzzing import READERS, SLOW_READERS, Bench

SLOW_SECONDS = 5
HUNG_SECONDS = 60


def work(reader, seeds, folder, pipe):
    bench = Bench(Path(tempfile.mkdtemp(dir=folder)))
    for seed in seeds:
        began, fault = time.process_time(), ""
        try:
            outcome = "read" if bench.run(reader, seed) else "refused"
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            outcome, fault = "faults", f"{error!r:.150} at {Path(place.filename).name}:{place.lineno}"
        if (seconds := time.process_time() - began) > SLOW_SECONDS and not fault:
            outcome, fault = "faults", f"it took {seconds:.0f} s"
        pipe.send((outcome, fault, seconds))


def outcomes(reader, seeds, folder):
    """Of each seed in turn. A new process goes on after one that is lost."""
    while seeds:
        ours, theirs = multiprocessing.Pipe()
        worker = multiprocessing.Process(target=work, args=(reader, seeds, folder, theirs))
        worker.start()
        theirs.close()
        is_alive = True
        while seeds and is_alive:
            try:
                is_alive = ours.poll(HUNG_SECONDS)
                outcome = ours.recv() if is_alive else ("faults", "it hangs", HUNG_SECONDS)
            except EOFError:
                is_alive, outcome = False, ("faults", "it ends the process", 0)
            yield seeds[0], *outcome
            seeds = seeds[1:]
        worker.kill()
        worker.join()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    readers = (*READERS, *SLOW_READERS)
    parser.add_argument("readers", nargs="*", default=readers, metavar="READER", help=", ".join(readers))
    parser.add_argument("--cases", type=int, default=2000, help="for each reader")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    faults = 0
    print("| reader | cases | read | refused | faults | slowest, s | all, s |\n" + "| --- " * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for reader in options.readers:
            counts, times = Counter(), []
            seeds = range(options.first, options.first + options.cases)
            for seed, outcome, fault, seconds in outcomes(reader, seeds, folder):
                counts[outcome] += 1
                times.append(seconds)
                if fault:
                    print(f"{reader}, seed {seed}: {fault}", file=sys.stderr)
            cells = (
                f"{count:,}" for count in (len(seeds), counts["read"], counts["refused"], counts["faults"])
            )
            print(f"| {reader} | {' | '.join(cells)} | {max(times):.2f} | {sum(times):.0f} |", flush=True)
            faults += counts["faults"]
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
