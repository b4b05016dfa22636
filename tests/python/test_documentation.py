"""Runs the Python examples of the README and the manual.

A page's blocks run in order, as one script, in an empty folder that has a copy of examples/. A
block fenced as ```python no-run is only compiled. One fenced as ```python needs=a,b is left out
unless those modules are installed.
"""
import importlib.util
import re
import shutil

import pytest

from hubble import ROOT

BLOCK = re.compile(r"^```python([^\n]*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
         if page.exists() and BLOCK.search(page.read_text(encoding="utf-8"))]


def script(page):
    """The page with all but its runnable code blanked, so that a traceback gives its lines."""
    text, code = page.read_text(encoding="utf-8"), ""
    for block in BLOCK.finditer(text):
        marks, body = block.groups()
        compile(body, str(page), "exec")
        needs = "".join(re.findall(r"needs=(\S+)", marks)).replace(",", " ").split()
        if "no-run" not in marks and all(map(importlib.util.find_spec, needs)):
            code += "\n" * (text.count("\n", 0, block.start(2)) - code.count("\n")) + body
    return code


def copy_examples(folder):
    shutil.copytree(ROOT / "examples", folder / "examples")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_to_their_end(page, run_python, tmp_path):
    copy_examples(tmp_path)
    assert run_python(script(page) + "print('the end')", MPLBACKEND="Agg").endswith("the end\n")
