"""A visitor without a browser, who speaks Streamlit's protocol to a server on this machine."""

import json
import time
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

_FINISHED = ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY


class Client:
    def __init__(self, url: str, page: str = "", link: str = "") -> None:
        self.address, self.page, self.link = (
            f"ws{url.removeprefix('http')}/_stcore/stream",
            page,
            link,
        )
        self.origin: Any = url
        self.sliders: dict[str, str] = {}
        self.buttons: dict[str, str] = {}
        self.boxes: dict[str, str] = {}
        self.texts: list[str] = []
        """The page's Markdown, as of the last run."""
        self.elements: list[Any] = []
        self.page_hash = self.fragment = ""
        """The fragment is the last that asked to be run again and again."""
        self.errors = self.charts = 0
        self.chart = ""
        self.frames: Any = None
        self.socket: Any = None

    async def open(self) -> None:
        self.socket = await connect(
            self.address, max_size=None, ping_interval=None, compression=None
        )
        await self.rerun()

    async def frame(self, slider: str, position: float) -> float:
        """Seconds until the picture for a held slider, which is named by its CSS class."""
        start = time.perf_counter()
        if self.frames is None:
            token = json.loads(json.loads(self.chart)["layout"]["datarevision"])["token"]
            address = self.address.replace("_stcore/stream", f"live/frames/{token}")
            self.frames = await connect(
                address, origin=self.origin, ping_interval=None, compression=None
            )
        await self.frames.send(json.dumps({slider: position}))
        self.errors += len(await self.frames.recv()) < 1000
        return time.perf_counter() - start

    async def rerun(self, slider: str | None = None, value: float = 0.0) -> float:
        """Seconds until the script has finished, after moving the slider with this label."""
        request = BackMsg()
        if slider:
            state = request.rerun_script.widget_states.widgets.add(id=self.sliders[slider])
            state.double_array_value.data.append(value)
        return await self._run(request)

    async def press(self, label: str) -> float:
        request = BackMsg()
        request.rerun_script.widget_states.widgets.add(id=self.buttons[label], trigger_value=True)
        return await self._run(request)

    async def type(self, label: str, text: str) -> float:
        request = BackMsg()
        request.rerun_script.widget_states.widgets.add(id=self.boxes[label], string_value=text)
        return await self._run(request)

    async def poll(self) -> float:
        request = BackMsg()
        request.rerun_script.fragment_id, request.rerun_script.is_auto_rerun = self.fragment, True
        return await self._run(request)

    async def _run(self, request: BackMsg) -> float:
        request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.link
        request.rerun_script.page_script_hash = self.page_hash
        if not request.rerun_script.fragment_id:
            self.buttons, self.texts, self.elements = {}, [], []
        start = time.perf_counter()
        await self.socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            element = message.delta.new_element
            self.page_hash = message.navigation.page_script_hash or self.page_hash
            if message.HasField("auto_rerun"):
                self.fragment = message.auto_rerun.fragment_id
            if message.HasField("new_session") and not request.rerun_script.fragment_id:
                self.elements = []  # The page has started again.
            self.elements.append(element)
            if element.HasField("button"):
                self.buttons[element.button.label] = element.button.id
            if element.HasField("text_area"):
                self.boxes[element.text_area.label] = element.text_area.id
            if element.HasField("markdown"):
                self.texts.append(element.markdown.body)
            if element.HasField("slider"):
                self.sliders[element.slider.label] = element.slider.id
            if message.HasField("page_info_changed"):
                self.link = message.page_info_changed.query_string
            self.errors += element.HasField("exception")
            self.charts += element.HasField("plotly_chart")
            self.chart = element.plotly_chart.spec or self.chart
            if message.HasField("script_finished") and message.script_finished in _FINISHED:
                return time.perf_counter() - start
