"""The room's QR code and address, for the projector."""

import io
import re

import segno
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_core import InputError
from rhawkes_ui.classroom.address import reachable
from rhawkes_ui.classroom.room import ROOMS, Room
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.page.display import confirmed, guarded, show_text, show_warning
from rhawkes_ui.page.visit import visitor
from rhawkes_ui.server import cookies
from rhawkes_ui.views.classroom.watching import watch

_UNREACHABLE = (
    "Other devices cannot reach this app. Join the room's network, and start the app with "
    "`rhawkes --server.address 0.0.0.0`. Until then you can try the room in another tab here."
)


def _address() -> str:
    here = st.context.url or "http://localhost/"
    found = reachable(here, st.get_option("server.address"))
    if not found:
        show_warning(_UNREACHABLE)
    offered = found or [here.rpartition("/")[0]]
    options = Settings("room", public=False)
    with st.expander("Students cannot connect?"):
        show_text(
            "They must be on this computer's network, and its firewall must let them in. Some "
            "campus networks keep devices apart; a phone's hotspot does not."
        )
        chosen = options.choice("address", "This computer's address", {x: x for x in offered})
        typed = options.text("other", "Another address", placeholder="https://example.org/rhawkes")
    if typed and not re.fullmatch(r"https?://[\w.:/~%\[\]-]{1,200}", typed, re.ASCII):
        raise InputError("Give the address in full, as in http://192.168.1.20:8501, or clear it.")
    return (typed or chosen).rstrip("/")


def _qr_code(link: str) -> None:
    picture = io.BytesIO()
    segno.make_qr(link, error="m").save(picture, kind="png", scale=16, border=4)
    st.image(picture, width=460, alt=f"A QR code for {link}")


def _close() -> None:
    ROOMS.close(visitor())
    cookies.note("room", "")


def show(settings: Settings, room: Room, bar: DeltaGenerator) -> None:
    """Students keep the task that they have, so that the code can be shown to a latecomer."""
    left, right = st.columns(2, gap="medium")
    with right, guarded():
        top, address = st.container(), _address()
        with left:
            _qr_code(f"{address}/join?room={room.code}")
        top.markdown(
            f"#### Scan the code, or open\n\n### <{address}/join>\n\n"
            f"#### and type\n\n# {room.code.upper()}",
            anchors=False,
        )
        with top:
            watch(room, lambda: show_text(f"Students in the room: **{room.students}**"))
    with right:
        confirmed("Close the room", "Close it, and drop its answers", _close)
