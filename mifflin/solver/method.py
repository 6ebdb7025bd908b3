"""The method's loop: search while the model promises a decrease, then make sure of the end."""

from collections.abc import Iterator

from mifflin.solver import start
from mifflin.solver.descent import Descent
from mifflin.solver.layout import Layout
from mifflin.solver.measurement import measured_model, updated_model
from mifflin.solver.model import Model
from mifflin.solver.oracle import Oracle
from mifflin.solver.search import Found
from mifflin.solver.status import Finished, Status
from mifflin.solver.stencil import Extent
from mifflin.solver.steps import newton_step
from mifflin.solver.valley import Trail
from mifflin.solver.verdict import Judge

MOST_STALLS = 4


def iterations(oracle: Oracle) -> Iterator[Model]:
    """The first model, and the one after each iteration. It ends by raising `Finished`.

    An attempt that stalls is followed by another, which forgets the curvature that misled it.
    """
    layout, model = start.first_model(oracle)
    yield model
    stalls = 0
    while True:
        attempt, began_at = Attempt(layout), model.fun
        while (following := attempt.iterate(model)) is not None:
            yield (model := following)
        if attempt.judge.stalled:
            stalls += 1
            if stalls == MOST_STALLS or not oracle.best()[1] < began_at:
                raise Finished(Status.STALLED)
        yield (model := start.fresh_model(layout))


class Attempt:
    """The iterations from one stencil on the axes to the verdict."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.oracle = layout, layout.oracle
        self.descent, self.trail, self.judge = Descent(layout), Trail(), Judge(layout)
        self.cheap_limit = cheap_iterations(self.oracle)
        self.age = 0  # cheap iterations since the last full stencil

    def iterate(self, model: Model) -> Model | None:
        """The next model, or None if the method should start afresh from the best point."""
        if model.hessian is not None:
            self.layout.noise.adapt_to(model)
        newton = newton_step(self.oracle, model, self.layout.size(model.x))
        if model.escape is not None or not self.judge.is_stationary(model, newton):
            extent = Extent.FORWARD if self.age < self.cheap_limit else Extent.FULL
            found = self.with_exploratory_moves(self.descent.search(model, newton, extent))
            if self.judge.accepts(model, found):
                return self.advance(model, found, extent)
        return self.renew(model) if self.judge.wants_another_stencil(model, newton) else None

    def with_exploratory_moves(self, found: Found) -> Found:
        """Step 5's last word: a stencil's point beats the search point if it is lower."""
        x, fun = self.oracle.best()
        return found._replace(x=x, fun=fun) if fun < found.fun and found.stencil is None else found

    def advance(self, model: Model, found: Found, extent: Extent) -> Model:
        """Step 9, and steps 1 to 3 at the new base point."""
        x, fun = found.x, found.fun
        if self.trail.crawls(self.layout, x, fun) and self.trail.follow(self.layout, model):
            return self.renew(model)
        stencil = found.stencil or self.layout.around(x, model, extent, model.fun - fun)
        if extent is Extent.FULL:
            self.age = 0
            return measured_model(self.layout, stencil, fun)
        self.age += 1
        return updated_model(self.oracle, model, stencil, fun) or self.renew(model)

    def renew(self, model: Model) -> Model:
        """A full stencil at the best point."""
        x, fun = self.oracle.best()
        stencil = self.layout.around(x, model, Extent.FULL, model.fun - fun)
        self.age = 0
        return measured_model(self.layout, stencil, fun)


def cheap_iterations(oracle: Oracle) -> int:
    """How many come between full stencils: enough to take twice as long as one of those."""
    n = len(oracle.free)
    if oracle.has_hessian:
        return 0
    if oracle.has_gradient:
        return n + 3
    full, cheap = (-(-extent.count(n) // oracle.batch) for extent in (Extent.FULL, Extent.FORWARD))
    return 0 if full == cheap else 2 * full // cheap + 1
