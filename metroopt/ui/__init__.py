"""The dashboard's shared parts. Nothing else in the package imports Streamlit."""
