# SPDX-License-Identifier: MIT
"""Documentation/python.md, which the guest has beside this file."""

import os
import re

import sysprops
from support import contents

MANUAL = contents(os.path.join(os.path.dirname(__file__), "python.md"))


def test_each_example_prints_what_its_comments_say(capsys):
    examples = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    assert examples
    names = {}
    for example in examples:
        exec(example, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"# prints: (.*)", example)


def test_each_public_name_is_in_it():
    assert [name for name in sysprops.__all__ if not re.search(rf"\b{name}\b", MANUAL)] == []
