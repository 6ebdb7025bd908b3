"""What `mifflin check` prints, as text or as JSON."""

import argparse
import json
import re
import shlex
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from mifflin.acceptance import Outcome, Property
from mifflin.cli.check import TIMEOUT
from mifflin.cli.layout import wrapped

JSON_VERSION = 1
# The widths of the columns of text.
STATUS_WIDTH = 13
ID_WIDTH = 30
LABEL_WIDTH = 10


def list_of(properties: list[Property], as_json: bool) -> str:
    """The output of `--list`."""
    if as_json:
        entries = [description_of(property) for property in properties]
        return json.dumps({"version": JSON_VERSION, "properties": entries}, indent=2)
    return "\n".join(
        wrapped(property.rule, prefix=property.id.ljust(ID_WIDTH)) for property in properties
    )


def description_of(property: Property) -> dict[str, Any]:
    """The keys that describe a property in JSON."""
    return {
        "id": property.id,
        "rule": property.rule,
        "page": property.page,
        "function": property.needs,
    }


def status_line(outcome: Outcome) -> str:
    """The line that is printed for one property: its status, its id and a note."""
    status = str(outcome.status)
    note = outcome.reason or ""
    if outcome.passed:
        note = f"{outcome.examples} examples"
    if outcome.failed:
        status = status.upper()
    if outcome.exposed_by:
        note = f"found later, on an example of {outcome.exposed_by}"
    return f"{status:{STATUS_WIDTH}}{outcome.property.id:{ID_WIDTH}}{note}".rstrip()


@dataclass(frozen=True)
class Report:
    """The results of one run of the command."""

    arguments: argparse.Namespace  #: The command's arguments.
    outcomes: list[Outcome]  #: One for each property that was run.
    missing: list[str]  #: The functions that `--require-all` asks for, and the target lacks.
    skipped: list[str]  #: The ids that `--skip` left out.
    not_run: int  #: How many properties `--fail-fast` did not reach.

    @property
    def target(self) -> str:
        return str(self.arguments.target or self.arguments.program)

    @property
    def conforms(self) -> bool:
        return not self.missing and not any(outcome.failed for outcome in self.outcomes)

    def conclusion(self) -> str:
        """The failures in full, and the verdict."""
        # An exception, or a result of the wrong shape, fails every property of that function in the
        # same way. So group the failures that are alike, and show only the first of each group.
        alike = defaultdict(list)
        for outcome in self.outcomes:
            if outcome.failed:
                alike[outcome.expected, outcome.found].append(outcome)
        paragraphs = [self._failure(first, others) for first, *others in alike.values()]
        if self.missing:
            paragraphs.append(f"FAILED --require-all: there is no {' and no '.join(self.missing)}")
        return "\n" + "\n\n".join([*paragraphs, self._verdict()])

    def _failure(self, outcome: Outcome, alike: list[Outcome]) -> str:
        """One failure in full, with the ids of the other properties that failed in the same way."""
        lines = [f"FAILED {outcome.property.id}"]
        lines += [wrapped(text, prefix=_margin(label)) for label, text in outcome.details().items()]
        lines.append(_margin("replay") + self._replay(outcome))
        if alike:
            ids = ", ".join(other.property.id for other in alike)
            lines.append(wrapped(f"{ids} failed in the same way", prefix=_margin("also")))
        return "\n".join(lines + outcome.traceback_lines())

    def _verdict(self) -> str:
        """The last line: whether the target conforms, and how many properties had each status."""
        counts: dict[str, int] = dict(Counter(str(outcome.status) for outcome in self.outcomes))
        counts |= {"skipped": len(self.skipped), "not run": self.not_run}
        summary = ", ".join(f"{count} {status}" for status, count in counts.items() if count)
        verdict = "conforms" if self.conforms else "does not conform"
        return f"{self.target} {verdict}: {summary} (seed {self.arguments.seed})"

    def _replay(self, outcome: Outcome) -> str:
        """The command that repeats a failure."""
        arguments = self.arguments
        words = ["mifflin", "check"]
        words += [self.target] if arguments.program is None else ["--run", self.target]
        words += ["--only", outcome.property.id]
        if outcome.exposed_by:  # the failing example was that property's, so it must run too
            words += ["--only", outcome.exposed_by]
        words += ["--seed", str(outcome.seed)]
        if arguments.examples:
            words += ["--examples", str(arguments.examples)]
        if arguments.timeout != TIMEOUT:
            words += ["--timeout", f"{arguments.timeout:g}"]
        return command_line(words)

    def as_json(self) -> str:
        """The output of `--json`."""
        report = {
            "version": JSON_VERSION,
            "target": self.target,
            "seed": self.arguments.seed,
            "conforms": self.conforms,
            "missing": self.missing,
            "skipped": self.skipped,
            "properties": [self._entry(outcome) for outcome in self.outcomes],
        }
        return json.dumps(report, indent=2)

    def _entry(self, outcome: Outcome) -> dict[str, Any]:
        """The JSON object for one property and its outcome."""
        names = "status", "examples", "seed", "input", "expected", "found", "reason", "traceback"
        entry = description_of(outcome.property)
        entry |= {name: getattr(outcome, name) for name in names}
        entry["replay"] = self._replay(outcome) if outcome.failed else None
        return entry


def _margin(label: str) -> str:
    """The start of a line in the report of a failure: the label, indented and padded."""
    return "  " + f"{label}:".ljust(LABEL_WIDTH)


def command_line(words: list[str]) -> str:
    """The words, quoted for this platform's shell."""
    quote = quoted_for_cmd if sys.platform == "win32" else shlex.quote
    return " ".join(map(quote, words))


def quoted_for_cmd(word: str) -> str:
    """One argument for cmd.exe, which knows only double quotes.

    Inside them a quote is doubled, and so is each backslash that stands before a quote.
    `subprocess.list2cmdline` would leave | and & unquoted, for the shell to act on.
    """
    if re.fullmatch(r"[\w@+:./\\-]+", word):
        return word
    escaped = re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'
