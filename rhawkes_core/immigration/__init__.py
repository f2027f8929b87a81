"""The ways in which events without a parent arrive. A new file here is found by itself."""

from rhawkes_core.immigration.base import Immigration
from rhawkes_core.parameters import discovered


def kinds() -> list[type[Immigration]]:
    return discovered(Immigration, __name__)
