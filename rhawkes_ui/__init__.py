"""The app's shared controls and figures. Nothing here is public API."""
