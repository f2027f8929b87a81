"""A failure that is the server's, and not the visitor's."""

from rhawkes_core import InputError


class UnfinishedError(InputError):
    """The work was cut short through no fault of its inputs, so it may be started again."""
