"""The app. This is the only part of fairclust that imports Streamlit or Plotly."""
