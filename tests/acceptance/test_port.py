"""docs/examples/port.f90 conforms, behaves as the protocol's page says, and passes the vectors."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from docs.extension import vectors
from mifflin.acceptance import PROPERTIES
from mifflin.acceptance.targets.program import PARAMETERS, Program
from mifflin.cli import main

pytestmark = pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")

DOCS = Path(__file__).parents[2] / "docs"
SOURCE = DOCS / "examples" / "port.f90"


def block(language):
    """The lines of the first code block in this language on the protocol's page."""
    page = (DOCS / "protocol.md").read_text(encoding="utf-8")
    return re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1].splitlines()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A directory in which the page's first command has built the port."""
    folder = tmp_path_factory.mktemp("port")
    shutil.copy(SOURCE, folder)
    assert subprocess.check_output(f"{block('sh')[0]} 2>&1", shell=True, cwd=folder) == b""
    return folder


@pytest.fixture
def port(folder):
    program = Program(str(folder / "port"))
    yield program.start()
    program.kill()


def test_it_conforms(folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    options = {"cwd": folder, "env": os.environ | {"PATH": path}, "capture_output": True}
    result = subprocess.run(block("sh")[1], shell=True, encoding="utf-8", check=False, **options)
    assert f"./port conforms: {len(PROPERTIES)} passed" in result.stdout, result.stdout
    assert (result.returncode, result.stderr) == (0, "")


def test_a_fault_in_it_is_found_and_can_be_replayed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("port.f90").write_text(SOURCE.read_text().replace("-g) / D)", "-g))"))
    subprocess.run(block("sh")[0], shell=True, check=True)
    assert main(["check", "--run", "./port fast", "--only", "step4.newton"]) == 1
    output = capsys.readouterr().out
    assert "a search along" in " ".join(output.split())
    assert "mifflin check --run './port fast' --only step4.newton --seed 0" in output


def test_the_transcript_is_real(folder, monkeypatch):
    monkeypatch.chdir(folder)
    program = Program("tee requests.txt | ./port | tee answers.txt")
    port = program.start()
    port.modified_cholesky(np.array([[1.0, 2], [2, 1]]), 0.125)
    port.differences(lambda x: x[0] * x[1], np.array([1.0, 2]), 0.5)
    parameters = {"alpha": 1.0, "beta": 0.01, "gamma": 100.0, "delta": 1e-5, "rho": 0.1}
    next(port.iterate(lambda x: (x[0] - 1) ** 2, np.array([3.0]), 0.5, **parameters))
    port.dfp_update(np.eye(2), np.array([1.0, 1]), np.array([2.0, 0]))
    program.finish()
    answers = Path("answers.txt").read_text()
    answers = re.sub(r" +(\S+E\S+)", lambda number: f" {float(number[1]):g}", answers)
    for mark, text in ((">", Path("requests.txt").read_text()), ("<", answers)):
        assert [line[2:] for line in block("text") if line[0] == mark] == text.splitlines()


def cases(name):
    """The word, n and lines of numbers of each case in a file of vectors."""
    for case in vectors.FILES[name]():
        (word, n), *lines = map(str.split, case.splitlines())
        yield word, int(n), *(np.array(line, dtype=float) for line in lines)


def assert_close(results, numbers):
    """The results match these numbers, to the tolerance that docs/vectors.md gives."""
    ends = np.cumsum([result.size for result in results])
    assert ends[-1] == len(numbers)
    for result, expected in zip(results, np.split(numbers, ends[:-1]), strict=True):
        assert abs(result.ravel() - expected).max() <= 1e-9 * abs(expected).max()


def test_it_passes_the_vectors_of_single_calls(port):
    for _, n, given, results in cases("cholesky.txt"):
        assert_close(port.modified_cholesky(given[:-1].reshape(n, n), given[-1]), results)
    for word, n, given, results in cases("differences.txt"):
        assert_close(port.differences(vectors.OBJECTIVES[word], given[:n], given[n]), results)
    for _, n, given, results in cases("dfp.txt"):
        *H, sigma, y = given.reshape(n + 2, n)
        assert_close([port.dfp_update(np.array(H), sigma, y)], results)


def test_it_passes_the_vectors_of_whole_runs(port):
    for word, n, given, *rows in cases("runs.txt"):
        iterations, x0, step = given[0], given[1 : n + 1], given[n + 1]
        assert len(rows) == iterations >= 10
        points = []

        def f(x, word=word, points=points):
            points.append(x)
            return vectors.OBJECTIVES[word](x)

        parameters = dict(zip(PARAMETERS, given[n + 2 :], strict=True))
        run = port.iterate(f, x0, step, **parameters)
        for row, state in zip(rows, run, strict=False):
            assert len(points) == row[0]
            assert np.allclose([*state.x, state.fun, state.step], row[1:], rtol=1e-4, atol=1e-4)


def test_the_runs_take_every_branch_and_make_every_kind_of_move():
    records = [record for start in vectors.STARTS for record in vectors.reproducible_run(start)]
    for field, count in (("branch", 3), ("decrease", 3), ("move", 4)):
        assert len({getattr(record, field) for record in records} - {None}) == count
    assert {r.direction.name for r in records if r.direction} == {"y1", "y2", "y3", "z"}
