"""How many broken steps do the properties catch? `python -m tests.mutation [NAME ...]`.

The exit status is 1 if a mutant survives for which survivors.toml gives no reason.
"""

import argparse
import multiprocessing
import resource
import sys
import tomllib
import warnings
from collections import Counter
from pathlib import Path

from mifflin.acceptance import PROPERTIES, check_property, guard, reference, runner
from tests.mutation.mutants import mutants_of

HERE = Path(__file__).parent
SURVIVED, KILLED = 0, 3
CPU_SECONDS = 120
# Examples for each property. A few kill most mutants at little cost; then comes the default run.
GLANCE, IN_FULL = (8,), (8, None)


def read(name):
    return tomllib.loads((HERE / name).read_text(encoding="utf-8"))


def some_property_fails(first, rounds):
    properties = sorted(PROPERTIES.values(), key=lambda p: p.id.partition(".")[0] not in first)
    runs = [(p, examples) for examples in rounds for p in properties]
    return any(check_property(p, reference(), examples=count).failed for p, count in runs)


def try_mutant(mutant, first, rounds):
    """In a child process: stop at the first property that fails, and do not shrink."""
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    warnings.simplefilter("ignore")
    runner.SHRINK_ATTEMPTS, guard.PATIENCE = 0, guard.PATIENCE_AFTER_A_HANG
    mutant.apply()
    sys.exit(KILLED if some_property_fails(first, rounds) else SURVIVED)


def is_killed(mutant, first, rounds):
    arguments = mutant, first, rounds
    child = multiprocessing.get_context("fork").Process(target=try_mutant, args=arguments)
    child.start()
    child.join()
    if child.exitcode not in (SURVIVED, KILLED):
        sys.exit(f"the properties came to no verdict on {mutant.name}: {mutant.line}")
    return child.exitcode == KILLED


def compiles(mutant):
    """`*a` is no product, but cosmic-ray would make `/a` of it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(mutant.source, mutant.module, "exec")
    except SyntaxError:
        return False
    return True


def excuse(mutant, survivors):
    """The kind of reason that is on record for a survivor."""
    for entry in survivors:
        if entry["in"] == mutant.name and mutant.line in entry.get("lines", [mutant.line]):
            return entry["kind"]
    return "unexplained"


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="mutate only these functions")
    parser.add_argument(
        "--thorough",
        action="store_true",
        help="give the survivors on record the default run too, and not only a glance",
    )
    options = parser.parse_args()
    names = options.names
    survivors, counts = read("survivors.toml")["survivor"], Counter()
    work = [
        (mutant, settings["first"])
        for module, settings in read("mutation.toml")["modules"].items()
        for mutant in mutants_of(module, settings.get("except", []))
        if (not names or mutant.name in names) and compiles(mutant)
    ]
    if not work:
        parser.error(f"there are no mutants of {', '.join(names)}")
    if some_property_fails((), IN_FULL):
        sys.exit("the properties fail with no mutation at all")
    for number, (mutant, first) in enumerate(work, 1):
        fate = excuse(mutant, survivors)
        rounds = IN_FULL if fate == "unexplained" or options.thorough else GLANCE
        fate = "killed" if is_killed(mutant, first, rounds) else fate
        counts[fate] += 1
        if fate != "killed":
            print(f"{number}/{len(work)} {fate:12}{mutant.name}: {mutant.line}", flush=True)
    print(f"{len(work)} mutants:", ", ".join(f"{n} {fate}" for fate, n in counts.most_common()))
    killed, faulty = counts["killed"], counts["killed"] + counts["unexplained"]
    for label, total in [("change behaviour", faulty + counts["free"]), ("break a rule", faulty)]:
        print(f"killed {killed} of the {total} that {label}: {killed / max(total, 1):.1%}")
    return int(counts["unexplained"] > 0)


if __name__ == "__main__":
    sys.exit(main())
