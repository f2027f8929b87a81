"""Running pages without a browser."""

import json
import re

import plotly.graph_objects as go
from driving import ROOT
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

# Each AppTest would spend half a second searching the installed packages for components.
BidiComponentManager.discover_and_register_components = lambda *_, **__: None

PYTHON = re.compile(
    r"""\w\(\)|[a-z]+_[a-z]+\(|\brh\.\w|(?<!foregroun)[a-z]=(["']|True|False|None)|`\w+`"""
)


def open_page(name, **link):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.run().switch_page(f"pages/{name}.py")
    app.query_params.update({key: str(value) for key, value in link.items()})
    return checked(app.run())


def checked(app):
    """The run ended in a picture or a message, and never in a traceback or a NaN."""
    assert not app.exception, (app.exception[0].message, app.exception[0].stack_trace[-3:])
    assert app.get("plotly_chart") or app.error or app.info or app.table or app.button
    assert (
        "nan"
        not in words(app).lower().replace("(", " ").replace(")", " ").replace("*", " ").split()
    )
    assert not (call := PYTHON.search(re.sub(r"(?s)```.*?```", "", words(app)))), call
    return app


def words(app):
    elements = [*app.markdown, *app.caption, *app.warning, *app.error, *app.info, *app.success]
    tables = [table.value.to_string() for table in app.table]
    text = (
        " ".join([*(element.value for element in elements), *tables])
        .replace("\\", "")
        .replace("\u2060", "")
    )
    return re.sub(r'\[([^][]*)\]\(#meaning "[^"]*"\)', r"\1", text)


def validate_figures(app):
    """The app skips Plotly's slow validation, so it is done here."""
    for chart in app.get("plotly_chart"):
        figure = json.loads(chart.proto.spec)
        figure["layout"].pop("template", None)
        go.Figure(figure)


def press(app, label):
    next(button for button in app.button if label in button.label).click()
    return checked(app.run())


def each_extreme(app):
    """Move each slider to both its ends and back, yielding its label and value after every move."""
    for kind in ("slider", "select_slider"):
        for key in [slider.key for slider in app.get(kind)]:
            slider = getattr(app, kind)(key=key)
            start = slider.value
            if isinstance(start, tuple):
                continue
            if kind == "slider":
                ends = [type(start)(end) for end in (slider.min, slider.max)]
            else:
                ends = [
                    float(slider.options[k].replace(",", "").replace("−", "-")) for k in (0, -1)
                ]
            for value in ends:
                getattr(app, kind)(key=key).set_value(value)
                checked(app.run())
                yield slider.label, value
            getattr(app, kind)(key=key).set_value(start)


def upload(app, content, name="events.csv", place=0):
    app.file_uploader[place].set_value((name, content, "text/csv"))
    return checked(app.run())


def reading_of(app):
    """The settings with which the visitor's own file on show is read."""
    return app.session_state["data of file on show"].work["settings of reading"]


def show(app, view):
    """By its address, as a link of any release has it."""
    app.session_state["settings of fit"]["view"] = view
    return checked(app.run())


def opened(app, key):
    app.session_state[key] = True
    return checked(app.run())
