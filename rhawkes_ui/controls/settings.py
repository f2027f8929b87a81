"""Controls whose values live in the URL, survive a change of page, and are always in range."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any, NamedTuple, Self

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_core import Model
from rhawkes_ui.page.shown import ON_SCREEN, plot_argument
from rhawkes_ui.page.shown import shown as on_page
from rhawkes_ui.page.tracks import Track
from rhawkes_ui.server.files import state_for
from rhawkes_ui.text import number

_STEPS = (1, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3, 3.3, 3.6, 4, 4.5, 5, 6, 7, 8, 9)
LARGEST_SEED = 999_999
FRONT: ContextVar[DeltaGenerator | None] = ContextVar("front", default=None)
"""On a phone, a bar that stays on screen with the picture. The drawer would cover that."""
_MAIN_SLIDERS = (
    "branching_ratio",
    "excitation",
    "delay_mean",
    "kernel_scale",
    "a_to_a",
    "a_to_b",
    "guess",
)


def log_steps(low: float, high: float) -> list[float]:
    """Round numbers from `low` to `high`, about evenly spaced on a log scale."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    steps = [float(f"{step}e{decade}") for decade in decades for step in _STEPS]
    return [step for step in steps if low <= step <= high]


def _written(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()


def stored(page: str) -> dict[str, Any]:
    """This visitor's settings of a page."""
    return state_for(page).setdefault(f"settings of {page}", {})


def tied_to(page: str) -> Any:
    return state_for(page).get(f"data of {page}")


def tie(page: str, data: object) -> bool:
    """Forget these settings if they were made for other data. Returns whether these are new."""
    if is_new := tied_to(page) is not data:
        stored(page).clear()
        state_for(page)[f"data of {page}"] = data
    return is_new


class Group(NamedTuple):
    """The label of a menu, and its options' labels by name."""

    label: str
    options: dict[str, str]


class Settings:
    """Draws controls, and keeps their values by name.

    Streamlit's own URL binding drops a value that is not one of a slider's steps, and does so
    silently. Here any value within range is taken, and the rest are reported.

    With `public` off nothing touches the URL, which suits values derived from an upload. With
    `silent` on nothing is drawn, which lets one page read another's model.
    """

    def __init__(
        self,
        page: str,
        public: bool = True,
        silent: bool = False,
        values: Mapping[str, Any] | None = None,
    ) -> None:
        self.page, self.public, self.silent = page, public and not silent, silent
        self.values = stored(page) if values is None else dict(values)
        self.tracks: dict[str, Track] = {}
        """The sliders drawn so far, by name."""
        self._asked: dict[str, str] = {}
        self._ignored: list[str] = []
        self._link: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        if not public and values is None:
            self._note_as_state()
        if self.public:
            link = st.query_params.to_dict()
            last_page, last_link = st.session_state.get("last link", (None, None))
            # An empty link on arrival is the menu, which should find things as they were left.
            if (page, link) != (last_page, last_link) and (link or page == last_page):
                self._asked = link
                self.values.clear()

    def _note_as_state(self) -> None:
        """No link holds these values, so the code for a picture has to."""
        name = self.page.partition(" of ")[0].replace(" ", "_")
        if name != "sliders":  # The code has their model.
            self.values.update(plot_argument(name) or {})
            on_page().state[name] = self.values

    def shows(self, model: Model, title: str = ON_SCREEN) -> None:
        """Say that this is the model on screen, unless these settings are only being read."""
        if not self.silent:
            on_page().models[title] = model

    @classmethod
    def detached(cls, page: str, values: Mapping[str, Any]) -> Self:
        """Silent settings with values of their own, which need no visitor's session."""
        return cls(page, silent=True, values=values)

    @property
    def whole(self) -> bool:
        """Whether every control is drawn, with the headings and boxes around them."""
        return not self.silent

    def _place(self, name: str) -> AbstractContextManager[object] | None:
        """Where this control goes, or None if it is not drawn."""
        if self.silent:
            return None
        return (FRONT.get() if name in _MAIN_SLIDERS else None) or nullcontext()

    def sidebar(self) -> AbstractContextManager[object]:
        return st.sidebar if self.whole else nullcontext()

    def container(self, **options: Any) -> AbstractContextManager[object]:
        return st.container(**options) if self.whole else nullcontext()

    def expander(self, label: str) -> AbstractContextManager[object]:
        return st.expander(label) if self.whole else nullcontext()

    def columns(self, count: int) -> Sequence[AbstractContextManager[object]]:
        return st.columns(count, gap="xsmall") if self.whole else [nullcontext()] * count

    def heading(self, title: str, rest: str = "") -> None:
        if self.whole:
            st.markdown(f"**{title}**{rest}")

    def set(self, **values: Any) -> None:
        """From a callback, as if the visitor had moved these controls."""
        self.values.update(values)
        if self.public:
            # Now, so that the browser deals with its URL while the server computes.
            st.query_params.update({name: _written(value) for name, value in values.items()})
            st.session_state["last link"] = self.page, st.query_params.to_dict()

    def publish(self) -> list[str]:
        """Put the settings that differ from their defaults in the URL. Returns what was ignored."""
        # A default that is spelled out stays: each rewrite costs a press of the Back button.
        if st.query_params.to_dict().items() - self._defaults.items() != self._link.items():
            st.query_params.from_dict(self._link)
        st.session_state["last link"] = self.page, st.query_params.to_dict()
        return [name[:30] for name in [*self._ignored, *self._asked][:8]]

    def link(self) -> dict[str, str]:
        """The settings so far that differ from their defaults."""
        return dict(self._link)

    @contextmanager
    def borrowing(self, page: str) -> Iterator["Settings"]:
        """Another page's settings, silent. Those that are read go into this page's link too."""
        other, prefix = Settings(page, silent=True), f"{page}."
        for name in [name for name in self._asked if name.startswith(prefix)]:
            other._asked[name.removeprefix(prefix)] = self._asked.pop(name)
        if other._asked:
            other.values.clear()
        yield other
        borrowed = {prefix + name: value for name, value in other._link.items()}
        self._link |= borrowed
        if borrowed and self.public and not self._asked:
            self.set(**borrowed)  # Now, or a reload during long work would lose them.
        self._ignored += [prefix + name for name in [*other._ignored, *other._asked]]

    def withdraw(self, name: str, values: Collection[str] | None = None) -> bool:
        """Drop a setting from the link, if it has one of these values or any. True if it did."""
        if values is None or self._asked.get(name) in values:
            return bool(self._asked.pop(name, None))
        return False

    def mentions(self, names: Collection[str]) -> bool:
        """Whether the visitor or the link has set any of these."""
        return any(name in self.values or name in self._asked for name in names)

    def _value(self, name: str, default: Any, parse: Callable[[str], Any], legal: Any) -> Any:
        if name in self._asked:
            try:
                asked = parse(self._asked.pop(name))
            except ValueError:
                asked = None
            if asked is not None and legal(asked):
                self.values[name] = asked
            else:
                self._ignored.append(name)
        value = self.values.get(name, default)
        # Two views may give one name to a choice and to a number.
        if isinstance(value, str) != isinstance(default, str) or not legal(value):
            value = default
        (self._defaults if value == default else self._link)[name] = _written(value)
        return value

    def _draw(self, widget: Any, name: str, value: Any, *args: Any, **options: Any) -> Any:
        if place := self._place(name):
            key = f"{self.page}.{options.pop('key', name)}"
            # A widget whose range or place changes is a new one, and would open at its minimum.
            forms, form = st.session_state.setdefault("widget forms", {}), (args, not FRONT.get())
            is_new, forms[key] = forms.get(key) != form, form
            # A menu is always told its value: a browser can lag behind one that a run has set.
            if is_new or widget == st.selectbox or st.session_state.get(key) != value:
                st.session_state[key] = value
            with place:
                widget(*args, key=key, on_change=self._take, args=(name, key), **options)
        return value

    def _take(self, name: str, key: str) -> None:
        if key in st.session_state:
            self.set(**{name: st.session_state[key]})

    def choice(
        self,
        name: str,
        label: str,
        options: Mapping[str, str],
        default: str | None = None,
        help: str | None = None,
        listed: bool = False,
        labelled: bool = True,
    ) -> str:
        """One of the keys of `options`, shown by their values: in a menu, or all `listed`."""
        value = self._value(name, default or next(iter(options)), str, options.__contains__)
        shown: dict[str, Any] = {"format_func": dict(options).get, "help": help}
        shown["label_visibility"] = "visible" if labelled else "collapsed"
        return self._draw(
            st.radio if listed else st.selectbox, name, value, label, list(options), **shown
        )

    def grouped_choice(
        self, name: str, label: str, groups: Mapping[str, Group], default: str, help: str
    ) -> str:
        """A menu of the groups, and one of the chosen group's options if it has several."""
        homes = {option: title for title, group in groups.items() for option in group.options}
        value = self._value(name, default, str, homes.__contains__)
        firsts = {next(iter(group.options)): title for title, group in groups.items()}
        inner, options = groups[homes[value]]
        shown = {"format_func": firsts.get, "help": help, "key": f"{name} group"}
        self._draw(st.selectbox, name, next(iter(options)), label, list(firsts), **shown)
        if len(options) > 1:
            self._draw(st.selectbox, name, value, inner, list(options), format_func=options.get)
        return value

    def carried(self, name: str, legal: Callable[[str], bool] = bool) -> str:
        """Text that the link or `set` gives, with no control. Empty if there is none."""
        return self._value(name, "", str, lambda text: not text or legal(text))

    def view(
        self,
        options: Mapping[str, str | tuple],
        name: str = "view",
        default: str = "",
        label: str = "View",
    ) -> str:
        """A row of buttons that picks what the page shows. A tuple begins with its label."""
        labels = {key: each if isinstance(each, str) else each[0] for key, each in options.items()}
        value = self._value(name, default or next(iter(options)), str, options.__contains__)
        shown = {"format_func": labels.get, "required": True, "label_visibility": "collapsed"}
        return self._draw(st.segmented_control, name, value, label, list(options), **shown)

    def grouped_view(
        self, groups: Mapping[str, Mapping[str, str]], offered: Collection[str]
    ) -> str:
        """A row of groups, and the views of the chosen one if it has several.

        A link to a view that is not `offered` leads to the first of its group that is.
        """
        homes = {
            view: [x for x in views if x in offered] for views in groups.values() for view in views
        }
        value = self._value("view", next(iter(homes)), str, homes.__contains__)
        views = homes[value] or homes[next(iter(homes))]
        value = value if value in views else views[0]
        firsts = {x[0]: label for label, each in groups.items() if (x := homes[next(iter(each))])}
        shown = {"required": True, "label_visibility": "collapsed"}
        with self.container(horizontal=True, key="views"):
            self._draw(
                st.segmented_control,
                "view",
                views[0],
                "View",
                list(firsts),
                format_func=firsts.get,
                **shown,
            )
            if len(views) > 1:
                labels = groups[firsts[views[0]]]
                self._draw(
                    st.pills,
                    "view",
                    value,
                    "Part",
                    views,
                    format_func=labels.get,
                    key="part",
                    **shown,
                )
        return value

    def runs(self, default: int, most: int = 1000, least: int = 1, label: str = "Runs") -> int:
        steps = [step * 10**k for k in range(6) for step in (1, 2, 5)]
        value = self._value("runs", default, int, lambda value: least <= value <= most)
        steps = sorted({value, *(step for step in steps if least <= step <= most)})
        return self._draw(st.select_slider, "runs", value, label, steps)

    def number(self, name: str) -> float:
        """A number of 0 or more that the link gives, and that another view has the control for."""
        return self._value(name, 0.0, float, lambda value: value >= 0)

    def step(
        self, name: str, label: str, steps: list[float], words: Callable[[float], str], help: str
    ) -> float:
        """That control: a slider over these steps, which hold the number."""
        value = self.number(name)
        self.tracks[name] = Track(name, steps.index(value), 0, len(steps) - 1, steps, label)
        return self._draw(st.select_slider, name, value, label, steps, format_func=words, help=help)

    def toggle(self, name: str, label: str, default: bool = False, help: str | None = None) -> bool:
        value = self._value(name, default, {"true": True, "false": False}.get, lambda _: True)
        return self._draw(st.toggle, name, value, label, help=help)

    def text(self, name: str, label: str, **shown: Any) -> str:
        value = self._value(name, "", str, lambda _: True)
        return self._draw(st.text_input, name, value, label, **shown).strip()

    def amount(self, name: str, label: str, default: float | None, **shown: Any) -> float | None:
        """A typed number of 0 or more, which may be left empty."""
        value = self._value(name, default, float, lambda value: value is None or value >= 0)
        return self._draw(
            st.number_input, name, value, label, 0.0, None, None, format="%g", **shown
        )

    def several(self, name: str, label: str, options: Mapping[str, str], **shown: Any) -> list[str]:
        """Some of the keys of `options`, in the order chosen."""
        value = self._value(
            name, [], str.split, lambda value: all(map(options.__contains__, value))
        )
        shown |= {"format_func": options.get}
        return self._draw(st.multiselect, name, value, label, list(options), **shown)

    def count(self, name: str, label: str, ends: tuple[int, int], default: int) -> int:
        value = self._value(name, default, int, lambda value: ends[0] <= value <= ends[1])
        self.tracks[name] = Track(name, value, *ends, label=label)
        return self._draw(st.slider, name, value, label, *ends)

    def slider(
        self,
        name: str,
        label: str,
        ends: tuple[float, float],
        default: float,
        help: str | None = None,
    ) -> float:
        """On a log scale if the ends are positive and over a decade apart."""
        low, high = float(ends[0]), float(ends[1])
        logarithmic = is_logarithmic(low, high)
        low, high = min(low, default), max(high, default)  # A fit may lie beyond the usual ends.
        value = self._value(name, float(default), float, lambda value: low <= value <= high)
        if self.silent:
            return value
        if not logarithmic:
            self.tracks[name] = Track(name, value, low, high, label=label)
            step = 10.0 ** math.floor(math.log10((high - low) / 50))
            shown = {"step": step, "format": f"%.{max(0, round(-math.log10(step)))}f", "help": help}
            return self._draw(st.slider, name, value, label, low, high, **shown)
        named = {number(step): step for step in [*log_steps(low or ends[0], high), default, value]}
        steps = sorted(named.values())
        self.tracks[name] = Track(name, steps.index(value), 0, len(steps) - 1, steps, label)
        return self._draw(
            st.select_slider, name, value, label, steps, format_func=number, help=help
        )

    def seed(self, default: int = 1, label: str = "Draw a new sample") -> int:
        """Holds still while other controls move. The button steps on to the next one."""
        value = self._value("seed", default, int, lambda value: 0 <= value <= LARGEST_SEED)
        if place := self._place("seed"):
            with place:
                st.button(
                    label,
                    key="new sample",
                    on_click=self.set,
                    kwargs={"seed": (value + 1) % (LARGEST_SEED + 1)},
                    help=f"The seed is {value}. It holds still while the sliders move.",
                    width="stretch" if self.whole else "content",
                )
        return value


def is_logarithmic(low: float, high: float) -> bool:
    """Whether a range spans over a decade. One that is symmetric in [0, 1] is a share."""
    return low > 0 and high > 10 * low and not math.isclose(low + high, 1)
