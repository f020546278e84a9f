# Written by tsym export. Save it as FILE.py and run it with: sage FILE.py
# It checks each statement at random points, replays tsym's counterexamples, and exits with 1 if one fails.
# The statements follow this runtime.
import math
import random
import sys
from types import SimpleNamespace

try:
    import sage.all
except ImportError:
    import passagemath_pari
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

sys.setrecursionlimit(20000)

# ---- The field GF(q^n) with root t, and the point in it. An empty modulus leaves the choice to Sage.

def use_field(order, degree, modulus):
    global q, n, field, t, one, zero, moore
    q, n = order, degree
    p = ZZ(q).factor()[0][0]
    field = GF(q**n, "t", modulus=GF(p)["t"](modulus)) if modulus else GF(q**n, "t")
    t, one, zero, moore = field.gen(), field.one(), field.zero(), None

def use_point(values):
    global point, remembered
    point, remembered = values, {}

def v(name): return point[name]

def memo(key, compute):
    key = tuple(key)
    if key not in remembered:
        remembered[key] = compute()
    return remembered[key]

def defined(compute, fallback):
    """The value of compute(), or the fallback where it divides by zero."""
    try:
        return compute()
    except ZeroDivisionError:
        return fallback

# ---- Integers, lists and sets

def whole(i): return int(ZZ(i))
def ratio(i, j): return QQ(i) / QQ(j)
def idiv(i, j): return whole(i) // whole(j)
def imod(i, j): return whole(i) % whole(j)
def ipow(i, j): return QQ(i) ** whole(j)
def igcd(i, j): return math.gcd(whole(i), whole(j))
def itotal(items): return sum(items)
def iproduct(items): return math.prod(items)

def run(first, step, last):
    steps = ratio(whole(last) - whole(first), step)
    return [] if steps < 0 else [whole(first + k * step) for k in range(whole(steps) + 1)]

def each(items, f): return [f(i) for i in items]
def such(items, holds): return [i for i in items if holds(i)]
def joined(lists): return [i for items in lists for i in items]
def residues(items): return tuple(sorted({whole(i) % n for i in items}))
def has(members, i): return whole(i) % n in members
def union(a, b): return residues(a + b)
def inter(a, b): return residues(i for i in a if i in b)
def minus(a, b): return residues(i for i in a if i not in b)
def shifted(members, k): return residues(i + k for i in members)

def subsets():
    masks = range(2**n) if n <= 4 else [0, 2**n - 1] + [random.randrange(int(2**n)) for _ in range(14)]
    return [residues(j for j in range(n) if mask >> j & 1) for mask in masks]

# ---- Elements

def inv(x):
    if x == zero:
        raise ZeroDivisionError
    return one / x

def num(r): return field(QQ(r).numerator()) * inv(field(QQ(r).denominator()))
def element(coefficients): return total(field(c) * power(t, k) for k, c in enumerate(coefficients) if c)
def random_element(): return element([random.randrange(int(field.characteristic())) for _ in range(field.degree())])

def power(x, e):
    e = whole(e)
    if e < 0:
        return power(inv(x), -e)
    return one if e == 0 else zero if x == zero else x ** ZZ(e % (q**n - 1))

def total(items): return sum(items, zero)
def product(items): return math.prod(items, start=one)
def conjugates(x, items): return [power(x, q ** (whole(i) % n)) for i in items]

def orbit(x):
    images = [x]
    while len(images) < n:
        images.append(images[-1] ** q)
    return images

def tr(x): return total(orbit(x))
def nm(x): return product(orbit(x))

# ---- Matrices, as lists of rows, and q-linear maps, as tuples of coefficients

def as_matrix(rows): return matrix(field, rows, implementation="generic")
def entries(rows, columns, f): return [[f(r, c) for c in columns] for r in rows]
def determinant(rows): return as_matrix(rows).det() if rows else one
def image(l, x): return total(c * y for c, y in zip(l, orbit(x)))
def linear(number, f): return memo(["linear", number], lambda: interpolate(f))

def interpolate(f):
    global moore
    basis, x = [power(t, k) for k in range(n)], random_element()
    if moore is None:
        moore = as_matrix([orbit(b) for b in basis]).inverse()
    l = tuple((moore * as_matrix([[f(b)] for b in basis])).list())
    if image(l, x) != f(x):
        raise ValueError("a map is not q-linear")
    return l

def dickson(l):
    def rows():
        orbits = [orbit(c) for c in l]
        return [[orbits[(c - r) % n][r] for c in range(n)] for r in range(n)]
    return memo(["dickson", l], rows)

def coefficient(l, i): return l[whole(i) % n]

def cofactor(l, i):
    i = whole(i) % n
    return power(-one, i) * determinant([row[1:] for r, row in enumerate(dickson(l)) if r != i])

def inverse(l): return memo(["inverse", l], lambda: tuple(as_matrix(dickson(l)).inverse().list()[:n]))

# ---- A statement. Its functions take a frame: the values of its free indices and sets.

def start(count, seed):
    global samples, passes
    samples, passes = count, []
    random.seed(int(seed))

def begin(title, expected):
    global the
    the = SimpleNamespace(title=title, is_claim=expected == "true", admitted=[], unknowns={}, binders=[],
                          restrictions=[], hypotheses=[], fixed=[], sides=[], results=[], witness=None)

def fields(orders, degrees, modulus):
    """With no order, q is any prime power."""
    the.orders, the.degrees, the.modulus = orders, degrees, modulus

def as_frame(values): return [tuple(i) if isinstance(i, list) else i for i in values]
def admit(f): the.admitted.append(f)
def arbitrary(name): the.unknowns[name] = False
def nonzero(name): the.unknowns[name] = True
def bind(f): the.binders.append(f)
def restrict(f): the.restrictions.append(f)
def suppose(f): the.hypotheses.append(f)
def fix(name, f): the.fixed.append((name, f))
def side(f): the.sides.append(f)
def result(degree, frame, f): the.results.append((degree, as_frame(frame), f))
def witness(where, frame, *rest): the.witness = (where, as_frame(frame), *rest)

def all_hold(conditions, frame): return all(f(*frame) for f in conditions)
def thinned(items, most): return items if len(items) <= most else random.sample(items, int(most))

def admitted_orders(degree):
    global q, n
    found, n = [], degree
    for q in the.orders or range(2, 2001):
        if len(found) < 4 and ZZ(q).is_prime_power() and all_hold(the.admitted, []):
            found.append(q)
    return found

def instances():
    """Frames, each with the sides that must agree in it."""
    if the.results:
        return [(frame, the.sides + [f]) for degree, frame, f in the.results if degree == n]
    frames = [[]]
    for f in the.binders:
        frames = [a + [i] for a in thinned(frames, 300) for i in f(*a)]
    return [(frame, the.sides) for frame in thinned([a for a in frames if all_hold(the.restrictions, a)], 300)]

def draw():
    kinds = {name: random.randrange(int(10)) for name in the.unknowns}
    use_point({name: field(kind) if kind < 2 else random_element() for name, kind in kinds.items()})
    for name, f in the.fixed:
        use_point({**point, name: defined(f, zero)})

def values_of(chain, frame):
    """The values of the sides, or none if the statement is not about this point."""
    if any(is_nonzero and v(name) == zero for name, is_nonzero in the.unknowns.items()):
        return []
    return defined(lambda: [f(*frame) for f in chain] if all_hold(the.hypotheses, frame) else [], [])

def place(link, frame): return "link %d fails in GF(%d^%d)" % (link, q, n) + (" at %s" % frame if frame else "")

def sample():
    """Whether the statement held (True), was false (False) or met no point (None), and a remark."""
    points, wanted = 0, samples if the.unknowns else 1
    for degree in the.degrees:
        for order in admitted_orders(degree):
            use_field(order, degree, the.modulus)
            use_point({})
            chosen, met = instances(), 0
            for _ in range(30 * wanted):
                if met == wanted:
                    break
                draw()
                rows = [(frame, values_of(chain, frame)) for frame, chain in chosen]
                for frame, values in rows:
                    for link in range(1, len(values)):
                        if values[link - 1] != values[link]:
                            return False, place(link, frame)
                met += any(values for _, values in rows)
            points += met
    return (True, "held at %d points" % points) if points else (None, "no point met the conditions and hypotheses")

def replay():
    where, frame, given, link, left, right = the.witness
    use_field(*where)
    use_point({**{name: one for name in the.unknowns}, **{name: element(c) for name, c in given}})
    in_range = all(isinstance(i, tuple) or i in the.binders[k](*frame[:k]) for k, i in enumerate(frame))
    is_instance = in_range and all_hold(the.admitted, []) and all_hold(the.restrictions, frame)
    values = values_of(the.sides, frame) if is_instance else []
    if values and element(left) == values[link - 1] != values[link] == element(right):
        return False, place(link, frame) + ", at tsym's witness"
    return None, "tsym's witness was not confirmed"

def check():
    held, remark = replay() if the.witness else sample()
    passes.append(held == the.is_claim)
    print("%-5s %s: %s" % ("ok" if passes[-1] else "FAIL", the.title, remark), flush=True)

def finish():
    print("%d passed, %d failed" % (passes.count(True), passes.count(False)))
    sys.exit(int(not all(passes)))

# ---- The statements
