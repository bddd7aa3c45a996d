"""Every setting that differs between installations comes from the environment: see docs/operations.md."""

from config.settings.api import *  # noqa: F403
from config.settings.core import *  # noqa: F403
from config.settings.mail import *  # noqa: F403
from config.settings.queue import *  # noqa: F403
from config.settings.security import *  # noqa: F403
