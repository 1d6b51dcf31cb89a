# SPDX-License-Identifier: MIT
"""The store as a dictionary."""

import pytest

import sysprops


def test_a_view_is_a_live_dictionary_of_its_prefix():
    view = sysprops.Properties("test.app.")
    view.update(b=2, a="")
    sysprops.set("test.other", 1)
    sysprops.set("test.app.c.d", 3)
    assert view == {"a": "", "b": "2", "c.d": "3"}
    assert (list(view), list(view.values()), len(view)) == (["a", "b", "c.d"], ["", "2", "3"], 3)
    assert "a" in view and "other" not in view
    assert view.pop("b") == "2"
    view.clear()
    assert sysprops.snapshot("test.") == {"test.other": "1"}
    assert sysprops.properties["test.other"] == "1"


def test_a_missing_key_is_a_key_error_even_if_it_is_saved():
    for name in "test.a", "persist.test.a":
        with pytest.raises(KeyError, match=name):
            sysprops.properties[name]
        with pytest.raises(KeyError, match=name):
            del sysprops.properties[name]


def test_items_outlast_deletes():
    view = sysprops.Properties("test.")
    view.update(a=1, b=2)
    items = iter(view.items())
    assert next(items) == ("a", "1")
    del view["b"]
    assert next(items) == ("b", "2")


def test_setdefault_yields_to_a_rival(monkeypatch):
    def read_and_be_overtaken(name):
        monkeypatch.undo()
        sysprops.set(name, "rival")

    assert sysprops.properties.setdefault("test.a", 1) == "1"
    assert sysprops.properties.setdefault("test.a", 2) == "1"
    monkeypatch.setattr("sysprops._read.get", read_and_be_overtaken)
    assert sysprops.properties.setdefault("test.b", "mine") == "rival"
