"""MuJoCo, stepped from C. One model serves all members, which differ in their start or their control."""

import ctypes
from functools import cache

import mujoco
import numpy as np
from serve import CORES, JOB, serve

if JOB["form"] == "urdf":
    import mujoco_robot as subject
else:
    import mujoco_mechanism as subject

step_ensemble = ctypes.CDLL(JOB["loop"]).step_ensemble
UNUSED_STAGES = ("CONTACT", "LIMIT", "FRICTIONLOSS", "SENSOR", "ISLAND")


@cache
def prepare(step):
    model = subject.build(step)
    model.opt.timestep, model.opt.integrator = step, mujoco.mjtIntegrator.mjINT_RK4
    for stage in UNUSED_STAGES + (() if model.neq else ("CONSTRAINT",)):
        model.opt.disableflags |= int(getattr(mujoco.mjtDisableBit, f"mjDSBL_{stage}"))
    # Every start is affine in the parameter.
    base, other = (np.array(subject.start(model, p), float) for p in (0, 1))
    return model, [mujoco.MjData(model) for _ in range(CORES)], base, other - base


def solve(values, step):
    model, datas, base, slope = prepare(step)
    positions = np.empty((len(values), model.nq))
    addresses = (ctypes.c_void_p * CORES)(*(data._address for data in datas))
    steps = round(JOB["end"] / step)
    arguments = base.ctypes, slope.ctypes, len(values), values.ctypes, positions.ctypes
    step_ensemble(ctypes.c_void_p(model._address), addresses, CORES, steps, *arguments)
    return positions


def outputs(positions):
    model, (data, *_), _, _ = prepare(JOB["end"])
    data.qpos = positions
    mujoco.mj_kinematics(model, data)
    return subject.outputs(data)


serve(solve, outputs)
