// Curved and imported pictures, measured in their pixels against formulas written out here.
import assert from "node:assert/strict";
import { dirname } from "node:path";
import { test } from "node:test";
import { launchBrowser, openPage } from "../support/browser.mjs";
import { scratchFile, serve } from "../support/fieldcast.mjs";
import { assertNear, drawSlowly, eventually, lightOf, plainScene } from "../support/room.mjs";
import { FRUSTUM, greyPng, mpcdiXml, pfm, zip } from "../support/room_files.mjs";

const { sin, cos, atan2, hypot, PI } = Math;
const RADIANS = PI / 180;
const CENTRE = [0, 2, 0];
const RADIUS = 4;
const SIDE = 160;

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const minus = (a, b) => a.map((value, i) => value - b[i]);
const towards = (bearing, rise) => [sin(bearing) * cos(rise), sin(rise), -cos(bearing) * cos(rise)];

// Bearings and heights in degrees. Some lie where two or three faces of a cube meet.
// biome-ignore format: a table
const MARKERS = [[0, 10], [45, 35.26], [-45, 8], [100, 45], [-110, 25], [160, 15], [-20, 62], [70, -15], [-150, -28]]
  .map(([bearing, rise]) => towards(bearing * RADIANS, rise * RADIANS).map((value, i) => CENTRE[i] + 9 * value));

/** Where the ray from the eye to a marker leaves the sphere or cylinder, in radii from its centre. */
function onSurface(eye, marker, isCylinder) {
  const [from, along] = [minus(eye, CENTRE), minus(marker, eye)];
  const [a, b] = [from, along].map(([x, y, z]) => [x, isCylinder ? 0 : y, z]);
  const half = dot(a, b) / dot(b, b);
  const t = Math.sqrt(half ** 2 + (RADIUS ** 2 - dot(a, a)) / dot(b, b)) - half;
  return from.map((value, i) => (value + t * along[i]) / RADIUS);
}

function fisheye(field, tilt = 0, heading = 0) {
  const [bearing, lean] = [heading * RADIANS, tilt * RADIANS];
  const axes = [
    towards(bearing + PI / 2, 0),
    towards(bearing, -lean),
    towards(bearing, PI / 2 - lean),
  ];
  return (eye, marker) => {
    const [right, down, ahead] = axes.map((axis) => dot(axis, onSurface(eye, marker)));
    const reach = Math.acos(ahead) / (field * RADIANS);
    return reach > 0.46 ? null : [right, down].map((x) => 0.5 + (reach * x) / hypot(right, down));
  };
}

const free = { centre: CENTRE, radius: RADIUS };
const LAMP = [1, 1, 2];
const PICTURES = {
  fisheye: [{ projection: "fisheye", ...free }, fisheye(180)],
  tilted: [
    { projection: "fisheye", field_of_view: 230, tilt: 30, heading: 50, ...free },
    fisheye(230, 30, 50),
  ],
  cylindrical: [
    { projection: "cylindrical", ...free },
    (eye, marker) => {
      const [x, y, z] = onSurface(eye, marker, true);
      return [0.5 + atan2(x, -z) / (2 * PI), 0.5 - y / 2];
    },
  ],
  part: [
    { projection: "cylindrical", field_of_view: 200, part: [1, 2], up: [0.4, 0.8], ...free },
    (eye, marker) => {
      const [x, y, z] = onSurface(eye, marker, true);
      return [1 + atan2(x, -z) / (100 * RADIANS), (0.6 - y) / 0.8];
    },
  ],
  equirectangular: [
    { projection: "equirectangular", ...free },
    (eye, marker) => {
      const [x, y, z] = onSurface(eye, marker);
      return [0.5 + atan2(x, -z) / (2 * PI), Math.acos(y) / PI];
    },
  ],
  // The mesh turns the picture's right to the top, and its bottom to the right.
  mirror: [
    { projection: "fisheye", mesh: "mirror.data", ...free },
    (eye, marker) => {
      const place = fisheye(180)(eye, marker);
      return place && [place[1], 1 - place[0]];
    },
  ],
  // From its own place, through a warp that shows the picture's upper left three quarters.
  lamp: [
    null,
    (_, marker) => {
      const [x, y, z] = minus(marker, LAMP);
      return z < 0 ? [(0.5 - x / z / 2) / 0.75, (0.5 + y / z / 2) / 0.75] : null;
    },
  ],
};

const lamp = {
  id: "lamp",
  frustum: FRUSTUM,
  coordinateFrame: { posx: LAMP[0], posy: LAMP[1], posz: LAMP[2] },
  files: { geometryWarpFile: { path: "lamp.pfm" } },
};
const dimmed = {
  id: "dimmed",
  frustum: FRUSTUM,
  files: { alphaMap: { path: "half.png", gammaEmbedded: 1 } },
};
const folder = dirname(
  scratchFile("mirror.data", "2\n2 2\n-1 -1 0 1 1\n1 -1 0 0 1\n-1 1 1 1 1\n1 1 1 0 1\n"),
);
const lamps = {
  "mpcdi.xml": mpcdiXml("3d", lamp, dimmed),
  "lamp.pfm": pfm(5, 4, (x, y) => [0.75 * x, 0.75 * (1 - y)]),
  "half.png": greyPng(128),
};
scratchFile("lamps.mpcdi", zip(lamps), folder);

const OVERLAP = 15 * RADIANS * RADIUS;
const three = (name, projector) =>
  [1, 2, 3].map((k) => [`${name}${k}`, { ...projector, part: [k, 3], overlap: OVERLAP }]);
const markers = MARKERS.map((position, i) => [
  `marker${i}`,
  { shape: "sphere", size: 0.72, position, glow: 1 },
]);
const show = {
  scenes: {
    markers: plainScene("#000000", Object.fromEntries(markers)),
    grey: plainScene("#b0b0b0", { speck: { shape: "box", visible: false } }),
  },
  room: {
    dome: { radius: RADIUS, base: CENTRE[1] },
    import: "lamps.mpcdi",
    eye_separation: 1,
    projectors: Object.fromEntries([
      ...Object.entries(PICTURES).flatMap(([name, [projector]]) =>
        projector ? [[name, projector]] : [],
      ),
      ...three("wall", { projection: "cylindrical" }),
      ...three("side", { projection: "equirectangular", up: [0.5, 0.75] }),
      ["cap", { projection: "fisheye", field_of_view: 120 }],
      ["floor", { wall: "floor" }],
    ]),
  },
};

/** The green of the nth picture in a row, at a pixel. */
const greenAt = ({ width, data }, index, x, y) => data[4 * (y * width + index * SIDE + x) + 1];

/** Returns the worst error in pixels. Markers at a picture's edge are left out. */
function assertMarkers(shown, index, name, eye) {
  const places = MARKERS.map((marker) => PICTURES[name][1](eye, marker)).filter((place) =>
    place?.every((share) => share > 0.08 && share < 0.92),
  );
  assert.ok(places.length > 0, `${name} has no marker`);
  const errors = places.map(([u, v]) => {
    let [sum, x, y] = [0, 0, 0];
    for (let row = Math.round(v * SIDE) - 11; row < v * SIDE + 11; row++) {
      for (let column = Math.round(u * SIDE) - 7; column < u * SIDE + 7; column++) {
        const value = Math.max(greenAt(shown, index, column, row) - 4, 0);
        sum += value;
        x += value * (column + 0.5);
        y += value * (row + 0.5);
      }
    }
    const error = hypot(x / sum - u * SIDE, y / sum - v * SIDE);
    assertNear(error, 0, 1, `${name} from ${eye}, at ${[u, v]}:`);
    return error;
  });
  return Math.max(...errors);
}

/** Between the middles of the nearest four pixels, in linear light; 0 off the picture. */
function lightAt(shown, index, u, v) {
  if (Math.min(u, v) <= 0 || Math.max(u, v) >= 1) return 0;
  const [x, y] = [u, v].map((share) => Math.min(Math.max(share * SIDE - 0.5, 0), SIDE - 1.001));
  let light = 0;
  for (const column of [Math.floor(x), Math.floor(x) + 1])
    for (const row of [Math.floor(y), Math.floor(y) + 1])
      light +=
        (1 - Math.abs(x - column)) *
        (1 - Math.abs(y - row)) *
        lightOf(greenAt(shown, index, column, row));
  return light;
}

/** The summed light of three pictures of 135° round a ring, which are the first in the row. */
function ringLight(shown, bearing, v) {
  const lights = [0, 1, 2].map((k) =>
    lightAt(shown, k, ((bearing + 547.5 - 120 * k) % 360) / 135, v),
  );
  return lights[0] + lights[1] + lights[2];
}

function assertFlat(t, lights) {
  const mean = lights.reduce((sum, light) => sum + light) / lights.length;
  const worst = Math.max(...lights.map((light) => Math.abs(light / mean - 1)));
  assert.ok(mean > 0.3 && worst < 0.02, `light of ${mean} is off by ${worst}`);
  t.diagnostic(`flat within ${(100 * worst).toFixed(2)}%`);
}

test("curved pictures", async (all) => {
  const server = await serve(all, [scratchFile("show.json", show, folder)]);
  const browser = await launchBrowser();
  all.after(() => browser.close());
  const open = (t, names, query = "", width = SIDE * names.length) =>
    openPage(t, browser, `${server.url}projector?name=${names}${query}`, {
      viewport: { width, height: SIDE },
      beforeLoad: drawSlowly,
    });

  await all.test("markers land within a pixel of their places, from any eye", async (t) => {
    const names = Object.keys(PICTURES);
    const page = await open(t, names);
    for (const eye of [CENTRE, [1.2, 1.5, -0.9]]) {
      await server.send({ type: "head", position: eye });
      await eventually(page, (shown) => {
        const errors = names.map((name, index) => assertMarkers(shown, index, name, eye));
        t.diagnostic(`from ${eye}: at most ${Math.max(...errors).toFixed(2)} pixels off`);
      });
    }
  });

  await all.test("in stereo each eye has its own fisheye", async (t) => {
    await server.send({ type: "head", position: CENTRE });
    const page = await open(t, ["fisheye"], "&stereo=side-by-side", 2 * SIDE);
    await eventually(page, (shown) => {
      // Each half is squeezed, for the projector to widen.
      const wide = { width: 2 * SIDE, data: new Uint8Array(shown.data.length) };
      for (let at = 0; at < 2 * SIDE * SIDE; at++) {
        const x = at % SIDE;
        wide.data[4 * at + 1] = shown.data[4 * (at - x + SIDE / 4 + (x >> 1)) + 1];
      }
      assertMarkers(wide, 0, "fisheye", [-0.5, 2, 0]);
      assertMarkers(wide, 1, "fisheye", [0.5, 2, 0]);
    });
  });

  await server.send({ type: "scene", name: "grey", fade: 0 });
  const bearings = Array.from({ length: 240 }, (_, i) => 1.5 * i - 179.6);

  await all.test("blends round a cylinder are flat within 2%", async (t) => {
    const page = await open(t, ["wall1", "wall2", "wall3"]);
    await eventually(page, (shown) => {
      assert.ok(greenAt(shown, 0, 0, 80) < 20, "its edge fades");
      assertFlat(
        t,
        bearings.map((bearing) => ringLight(shown, bearing, 0.5)),
      );
    });
  });

  await all.test("a cap and three sides add up to flat light on a dome", async (t) => {
    const page = await open(t, ["side1", "side2", "side3", "cap"]);
    await eventually(page, (shown) => {
      const lights = bearings.map((bearing, i) => {
        const rise = 1 + ((i * 7.3) % 88);
        const [x, , z] = towards(bearing * RADIANS, 0).map((value) => (value * (90 - rise)) / 120);
        const cap = rise > 30 ? lightAt(shown, 3, 0.5 + x, 0.5 - z) : 0;
        return cap + ringLight(shown, bearing, 1 - rise / 45);
      });
      assertFlat(t, lights);
    });
  });

  await all.test(
    "a floor is dark outside the plan, and a fisheye outside its circle",
    async (t) => {
      const page = await open(t, ["floor", "fisheye", "dimmed"]);
      for (const pattern of ["none", "white", "grid"]) {
        await server.send({ type: "pattern", name: pattern });
        await eventually(page, (shown) => {
          for (const index of [0, 1]) {
            assert.equal(greenAt(shown, index, 20, 20), 0);
            if (pattern !== "grid") assert.ok(greenAt(shown, index, 27, 27) > 150);
          }
          // An MPCDI mask of half the light, whatever its own gamma.
          if (pattern === "white") assertNear(lightOf(greenAt(shown, 2, 80, 80)), 0.5, 0.01);
          // The line 30° above the rim crosses the picture's diagonal here.
          if (pattern === "grid")
            assert.ok(greenAt(shown, 1, 42, 42) > 150 && greenAt(shown, 1, 50, 38) < 150);
        });
      }
    },
  );
});
