"""The Python end of compare/driver.js."""

import json
import sys
import time

import numpy as np

JOB = json.loads(sys.argv[1])
CORES = JOB["cores"]


def serve(solve):
    """`solve` goes from the parameter's values and a tolerance or step to a row of outputs for each member."""
    for line in sys.stdin:
        request = json.loads(line)
        started = time.perf_counter()
        rows = np.asarray(solve(np.linspace(*JOB["range"], request["members"]), request["setting"]))
        seconds = time.perf_counter() - started
        stride = (len(rows) - 1) // (JOB["checked"] - 1)
        print(json.dumps({"seconds": seconds, "columns": rows[::stride].T.tolist()}), flush=True)


def load_equations(library):
    """The generated start, rates and outputs, with the functions of `library`."""
    scope = {name: getattr(library, name) for name in ("sin", "cos", "sqrt")}
    with open(JOB["equations"]) as file:
        exec(file.read(), scope)
    return scope["start"], scope["rates"], scope["outputs"]


def chain_in_arrays(xp):
    """The rates of equations/chain.js, as one would write them with NumPy or JAX."""
    inverse, fall = (xp.array(JOB["arrays"][name]) for name in ("inverse", "fall"))
    gravity = xp.outer(fall, xp.array([0.0, 0.0, 1.0]))

    def rates(y, p):
        e, v = y.reshape(2, -1, 3)
        tensions = xp.linalg.solve(inverse * (e @ e.T), (v * v).sum(1) + fall * e[:, 2])
        return xp.concatenate([v, gravity - inverse @ (tensions[:, None] * e)]).ravel()

    return rates
