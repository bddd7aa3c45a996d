"""What a book answers to those outside. Both the release and today's code are asked through this module."""

import hashlib
from io import StringIO

from django.core.management import call_command
from django.test import Client


def exported(kind):
    call_command("export", kind, stdout=(text := StringIO()))
    return text.getvalue()


def fetched(path, token=None):
    headers = {"Host": "localhost"} | ({"Authorization": f"Bearer {token}"} if token else {})
    return Client(headers=headers).get(path, secure=True)


def api_page(path, token):
    response = fetched(path, token)
    assert response.status_code == 200, (path, response.content)
    return response.json()


def pdf_digest(path):
    pdf = fetched(path).getvalue()
    assert pdf.startswith(b"%PDF"), path
    return hashlib.sha256(pdf).hexdigest()
