"""Settings, URLs and Celery; the embedded database and the process runner."""
