"""The book's files, read as people save them and written clean. No database."""

from products.files.layouts import KINDS
from products.files.options import Options
from products.files.reading import read_rows

__all__ = ["KINDS", "Options", "read_rows"]
