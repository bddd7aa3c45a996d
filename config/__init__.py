"""Settings, URLs and Celery; the embedded database and the process runner."""

import gc

# With the default of 700, planning a large share sets off several full collections of all that Django holds.
gc.set_threshold(20_000)
