"""The table of roles: one choice corrects a wrong guess."""

import numpy as np
import pandas as pd
from apps import checked, open_page, upload, words

RNG = np.random.default_rng(1)
TIMES = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.sort(RNG.uniform(0, 300, 90)), "D")


def with_table(columns, page="fit", view="look"):
    content = pd.DataFrame(columns).to_csv(index=False).encode()
    app = upload(open_page(page, view=view), content)
    return checked(next(x for x in app.toggle if x.key.endswith(".open")).set_value(True).run())


def roles(app):
    return {x.key.split(".role of ")[1]: x for x in app.selectbox if ".role of " in (x.key or "")}


def held(app):
    return {name: menu.value for name, menu in roles(app).items() if menu.value}


def choose(app, column, role):
    return checked(roles(app)[column].set_value(role).run())


def test_the_guess_is_shown_and_each_choice_changes_the_reading():
    east, north = RNG.uniform(0, 50, (2, 90)).round(2)
    who, mag = RNG.choice(["a", "b", "c"], 90), (3 + RNG.exponential(0.4, 90)).round(1)
    app = with_table({"time": TIMES, "who": who, "mag": mag, "u": east, "v": north})
    assert held(app) == {"time": "time", "mag": "marks"} and "belong to one run" in words(app)
    app = choose(app, "mag", "")
    assert held(app) == {"time": "time"}
    app = choose(choose(app, "v", "north"), "u", "east")
    assert held(app) == {"time": "time", "u": "east", "v": "north"} and not app.error
    app = choose(app, "u", "")
    assert held(app) == {"time": "time"}
    app = choose(app, "who", "by")
    assert "90 events in 3 sequences" in words(app)
    assert "in 3 sequences" not in words(choose(app, "who", ""))


def test_a_column_of_counts_can_be_taken_and_given_back():
    days, cases = pd.date_range("2024-01-01", periods=60), RNG.poisson(9, 60)
    app = with_table({"date": days, "cases": cases, "beds": 2 * cases})
    assert held(app) == {"date": "time", "cases": "counts"} and "how many events" in words(app)
    app = choose(app, "beds", "counts")
    assert f"{2 * cases.sum():,} events in 60 bins" in words(app)
    assert "60 events" in words(choose(app, "beds", ""))


def test_a_split_time_is_put_together_in_the_order_chosen():
    app = with_table(
        {"n": np.arange(90) ** 2, "a": TIMES.strftime("%Y-%m-%d"), "b": TIMES.strftime("%H:%M")}
    )
    app = choose(app, "n", "time")
    assert held(app) == {"n": "time"}
    app = choose(choose(app, "a", "time"), "b", "more time")
    assert held(app) == {"a": "time", "b": "more time"} and "90 events" in words(app)


def test_streams_takes_words_for_the_kind_and_not_magnitudes():
    mag, region = RNG.choice([5.5, 5.6, 5.7, 5.8, 6, 6.1, 6.4, 7], 90), RNG.choice(["p", "q"], 90)
    app = with_table({"time": TIMES, "mag": mag, "where": region}, "streams", "data")
    assert held(app)["where"] == "types" and not app.error
