"""diffrax under jit and vmap. Chunks that fit the cache go to one thread a core, which XLA alone does not fill."""

from concurrent.futures import ThreadPoolExecutor

import jax
import numpy as np
from serve import CORES, JOB, chain_in_arrays, load_equations, serve

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_platforms", "cpu")
jax.config.update("jax_cpu_enable_async_dispatch", False)
jax.config.update("jax_compilation_cache_dir", JOB["cache"])
jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)

import diffrax
import jax.numpy as jnp

start, rates, outputs = load_equations(jnp)


class RK4(diffrax.AbstractERK):
    tableau = diffrax.ButcherTableau(
        a_lower=(np.array([0.5]), np.array([0, 0.5]), np.array([0, 0, 1.0])),
        b_sol=np.array([1, 2, 2, 1]) / 6,
        b_error=np.zeros(4),
        c=np.array([0.5, 0.5, 1.0]),
    )
    interpolation_cls = diffrax.ThirdOrderHermitePolynomialInterpolation.from_k

    def order(self, terms):
        return 4


def pack(values):
    """A tuple keeps each state contiguous over the members; a vector makes fewer, larger operations."""
    values = tuple(jnp.asarray(value, np.float64) for value in values)
    return values if JOB["layout"] == "tuple" else jnp.stack(values)


field = chain_in_arrays(jnp) if "arrays" in JOB else lambda y, p: pack(rates(y, p))


def member(p, setting):
    fixed = JOB["method"] == "RK4"
    solution = diffrax.diffeqsolve(
        diffrax.ODETerm(lambda t, y, p: field(y, p)),
        RK4() if fixed else getattr(diffrax, JOB["method"])(),
        0.0,
        float(JOB["end"]),
        setting if fixed else JOB["end"] / 100,
        pack(start(p)),
        p,
        stepsize_controller=diffrax.ConstantStepSize() if fixed else diffrax.PIDController(setting, setting),
        adjoint=diffrax.ForwardMode(),  # a plain while loop, with no checkpoints
        max_steps=20_000,
        throw=False,
    )
    return jnp.stack(outputs(jax.tree.map(lambda ys: ys[-1], solution.ys), p))


batch = jax.jit(jax.vmap(member, in_axes=(0, None)))
threads = ThreadPoolExecutor(CORES)


def solve(values, setting):
    padded = np.pad(values.astype(np.float64), (0, -len(values) % JOB["chunk"]), "edge")
    chunks = threads.map(lambda chunk: np.asarray(batch(chunk, np.float64(setting))), padded.reshape(-1, JOB["chunk"]))
    return np.concatenate(list(chunks))[: len(values)]


serve(solve)
