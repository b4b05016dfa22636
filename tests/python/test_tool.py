"""The nestgp command that comes with the package."""
import csv
import json
import signal
import subprocess
import sys
import time

import pytest

import hubble
import nestgp

BAO = str(hubble.TABLES / "bao.csv")
SIX = [f"--{part[:-1]}={spec}" for part, specs in hubble.SIX.items() for spec in specs]


@pytest.fixture
def tool(child_environment, tmp_path):
    def start(*arguments):
        # A test run in the background inherits an ignored SIGINT, which the tool would respect.
        return subprocess.Popen(
            [sys.executable, "-m", "nestgp", *arguments], env=child_environment, cwd=tmp_path,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")
    return start


def finish(process, given=None):
    output, error = process.communicate(given, timeout=120)
    return process.returncode, output, error


def test_it_fits_standard_input_to_the_exact_evidence(tool):
    with open(BAO, encoding="utf-8") as table:
        status, output, _ = finish(tool("fit", "-", *SIX, "--seed=1", "--json"), table.read())
    assert status == 0
    hubble.assert_agrees(
        nestgp.Estimate(**json.loads(output)["log_evidence"]), hubble.SIX_LOG_EVIDENCE)


@pytest.mark.parametrize("arguments, status, text", [
    (["--version"], 0, nestgp.__version__), (["fit", "--help"], 0, "--report"),
    (["fit", "äbsent.csv"], 2, "äbsent.csv"), (["fit", BAO, "--plugin=own.dll"], 2, ".NET tool")])
def test_it_answers_with_the_status_of_the_tool(tool, arguments, status, text):
    found, output, error = finish(tool(*arguments))
    assert found == status and text in (error if status else output)


def test_ctrl_c_leaves_a_checkpoint_and_what_was_learnt(tool, tmp_path):
    process = tool("fit", BAO, "--precision=1e-4", "--output=run", "--threads=1")
    while process.poll() is None and not list(tmp_path.glob("run*")):
        time.sleep(0.05)
    time.sleep(1)
    process.send_signal(signal.SIGINT)
    status, output, error = finish(process)
    assert (status, error) == (130, "nestgp: interrupted\n") and "NOT converged" in output


def test_a_survey_is_the_same_from_the_tool_and_from_python(tool, tmp_path):
    files = [BAO, str(hubble.TABLES / "cc.csv")]
    _, output, _ = finish(tool("fit", *files, "--kernel=M32", "--seed=7", "--output=fits"))
    nestgp.fit_many(files, kernels="M32", seed=7, output=tmp_path / "fits").to_csv(tmp_path / "own")
    ours, theirs = (list(csv.DictReader(text.splitlines()))
                    for text in ((tmp_path / "own").read_text(), output))
    assert [list(row) for row in ours] == [list(row) for row in theirs]
    for key in ("seed", "points", "log_evidence", "M32_length"):
        assert [float(row[key]) for row in ours] == [float(row[key]) for row in theirs]
    assert len(list((tmp_path / "fits").glob("*.json"))) == 2
