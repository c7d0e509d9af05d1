"""The Python end of harness/driver.ts."""

import json
import sys
import time

import numpy as np

JOB = json.loads(sys.argv[1])
CORES = JOB["cores"]


def serve(solve, outputs=lambda row: row):
    """`solve` goes from the parameter's values and a tolerance or step to a row for each member.

    `outputs` reads a checked member's outputs from its row, after the clock has stopped.
    """
    for line in sys.stdin:
        members, setting = line.split()
        started = time.perf_counter()
        rows = solve(np.linspace(*JOB["range"], int(members)), float(setting))
        seconds = time.perf_counter() - started
        checked = rows[:: (len(rows) - 1) // (JOB["checked"] - 1)]
        columns = np.array([outputs(row) for row in checked]).T
        print(json.dumps({"seconds": seconds, "columns": columns.tolist()}), flush=True)


def load_equations(library):
    """The generated start, rates and outputs, with the functions of `library`."""
    scope = {name: getattr(library, name) for name in ("sin", "cos", "sqrt")}
    exec(JOB["equations"], scope)
    return scope["start"], scope["rates"], scope["outputs"]


def chain_in_arrays(xp):
    """The rates of equations/chain.ts, as one would write them with NumPy or JAX."""
    inverse, fall = (xp.array(JOB["arrays"][name]) for name in ("inverse", "fall"))
    gravity = xp.outer(fall, xp.array([0.0, 0.0, 1.0]))

    def rates(y, p):
        e, v = y.reshape(2, -1, 3)
        tensions = xp.linalg.solve(inverse * (e @ e.T), (v * v).sum(1) + fall * e[:, 2])
        return xp.concatenate([v, gravity - inverse @ (tensions[:, None] * e)]).ravel()

    return rates
