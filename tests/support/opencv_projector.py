"""Prints where OpenCV finds the projectors of a file: a list of points, resolution and first guess."""
import json
import sys

import cv2
import numpy as np

FLAGS = (cv2.CALIB_USE_INTRINSIC_GUESS | cv2.CALIB_FIX_ASPECT_RATIO | cv2.CALIB_ZERO_TANGENT_DIST
         | cv2.CALIB_FIX_K1 | cv2.CALIB_FIX_K2 | cv2.CALIB_FIX_K3)


def find(points, resolution, focal, shift):
    points = np.array(points)
    x, y = (0.5 + np.array(shift)) * resolution
    guess = np.array([[focal, 0, x], [0, focal, y], [0, 0, 1]], float)
    error, _, _, turns, moves = cv2.calibrateCamera(
        [points[:, :3].astype("f4")], [(points[:, 3:] * resolution).astype("f4")], resolution, guess,
        None, flags=FLAGS, criteria=(cv2.TERM_CRITERIA_COUNT + cv2.TERM_CRITERIA_EPS, 500, 1e-14))
    position = -cv2.Rodrigues(turns[0])[0].T @ moves[0]
    return {"error": error, "position": position.ravel().tolist()}


with open(sys.argv[1], encoding="utf-8") as file:
    print(json.dumps([find(**case) for case in json.load(file)]))
