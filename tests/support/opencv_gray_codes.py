"""OpenCV's Gray codes.

patterns WIDTH HEIGHT           prints its patterns' bytes, one after the other
time FOLDER WIDTH HEIGHT        prints the processor's seconds for reading and decoding photographs
"""
import glob
import json
import sys
import time

import cv2
import numpy as np


def least_seconds(work):
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def time_decoding(folder, codes):
    paths = sorted(glob.glob(folder + "/*.jpg"))

    def read():
        return [cv2.imread(path, cv2.IMREAD_GRAYSCALE) for path in paths]

    *patterns, white, black = read()
    codes.setWhiteThreshold(5)
    codes.setBlackThreshold(40)

    def decode(first_white):
        return codes.decode([patterns, patterns], blackImages=[black, black],
                            whiteImages=[first_white, black])

    # Its only loop in C++ is for two cameras. The second is all in shadow, which it skips, and the
    # time that it takes with both in shadow is left out.
    return {"reading": least_seconds(read),
            "decoding": least_seconds(lambda: decode(white)) - least_seconds(lambda: decode(black))}


cv2.setNumThreads(1)
gray_codes = cv2.structured_light_GrayCodePattern.create(*map(int, sys.argv[-2:]))
if sys.argv[1] == "patterns":
    sys.stdout.buffer.write(np.array(gray_codes.generate()[1]).tobytes())
else:
    print(json.dumps(time_decoding(sys.argv[2], gray_codes)))
