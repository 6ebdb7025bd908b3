"""Things that stand side by side: a statement and its code, or the text and a program."""

from typing import ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import OptionSpec

from docs.extension import package
from docs.extension.claims import cards
from docs.extension.notes import collectable
from docs.extension.page import box, fail, label
from docs.extension.source import code_of
from mifflin.claims import CLAIMS


def names_in(option: str | None) -> list[str]:
    """Dotted names. One that starts with a dot is in the same module or class as the one before."""
    names: list[str] = []
    for name in directives.unchanged_required(option or "").split():
        names.append(names[-1].rpartition(".")[0] + name if name.startswith(".") else name)
    return names


class Thesis(SphinxDirective):
    """``{thesis} Chapter II, step 1`` restates a passage; ``:code:`` puts functions beside it."""

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec: ClassVar[OptionSpec] = {"code": names_in}

    def run(self) -> list[nodes.Node]:
        heading = label(f"The thesis · {self.arguments[0]}")
        statement = box("thesis", [heading, *self.parse_content_to_nodes()])
        if "code" not in self.options:
            return [statement]
        return [box("beside", [statement, box("code", code_of(self, self.options["code"]))])]


class Pair(SphinxDirective):
    """The text's functions beside a program's, and then the claims about the program's.

    ``{pair} score`` names a field of a reading; ``:text:`` and ``:listing:`` name functions.
    """

    optional_arguments = 1
    option_spec: ClassVar[OptionSpec] = {"text": names_in, "listing": names_in}

    def run(self) -> list[nodes.Node]:
        text, listing = (list(self.options.get(side, ())) for side in ("text", "listing"))
        for step in self.arguments:
            if step not in package.departures():
                return fail(self.env, self.get_location(), f"Appendix A does not replace {step}")
            text.insert(0, package.departures()[step][0])
            listing.insert(0, package.departures()[step][1])
        sides = [
            box("code", [label("The text"), *code_of(self, text)]),
            box("code listing", [label("The 1977 program"), *code_of(self, listing)]),
        ]
        about = [claim for claim in CLAIMS.values() if {*claim.steps} & {*self.arguments, *listing}]
        return [collectable(self, box("pair", sides)), *cards(self, about)]
