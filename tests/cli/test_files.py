import bz2
import gzip
import lzma
import re

import pytest
from program import refusal, solve, write

# Only x0 = 1, x1 = 0, x2 = 1 is left.
CSP = "0 1: (0 0) (0 1)\n1 0: (1 1)\n1 2: (0 0)\n"
WCSP = "tiny 3 2 3 5\n2 2 2\n1 0 0 1\n0 5\n2 1 0 9 1\n0 1 0\n2 1 2 0 1\n0 0 5\n"


def between_words(text):
    """Adds a tab to each blank that is not in quotes."""
    return re.sub(r'"[^"]*"| ', lambda found: " \t" if found[0] == " " else found[0], text)


SAVED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "lzma": lambda text: lzma.compress(text.encode(), lzma.FORMAT_ALONE),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs and blank lines": lambda text: "\n" + between_words(text).replace("\n", "\n\n"),
    "no final newline": str.rstrip,
    "padding": lambda text: text + "\x1a\0\0",
}


@pytest.mark.parametrize("text", [CSP, WCSP], ids=["csp", "wcsp"])
@pytest.mark.parametrize("way", SAVED)
def test_files_are_recognised_however_they_were_saved(text, way):
    assert solve(write("no suffix é", SAVED[way](text)))["solution"] == {"x0": 1, "x1": 0, "x2": 1}


def test_standard_input():
    assert solve("-", input=CSP)["status"] == "satisfiable"


@pytest.mark.parametrize(
    "name, content, message",
    [
        ("a.csp", "", "a.csp: the file is empty"),
        ("a.wcnf", "\r\n", "a.wcnf: the file is empty"),
        ("a.csp", "0 1: (0 0)\n0 2: (0 x)", "a.csp:2: expected a second value from 0"),
        ("a.csp", "0 1: (0 0)\r\n\r\n0 -2: (0 1)", "a.csp:3: expected a second variable"),
        ("a.csp", "0 1: (0 0", "expected ')', found the end of the file"),
        ("a.csp", "0 1 (0 0)", "expected ':', found '('"),
        ("a.csp", "0 99999999999999999999: (0 0)", "found '99999999999999999999'"),
        ("a.wcsp", "p 2 2 1 1\n2 2\n2 0 2 0 0", "a.wcsp:3: expected a variable number from 0 to 1"),
        ("a.wcsp", "p 2 2 1 1\n2 2\n2 0 1 0 1\n0 2 1", "a.wcsp:4: expected a value from 0 to 1"),
        ("a.wcsp", "p 2 2 1 1\n2 2\n2 0 1 0 1\n0 1 -1", "a.wcsp:4: expected a tuple's cost"),
        ("a.wcsp", "p 2 2 0 1\n2 2\n2 0 1 0 0", "a.wcsp:3: expected the end of the file"),
        ("a.wcsp", "p 9000000 2 0 1\n2 2", "the file ends too soon"),
        ("a.wcsp", "p 2 2 1 1\n2 2\n2 0 1 -1 salldiff var 1", "'salldiff' is not supported"),
        ("a.wcsp", "p 2 2 1 1\n2 2\n2 0 1 0 -1", "shared table"),
        ("a.csp.xz", lzma.compress(CSP.encode())[:-20], "damaged or cut short"),
        ("a.txt", "hello", "a.txt: cannot tell the format"),
    ],
)
def test_a_malformed_file_is_refused_with_its_place(name, content, message):
    assert message in refusal("solve", write(name, content))


def test_missing_files_and_folders():
    assert "gone.csp: cannot read: No such file" in refusal("solve", "gone.csp")
    assert "cannot read: Is a directory" in refusal("solve", ".")
