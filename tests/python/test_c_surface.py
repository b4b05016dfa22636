"""What C programs rely on stays for good: tests/c/surface.txt records it.

After adding to the interface, run this file as a script to write the record again.
"""
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RECORD = ROOT / "tests" / "c" / "surface.txt"


def read(pattern):
    return "\n".join(file.read_text(encoding="utf-8") for file in sorted(ROOT.glob(pattern)))


def declarations():
    """The header's declarations, one a line, without their comments."""
    text = re.sub(r"/\*.*?\*/|#ifdef __cplusplus.*?#endif", "", read("native-aot/nestgp.h"),
                  flags=re.DOTALL)
    statements = re.findall(r"(?:[^;{]|\{[^}]*\})+;", re.sub(r"(?m)^#.*", "", text))
    return re.findall(r"#define \w+ \d+", text) + [" ".join(s.split()) for s in statements]


def operations():
    return sorted(set(re.findall(r'(?m)^ +"(\w+)" =>', read("native-aot/*Operations.cs"))))


def surface():
    keys = re.findall(r'(?:request|declaration)\.[\w<>?]+\(\s*"(\w+)"', read("native-aot/*.cs"))
    return [*declarations(), *(f"operation {name}" for name in operations()),
            *(f"input {name}" for name in sorted(set(keys)))]


def test_the_interface_is_the_recorded_one():
    assert surface() == RECORD.read_text(encoding="utf-8").splitlines()


def test_the_header_declares_each_export_with_its_number_of_arguments():
    def arities(pattern, text):
        return {name: len(arguments.split(",")) if arguments not in ("", "void") else 0
                for name, arguments in re.findall(pattern, text)}

    declared = arities(r"(?m)^(?!typedef).* (nestgp_\w+)\((.*)\);", "\n".join(declarations()))
    assert declared == arities(r'EntryPoint = "(\w+)"\)\][^(]*\(([^)]*)\)', read("native-aot/*.cs"))
    assert "nestgp_fit" in declared


def test_the_manual_names_every_operation():
    assert [name for name in operations() if f"`{name}`" not in read("docs/c.md")] == []


if __name__ == "__main__":
    RECORD.write_text("\n".join(surface()) + "\n", encoding="utf-8")
