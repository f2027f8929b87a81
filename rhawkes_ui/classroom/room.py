"""A room, and what may be done in it and by whom. Every visitor's thread shares it."""

import itertools
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from rhawkes_core import InputError
from rhawkes_core.reading.messages import counted
from rhawkes_ui.server.limits import limits, with_remedy

_LETTERS, _CODE_LENGTH = "bcdfghjkmnpqrstvwxz", 5
"""No vowel, so that a code is never a word."""
_HOUR = 3600


@dataclass(frozen=True)
class Question:
    text: str
    choices: tuple[str, ...]
    right: int
    answer: str

    def takes(self, value: object) -> bool:
        return type(value) is int and 0 <= value < len(self.choices)


@dataclass(frozen=True)
class Estimation:
    """Each student estimates `ratio` from a sample of their own, over a window up to `end`."""

    ratio: float
    end: float
    seed: int

    def takes(self, value: object) -> bool:
        return type(value) is float and 0 <= value <= 1


Task = Question | Estimation


@dataclass(eq=False)
class Round:
    task: Task
    revealed: bool = False
    answers: dict[str, float] = field(default_factory=dict)


class Room:
    """Each method takes the visitor who asks, by the name that only that browser has."""

    MOST_ROUNDS = 200

    def __init__(self, code: str, opener: str, now: float) -> None:
        self.code, self.opened, self.last_seen = code, now, now
        self.round: Round | None = None
        self.secret = secrets.randbits(32)
        """The seed of what students have to find."""
        self.links: list[dict[str, str]] = []
        """Those of the tasks that the lecturer has set, each once. The class is at the last."""
        self._opener, self._lock = opener, threading.Lock()
        self._seats: dict[str, int] = {}
        self._arrivals = itertools.count()
        self._rounds: dict[Task, Round] = {}

    def is_led_by(self, visitor: str) -> bool:
        return secrets.compare_digest(visitor, self._opener)

    def check_opener(self, visitor: str) -> None:
        if not self.is_led_by(visitor):
            raise InputError("Only the browser that opened a room can steer it.")

    @property
    def students(self) -> int:
        return len(self._seats)

    def join(self, visitor: str) -> int:
        """The visitor's seat, which stays the same after a reload."""
        with self._lock:
            if visitor not in self._seats:
                if len(self._seats) >= limits().students:
                    full = with_remedy(f"This room is full, with {limits().students} students.")
                    raise InputError(f"{full} For now, share a neighbour's screen.")
                self._seats[visitor] = next(self._arrivals)
            return self._seats[visitor]

    def leave(self, visitor: str) -> None:
        with self._lock:
            self._seats.pop(visitor, None)

    def round_of(self, task: Task) -> Round:
        """A task that was set before still has its answers."""
        with self._lock:
            found = self._rounds.setdefault(task, Round(task))
            if len(self._rounds) > self.MOST_ROUNDS:
                del self._rounds[next(iter(self._rounds))]
            return found

    def set_task(self, visitor: str, task: Task | None) -> Round | None:
        self.check_opener(visitor)
        self.round = self.round_of(task) if task else None
        return self.round

    def reveal(self, visitor: str, task: Task) -> None:
        """It also becomes the class's task, since another tab may have set another."""
        self.set_task(visitor, task)
        self.round_of(task).revealed = True

    def ask_again(self, visitor: str, task: Task) -> None:
        self.check_opener(visitor)
        with self._lock:
            self.round = self._rounds[task] = Round(task)

    def answer(self, visitor: str, to: Round, value: float) -> bool:
        """Whether it counted. It replaces the student's earlier answer, until the reveal."""
        with self._lock:
            is_open = to is self.round and not to.revealed
            if counts := is_open and visitor in self._seats and to.task.takes(value):
                to.answers[visitor] = value
            return counts

    def answers(self, to: Round) -> list[float]:
        with self._lock:
            return list(to.answers.values())


class Rooms:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.RLock()
        self._rooms: dict[str, Room] = {}

    def _open_rooms(self) -> dict[str, Room]:
        now = self._clock()
        with self._lock:
            self._rooms = {
                code: room
                for code, room in self._rooms.items()
                if now - room.last_seen < limits().idle_hours * _HOUR
                and now - room.opened < limits().room_hours * _HOUR
            }
            return dict(self._rooms)

    def find(self, code: str) -> Room | None:
        return self._open_rooms().get(as_code(code))

    def led_by(self, visitor: str) -> Room | None:
        """Asking keeps the room alive."""
        for room in self._open_rooms().values():
            if room.is_led_by(visitor):
                room.last_seen = self._clock()
                return room
        return None

    def open(self, visitor: str) -> Room:
        """A visitor has one room at most."""
        with self._lock:
            if room := self.led_by(visitor):
                return room
            if len(self._rooms) >= limits().rooms:
                most = f"This server has {limits().rooms} rooms open, which is the most."
                raise InputError(
                    f"{with_remedy(most)} A place comes free when a room is closed, or "
                    f"{counted(limits().idle_hours, 'hour')} after its opener has left."
                )
            while (code := _new_code()) in self._rooms:
                continue
            room = self._rooms[code] = Room(code, visitor, self._clock())
            return room

    def close(self, visitor: str) -> None:
        with self._lock:
            if room := self.led_by(visitor):
                del self._rooms[room.code]


def as_code(typed: str) -> str:
    """Without the spaces and full stops that a phone's keyboard adds."""
    return "".join(filter(str.isalnum, typed.lower()))


def _new_code() -> str:
    return "".join(secrets.choice(_LETTERS) for _ in range(_CODE_LENGTH))


ROOMS = Rooms()
