import numpy as np
import pandas as pd
from apps import checked, open_page, press, reading_of, show, upload, validate_figures, words

import rhawkes_core as rh
from rhawkes_core.analysis.analysis import from_bytes
from rhawkes_ui.controls import saving


def table(ratios, end=120):
    """Alerts in order of time, with a region for each ratio."""
    parts = []
    for seed, (name, ratio) in enumerate(ratios.items()):
        days = rh.simulate(rh.Hawkes(rh.Poisson(1), ratio, rh.Exponential(0.05)), end, seed=seed)
        dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.rint(days.times * 86400), "s")
        parts.append(pd.DataFrame({"region": name, "date": dates}))
    return pd.concat(parts).sort_values("date").to_csv(index=False).encode()


def test_one_press_compares_the_regions_and_a_small_one_has_no_ratio():
    content = table({"north": 0.1, "<b>*south*": 0.7}) + b"isle,2024-03-01 10:00:00\n"
    app = press(upload(open_page("fit", view="look"), content), "Group by “region”")
    assert "η differs" in words(app) and "<b>*south*”, but" in words(app)
    assert "under 20 events has no η" in words(app)
    assert "&lt;b&gt;" in app.get("plotly_chart")[0].proto.spec.encode().decode("unicode_escape")
    validate_figures(app)


def test_a_record_is_split_at_a_date_which_is_saved(monkeypatch):
    saved, download = [], saving.download

    def spy(label, name, inputs, make, **options):
        saved.append(make())
        download(label, name, inputs, make, **options)

    monkeypatch.setattr(saving, "download", spy)
    app = show(upload(open_page("fit", view="look"), table({"north": 0.5})), "groups")
    assert "does not clearly differ" in words(app)
    for date, said in [("2030-01-01", "outside the data"), ("2024-01-03", "“Before 2024-01-03”")]:
        next(x for x in app.text_input if x.label == "Split at").set_value(date)
        assert said in words(checked(app.run()))
    show(app, "export")
    assert from_bytes(saved[-1]).choices["causes"]["change"] == "2024-01-03"


def test_many_short_groups_share_one_fit_which_every_view_takes():
    model, rng = rh.Hawkes(rh.Leaving(2, 1.2, 2, 0, 1), 0.4, rh.Exponential(0.02)), 1
    runs = rh.Sequences([rh.simulate(model, 10, seed=rng + k) for k in range(90)])
    content = runs.to_frame()[["sequence", "time"]].to_csv(index=False).encode()
    app = upload(open_page("fit", view="look"), content)
    reading_of(app)["end"] = "10"
    show(app, "groups")
    assert "too few events for an η each" in words(app)
    assert "Hawkes (groups that leave)" in words(show(app, "compare"))
    for view in ("fit", "pictures", "parents", "spot", "forecast", "export"):
        assert not show(app, view).error, view


def test_a_weekly_pattern_does_not_pass_for_triggering():
    rng, days = np.random.default_rng(1), pd.date_range("2020-01-06", periods=700)
    fridays = np.where(days.day_of_week == 4, np.repeat([8.0, 1.0], 350), 0.1)
    content = pd.DataFrame({"date": days, "count": rng.poisson(fridays)}).to_csv(index=False)
    said = words(show(upload(open_page("fit", view="look"), content.encode()), "groups"))
    assert "Is η the same?" in said and "η differs" not in said
