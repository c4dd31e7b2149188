"""serial_bridge.py PATH BAUD: a pseudo-terminal at PATH, whose far end is standard input and output.

As on a wire, bytes are spoiled unless the port is set to BAUD. The port goes when the input ends.
"""
import fcntl
import os
import select
import struct
import sys
import tty

TCGETS2 = 0x802C542A
path, baud = sys.argv[1], int(sys.argv[2])
far, near = os.openpty()
tty.setraw(near)
os.set_blocking(far, False)
os.symlink(os.ttyname(near), path)
os.write(2, b"ready\n")


def carried(data):
    (rate,) = struct.unpack("40xI", fcntl.ioctl(near, TCGETS2, bytes(44)))
    return data if rate == baud else bytes(byte & 0x78 for byte in data)


while True:
    ready = select.select([0, far], [], [])[0]
    if far in ready:
        os.write(1, carried(os.read(far, 4096)))
    if 0 in ready:
        data = os.read(0, 65536)
        if not data:
            break
        try:
            os.write(far, carried(data))
        except BlockingIOError:
            pass  # nobody is reading
os.unlink(path)
