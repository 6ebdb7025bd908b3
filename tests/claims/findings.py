"""Each claim's evidence runs once in a test session, for its own test and for the site's build."""

import os
import pickle

from mifflin.claims.snippet import as_script


def finding_of(claim, folder):
    """Run the claim's evidence as the script that the audit prints, unless that was done before.

    The findings are kept in the folder, which is shared between processes.
    """
    path = folder / f"{claim.id}.pickle"
    if not path.exists():
        namespace = {}  # the script must stand on its own
        exec(as_script(claim.evidence), namespace)
        draft = folder / f"{os.getpid()}.draft"
        draft.write_bytes(pickle.dumps(namespace["finding"]))
        draft.replace(path)  # in one step, so that no other process reads half a file
    return pickle.loads(path.read_bytes())
