"""Fails the build if the pages have drifted from the package, so that they no longer match it."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from docs.extension import package
from docs.extension.claims import proofs
from docs.extension.page import logger, shown_on
from mifflin.claims import CLAIMS
from mifflin.claims.finding import Verdict
from mifflin.claims.written import WRITTEN_PROOFS

SPECIFIED_PACKAGES = ("mifflin.algorithm.", "mifflin.dfp.", "mifflin.listing.")
# These modules only check arguments and handle kinds of number, so the pages need not show them.
SUPPORT_MODULES = (
    "mifflin.algorithm.arithmetic",
    "mifflin.algorithm.inputs",
    "mifflin.algorithm.overflow",
    "mifflin.dfp.samples",
)


def step_functions() -> Iterator[str]:
    """The dotted name of each function that some page must show."""
    for module in package.modules():
        if module.startswith(SPECIFIED_PACKAGES) and module not in SUPPORT_MODULES:
            yield from package.functions_in(module)


def omissions(env: BuildEnvironment) -> Iterator[str]:
    """A message for each function, claim or written proof that is not where it should be."""
    anywhere = {name for page in env.found_docs for name in shown_on(env, page)}
    for name in step_functions():
        if not {name, name.rpartition(".")[0]} & anywhere:  # a class shows its methods
            yield f"the step {name} is on no page"
    for claim in CLAIMS.values():
        page = f"spec/{claim.section.page}"
        if page not in env.found_docs or claim.id not in shown_on(env, page):
            yield f"the claim {claim.id} is not on its page, {page}"
    included = {Path(page).name for pages in env.included.values() for page in pages}
    for name in proofs(env).keys() - CLAIMS.keys() - included:
        yield f"the proof spec/proofs/{name}.md belongs to no claim"
    yield from misplaced_proofs(env)


def misplaced_proofs(env: BuildEnvironment) -> Iterator[str]:
    """Where the package's list of written proofs disagrees with the pages."""
    for claim in CLAIMS.values():
        if place := WRITTEN_PROOFS.get(claim.id):
            if not Path(env.srcdir, place.partition("#")[0]).is_file():
                yield f"the written proof of {claim.id} is not in {place}"
        elif claim.recorded is Verdict.HOLDS and claim.id in proofs(env):
            yield f"{claim.id} has a written proof, which mifflin/claims/written.py does not list"


def check_nothing_is_missing(app: Sphinx, env: BuildEnvironment) -> None:
    for omission in omissions(env):
        logger.warning(omission)


def set_fingerprint(app: Sphinx, config: Config) -> None:
    """Store a hash of the code as a setting. When it changes, Sphinx reads every page again."""
    digest = hashlib.sha256()
    for folder in (package.PACKAGE, Path(__file__).parent, Path(app.srcdir, "spec", "proofs")):
        for path in sorted(folder.rglob("*")):
            if path.is_file() and path.suffix != ".pyc":
                digest.update(path.name.encode() + path.read_bytes())
    config.sources_fingerprint = digest.hexdigest()
