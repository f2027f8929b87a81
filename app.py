"""The entry point: `streamlit run app.py`."""

from rhawkes_ui.navigation import navigate

navigate().run()
