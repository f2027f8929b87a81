"""The reader's question to its user, and the phrases that its notes share."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Ints


class Ambiguous(InputError):
    """The input has several readings, and the keyword `option` settles which is meant.

    `choices` maps each value of that keyword to a label. `cause` is the message without them.
    """

    def __init__(self, cause: str, option: str, choices: dict[Any, str]) -> None:
        offers = (f"{label} ({option}={value!r})" for value, label in choices.items())
        super().__init__(f"{cause} Choose {' or '.join(offers)}.")
        self.cause, self.option, self.choices = cause, option, choices

    def __reduce__(self) -> tuple:
        return Ambiguous, (self.cause, self.option, self.choices)


def which(cause: str, option: str, names: Iterable[str]) -> Ambiguous:
    return Ambiguous(cause, option, {name: quoted(name) for name in islice(names, 20)})


def picked(names: tuple[str, ...], choice: str | int, noun: str) -> str:
    """By name, or by position from 0."""
    if choice not in (*names, *range(len(names))):
        raise InputError(f"There is no {noun} {quoted(choice)}. Choose one of {listed(names)}.")
    return choice if isinstance(choice, str) else names[int(choice)]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text if len(text) <= 60 else text[:59] + "…"}"'


def listed(names: Iterable[object], most: int = 12) -> str:
    shown = [quoted(name) for name in islice(names, most + 1)]
    return ", ".join(shown[:most]) + (", …" if len(shown) > most else "")


def located(word: str, numbers: Ints) -> str:
    """For example "line 4", or "lines 4, 9, 12, 13, 20 and 31 more"."""
    shown = ", ".join(str(number) for number in numbers[:5])
    rest = f" and {len(numbers) - 5:,} more" if len(numbers) > 5 else ""
    return f"{word}{'' if len(numbers) == 1 else 's'} {shown}{rest}"
