"""A robot from its URDF file as a MuJoCo model."""

from xml.etree import ElementTree

import mujoco
import numpy as np
from serve import JOB


def build(step):
    robot = ElementTree.parse(JOB["file"]).getroot()
    # Nothing collides, so the shapes would only cost time. Joints have no damping or friction on either side.
    for part in [*robot.findall("link"), *robot.findall("joint")]:
        for element in list(part):
            if element.tag in ("visual", "collision", "dynamics"):
                part.remove(element)
    return mujoco.MjModel.from_xml_string(ElementTree.tostring(robot, encoding="unicode"))


def start(model, p):
    state = np.zeros(model.nq + model.nv)
    for k, (joint, angle) in enumerate(JOB["start"].items()):
        state[model.joint(joint).qposadr] = angle + (p if k == 1 else 0)
    return state


def outputs(data):
    return [data.joint(joint).qpos[0] for joint in JOB["start"]]
