from corpactions.models import Pulse
from corpactions.services.pulses import show_life


def test_readiness_and_metrics_show_what_is_overdue(desk, client):
    desk.announce()
    assert (client.get("/healthz").status_code, client.get("/readyz").status_code) == (200, 503)

    for name in (Pulse.BEAT, Pulse.WORKER):
        show_life(name)
    assert client.get("/readyz").status_code == 200

    desk.at("2026-03-18 00:00").sweep()
    readiness, metrics = client.get("/readyz"), client.get("/metrics").text
    assert (readiness.status_code, readiness.json()["overdue_actions"]) == (503, 1)
    assert "exdate_overdue_actions 1.0" in metrics
    assert "exdate_last_sweep_timestamp_seconds 0.0" not in metrics
