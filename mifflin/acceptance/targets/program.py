"""A program in any language, made to look like a Python target by way of docs/protocol.md."""

import math
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from mifflin.acceptance.processes.child import Child, describe_exit
from mifflin.acceptance.property import CannotContinue, FatalViolation, Violation
from mifflin.acceptance.targets import protocol
from mifflin.acceptance.targets.calls import Interrupt
from mifflin.acceptance.targets.functions import TargetError
from mifflin.algorithm.arithmetic import Matrix, Objective, Vector

LONGEST_LINE = 2**22  # bytes; without a bound, endless output would fill the memory
PARAMETERS = ("alpha", "beta", "gamma", "delta", "rho")


class Program:
    """Has the four functions of a target, and answers each call by asking the program.

    If the program exits or breaks the protocol, it is started again for the next call. There is no
    limit on the wait for an answer, so only a supervisor can end a program that hangs.
    """

    def __init__(self, command: str) -> None:
        self.command = command
        self._child: Child | None = None
        self._run_numbers_in_use: set[int] = set()

    def start(self) -> SimpleNamespace:
        """Start the program, and return the functions that its greeting offers.

        Raises `TargetError` if there is no such greeting. Shells differ in the exit status that
        they give a missing program, so no status has a meaning of its own here.
        """
        self._child = Child(self.command)
        try:
            offered = protocol.parse_offer(self._read_greeting(), self.command)
        except BaseException:
            self.kill()
            raise
        return SimpleNamespace(**{name: getattr(self, name) for name in offered})

    def finish(self) -> None:
        """End the program's input, and give it time to exit normally."""
        if self._child:
            self._child.finish()
        self.kill()

    def kill(self) -> None:
        """End the program at once."""
        if self._child:
            self._child.kill()
            self._child.output.close()
            self._child = None

    def modified_cholesky(self, H: Matrix, delta: float) -> Any:
        n = len(H)
        return self._ask("modified_cholesky", n, [H, delta], shapes=[(n, n), (n,), (n,)])

    def differences(self, fun: Objective, x: Vector, step: float) -> Any:
        if x.dtype == object:
            raise TypeError("the protocol carries only floats")
        n = len(x)
        return self._ask("differences", n, [x, step], shapes=[(n,), (n, n)], fun=fun)

    def iterate(self, fun: Objective, x0: Vector, step: float, **given: float) -> Iterator[Any]:
        n = len(x0)
        run = min(set(protocol.RUN_NUMBERS) - self._run_numbers_in_use)
        parameters = [given[name] for name in PARAMETERS]
        self._run_numbers_in_use.add(run)
        try:
            self._ask("iterate", n, [run, x0, step, *parameters], shapes=[], fun=fun)
            while results := self._ask("next", n, [run], shapes=[(n,), (), ()], fun=fun):
                x, value, new_step = results
                yield SimpleNamespace(x=x, fun=value, step=new_step)
        finally:
            self._run_numbers_in_use.remove(run)

    def dfp_update(self, H: Matrix, sigma: Vector, y: Vector) -> Matrix:
        (updated,) = self._ask("dfp_update", len(H), [H, sigma, y], shapes=[H.shape])
        return updated

    def _ask(
        self,
        name: str,
        n: int,
        arguments: list[Any],
        shapes: list[tuple[int, ...]],
        fun: Objective | None = None,
    ) -> list[Vector]:
        """Send the request `name`, and return its results as arrays of these shapes.

        `fun` supplies the values of f that the program asks for. The list is empty if the request
        was `next` and the run has ended.
        """
        if not self._child:
            self._restart()
        try:
            self._write(protocol.format_request(name, n, *arguments))
            words = self._read_answer(name, n, fun)
            if words[0] == "ok":
                return arrays_of(words, shapes, f"the results of {name} after 'ok'")
            if words == ["end"] and name == "next":
                return []
            if words[0] != "error":
                raise FatalViolation(f"an answer to {name} that begins with 'ok'", quoted(words))
        except BaseException:
            self.kill()  # the conversation was cut off part-way, and cannot be resumed
            raise
        raise Violation(f"{name} to run", f"that it answered {quoted(words)}")

    def _restart(self) -> None:
        try:
            self.start()
        except TargetError as error:
            raise CannotContinue(f"the target did not start again ({error})") from None

    def _read_greeting(self) -> list[str]:
        """Read the program's first line, and return the words after `mifflin`."""
        expected = f"the greeting 'mifflin {protocol.VERSION} …'"
        try:
            words = self._read(expected)
            if words[0] != "mifflin" or len(words) == 1:
                raise FatalViolation(expected, quoted(words))
        except FatalViolation as fatal:
            raise TargetError(f"cannot run {self.command}: {fatal}") from None
        return words[1:]

    def _read_answer(self, name: str, n: int, fun: Objective | None) -> list[str]:
        """Reply to each request for a value of f, and return the line that follows them."""
        while True:
            words = self._read(f"an answer to {name}")
            if words[0] != "f" or fun is None:
                return words
            x = numbers_of(words, n, "a point after 'f'")
            self._write(f"{value_at(fun, x)!r}\n")

    def _write(self, text: str) -> None:
        assert self._child
        self._child.write(text.encode())

    def _read(self, expected: str) -> list[str]:
        """Read the next line that is not blank, and return its words.

        `expected` describes the line, for the report if there is none.
        """
        assert self._child
        while line := self._child.output.readline(LONGEST_LINE):
            if len(line) == LONGEST_LINE:
                raise FatalViolation(expected, f"a line that goes on past {LONGEST_LINE} bytes")
            words: list[str] = line.decode("utf-8-sig", errors="replace").split()
            if words:
                return words
        raise FatalViolation(expected, f"that {describe_exit(self._child.finish())}")


def value_at(fun: Objective, x: Vector) -> float:
    """f(x) for the program. If f refuses the point, the violation is made fatal."""
    try:
        return float(fun(x))
    except Interrupt as interruption:
        error = interruption.error
        if isinstance(error, Violation):
            # The program is left waiting, so each attempt at shrinking would need a new process.
            error = FatalViolation(error.expected, error.found)
        raise error from None


def numbers_of(words: list[str], count: int, expected: str) -> Vector:
    """The numbers after the first word of a line, of which there must be `count`."""
    try:
        return protocol.parse_numbers(words[1:], count)
    except ValueError as error:
        raise FatalViolation(expected, f"{error}, in {quoted(words)}") from None


def arrays_of(words: list[str], shapes: list[tuple[int, ...]], expected: str) -> list[Vector]:
    """The numbers after the first word of a line, divided into arrays of these shapes."""
    numbers = iter(numbers_of(words, sum(map(math.prod, shapes)), expected))
    return [np.fromiter(numbers, float, math.prod(shape)).reshape(shape) for shape in shapes]


def quoted(words: list[str]) -> str:
    """A line of the program's as a report quotes it, cut to 200 characters."""
    line = " ".join(words)
    shown = line if len(line) <= 200 else f"{line[:200]}…"
    return f"the line {shown!r}"
