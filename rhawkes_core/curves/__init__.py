"""Immigration rates that change with time. A curve in a new file here is found by itself."""

from rhawkes_core.curves.base import Curve
from rhawkes_core.listings import Twins
from rhawkes_core.parameters import discovered, from_each


def examples() -> list[Curve]:
    return from_each(discovered(Curve, __name__), lambda kind: kind.examples())


def twins() -> list[Twins]:
    return from_each(discovered(Curve, __name__), lambda kind: kind.twins())
