"""Notices as they arrive: bytes in, an action out. Reading shows its evidence, and only leads to a draft."""

from corpactions.notices.limits import MAX_BYTES
from corpactions.notices.notice import Notice
from corpactions.notices.reader import read_notice

__all__ = ["MAX_BYTES", "Notice", "read_notice"]
