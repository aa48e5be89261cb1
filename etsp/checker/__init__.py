"""The checker of certificates. It shares nothing with the solver but the reading of the problem.

docs/certificate-format.md specifies it, and gives an order in which to read the files. The .pxi
files are Cython, with each index checked against its bounds and each integer against overflow.
"""

import os
import sys

# Python that is started in a clone finds these sources first, and the compiled module elsewhere.
__path__ += [os.path.join(entry, "etsp", "checker") for entry in sys.path]
