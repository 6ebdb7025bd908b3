"""The sections of the thesis, in order. Each has claims, or says why it has none."""

from typing import NamedTuple


class Section(NamedTuple):
    """A part of the thesis, and the page of the specification that covers it."""

    key: str  # the name by which a claim gives its section
    chapter: str  # "I", "II" or "III", or the letter of an appendix
    title: str
    page: str  # the name of a file in spec/, without ".md"
    why_no_claims: str = ""

    @property
    def part(self) -> str:
        """As in "Chapter II" or "Appendix A"."""
        return f"{'Appendix' if self.chapter in ('A', 'B') else 'Chapter'} {self.chapter}"


def _section(key: str, chapter: str, title: str, why_no_claims: str = "") -> Section:
    """A section that has a page of its own, named by its key."""
    return Section(key, chapter, title, key, why_no_claims)


SECTIONS = (
    Section(
        "systems",
        "I",
        "Systems and models",
        page="background",
        why_no_claims="Definitions and motivation.",
    ),
    _section("background", "I", "Linear, convex and nonlinear programs"),
    _section("penalty", "I", "Penalty functions"),
    _section(
        "notation",
        "II",
        "The parameters",
        why_no_claims="Definitions. The bounds γ and δ are checked under step 3 and the Cholesky "
        "procedure.",
    ),
    _section("step-0", "II", "Step 0: the start", why_no_claims="The step only sets variables."),
    _section("step-1", "II", "Step 1: first differences"),
    _section("step-2", "II", "Step 2: second differences"),
    _section("step-3", "II", "Step 3: clipping and factoring"),
    _section("step-4", "II", "Step 4: the direction"),
    _section("step-5", "II", "Step 5: the search"),
    _section("step-6", "II", "Step 6: the two tests"),
    _section("step-7", "II", "Step 7: no move"),
    _section("step-8", "II", "Step 8: sequence points"),
    _section(
        "step-9",
        "II",
        "Step 9: the move",
        why_no_claims="The step only sets variables. The claims of step 8 depend on it.",
    ),
    _section("termination", "II", "Termination"),
    _section("cholesky", "II", "The modified Cholesky procedure"),
    _section("convergence", "II", "Convergence"),
    _section("floating-point", "II", "The invariants in floating point"),
    _section("conjugate-directions", "III", "Newton's step and conjugate directions"),
    _section("dfp", "III", "DFP"),
    _section("table", "III", "The test functions, Table I and the runs"),
    _section("conclusions", "III", "Cost, warnings and conclusions"),
    Section(
        "bibliography",
        "III",
        "Bibliography",
        page="background",
        why_no_claims="It asserts nothing.",
    ),
    Section("appendix-a", "A", "The program for Mifflin's method", page="programs"),
    Section("appendix-b", "B", "The program for DFP", page="programs"),
)
