"""A target's exception as a report shows it, without the checker's own frames."""

import traceback

from mifflin.acceptance.property import Violation

# A frame belongs to the checker if the name of its module begins with one of these.
CHECKER_MODULES = ("mifflin.acceptance.", "contextlib", "importlib")


def target_frames(error: BaseException) -> traceback.StackSummary:
    """The frames of an exception's traceback, without those of the checker.

    A frame is known by the name of its module, since file names differ between platforms.
    """
    return traceback.StackSummary.extract(
        (frame, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not str(frame.f_globals.get("__name__")).startswith(CHECKER_MODULES)
    )


def describe(error: BaseException) -> str:
    """An exception on one line, with the place in the target's code where it was raised."""
    one_line = " ".join(f"{type(error).__name__}: {error}".split())
    text = one_line.removesuffix(":")  # the colon is last if the exception has no message
    # Code that has no file has a name such as "<string>" in its place.
    in_files = [frame for frame in target_frames(error) if not frame.filename.startswith("<")]
    return f"{text} (at {in_files[-1].filename}:{in_files[-1].lineno})" if in_files else text


def traceback_of(violation: Violation) -> str | None:
    """The target's traceback, if the violation was caused by an exception in the target."""
    cause: BaseException | None = violation
    while isinstance(cause, Violation):  # a violation may be raised from another, to add detail
        cause = cause.__cause__
    if cause is None:
        return None
    return "".join(target_frames(cause).format()) or None
