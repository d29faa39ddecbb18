"""Compares the lines of the probe's `mechanics` with Pinocchio. It fails past 1e-9, or with fewer than ten arms."""

import json
import sys
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pinocchio as pin

TOLERANCE = 1e-9
FEWEST_ARMS = 10


def gearing(model: pin.Model, urdf: str, joints: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Pinocchio gives each mimic joint a position of its own: gears @ ours + offsets."""
    mimics = {joint.get("name"): joint.find("mimic") for joint in ElementTree.parse(urdf).findall("joint")}
    gears, offsets = np.zeros((model.nv, len(joints))), np.zeros(model.nv)
    for row, name in enumerate(list(model.names)[1:]):
        gear = 1.0
        while (mimic := mimics[name]) is not None:
            offsets[row] += gear * float(mimic.get("offset", 0))
            gear, name = gear * float(mimic.get("multiplier", 1)), mimic.get("joint")
        gears[row, joints.index(name)] = gear
    return gears, offsets


def largest_difference(arm: dict[str, Any]) -> float:
    model = pin.buildModelFromUrdf(arm["urdf"])
    data = model.createData()
    gears, offsets = gearing(model, arm["urdf"], arm["joints"])
    pairs = []
    for state in arm["states"]:
        q = pin.integrate(model, pin.neutral(model), gears @ state["q"] + offsets)
        pairs.append((state["efforts"], gears.T @ pin.rnea(model, data, q, gears @ state["v"], gears @ state["a"])))
        pairs.append((state["mass"], gears.T @ pin.crba(model, data, q) @ gears))
        pin.computeJointJacobians(model, data, q)
        pin.updateFramePlacements(model, data)
        for link, position in state["positions"].items():
            frame = model.getBodyId(link)
            jacobian = pin.getFrameJacobian(model, data, frame, pin.LOCAL_WORLD_ALIGNED) @ gears
            pairs += [(position, data.oMf[frame].translation.copy()), (state["jacobians"][link], jacobian.T)]
    return float(np.max([np.max(np.abs(np.array(ours) - theirs)) for ours, theirs in pairs]))


def main() -> int:
    differences = {arm["urdf"]: largest_difference(arm) for arm in map(json.loads, sys.stdin)}
    for urdf, difference in differences.items():
        print(f"{difference:.1e} {urdf}")
    return 0 if len(differences) >= FEWEST_ARMS and all(each <= TOLERANCE for each in differences.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
