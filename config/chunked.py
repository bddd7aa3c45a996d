"""Request bodies in chunks. Django reads as many bytes as Content-Length says, and so finds them empty."""

from collections.abc import Iterable
from io import BytesIO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from gunicorn.http.errors import ParseException

MAX_BYTES = 2**20
STREAMED = "/api/v1/feeds/"  # reads its large bodies itself, once it knows the caller


class ChunkedBodies:
    """Takes such a body in first, and hands it on with its length."""

    def __init__(self, application: WSGIApplication) -> None:
        self.application = application

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        is_chunked = "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower()
        if (
            is_chunked
            and environ.get("wsgi.input_terminated")
            and not environ["PATH_INFO"].startswith(STREAMED)
        ):
            try:
                body = environ["wsgi.input"].read(MAX_BYTES + 1)
            except (OSError, ParseException):
                return _refuse(start_response, 400, "The body is incomplete.")
            if len(body) > MAX_BYTES:
                return _refuse(
                    start_response, 411, f"A body of over {MAX_BYTES} bytes needs a Content-Length."
                )
            environ |= {"CONTENT_LENGTH": str(len(body)), "wsgi.input": BytesIO(body)}
            del environ["HTTP_TRANSFER_ENCODING"]
        return self.application(environ, start_response)


def _refuse(start_response: StartResponse, status: int, detail: str) -> Iterable[bytes]:
    from corpactions.api.problems import problem  # not before Django is set up

    response = problem(status, detail)
    start_response(f"{status} {response.reason_phrase}", list(response.items()))
    return [response.content]
