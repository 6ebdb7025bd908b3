"""The claims that the six rows of Table I make."""

from mifflin.algorithm.arithmetic import Number, Vector
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, experiment, refutation, reproduction
from mifflin.claims.table import (
    APPENDIX_B,
    Counting,
    cell_at_the_end,
    cell_on_arrival,
    printed_row,
    recompute_row,
    run_program,
)
from mifflin.listing.main_programs import CALLS
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, Problem


def reproduce_row(method: str, problem: Problem) -> Finding:
    """Test whether the program, exactly as it is listed, gives its row of Table I."""
    row = recompute_row(method, problem)
    return reproduction(
        row.matches,
        f"{row.verdict} {row.printed.remark}".strip(),
        *(
            f"In {arithmetic} arithmetic the program reaches {run.cells[Counting.ON_ARRIVAL]}. It "
            f"stops with {run.cells[Counting.AT_THE_END]}."
            for arithmetic, run in row.as_listed.items()
        ),
    )


@claim(
    "table.mifflin-function1",
    section="table",
    source="Chapter III, Table I, Function 1, Mifflin",
    recorded="holds",
    proviso="if counted when f first has the printed value",
)
def mifflin_function_1() -> Finding:
    """Mifflin's method takes 9 evaluations and 1 iteration on Function 1, and reaches 0."""
    return reproduce_row("Mifflin", FUNCTION_1)


@claim(
    "table.dfp-function1",
    section="table",
    source="Chapter III, Table I, Function 1, DFP",
    recorded="holds",
)
def dfp_function_1() -> Finding:
    """DFP takes 3 evaluations and 2 iterations on Function 1, and reaches 0."""
    return reproduce_row("DFP", FUNCTION_1)


@claim(
    "table.mifflin-function2",
    section="table",
    source="Chapter III, Table I, Function 2, Mifflin",
    recorded="holds",
    proviso="with a repaired digit, and if counted when f first has the printed value",
)
def mifflin_function_2() -> Finding:
    """Mifflin's method takes 46 evaluations and 6 iterations on Function 2, and reaches −10.179."""
    return reproduce_row("Mifflin", FUNCTION_2)


def quartic_multiplied_in_turn(v: Vector) -> Number:
    """Appendix B's quartic, with x⁴ as x·x·x·x and not as (x·x)·(x·x)."""
    x, y = v
    return x * x * x * x + y**2 + 10 * x


@claim(
    "table.dfp-function2",
    section="table",
    source="Chapter III, Table I, Function 2, DFP",
    recorded="open",
)
def dfp_function_2() -> Finding:
    """DFP takes 20 evaluations and 7 iterations on Function 2, and reaches −10.179."""
    call = APPENDIX_B[FUNCTION_2]._replace(fun=quartic_multiplied_in_turn)
    other_order = cell_at_the_end(run_program("DFP", call.on_system_360()))
    return reproduce_row("DFP", FUNCTION_2).noting(
        "We compute x⁴ as (x·x)·(x·x). With x·x·x·x, the run in System/360 arithmetic ends with "
        f"{other_order}."
    )


@claim(
    "table.mifflin-function3",
    section="table",
    source="Chapter III, Table I, Function 3, Mifflin",
    recorded="open",
    headline="Two of the six rows in the thesis's table of results do not reproduce, in the "
    "arithmetic of 1977 or in today's. Of the four that do, one needs a repaired digit. Another "
    "needs both the arithmetic of 1977 and a different starting point from the one that the "
    "thesis states.",
)
def mifflin_function_3() -> Finding:
    """Mifflin's method takes 182 evaluations and 25 iterations on Function 3, and reaches
    9.3617e-14."""
    call = CALLS["Mifflin", FUNCTION_3.name]._replace(x0=APPENDIX_B[FUNCTION_3].x0)
    # No iteration reaches the target 0, so this is the cell with the lowest f.
    other_start = cell_on_arrival(run_program("Mifflin", call), target=0)
    return reproduce_row("Mifflin", FUNCTION_3).noting(
        "The printed figures do not come from the DFP program's start (−1.2, −1) either. From "
        f"there, in IEEE arithmetic, the run reaches {other_start}."
    )


@claim(
    "table.dfp-function3",
    section="table",
    source="Chapter III, paragraph “Function 3 was solved”",
    recorded="refuted",
    correction="Those are the figures of the run from (−1.2, −1), where the program starts.",
    headline="The thesis's table compares the two methods on Rosenbrock's function from different "
    "starting points, though the thesis says that the start is the same.",
)
def dfp_function_3() -> Finding:
    """From (−1.2, 1), the start that Mifflin's method had, DFP solves Function 3 with 60
    evaluations in 18 iterations."""
    listed_call = APPENDIX_B[FUNCTION_3]
    stated_call = listed_call._replace(x0=FUNCTION_3.x0)
    as_stated = cell_at_the_end(run_program("DFP", stated_call.on_system_360()))
    as_listed = cell_at_the_end(run_program("DFP", listed_call.on_system_360()))
    claim_fails = as_stated.fun > 1e-3
    correction_holds = printed_row("DFP", FUNCTION_3).is_given_by(as_listed)
    return refutation(
        claim_fails,
        correction_holds,
        "From (−1.2, 1), in System/360 arithmetic, the program of Appendix B reaches its limit on "
        f"iterations with {as_stated}.",
        f"From (−1.2, −1), which its statement 14 sets, it ends with {as_listed}.",
    )


@claim(
    "table.dfp-function3-as-listed",
    section="table",
    source="Chapter III, Table I, Function 3, DFP",
    recorded="holds",
    kind="remark",
    proviso="only from (−1.2, −1) and in System/360 arithmetic",
    headline="In the arithmetic of an IBM mainframe of 1977, the DFP program gives the thesis's "
    "figures for Rosenbrock's function exactly, but only from its own starting point, which is "
    "not the one that the thesis states. In today's arithmetic it does not give them.",
)
def dfp_function_3_as_listed() -> Finding:
    """From its own start (−1.2, −1), Appendix B gives Table I's 60 evaluations, 18 iterations and
    2e-27 on Function 3. It does so in System/360 arithmetic, and not in IEEE arithmetic."""
    printed = printed_row("DFP", FUNCTION_3)
    call = APPENDIX_B[FUNCTION_3]
    on_system_360 = cell_at_the_end(run_program("DFP", call.on_system_360()))
    in_ieee = cell_at_the_end(run_program("DFP", call))
    return experiment(
        printed.is_given_by(on_system_360) and not printed.is_given_by(in_ieee),
        f"In System/360 arithmetic it ends with {on_system_360}.",
        f"In IEEE double precision it ends with {in_ieee}.",
    )
