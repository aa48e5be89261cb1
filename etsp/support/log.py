"""The library's logger. It is silent until the host gives it a handler."""

import logging

log = logging.getLogger("etsp")
log.addHandler(logging.NullHandler())
