"""Mutation testing: how many faulty versions of the steps do the properties catch?

Run it as `python -m tests.mutation [NAME ...]`. A mutant is *killed* if a property fails on it, and
otherwise it *survives*. survivors.toml lists those that should survive, each with its reason. The
exit status is 1 if any other survives, or if one of those is killed.
"""

import argparse
import multiprocessing
import resource
import sys
import tomllib
import warnings
from collections import Counter
from enum import IntEnum, StrEnum
from pathlib import Path

from mifflin.acceptance import PROPERTIES, check_property, reference, runner, time_limit
from tests.acceptance.choices import CHOICES
from tests.mutation.mutants import mutants_of

HERE = Path(__file__).parent
CPU_SECONDS = 120  # for all the properties on one mutant
# How many examples each property gets, round by round; None is the property's default number.
# A first round of 8 kills most mutants at little cost.
QUICK_ROUNDS = (8,)
FULL_ROUNDS = (8, None)


class ExitStatus(IntEnum):
    """How the child process reports on a mutant. Any other status means that it crashed."""

    SURVIVED = 0
    KILLED = 3


class Result(StrEnum):
    KILLED = "killed"  # by an acceptance property, as it should be
    EQUIVALENT = "equivalent"  # it is listed as behaving like the original, and it survived
    FREE = "free"  # it is listed as a choice that the thesis allows, and it survived
    FREE_BUT_NOT_OUR_CHOICE = "not our choice"  # as FREE, but a property of choices.py killed it
    FALSE_ALARM = "false alarm"  # it is listed, and yet an acceptance property killed it
    UNEXPLAINED = "unexplained"  # it survived and is not listed, or is wrongly listed as equivalent


def read_toml(name):
    return tomllib.loads((HERE / name).read_text(encoding="utf-8"))


def some_property_fails(properties, rounds):
    return any(
        check_property(property, reference(), examples=examples).failed
        for examples in rounds
        for property in properties
    )


def try_mutant(mutant, properties, rounds):
    """The child process: apply the mutant, and exit as soon as a property fails."""
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    warnings.simplefilter("ignore")
    runner.SHRINK_ATTEMPTS = 0
    time_limit.CPU_SECONDS = 4
    mutant.apply()
    sys.exit(ExitStatus.KILLED if some_property_fails(properties, rounds) else ExitStatus.SURVIVED)


def is_killed(mutant, properties, rounds):
    """Whether one of the properties fails on the mutant, which is tried in a child process."""
    arguments = mutant, properties, rounds
    child = multiprocessing.get_context("fork").Process(target=try_mutant, args=arguments)
    child.start()
    child.join()
    if child.exitcode not in list(ExitStatus):
        sys.exit(f"the properties came to no verdict on {mutant.name}: {mutant.line}")
    return child.exitcode == ExitStatus.KILLED


def compiles(mutant):
    """Whether it is valid Python. cosmic-ray also changes the `*` of `*a`, as if it multiplied."""
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(mutant.source, mutant.module, "exec")
    except SyntaxError:
        return False
    return True


def listed_as(mutant, survivors):
    """EQUIVALENT or FREE, if survivors.toml lists the mutant; otherwise None."""
    for entry in survivors:
        if entry["in"] == mutant.name and any(part in mutant.line for part in entry["with"]):
            return Result(entry["kind"])
    return None


def result_of(mutant, *, first_groups, survivors, thorough):
    """Try the acceptance properties on the mutant; and, if it is listed, those of choices.py."""
    listed = listed_as(mutant, survivors)
    properties = sorted(
        PROPERTIES.values(), key=lambda p: p.id.partition(".")[0] not in first_groups
    )
    rounds = QUICK_ROUNDS if listed and not thorough else FULL_ROUNDS
    if is_killed(mutant, properties, rounds):
        return Result.FALSE_ALARM if listed else Result.KILLED
    if not listed:
        return Result.UNEXPLAINED
    if is_killed(mutant, CHOICES, FULL_ROUNDS):
        return Result.FREE_BUT_NOT_OUR_CHOICE if listed is Result.FREE else Result.UNEXPLAINED
    return listed


def print_summary(counts):
    print(f"{counts.total()} mutants:", ", ".join(f"{n} {result}" for result, n in counts.items()))
    changed = counts.total() - counts[Result.EQUIVALENT]
    faulty = counts[Result.KILLED] + counts[Result.UNEXPLAINED]
    killed_by_any = counts[Result.KILLED] + counts[Result.FREE_BUT_NOT_OUR_CHOICE]
    for what, killed, total in [
        ("break a rule, the acceptance properties", counts[Result.KILLED], faulty),
        ("change behaviour, the acceptance properties", counts[Result.KILLED], changed),
        ("change behaviour, all properties", killed_by_any, changed),
    ]:
        print(f"Of the {total} that {what} kill {killed}: {killed / max(total, 1):.1%}")


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="mutate only these functions")
    parser.add_argument(
        "--thorough",
        action="store_true",
        help="give the listed survivors the default number of examples too, and not only 8",
    )
    options = parser.parse_args()
    work = [
        (mutant, settings["first"])
        for module, settings in read_toml("mutation.toml")["modules"].items()
        for mutant in mutants_of(module, settings.get("except", []))
        if (not options.names or mutant.name in options.names) and compiles(mutant)
    ]
    if not work:
        parser.error(f"there are no mutants of {', '.join(options.names)}")
    if some_property_fails([*PROPERTIES.values(), *CHOICES], FULL_ROUNDS):
        sys.exit("the properties fail with no mutation at all")
    survivors = read_toml("survivors.toml")["survivor"]
    counts = Counter()
    for number, (mutant, first_groups) in enumerate(work, 1):
        result = result_of(
            mutant, first_groups=first_groups, survivors=survivors, thorough=options.thorough
        )
        counts[result] += 1
        if result is not Result.KILLED:
            print(f"{number}/{len(work)} {result:16}{mutant.name}: {mutant.line}", flush=True)
    print_summary(counts)
    return int(counts[Result.UNEXPLAINED] + counts[Result.FALSE_ALARM] > 0)


if __name__ == "__main__":
    sys.exit(main())
