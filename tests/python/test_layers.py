"""The package's modules depend one way, counting imports within functions and those for hints."""
import ast
import graphlib
import pickle
from pathlib import Path

import pytest

import nestgp


def imports(package):
    """For each module of the package in a folder, the modules of it that its source imports."""
    files = {path.relative_to(package.parent).with_suffix("").parts: path
             for path in package.rglob("*.py")}
    names = {parts: ".".join(parts).removesuffix(".__init__") for parts in files}
    graph = {name: set() for name in names.values()}
    for parts, path in files.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[names[parts]] |= {alias.name for alias in node.names} & set(graph)
            elif isinstance(node, ast.ImportFrom):
                source = ".".join([*parts[:-node.level], *filter(None, [node.module])])
                for alias in node.names:
                    module = f"{source}.{alias.name}"
                    graph[names[parts]] |= {module if module in graph else source} & set(graph)
    return graph


def test_no_modules_import_each_other_in_a_circle():
    order = list(graphlib.TopologicalSorter(imports(Path(nestgp.__file__).parent)).static_order())
    assert order.index("nestgp._native") < order.index("nestgp.plots") < order.index("nestgp._fit")


@pytest.mark.parametrize("back", [
    "def f():\n    from .a import x", "if False:\n    from . import a", "import circle.a",
    "from circle.a import x"])
def test_a_hidden_circle_would_be_found(tmp_path, back):
    package = tmp_path / "circle"
    package.mkdir()
    (package / "a.py").write_text("from .b import y")
    (package / "b.py").write_text(back)
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports(package)).prepare()


@pytest.mark.parametrize("module, name", [
    ("_data", "DataWarning"), ("_types", "Estimate"), ("_result", "Result"),
    ("_components", "Kernel"), ("priors", "Uniform")])
def test_a_pickle_of_the_first_release_finds_its_class(module, name):
    assert pickle.loads(f"cnestgp.{module}\n{name}\n.".encode()) is getattr(nestgp, name)
