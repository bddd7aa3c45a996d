"""Notices in English or German prose: the numbered circular, the form and the web notice."""
