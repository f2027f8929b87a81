"""The entry point: `streamlit run app.py`.

Streamlit imports this file once for the server, and runs it as a script for every page.
"""

import streamlit as st

from rhawkes_ui.live.server import routes
from rhawkes_ui.page.navigation import navigate
from rhawkes_ui.server.serving import lifespan

if __name__ == "__main__":
    navigate().run()
else:
    app = st.App(__file__, routes=routes(), lifespan=lifespan)
