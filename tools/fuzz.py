"""`python -m tools.fuzz SECONDS [FIRST_SEED]`: run each of the checker's fuzzers for that much CPU time."""

import argparse
import os
from collections import Counter
from random import Random

from tests.checker.fuzzing import decoder, proofs, walk


def cpu_seconds():
    return sum(os.times()[:4])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float)
    parser.add_argument("seed", type=int, nargs="?", default=1000)
    options = parser.parse_args()
    for fuzzer in walk.walk, proofs.mutate, decoder.corrupt:
        tally, seed, end = Counter(), options.seed, cpu_seconds() + options.seconds
        while cpu_seconds() < end:
            try:
                fuzzer(Random(seed), tally)
            except Exception as error:
                error.add_note(f"found by {fuzzer.__name__} with seed {seed}")
                raise
            seed += 1
        print(f"{fuzzer.__name__}, seeds {options.seed} to {seed - 1}: {dict(tally.most_common())}", flush=True)
    for name, bomb in decoder.BOMBS.items():
        error, peak = decoder.peak_bytes(bomb())
        print(f"{name}: {peak / 2**20:.1f} MiB, {str(error).partition(': ')[2]}")


if __name__ == "__main__":
    main()
