"""The yardstick for the app's pages: one slider and one line of 2,000 points."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

frequency = st.slider("Frequency", 0.0, 1.5, 0.6, 0.01)
x = np.linspace(0, 100, 2000)
st.plotly_chart(go.Figure(go.Scatter(x=x, y=np.sin(frequency * x), mode="lines")), key="line")
