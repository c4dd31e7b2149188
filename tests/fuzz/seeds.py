"""Writes each target's first inputs to FOLDER/TARGET/, and the files they name to FOLDER/files/."""

import io
import json
import struct
import sys
import zipfile
import zlib
from pathlib import Path

import numpy

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "tests/fixtures"
SEPARATOR = b"\xff--\xff"


def raw(value):
    if isinstance(value, (dict, list)):
        value = json.dumps(value, separators=(",", ":"))
    return value.encode() if isinstance(value, str) else value


def parts(*values):
    return SEPARATOR.join(map(raw, values))


def video_records():
    """The start of a recording with video, with each video frame cut short."""
    file, at, kept = (FIXTURES / "recording/version-1-video.fieldcast").read_bytes(), 16, []
    while len(kept) < 16:
        kind, size = struct.unpack_from("<II", file, at)
        if kind != 4:
            kept.append(bytes([kind]) + file[at + 16 : at + 16 + (40 if kind == 6 else size)])
        at += 16 + size
    return parts(*kept)


def osc(address, *values):
    def padded(text):
        return text.encode() + bytes(4 - len(text) % 4)

    tags = "".join({str: "s", int: "i", float: "f"}[type(value)] for value in values)
    data = [padded(v) if t == "s" else struct.pack(">" + t, v) for t, v in zip(tags, values)]
    return padded(address) + padded("," + tags) + b"".join(data)


def bundle(*packets):
    return b"#bundle\0" + bytes(8) + b"".join(struct.pack(">I", len(p)) + p for p in packets)


def cursors(frame, *alive):
    places = [("set", id, 0.25, 0.5, 0.0, 0.0, 0.0) for id in alive]
    messages = [("source", "table@here"), ("alive", *alive), *places, ("fseq", frame)]
    return bundle(*(osc("/tuio/2Dcur", *message) for message in messages))


def png():
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = b"IHDR" + struct.pack(">IIBBBBB", 2, 2, 16, 0, 0, 0, 0)
    pixels = b"IDAT" + zlib.compress(b"\0abcd\0efgh", 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(pixels) + chunk(b"IEND")


def tiff(layout):
    """16 by 16 bytes, which come first in the file."""
    tags = {256: ("H", 16), 257: ("H", 16), 258: ("H", 8), 259: ("H", 1), 262: ("H", 1), **layout}
    tags |= {277: ("H", 1), 339: ("H", 1), 33550: ("d", 0.1, 0.1, 0), 42113: ("B", *b"7\0")}
    tags |= {33922: ("d", 0, 0, 0, 8, 46, 0), 34735: ("H", 1, 1, 0, 1, 1024, 0, 1, 2)}
    data, entries = bytes(range(256)), b""
    for tag, (kind, *values) in sorted(tags.items()):
        value = struct.pack(f"<{len(values)}{kind}", *values)
        if len(value) > 4:
            data, value = data + value, struct.pack("<I", 8 + len(data))
        entries += struct.pack("<HHI4s", tag, {"B": 2, "H": 3, "d": 12}[kind], len(values), value)
    return b"II*\0" + struct.pack(f"<I{len(data)}sH", 8 + len(data), data, len(tags)) + entries + bytes(4)


def npy(kind, order, version):
    file = io.BytesIO()
    array = numpy.arange(12).reshape(2, 3, 2).astype(kind, order=order)
    numpy.lib.format.write_array(file, array, (version, 0))
    return file.getvalue()


stream = json.loads((FIXTURES / "protocol/stream-v1.json").read_text())
scene, frames = stream["scene"], [bytes.fromhex(frame["hex"]) for frame in stream["frames"]]
[asset] = [name.encode() + bytes.fromhex(data) for name, data in stream["assets"].items()]
notice = {"type": "params", "epoch": scene["epoch"], "time": 1, "values": {"a.b": 1}}
records = [(1, ""), (2, asset), (3, scene), (4, notice), *((5, frame) for frame in frames[:3])]

ray = {"origin": [0, 1, 0], "direction": [0, 0, -1]}
events = [
    {"type": "impulse", "point": [0, 1, 0], "radius": 0.1, "strength": 1, "ref": [1]},
    {"type": "press", "ray": ray, "id": "é", "size": 1, "pressure": 0.5},
    {"type": "drag", "point": [0, 1, 0], "velocity": [1, 0, 0], "color": "#10a0ff"},
    {"type": "spray", "ray": ray, "angle": 9, "flow": 0.5, "stencil": "star", "erase": True},
    {"type": "set", "path": "ripples.speed", "value": 1, "fade": 2},
    {"type": "scene", "name": "日本" * 9},
    {"type": "head", "position": [0, 1.6, 0]},
    {"type": "blackout", "on": False},
]
requests = [
    {"type": "watch", "epoch": 1},
    {"type": "view", "epoch": 1, "video": True, "regions": [0, None, 2], "restart": True},
    {"type": "ack", "sequence": 12, "waited": 0.05},
    {"type": "clock", "sent": 1.5, "error": 0.001, "needs": 0.05},
    {"type": "roster"},
    {"type": "unwatch"},
]

corners = [{"x": x, "y": y, "z": -2} for x, y in [(-1, -1), (-1, 1), (1, 1)]]
plane = {"type": "ProjectionPlane", **dict(zip(["lowerleft", "upperleft", "upperright"], corners))}
planar = {"type": "PlanarProjection", "fov": {"hfov": 80, "vfov": 50, "distance": 2}}
planar |= {"orientation": {"yaw": 30, "pitch": 5, "roll": 0}, "offset": corners[0]}
viewports = [
    {"pos": {"x": 0, "y": 0}, "size": {"x": 0.5, "y": 1}, "eye": "left", "projection": plane},
    {"mesh": "warp.data", "projection": planar},
]
windows = [{"name": "cave", "stereo": "side_by_side", "viewports": viewports}]
users = [{"eyeseparation": 0.06, "pos": {"x": 0, "y": 0, "z": 0}}]
sgct = {"version": 1, "masteraddress": "localhost", "nodes": [{"windows": windows}], "users": users}
projectors = {
    "a": {"wall": "front", "part": [1, 2], "overlap": 0.8, "up": [0.2, 1], "stereo": "left"},
    "b": {"corners": [[-1, 0, -1], [1, 0, -1], [-1, 1.5, -2]], "mesh": "warp.data"},
}
room = {"size": [8, 3, 5], "eye": [0, 1.6, 0.5], "projectors": projectors}
warp = "2\n2 2\n-1 -1 0 0 1\n1 -1 1 0 1\n-1 1 0 1 -1\n1 1 1 1 0.5\n"
pfm = b"PF\n2 2\n-1.0\n" + struct.pack("<12f", 0, 1, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0)
fisheye = {"type": "FisheyeProjection", "fov": 200, "tilt": 27, "diameter": 8}
fisheye |= {"crop": {"top": 0.2}, "offset": {"x": 0, "y": 0.1, "z": 0}, "keepaspectratio": False}
cylindrical = {"type": "CylindricalProjection", "rotation": 30, "heightoffset": -0.5, "radius": 3}
curves = [fisheye, cylindrical, {"type": "EquirectangularProjection"}]
curved_sgct = {"nodes": [{"windows": [{"viewports": [{"projection": one} for one in curves]}]}]}
curved_projectors = {
    "a": {"projection": "cylindrical", "part": [1, 3], "overlap": 0.5, "field_of_view": 200},
    "b": {"projection": "fisheye", "tilt": 20, "heading": 90, "up": [0, 0.8]},
    "c": {"projection": "equirectangular", "centre": [0, 1, 0], "radius": 2},
}
other_rooms = [json.loads(path.read_text()) for path in sorted(ROOT.glob("docs/examples/rooms/*"))]
other_rooms += [curved_sgct, {"dome": {"radius": 4, "base": 1}, "projectors": curved_projectors}]
other_rooms += [{"outline": [[0, 0], [0, 3], [4, 1]], "height": 2, "projectors": {"a": {"wall": 2}}}]
sensors = {
    "a": {"type": "hokuyo", "address": "x:1", "position": [1, 2], "heading": 9, "wall": 1},
    "b": {"type": "camera", "device": "c", "corners": [[0, 0], [1, 0], [1, 1], [0, 1]], "mirrored": True},
    "c": {"type": "tuio", "listen": "9", "ignore": [[[0, 0], [1, 0], [1, 1]]]},
}
other_rooms += [{"sensors": sensors}]
mpcdi = """<?xml version="1.0"?><MPCDI profile="%s"><display><buffer id="0">
<region id="a" x="0" y="0" xSize="0.5" ySize="1"><frustum><yaw>10</yaw><pitch>5</pitch><roll>0</roll>
<leftAngle>-30</leftAngle><rightAngle>30</rightAngle><downAngle>-20</downAngle><upAngle>20</upAngle>
</frustum><coordinateFrame><posx>1</posx><yawy>-1</yawy></coordinateFrame></region></buffer></display>
<files><fileset region="a"><geometryWarpFile><path>warp.pfm</path><geometricUnit>cm</geometricUnit>
</geometryWarpFile><alphaMap><path>a.png</path><gammaEmbedded>2</gammaEmbedded></alphaMap></fileset>
</files></MPCDI>"""


def mpcdi_package(method):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in [("mpcdi.xml", mpcdi % "3d"), ("warp.pfm", pfm), ("a.png", png())]:
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


programme = {
    "scenes": {"a": {}},
    "presets": {"dusk": {"scene": "a", "values": {"look.sky": "#102030"}, "fade": 2}},
    "playlist": [{"scene": "a", "preset": "dusk", "duration": 60, "fade": 1}],
    "attract": {"after": 120, "every": 4},
    "tuio": {"*": "a"},
    "room": room,
}
embedded = sorted((ROOT / "server/show/embedded/scenes").glob("*.jsonc"))

triangle = "0 0 0\n1 0 0\n0 1 0\n"
points = struct.pack("<9f", *map(float, triangle.split()))
obj = "mtllib a.mtl\nv 0 0 0\nv 1 0 0 1 0 0\nv 0 1 0\nvt 0 1\nvn 0 0 1\nusemtl a\nf 1/1/1 2//1 -1\n"
ply = "ply\nformat %s 1.0\ncomment TextureFile a.png\nelement vertex 3\n"
ply += "".join(f"property float {axis}\n" for axis in "xyz")
ply += "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
stl = "solid a\nfacet normal 0 0 1\nouter loop\n%sendloop\nendfacet\nendsolid a\n"


def package(path):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("3D/3dmodel.model", path.read_bytes())
    return file.getvalue()


models = FIXTURES / "models"
small_models = "gltfpack_meshopt.glb instanced.glb skinned_armature.glb morph.glb webp_texture.glb"
small_models += " leaf.glb insert_rotated.dxf blocks.dxf rhino_cr_header.ply skin.dae sparse.gltf"


def scip(echo, *lines):
    summed = (f"{line}{chr(sum(line.encode()) % 64 + 48)}\n" for line in lines)
    return f"{echo}\n{''.join(summed)}\n"


def lidar_ranges(scan):
    """Millimetres. From the third scan on, two legs move in front of a wall."""
    return [700 if scan > 1 and beam - scan in (5, 6, 9, 10) else 3000 for beam in range(60)]


def scip_scan(scan):
    data = "".join(chr(mm // 64**k % 64 + 48) for mm in lidar_ranges(scan) for k in (2, 1, 0))
    return scip("MD0000005901000", "99", "0000", data[:64], data[64:128], data[128:])


def rplidar_turn(scan):
    samples = enumerate(lidar_ranges(scan))
    return b"".join(struct.pack("<BHH", 2 if i else 1, i * 768 + 1, 4 * mm) for i, mm in samples)


scip_parameters = "DMIN:20; DMAX:9000; ARES:120; AMIN:0; AMAX:59; AFRT:30;".split()

SEEDS = {
    "scip": [parts(scip("QT", "00"), scip("PP", "00", *scip_parameters), *map(scip_scan, range(9)))],
    "rplidar": [parts(*map(rplidar_turn, range(9)))],
    "files": {
        "tetrahedron.obj": obj,
        "a.mtl": "newmtl a\nKd 1 0 0\n",
        "cave.json": sgct,
        "warp.data": warp,
        "warp.pfm": pfm,
    },
    "frames": [parts(scene, asset, *frames[:count]) for count in (1, 3, len(frames))],
    "recordings": [
        parts(*(bytes([kind]) + raw(data) for kind, data in records)),
        (FIXTURES / "recording/version-1.fieldcast").read_bytes(),
        video_records(),
    ],
    "pieces": [parts(*(struct.pack("<HHIIQQ4s", 1, 5, 8, 4 * n, 9, n, b"data") for n in (0, 1)))],
    "control": [
        parts({"type": "hello", "token": token, "kind": "projector", "name": "front"}, *messages)
        for token in ("", "guest", "operator")
        for messages in (requests, [events[:2]], events[:4], events[4:])
    ],
    "sketches": [
        (FIXTURES / "sketches/3.json").read_bytes(),
        {"outline": [[0, 0], [1e6, 1e6], [1e6, -0.5], [0, 1e6]]},
        bytes([0, 0, 0, 200, 10, 90, 90, 200, 200, 0, 190]),
    ],
    "event_files": [b"\n".join(raw({"tick": 9 - i, **event}) for i, event in enumerate(events))],
    "osc": [
        osc("/fieldcast/set/ripples/speed", 0.5),
        osc("//{set,fade}/r?pp[a-m]*/[!x]peed", 0.5),
        osc("/fieldcast/drag", 0, 1, 0, 1, 0, 0, 0.1, 1.0, 0.5, 0.0, 1.0),
        osc("/fieldcast/set/ball/color", 255).replace(b",i", b",r"),
        osc("/fieldcast/spray", 0, 1, 0, 0.0, 0.0, -1.0, 9, "#ff0000"),
        bundle(osc("/fieldcast/scene", "ink", 2), bundle(osc("/fieldcast/lock", 1))),
    ],
    "augmenta": [
        parts(osc("/object/enter", 9, 1, 0, 0.5, 0.2, 0.3), osc("/au/personWillLeave/", 1, 0, 9, 0.2, 0.3)),
        bundle(osc("/scene", 9, 1, 4.0, 4.0), osc("/au/personUpdated", 2, 0, 9, 0.2, 0.3)),
    ],
    "tuio": [parts(cursors(1, 4), cursors(2, 4, 5), cursors(2, 5).replace(b"2Dcur", b"2Dblb"), cursors(3))],
    "shows": [
        programme,
        (FIXTURES / "shows/version-1.json").read_bytes(),
        *('{"scenes": {"a":\n%s}}' % path.read_text() for path in embedded),
    ],
    "formulas": [
        "0.2 * sin(3 * x) - noise(x, z)^2 / smoothstep(0, pi, max(r, 1e-3))",
        parts("X", "X = F[+X*][-X*]/FX; F → FF"),
    ],
    "shaders": [
        (ROOT / "server/cli/starter/glow.fs").read_bytes(),
        parts(
            '/*{"INPUTS": [{"NAME": "n", "TYPE": "long", "VALUES": [1, 2], "LABELS": ["a"]},'
            '{"NAME": "on", "TYPE": "point2D", "MIN": [0, 1]}, {"NAME": "s", "TYPE": "audio", "MAX": 4}],'
            '"IMPORTED": {"i": {"PATH": "a.png"}}, "PERSISTENT_BUFFERS": {"b": {"WIDTH": "$WIDTH/$n"}},'
            '"PASSES": [{"TARGET": "b"}]}*/\n#version 120\nvoid main() { gl_FragColor = _i_imgRect; }',
            "varying vec2 smooth; void main() {} // 0:1(2): error: a",
        ),
        "void mainImage(out vec4 o, vec2 p) { o = texture(iChannel0, p / iChannelResolution[0].xy); }",
    ],
    "rooms": [room, sgct, {"room": {"import": "cave.json", "offset": [0, 1.6, 0]}}, *other_rooms],
    "room_changes": [{"size": None, **other} for other in other_rooms],
    "mpcdi": [mpcdi % profile for profile in ("2d", "3d", "sl")]
    + [mpcdi_package(method) for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)],
    "hours": [json.loads((FIXTURES / "state/hours-v1.json").read_text())["hours"]],
    "pjlink": [
        parts("PJLINK 1 498e4a67", "%1POWR=3", "%1AVMT=31", "%1ERST=010020", "%1LAMP=120 1 35 0"),
        parts("PJLINK 0", "%1POWR=ERR4", "%1LAMP=ERR1"),
    ],
    "warp_meshes": [warp, pfm, pfm + b"\n", pfm + b"\r\n"],
    "corrections": [
        json.loads((FIXTURES / "room/calibration.json").read_text())["projectors"]["a"],
        {
            "grid": [[[0, 0], [0.1, 0]]] * 2,
            "black": 0.01,
            "mesh": {"asset": "a" * 32, "type": "f32", "shape": [2, 2, 5], "bytes": 80},
        },
    ],
    "terrain": [
        parts("a.asc", "ncols 3\nnrows 2\nxllcorner 8\nyllcorner 46\ncellsize 30\n"
              "NODATA_value -9\n1 2 3\n4 -9 6.5\n"),
        parts("N46E008.hgt", struct.pack(">9h", 1, 2, 3, 4, -32768, 6, 7, 8, 9)),
        parts("a.png", png()),
        parts("a.tif", tiff({273: ("H", 8), 278: ("H", 16), 279: ("H", 256)})),
        parts("a.tif", tiff({322: ("H", 16), 323: ("H", 16), 324: ("H", 8), 325: ("H", 256)})),
    ],
    "volumes": [npy("<f4", "C", 1), npy(">i2", "F", 2), npy("<f2", "C", 3), npy("?", "C", 1)],
    "models": [
        parts("a.obj", obj),
        parts("a.off", f"OFF\n3 1 0\n{triangle}3 0 1 2 255 0 0\n"),
        parts("a.ply", ply % "ascii" + triangle + "3 0 1 2\n"),
        parts("a.ply", raw(ply % "binary_little_endian") + points + struct.pack("<B3i", 3, 0, 1, 2)),
        parts("a.stl", stl % "".join(f"vertex {line}" for line in triangle.splitlines(True))),
        parts("a.stl", bytes(80) + struct.pack("<I12x36sH", 1, points, 0)),
        *(parts(name, (models / name).read_bytes()) for name in small_models.split()),
        parts("a.3mf", package(models / "parts.model")),
        parts("a.3ds", struct.pack("<HI", 0x4D4D, 6)),
        parts("a.dxf", "0\nSECTION\n2\nENTITIES\n0\n3DFACE\n10\n0\n0\nENDSEC\n0\nEOF\n"),
        parts("a.fbx", "; FBX 7.4.0\nFBXHeaderExtension: {\n}\n"),
    ],
}

for target, seeds in SEEDS.items():
    folder = Path(sys.argv[1], target)
    folder.mkdir(parents=True, exist_ok=True)
    for name, seed in seeds.items() if isinstance(seeds, dict) else enumerate(seeds):
        (folder / str(name)).write_bytes(raw(seed))
