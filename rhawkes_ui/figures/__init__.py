"""Plotly figures of the core's results. They need no Streamlit, so they work in a notebook."""
