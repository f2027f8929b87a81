"""Every public name has a full docstring, whose example runs."""

import doctest
import inspect

import numpy as np
import pytest

import rhawkes_core as rh
import rhawkes_ui

PUBLIC = {name: getattr(rh, name) for name in rh.__all__} | {"plot": rhawkes_ui.plot}


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring_is_full_and_its_example_runs(name):
    text = inspect.getdoc(PUBLIC[name])
    assert "Parameters\n---" in text or "Attributes\n---" in text
    assert "References\n---" in text
    if inspect.isfunction(PUBLIC[name]):
        assert "Returns\n---" in text
        described = text.split("Parameters\n")[1].split("Returns\n")[0]
        assert [
            each for each in inspect.signature(PUBLIC[name]).parameters if each not in described
        ] == []
    example = doctest.DocTestParser().get_doctest(text, {"rh": rh, "np": np}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
