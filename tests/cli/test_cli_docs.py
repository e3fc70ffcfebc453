"""Run every ``$`` example of docs/cli.md in a shell, and compare what it prints."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "cli.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", PAGE, re.MULTILINE)
SLOW = ("906150258", "--plot")


def case(command, output):
    marks = [pytest.mark.slow] if any(word in command for word in SLOW) else []
    return pytest.param(command, output, id=command, marks=marks)


def test_both_worked_examples_are_found():
    outputs = "".join(output for _, output in EXAMPLES)
    assert "argmax: 906150257\n" in outputs
    assert "101412319996363309069 1854\n" in outputs


@pytest.mark.parametrize(("command", "output"), [case(*example) for example in EXAMPLES])
def test_example(tmp_path, command, output):
    program = f"{shlex.quote(sys.executable)} -m sympy_helfgott"
    result = subprocess.run(
        command.replace("sympy-helfgott", program),
        shell=True,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert result.stdout == output
