import pytest

from corpactions.models import Pulse
from corpactions.services.pulses import show_life


def test_readiness_and_metrics_show_what_is_overdue(desk, announced, client):
    assert (client.get("/healthz").status_code, client.get("/readyz").status_code) == (200, 503)

    for name in (Pulse.BEAT, Pulse.WORKER):
        show_life(name)
    assert client.get("/readyz").status_code == 200

    desk.at("2026-03-18 00:00").sweep()
    readiness, metrics = client.get("/readyz"), client.get("/metrics").text
    assert (readiness.status_code, readiness.json()["overdue_actions"]) == (503, 1)
    assert "exdate_overdue_actions 1.0" in metrics
    assert "exdate_last_sweep_timestamp_seconds 0.0" not in metrics


@pytest.mark.parametrize(
    ("path", "status"), [("/healthz", 200), ("/readyz", 503), ("/metrics", 200), ("/circulars/", 400)]
)
def test_only_the_probes_answer_to_any_host(db, client, path, status):
    assert client.get(path, headers={"Host": "192.0.2.7:8000"}).status_code == status


def test_a_probe_is_not_sent_on_to_https(db, client, settings):
    settings.SECURE_SSL_REDIRECT = True

    assert client.get("/healthz", headers={"Host": "192.0.2.7"}).status_code == 200
