"""Several streams simulated from the sliders."""

from rhawkes_core import Exponential, MultiHawkes, Poisson, Renewal, Weibull
from rhawkes_core.effects.cross_effects import fit_streams
from rhawkes_core.experiments.contagion import prices, shared_cause
from rhawkes_core.simulation.repeat import parent_shares
from rhawkes_core.simulation.simulate import Run, run
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import window
from rhawkes_ui.figures import streams as figures
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import chart, say, show_caption, show_text, with_aside
from rhawkes_ui.page.excerpt import is_hidden
from rhawkes_ui.page.work import remembered

NAMES = "ABCD"
CAP = 2000


def choose_model(settings: Settings, count: int) -> MultiHawkes:
    settings.heading("Children per parent", ", parent → child")
    branching = []
    for child in range(count):
        row = []
        for parent, column in enumerate(settings.columns(count)):
            default = 0.3 if parent == child else 0.6 if parent == child - 1 else 0.0
            name = f"{NAMES[parent]}_to_{NAMES[child]}".lower()
            with column:
                row.append(
                    settings.slider(name, f"{NAMES[parent]}→{NAMES[child]}", (0, 1), default)
                )
        branching.append(tuple(row))
    immigration, delays = [], []
    for name in NAMES[:count]:
        with settings.expander(f"Stream {name}"):
            key = name.lower()
            rate = settings.slider(
                f"{key}_rate", "Immigration rate μ", (0.005, 3), 0.3 if name == "A" else 0.1
            )
            shape = settings.slider(f"{key}_shape", "Gap shape κ (1 is Poisson)", (0.25, 8), 1)
            delays.append(
                Exponential(settings.slider(f"{key}_delay", "Delay mean m", (0.02, 20), 0.6))
            )
        immigration.append(
            Poisson(rate) if shape == 1 else Renewal(Weibull(shape, 1).with_mean(1 / rate))
        )
    model = MultiHawkes(tuple(immigration), tuple(branching), tuple(delays))
    settings.shows(model)
    return model


def _recipe(settings: Settings) -> tuple[MultiHawkes, float, int]:
    with settings.sidebar():
        count = settings.count("streams", "Streams", (2, 4), 2)
        return choose_model(settings, count), window(settings), settings.seed()


def _sample(settings: Settings) -> tuple[Run, list[str]]:
    model, end, seed = _recipe(settings)
    return run(model, end, seed=seed, max_events=CAP), list(NAMES[: len(model.streams)])


def _streams_scene(settings: Settings) -> Scene:
    result, names = _sample(settings)
    radius = result.plan.model.spectral_radius
    fate = "settle" if radius < 1 else "explode"
    sentence = f"The spectral radius is **{radius:.2f}**, so the streams {fate}."
    charts = {"streams": figures.streams_timeline(result, names)}
    return Scene(charts, {"sentence": [sentence]}, result.events.notes)


def intensities(settings: Settings) -> None:
    result, names = _sample(settings)
    say("An event in one stream can have :orange[**offspring**] in another.")
    stage = go_live(settings, _streams_scene)
    stage.words("sentence")
    left, right = with_aside("matrix")
    with left:
        stage.charts()
    with right:
        shares = parent_shares(result.events, len(names))
        cells = [[f"{share:.0%}" for share in row] for row in shares]
        chart(figures.matrix(shares, cells, names, 300, "Who excites whom"), "matrix")
        if not is_hidden("matrix"):
            show_caption(
                "Each row takes the events of one stream, and shows which streams their parents "
                "were in."
            )
    stage.warnings()


def _market(settings: Settings) -> tuple[float, float, float]:
    with settings.sidebar():
        return (
            settings.slider("volatility", "Volatility σ", (0, 0.05), 0.01),
            settings.slider("correlation", "Correlation of the noise ρ", (0, 1), 0),
            settings.slider("jump", "Mean fall", (0, 0.1), 0.02),
        )


def _markets_scene(settings: Settings) -> Scene:
    result, names = _sample(settings)
    times, levels = prices(result.events, len(names), *_market(settings), settings.seed())
    charts = {"prices": figures.market_prices(times, levels, result, names)}
    return Scene(charts, warnings=result.events.notes)


def markets(settings: Settings) -> None:
    _recipe(settings)
    _market(settings)
    say("Each event is a fall in one market, so crashes come in runs and spread between markets.")
    go_live(settings, _markets_scene).show()


def impostor(settings: Settings) -> None:
    say("News brings events in A and in B. Neither has any effect on the other, or on itself.")
    with settings.sidebar():
        with_news, seed = settings.toggle("news", "Give the model the news too"), settings.seed()
    every, without_news = shared_cause(seed)
    chart(figures.typed_barcodes(every.between(0, 100), every.type_names, 160), "events")
    if is_hidden("matrix"):
        return
    events = every if with_news else without_news
    fit = remembered(
        "shared cause", (seed, with_news), lambda: fit_streams(events, "poisson", "exponential")
    )
    ratios = fit.model.branching_matrix
    show_text(
        f"The fit gives each event in A **{ratios[1, 0]:.2f}** children in B. The truth is 0."
    )
    cells = [[f"{ratio:.2f}" for ratio in row] for row in ratios]
    chart(figures.matrix(ratios, cells, events.type_names, 260, "Children per parent"), "matrix")


VIEWS = {
    "simulate": ("Simulate", intensities),
    "prices": ("As prices", markets),
    "shared": ("A shared cause", impostor),
}
