from io import BytesIO, StringIO

import pytest
from django.core.management import call_command

from corpactions.models import Upload
from corpactions.services import uploading
from products.files import Options
from tests.desk import HEADERS
from tests.staff import client_of

FILE = f"{HEADERS['positions']}\n2026-03-10,CAROL,P1,ASHF,2026-12-18,,,0,1,1\n"


class Terminal(StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("stream", "has_bar"), [(Terminal, True), (StringIO, False)])
def test_only_a_terminal_gets_a_bar(desk, tmp_path, monkeypatch, stream, has_bar):
    monkeypatch.setenv("TERM", "xterm")
    (file := tmp_path / "positions.csv").write_text(FILE)

    call_command("load", "positions", file, stderr=(told := stream()))

    assert ("Sealing" in told.getvalue()) == has_bar
    assert told.getvalue().endswith("Loaded 1 row: 1 added, 0 changed, 0 unchanged.\n")


@pytest.mark.parametrize(("stream", "has_bar"), [(StringIO, True), (Terminal, False)])
def test_an_export_gets_a_bar_unless_its_rows_go_to_the_terminal(desk, monkeypatch, stream, has_bar):
    monkeypatch.setenv("TERM", "xterm")

    call_command("export", "positions", stdout=(rows := stream()), stderr=(told := Terminal()))

    assert ("Writing the rows" in told.getvalue(), rows.getvalue().count("\n")) == (has_bar, 5)


def test_an_upload_shows_each_step_before_it_commits(committed_desk, monkeypatch):
    desk, seen, load_file = committed_desk, [], uploading.load_file
    client = client_of(desk.supervisor)
    upload = uploading.accept_upload(
        **desk.by(),
        kind="positions",
        name="p.csv",
        parts=BytesIO(FILE.encode()),
        options=Options(),
        check=False,
    )

    def looking_on(*, watch, **arguments):
        def look(step, done):
            watch(step, done)
            seen.append(client.get(f"/admin/corpactions/upload/{upload.pk}/change/").text)

        return load_file(watch=look, **arguments)

    monkeypatch.setattr(uploading, "load_file", looking_on)
    uploading.run_next_upload(now=desk.now)

    assert "Reading the rows" in seen[1]
    assert 'value="100"' in seen[1]
    assert '<progress aria-label="Sealing the audit chain" max="100">' in seen[-1]
    assert Upload.objects.get().state == "loaded"
