import argparse
import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from config.postgres import Cluster


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("--shrink", type=int, default=1, choices=[1, 10, 100], help="divides every size")
    parser.add_argument(
        "--long", action="store_true", help="runs the thirty nights at full size, not a tenth"
    )
    given = parser.parse_args()
    with TemporaryDirectory() as home, (cluster := Cluster(Path(home))).in_use():
        os.environ.pop("CELERY_BROKER_URL", None)
        os.environ |= {
            "DJANGO_SETTINGS_MODULE": "config.settings",
            "DATABASE_URL": cluster.url(),
            "EXDATE_HOME": home,
            "EXDATE_HTTPS": "0",
            "EXDATE_EMAIL_HOST": "",
            "EXDATE_LOG_LEVEL": "WARNING",
            "EXDATE_API_REQUESTS_A_MINUTE": "1000000",
        }
        django.setup()
        from benchmarks.run import run  # needs Django's models

        figures = run(cluster, given.shrink, is_long=given.long)
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
