"""A mechanism of mechanisms.py as a MuJoCo model."""

import mujoco
import numpy as np
from mechanisms import MECHANISM, ORIGIN
from serve import JOB

BODIES = MECHANISM.bodies
BALLS = JOB["form"] == "balls"


def words(values):
    return " ".join(repr(float(value)) for value in values)


def subtree(parent):
    xml = ""
    for k, body in enumerate(BODIES):
        if body.parent != parent:
            continue
        kind = "ball" if BALLS else "slide" if body.slides else "hinge"
        joints = "".join(
            f'<joint name="j{k}_{i}" type="{kind}" axis="{words(axis)}"/>'
            for i, axis in enumerate(body.axes[:1] if BALLS else body.axes)
        )
        moments, axes = np.linalg.eigh(body.inertia)
        inertial = f'mass="{body.mass}" diaginertia="{words(moments)}" xyaxes="{words(axes.T[:2].ravel())}"'
        spring = MECHANISM.spring
        site = f'<site name="end" pos="{words(spring["point"] - body.pivot)}"/>' if spring and spring["body"] == k else ""
        above = ORIGIN if parent is None else BODIES[parent].pivot
        xml += f"""<body name="b{k}" pos="{words(body.pivot - above)}">{joints}{site}
            <inertial pos="{words(body.centre - body.pivot)}" {inertial}/>{subtree(k)}</body>"""
    return xml


def build(step):
    # Constraints are soft; these are the hardest that the step allows.
    loops = "".join(
        f"""<connect body1="b{a}" body2="b{b}" anchor="{words(point - BODIES[a].pivot)}"
            solref="{2 * step} 1" solimp="0.9999 0.9999 0.001"/>"""
        for a, b, point in MECHANISM.loops
    )
    anchor = tendon = ""
    if spring := MECHANISM.spring:
        anchor = f'<site name="anchor" pos="{words(spring["anchor"])}"/>'
        tendon = f"""<spatial stiffness="{spring["stiffness"]}" springlength="{spring["length"]}">
            <site site="anchor"/><site site="end"/></spatial>"""
    return mujoco.MjModel.from_xml_string(f"""<mujoco>
        <option gravity="{words(MECHANISM.gravity)}"/>
        <worldbody>{anchor}{subtree(None)}</worldbody><equality>{loops}</equality><tendon>{tendon}</tendon>
        <actuator>{'<motor joint="j0_0"/>' if MECHANISM.motor else ""}</actuator></mujoco>""")


def start(model, p):
    positions, rates = MECHANISM.start(p)
    if BALLS:
        spins = [np.dot(rates[3 * k : 3 * k + 3], body.axes) for k, body in enumerate(BODIES)]
        positions, rates = model.qpos0, np.ravel(spins)
    return [*positions, *rates, *[p] * model.nu]


def outputs(data):
    def place(k, point):
        body = data.body(f"b{k}")
        return body.xpos + body.xmat.reshape(3, 3) @ (point - BODIES[k].pivot)

    return MECHANISM.outputs(place, lambda k: data.joint(f"j{k}_0").qpos[0])
