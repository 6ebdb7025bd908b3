"""How many broken steps do the properties catch? `python -m tests.mutation [NAME ...]`.

The exit status is 1 unless the survivors are just those for which survivors.toml gives a reason.
"""

import argparse
import multiprocessing
import resource
import sys
import tomllib
import warnings
from collections import Counter
from pathlib import Path

from mifflin.acceptance import PROPERTIES, check_property, reference, runner, time_limit
from tests.acceptance.choices import CHOICES
from tests.mutation.mutants import mutants_of

HERE = Path(__file__).parent
SURVIVED, KILLED = 0, 3
CPU_SECONDS = 120
# Examples for each property. A few kill most mutants at little cost; then comes the default run.
GLANCE, IN_FULL = (8,), (8, None)


def read(name):
    return tomllib.loads((HERE / name).read_text(encoding="utf-8"))


def some_property_fails(properties, rounds):
    runs = [(p, examples) for examples in rounds for p in properties]
    return any(check_property(p, reference(), examples=count).failed for p, count in runs)


def try_mutant(mutant, properties, rounds):
    """In a child process: stop at the first property that fails, and do not shrink."""
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    warnings.simplefilter("ignore")
    runner.SHRINK_ATTEMPTS, time_limit.CPU_SECONDS = 0, 4
    mutant.apply()
    sys.exit(KILLED if some_property_fails(properties, rounds) else SURVIVED)


def is_killed(mutant, properties, rounds):
    arguments = mutant, properties, rounds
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
    """The kind of reason that is on record for a survivor, if there is one."""
    for entry in survivors:
        if entry["in"] == mutant.name and any(part in mutant.line for part in entry["with"]):
            return entry["kind"]
    return None


def fate_of(mutant, first, survivors, thorough):
    on_record = excuse(mutant, survivors)
    properties = sorted(PROPERTIES.values(), key=lambda p: p.id.partition(".")[0] not in first)
    if is_killed(mutant, properties, IN_FULL if thorough or not on_record else GLANCE):
        return "false alarm" if on_record else "killed"
    if on_record and is_killed(mutant, CHOICES, IN_FULL):
        return "free, pinned" if on_record == "free" else "unexplained"
    return on_record or "unexplained"


def summarize(counts):
    print(f"{counts.total()} mutants:", ", ".join(f"{n} {fate}" for fate, n in counts.items()))
    changed = counts.total() - counts["equivalent"]
    faulty = changed - counts["free"] - counts["free, pinned"] - counts["false alarm"]
    for what, killed, total in [
        ("break a rule, the acceptance properties", counts["killed"], faulty),
        ("change behaviour, the acceptance properties", counts["killed"], changed),
        ("change behaviour, all properties", counts["killed"] + counts["free, pinned"], changed),
    ]:
        print(f"Of the {total} that {what} kill {killed}: {killed / max(total, 1):.1%}")


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="mutate only these functions")
    parser.add_argument(
        "--thorough",
        action="store_true",
        help="give the survivors on record the default run too, and not only a glance",
    )
    options = parser.parse_args()
    work = [
        (mutant, settings["first"])
        for module, settings in read("mutation.toml")["modules"].items()
        for mutant in mutants_of(module, settings.get("except", []))
        if (not options.names or mutant.name in options.names) and compiles(mutant)
    ]
    if not work:
        parser.error(f"there are no mutants of {', '.join(options.names)}")
    if some_property_fails([*PROPERTIES.values(), *CHOICES], IN_FULL):
        sys.exit("the properties fail with no mutation at all")
    survivors, counts = read("survivors.toml")["survivor"], Counter()
    for number, (mutant, first) in enumerate(work, 1):
        fate = fate_of(mutant, first, survivors, options.thorough)
        counts[fate] += 1
        if fate != "killed":
            print(f"{number}/{len(work)} {fate:14}{mutant.name}: {mutant.line}", flush=True)
    summarize(counts)
    return int(counts["unexplained"] + counts["false alarm"] > 0)


if __name__ == "__main__":
    sys.exit(main())
