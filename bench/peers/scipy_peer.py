"""SciPy's solve_ivp on a process pool."""

import math
from functools import partial
from multiprocessing import Pool

import numpy as np
from scipy.integrate import solve_ivp
from serve import CORES, JOB, chain_in_arrays, load_equations, serve

start, rates, outputs = load_equations(math)
# Python's floats are faster than NumPy's scalars.
field = chain_in_arrays(np) if "arrays" in JOB else lambda y, p: rates(y.tolist(), p)


def member(tolerance, p):
    span = (0, JOB["end"])
    solution = solve_ivp(lambda t, y: field(y, p), span, start(p), JOB["method"], rtol=tolerance, atol=tolerance)
    return outputs(solution.y[:, -1], p)


if __name__ == "__main__":
    with Pool(CORES) as pool:
        serve(lambda values, tolerance: pool.map(partial(member, tolerance), values.tolist()))
