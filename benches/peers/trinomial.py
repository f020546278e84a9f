"""Expands det(x^4 + b*x^2 + a*x) over GF(2^n) with FLINT, from its form as a product of 2 by 2 matrices.

Usage: trinomial.py N [print]
"""

import math
import sys

from flint import nmod_mpoly_ctx

n = int(sys.argv[1])
ring = nmod_mpoly_ctx.get([f"{name}{i}" for name in "ab" for i in range(n)], modulus=2)
a, b = ring.gens()[:n], ring.gens()[n:]
zero, one = ring.constant(0), ring.constant(1)
rows = [(one, zero), (zero, one)]
for i in reversed(range(1, n)):
    rows = [(left * b[i] + right, left * a[i]) for left, right in rows]
# Of the last product, only the trace is needed.
det = rows[0][0] * b[0] + rows[0][1] + rows[1][0] * a[0] + (math.prod(a) + one)
print(det if sys.argv[2:] == ["print"] else len(det))
