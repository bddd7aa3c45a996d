import shutil

import pytest

from corpactions.rehearsal.demo import BOOK
from tests.processes import exdate, export

pytestmark = pytest.mark.slow


def test_the_five_events_of_2008(replayed, rehearsal):
    """R by hand, as in (18 + 11 × 200 / 319.25) / 29."""
    assert export("actions", rehearsal, "circular", "status", "r_factor") == [
        ("110/08", "applied", "0.85831556"),
        ("154/08", "applied", "0.99896480"),
        ("276/08", "applied", "0.93235294"),
        ("296/08", "not_adjusted", ""),
        ("299/08", "not_adjusted", ""),
    ]
    assert dict(export("products", rehearsal, "code", "status")) == {
        **dict.fromkeys(["RBSF", "HBOF", "HBOG", "SANF"], "discontinued"),
        **dict.fromkeys(["RBSG", "BSD2", "SANG", "LLOF"], "active"),
    }
    adjustments = export("adjustments", rehearsal, "product", "new_strike", "new_size", "new_price")
    assert {("RBSF", "", "1165.0727", "275.5193"), ("BSD2", "6.53", "107.2555", "")} < set(adjustments)
    # (277.50 − 275.5193) × 1165.0727 × 120 pence
    assert (
        export("variation_margin", rehearsal, "member", "currency", "amount").count(
            ("ALPHA", "GBP", "2769.19")
        )
        == 1
    )
    assert "2008-05-14  110/08  determined           RBSF  R = 0.85831556" in replayed[1]
    assert exdate("verify_audit", env=rehearsal).stdout.startswith("intact")


def test_a_replay_needs_an_empty_database(rehearsal):
    done = exdate("replay", BOOK, "--until", "2008-12-31", env=rehearsal, check=False)

    assert (done.returncode, "needs an empty database" in done.stderr) == (1, True)


def test_what_is_blocked_or_refused_is_named_and_fails_the_replay(new_home, tmp_path):
    book = shutil.copytree(BOOK, tmp_path / "book")
    (book / "closing_prices.csv").unlink()
    shutil.copy(book / "notices/110-08-rbs.txt", book / "notices/110-08-twice.txt")

    done = exdate("replay", book, "--until", "2008-05-16", env=new_home, check=False)

    assert done.returncode == 1
    assert "110-08-twice.txt: this looks like circular 110/08 captured twice" in done.stderr
    assert "circular 110/08 is blocked: the closing price of 2008-05-14 has not been entered" in done.stderr
    assert "2008-05-15  110/08  suspended" in done.stdout
