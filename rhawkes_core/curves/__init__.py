"""Immigration rates that change with time. A curve in a new file here is found by itself."""

from rhawkes_core.curves.base import Curve
from rhawkes_core.parameters import discovered


def examples() -> list[Curve]:
    return [each for kind in discovered(Curve, __name__) for each in kind.examples()]
