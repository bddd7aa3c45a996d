"""The member API, /api/v1/."""
