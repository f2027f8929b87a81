"""A file takes another's place only once it has been read and accepted."""

import numpy as np
import pandas as pd
import pytest
from apps import checked, open_page, press, reading_of, upload, words

DAYS = pd.date_range("2020-01-01", periods=300)
PRICES = 100 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.01, 300)))
AMBIGUOUS = b"date\n03/04/2020\n05/04/2020\n07/06/2020\n01/02/2021\n"


def table(**columns):
    return pd.DataFrame(columns).to_csv(index=False).encode()


def kinds(*counts):
    names = np.repeat(["calls", "orders", "returns"][: len(counts)], counts)
    return table(time=np.random.default_rng(1).uniform(0, 99, len(names)), kind=names)


@pytest.mark.parametrize(
    ("page", "view", "good", "bad", "reason"),
    [
        ("fit", "look", kinds(60), b"name\nann\nbob\n", "time"),
        ("fit", "look", kinds(60), AMBIGUOUS, "more than one order"),
        ("streams", "data", kinds(40, 40), kinds(60), "no streams"),
        ("streams", "data", kinds(40, 40), kinds(40, 40, 2), "type “returns”: it has 2"),
        ("losses", "after", table(date=DAYS, p=PRICES), table(date=DAYS[:50], p=PRICES[:50]), "50"),
        ("losses", "after", table(date=DAYS, p=PRICES), table(date=DAYS, p=-PRICES), "0 or less"),
        ("losses", "after", table(date=DAYS, p=PRICES), table(time=range(1, 300)), "the times"),
    ],
    ids=["no times", "a question", "no kinds", "a rare kind", "few prices", "returns", "no prices"],
)
def test_a_refusal_or_a_question_leaves_the_good_file(page, view, good, bad, reason):
    app = upload(open_page(page, view=view), good, "good.csv")
    charts = [each.proto.spec for each in app.get("plotly_chart")]
    upload(app, bad, "bad.csv")
    assert reason in [*app.error, *app.info][0].value.replace("\\", "").replace("\u2060", "")
    assert "bad.csv has not been taken" in words(app) and "good.csv: " in words(app)
    assert charts and [each.proto.spec for each in app.get("plotly_chart")] == charts
    assert "bad.csv" not in words(press(app, "Close"))


def test_an_answer_lets_the_new_file_in_with_settings_of_its_own():
    app = upload(open_page("fit", view="look"), kinds(60), "good.csv")
    reading_of(app)["end"] = "50"
    app.session_state["settings of fit"].update(windows=7, horizon="3")
    press(upload(app, AMBIGUOUS, "new.csv"), "day first")
    assert "new.csv: 4 events" in words(checked(app.run())) and "good.csv" not in words(app)
    assert reading_of(app) == {"date_order": "dmy"}
    assert app.session_state["settings of fit"].keys() <= {"data", "view"}
    assert "new.csv" not in words(press(app, "Remove")) and not app.warning


@pytest.mark.parametrize(("focus", "background"), [(1, "Time of day"), (2, "Time within each run")])
def test_streams_with_different_busy_hours_get_them_as_a_background(focus, background):
    """With quiet nights, the file is read as sessions."""
    rng, frames = np.random.default_rng(1), []
    for name, hour in (("calls", 11), ("orders", 14)):
        days = (
            rng.integers(0, 40, 400) + (hour / 24 + rng.vonmises(0, focus, 400) / (2 * np.pi)) % 1
        )
        times = (DAYS[0] + pd.to_timedelta(days, "D")).round("s")
        frames.append(pd.DataFrame({"time": times, "kind": name}))
    app = upload(open_page("streams", view="data"), table(**pd.concat(frames)))
    assert "No sign of it" in words(app) and f"“{background}” background fits better" in words(app)
    app.selectbox(key="streams.immigration").set_value("poisson")
    assert "another? Unclear" in words(checked(app.run()))
