"""Two directives with two columns: a statement beside its code, and the text beside a program."""

from typing import ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import OptionSpec

from docs.extension import package
from docs.extension.claims import show_claims
from docs.extension.elements import box, folded, label
from docs.extension.notes import make_collectable
from docs.extension.original import quoted, readers_copy
from docs.extension.page import Purpose, fail, record_citation
from docs.extension.source import code_of
from mifflin.claims import CLAIMS
from mifflin.thesis.index import Passage


def names_in(option: str | None) -> list[str]:
    """Parse a list of dotted names. After `a.b.f`, the name `.g` is short for `a.b.g`."""
    names: list[str] = []
    for name in directives.unchanged_required(option or "").split():
        names.append(names[-1].rpartition(".")[0] + name if name.startswith(".") else name)
    return names


class Thesis(SphinxDirective):
    """``{thesis} Chapter II, step 1`` restates a part of the thesis.

    ``:code:`` puts functions beside it, the main one first. ``:passages:`` cites the passages that
    it restates. If the build has a copy of the thesis, those are shown, and the restatement is
    folded below them.
    """

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec: ClassVar[OptionSpec] = {
        "code": names_in,
        "passages": directives.unchanged_required,
    }

    def run(self) -> list[nodes.Node]:
        names = self.options.get("code", [])
        anchor = f"statement-{self.env.new_serialno('statement') + 1}"
        if not names:
            passages = record_citation(self, anchor, Purpose.RESTATEMENT)
            return [box("thesis", self.statement(passages), ids=[anchor])]
        passages = record_citation(
            self, anchor, Purpose.FUNCTION, title=names[0].rpartition(".")[2]
        )
        sides = [box("thesis", self.statement(passages)), box("code", code_of(self, names))]
        return [box("beside", sides, ids=[anchor])]

    def statement(self, passages: list[Passage]) -> list[nodes.Node]:
        """The passages from the reader's copy if it has them, and our restatement."""
        (place,) = self.arguments
        restatement = self.parse_content_to_nodes()
        if original := quoted(self.env, passages):
            fold = folded("Our restatement, with the scan repaired", restatement)
            return [label(f"The thesis, as scanned · {place}"), original, fold]
        content = [label(f"Our restatement of the thesis · {place}"), *restatement]
        if passages and readers_copy():
            content.append(
                nodes.paragraph("", "Your copy lacks this passage.", classes=["lacking"])
            )
        return content


class Pair(SphinxDirective):
    """The text's functions beside a program's, and then the claims about the program's.

    ``{pair} score`` names a field of a reading; ``:text:`` and ``:listing:`` name functions.
    """

    optional_arguments = 1
    option_spec: ClassVar[OptionSpec] = {"text": names_in, "listing": names_in}

    def run(self) -> list[nodes.Node]:
        text = list(self.options.get("text", ()))
        listing = list(self.options.get("listing", ()))
        for step in self.arguments:
            if step not in package.departures():
                return fail(self.env, self.get_location(), f"Appendix A does not replace {step}")
            text_function, listing_function = package.departures()[step]
            text.insert(0, text_function)
            listing.insert(0, listing_function)
        sides = [
            box("code", [label("The text"), *code_of(self, text)]),
            box("code listing", [label("The 1977 program"), *code_of(self, listing)]),
        ]
        subjects = {*self.arguments, *listing}
        claims = [claim for claim in CLAIMS.values() if subjects.intersection(claim.steps)]
        pair = box("pair", sides)
        make_collectable(self, pair)
        return [pair, *show_claims(self, claims)]
