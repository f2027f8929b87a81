"""The first screen's three questions, and the assumption about the background."""

import re

from apps import checked, open_page, opened, show, words

from rhawkes_ui.views.fit import take_away


def test_the_playgrounds_events_get_a_named_fit_and_a_condition():
    said = words(open_page("fit", data="playground"))
    order = ["Are the events clustered? Yes", "Hawkes (exponential)", "each other? That depends"]
    assert sorted(order, key=said.index) == order and "If the background is" in said
    assert re.search(r"η = 0\.\d\d \(0\.\d\d to 0\.\d\d\), a mean delay of", said)


def test_the_assumption_goes_into_the_link_the_views_the_report_and_the_script(monkeypatch):
    made = {}
    monkeypatch.setattr(
        take_away, "download", lambda _, name, __, make, **___: made.update({name: make})
    )
    app = open_page("fit", data="coal")
    assert "None is needed" in words(app)
    app.select_slider(key="fit.steady_for").set_value(float("inf"))
    said = words(checked(app.run()))
    assert "If the background is constant" in said and "the data reject that assumption" in said
    assert "η = 0.74 (0.53 to 0.96)" in said
    assert (
        "η = 0.74 (0.53 to 0.96)" in words(show(app, "export"))
        and app.query_params["steady_for"] == "inf"
    )
    assert 'steady_for=float("inf")' in made["reproduce.py"]()
    assert "If the background is constant" in made["report.html"]()


def test_an_assumption_is_not_carried_over_to_other_data():
    app = open_page("fit", data="coal", steady_for=20)
    assert "steady over 20 years" in words(app)
    app.selectbox(key="fit.data").set_value("old_faithful")
    assert "steady over" not in words(checked(app.run())) and "steady_for" not in app.query_params


def test_why_lists_what_became_of_each_other_explanation():
    said = words(opened(open_page("fit", data="coal"), "why"))
    assert re.search(r"A trend or a cycle +Still possible", said)
    assert re.search(r"Chance +Ruled out", said)
