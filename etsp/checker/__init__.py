"""The checker of certificates. docs/certificate-format.md specifies it, and is a guide to it."""

import sys

# Python that is started in a clone finds these sources first, and the compiled module elsewhere.
__path__ += [f"{entry or '.'}/etsp/checker" for entry in sys.path]
