"""The properties as pytest tests. The target runs in another process, as in `mifflin check`."""

from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from mifflin.acceptance import Outcome, Property
from mifflin.acceptance.outcome import overlooked_failure
from mifflin.acceptance.properties import select
from mifflin.acceptance.supervision.messages import Job
from mifflin.acceptance.supervision.supervisor import Supervisor
from mifflin.acceptance.targets.functions import TargetError
from mifflin.cli.check import TIMEOUT


class AcceptancePlugin:
    """Adds the tests to the session, and holds the target that they share."""

    def __init__(self, config: pytest.Config) -> None:
        option = config.option
        is_program = option.mifflin_run is not None
        job = Job(
            target=option.mifflin_run if is_program else option.mifflin_target,
            is_program=is_program,
            seed=option.mifflin_seed,
            examples=option.mifflin_examples,
        )
        timeout = TIMEOUT if option.mifflin_timeout is None else option.mifflin_timeout
        try:
            self.properties = select(option.mifflin_only, option.mifflin_skip)
            self.supervisor = Supervisor(job, timeout)
        except ValueError as error:
            raise pytest.UsageError(str(error)) from None
        self.target = job.target
        self.outcomes: list[Outcome] = []
        config.add_cleanup(self.supervisor.finish)

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        """Add the properties to whatever else the session has collected."""
        report = yield
        if isinstance(collector, pytest.Session):
            report.result.append(
                PropertyCollector.from_parent(
                    collector, name="mifflin", nodeid="mifflin", plugin=self
                )
            )
        return report


class PropertyCollector(pytest.Collector):
    """Starts the target, and makes a test of each property.

    A target that cannot be checked at all is one collection error, and not a failure of every test.
    """

    def __init__(self, *, plugin: AcceptancePlugin, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.plugin = plugin

    def collect(self) -> Iterator[pytest.Item]:
        plugin = self.plugin
        try:
            offer = plugin.supervisor.start()
        except TargetError as error:
            raise self.CollectError(str(error)) from None
        for warning in offer.warnings:
            self.warn(pytest.PytestWarning(warning))
        if not any(property.needs in offer.functions for property in plugin.properties):
            raise self.CollectError(f"none of the chosen properties applies to {plugin.target}")
        for property in plugin.properties:
            yield PropertyTest.from_parent(
                self,
                name=property.id,
                plugin=plugin,
                property=property,
                is_offered=property.needs in offer.functions,
            )


class PropertyTest(pytest.Item):
    """The test of one property. It is skipped if the property cannot be checked."""

    def __init__(
        self, *, plugin: AcceptancePlugin, property: Property, is_offered: bool, **arguments: Any
    ) -> None:
        super().__init__(**arguments)
        self.plugin = plugin
        self.property = property
        self.is_offered = is_offered

    def runtest(self) -> None:
        if not self.is_offered and self.config.option.mifflin_require_all:
            pytest.fail(f"there is no {self.property.needs}", pytrace=False)
        outcome = self.plugin.supervisor.check(self.property)
        self.plugin.outcomes.append(outcome)
        if overlooked := overlooked_failure(self.plugin.outcomes):
            self.plugin.outcomes.append(overlooked)
            heading = f"An example of {overlooked.exposed_by} broke another rule."
            pytest.fail(f"{heading}\n{overlooked}", pytrace=False)
        if outcome.failed:
            pytest.fail(str(outcome), pytrace=False)
        if not outcome.passed:
            pytest.skip(str(outcome.reason))

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name
