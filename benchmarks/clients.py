"""A visitor without a browser, who speaks Streamlit's protocol to a server on this machine."""

import json
import time
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect


class Client:
    def __init__(self, url: str, page: str = "", link: str = "") -> None:
        self.address, self.page, self.link = (
            f"ws{url.removeprefix('http')}/_stcore/stream",
            page,
            link,
        )
        self.origin: Any = url
        self.sliders: dict[str, str] = {}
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
        request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.link
        if slider:
            state = request.rerun_script.widget_states.widgets.add(id=self.sliders[slider])
            state.double_array_value.data.append(value)
        start = time.perf_counter()
        await self.socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            element = message.delta.new_element
            if element.HasField("slider"):
                self.sliders[element.slider.label] = element.slider.id
            if message.HasField("page_info_changed"):
                self.link = message.page_info_changed.query_string
            self.errors += element.HasField("exception")
            self.charts += element.HasField("plotly_chart")
            self.chart = element.plotly_chart.spec or self.chart
            if (
                message.HasField("script_finished")
                and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            ):
                return time.perf_counter() - start
