"""The commands forms and tuplets, and how forms are read."""

import json

import pytest

from sympy_helfgott._cli.forms import parse_forms
from sympy_helfgott._cli.main import main


@pytest.mark.parametrize(
    ("text", "forms"),
    [
        ("n,2n+1", ((1, 0), (2, 1))),
        ("[N, 2*N + 1,]", ((1, 0), (2, 1))),
        ("6 n − 1", ((6, -1),)),
        ("1+1e9n", ((10**9, 1),)),
        ("2^70n-1, n*3+2^64", ((2**70, -1), (3, 2**64))),
        ("2(n+1)+1,(n-7)", ((2, 3), (1, -7))),
    ],
)
def test_forms_are_read(text, forms):
    assert parse_forms(text) == forms


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "hold n once"),
        ("0,2", "hold n once"),
        ("n,2x+1", "hold n once"),
        ("n*n+1", "hold n once"),
        ("n^2+1", r"not of the form m\*n \+ c"),
        ("2^n-1", r"not of the form m\*n \+ c"),
        ("(n-1)^3", r"not of the form m\*n \+ c"),
        ("100-n", "at least 1"),
        ("0n+3", "at least 1"),
        ("n/2", "whole number"),
        ("n+", "missing"),
        ("n2", "expected"),
    ],
)
def test_bad_forms_are_explained(capfd, text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_forms(text)
    with pytest.raises(SystemExit, match="2"):
        main(["forms", "1", "9", "--forms", text])
    assert "--forms: cannot read" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("line", "output"),
    [
        ("forms 1 30 --forms n,2n+1", "2\n3\n5\n11\n23\n29\n"),
        ("forms -5 0 --forms n+6 --format csv", "n\n-4\n-3\n-1\n"),
        ("forms 0 inf --forms n,n+2,n+4", "3\n"),
        ("forms 1 1e6 --forms 6n+1,12n+1,18n+1 --count", "5099\n"),
        ("tuplets 0 1e6 --count --format jsonl", '{"count": 8169}\n'),
        ("tuplets 0 1e6 --count --pattern 0,2,6,8", "166\n"),
    ],
)
def test_output(capfd, line, output):
    assert main(line.split()) == 0
    assert capfd.readouterr().out == output


@pytest.mark.parametrize("command", ["tuplets 0 1e6", "forms 0 1e6 --forms n,n+2"])
def test_only_a_count_takes_a_checkpoint(capfd, tmp_path, command):
    path = tmp_path / "twins.json"
    line = [*command.split(), "--checkpoint", str(path)]
    with pytest.raises(SystemExit, match="2"):
        main(line)
    assert "--checkpoint needs --count" in capfd.readouterr().err
    assert main([*line, "--count"]) == 0
    assert json.loads(path.read_text())["state"]["value"] == "8169"
