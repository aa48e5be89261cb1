"""The checker of certificates. It shares nothing with the solver but the reading of the problem.

docs/certificate-format.md specifies what it does. The files are best read in this order:

    reading.py      the bytes of a certificate
    question.py     what was asked, and whether the tour answers it
    model.py        the question as closed tours in whole costs, and the way back to lengths
    costs.pxi       the cost of a pair, and the order in which tours are ranked
    verdict.py      the tree of steps, and the result
    subproblem.pxi  what is known of the best tour, and what follows from it at once
    cuts.py, duals.pxi, exchanges.pxi, counters.pxi, tables.pxi, trees.pxi
                    the steps

The .pxi files are Cython, and make up the module `rules`. There every access to an array is
checked against its bounds, and every sum and product of integers against overflow.
"""

import os
import sys

# Python that is started in a clone finds these sources first, and the compiled module elsewhere.
__path__ += [os.path.join(entry, "etsp", "checker") for entry in sys.path]
