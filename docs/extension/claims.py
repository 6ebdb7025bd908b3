"""Shows claims on the pages, each with the verdict that its evidence gives during the build.

A claim's *own page* is the one for its section of the thesis. Other pages may show it too.
"""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from docutils import nodes
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import ReferenceRole, SphinxDirective

from docs.extension import package
from docs.extension.elements import box, raw, url
from docs.extension.original import quoted
from docs.extension.page import fail, record_as_shown, shown_on
from docs.extension.source import source_url
from docs.extension.templating import render
from mifflin.claims import CLAIMS, SECTIONS
from mifflin.claims.claim import Claim, Result
from mifflin.claims.finding import Basis, Verdict
from mifflin.claims.summary import KINDS
from mifflin.claims.written import WRITTEN_PROOFS
from mifflin.thesis.index import judged_by

CHAPTER_TITLES = {section.chapter: section.part for section in SECTIONS}
# For each kind of claim, the words that introduce its statement after a quotation from the thesis.
LEAD_INS = {
    "claim": "Restated.",
    "repair": "Restated.",
    "program": "The claim.",
    "remark": "Our remark.",
}


@cache
def result_of(claim: Claim) -> Result:
    """Run the claim, but only once, however many pages show it."""
    return claim.run()


def results() -> list[Result]:
    """The result of every claim."""
    return [result_of(claim) for claim in CLAIMS.values()]


def proofs(env: BuildEnvironment) -> dict[str, Path]:
    """The file of each written proof that is shown with a claim, by the claim's id."""
    return {path.stem: path for path in Path(env.srcdir).glob("spec/proofs/*.md")}


def claim_url(env: BuildEnvironment, claim: Claim) -> str:
    """The URL of the claim on its own page."""
    return url(env, f"spec/{claim.section.page}", claim.id)


def basis_url(env: BuildEnvironment, result: Result) -> str:
    """The URL of the written proof, or if there is none, of the section that explains `basis`."""
    if result.basis is not Basis.WRITTEN_PROOF:
        return url(env, "spec/audit", "what-a-verdict-rests-on")
    # A proof is either a section of a page, as in page.md#anchor, or shown with its claim.
    page, _, anchor = WRITTEN_PROOFS[result.claim.id].partition(".md#")
    return url(env, page, anchor) if anchor else claim_url(env, result.claim)


def card(directive: SphinxDirective, claim: Claim, on_own_page: bool) -> nodes.container:
    """The box for one claim.

    Only on its own page does that include its written proof, and the code that reproduces it.
    """
    env = directive.env
    result = result_of(claim)
    proof = proofs(env).get(claim.id)
    passages = judged_by(claim.id)
    quotation = quoted(env, passages)  # only if the reader has supplied a copy of the thesis
    values = {
        "claim": claim,
        "result": result,
        "wording": KINDS[claim.kind],
        "on_own_page": on_own_page,
        "lead_in": LEAD_INS[claim.kind] if quotation else "",
        "proof": proof.read_text("utf-8") if proof else "",
        "own_page_url": claim_url(env, claim),
        "basis_url": basis_url(env, result),
        "permalink": url(env, "spec/audit", claim.id),
        "source": source_url(env, package.definition_of(claim.evidence)),
    }
    # The thesis's words go between the two templates, and never through the Markdown parser.
    content = [
        raw(render("claim-heading.html", **values)),
        *([quotation] if quotation else []),
        *directive.parse_text_to_nodes(render("claim.md", **values)),
    ]
    classes = f"claim {result.verdict} kind-{claim.kind} chapter-{claim.section.chapter}"
    return box(classes, content, ids=[claim.id])


def show_claims(directive: SphinxDirective, claims: Iterable[Claim]) -> list[nodes.Node]:
    """Make a card for each claim that is not on the page yet, and record it as shown.

    A ``{pair}`` may have shown it already. The build fails if a verdict is not the recorded one.
    """
    env = directive.env
    shown = shown_on(env, env.docname)
    new_claims = [claim for claim in claims if claim.id not in shown]
    record_as_shown(env, [claim.id for claim in new_claims])
    for result in map(result_of, new_claims):
        if not result.as_recorded:
            change = f"is {result.verdict}, but recorded as {result.claim.recorded}"
            fail(env, directive.get_location(), f"the claim {result.claim.id} {change}")
    return [card(directive, claim, on_own_page=True) for claim in new_claims]


class Claims(SphinxDirective):
    """``{claims} step-4`` shows a section's claims, or says why it has none."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (key,) = self.arguments
        section = next((section for section in SECTIONS if section.key == key), None)
        if section is None:
            return fail(self.env, self.get_location(), f"the thesis has no section {key}")
        if section.why_no_claims:
            return [nodes.paragraph("", f"None. {section.why_no_claims}")]
        return show_claims(self, (claim for claim in CLAIMS.values() if claim.section is section))


class ClaimResult(SphinxDirective):
    """``{result} cholesky.pivots`` shows one claim with its evidence, on any other page."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (id,) = self.arguments
        if id not in CLAIMS:
            return fail(self.env, self.get_location(), f"no claim has the id {id}")
        return [card(self, CLAIMS[id], on_own_page=False)]


class Audit(SphinxDirective):
    """``{audit}`` shows every claim, under the controls that filter them."""

    def run(self) -> list[nodes.Node]:
        controls = render("filter.html", verdicts=Verdict, kinds=KINDS, chapters=CHAPTER_TITLES)
        every = [card(self, claim, on_own_page=False) for claim in CLAIMS.values()]
        return [box("audit", [raw(controls), *every])]


class ClaimRole(ReferenceRole):
    """``{claim}`cholesky.bound``` links to a claim, and shows its verdict."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        claim = CLAIMS.get(self.target)
        if claim is None:
            return fail(self.env, self.get_location(), f"no claim has the id {self.target}"), []
        result = result_of(claim)
        link = nodes.reference("", self.title, refuri=claim_url(self.env, claim))
        link["reftitle"] = f"{result.verdict_in_full} (basis: {result.basis})"
        link["classes"] += ["claim-link", str(result.verdict)]
        return [link], []
