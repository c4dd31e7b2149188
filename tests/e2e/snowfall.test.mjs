import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { readNpy, run, scratchFile, scratchFolder } from "../support/fieldcast.mjs";

test("simulate writes the cells in use, and their snow adds up", async () => {
  const scene = {
    objects: {
      ground: { shape: "plane", size: [4, 2] },
      roof: { shape: "plane", size: 1, position: [0, 1, 0] },
    },
    simulations: { snow: { type: "snowfall", resolution: 40, rate: 0.1, spread: 0 } },
  };
  const show = scratchFile("show.json", { version: 1, scenes: { yard: scene } });
  const out = scratchFolder();
  const { status, stderr } = await run([
    "simulate",
    show,
    "--ticks",
    "60",
    "--every",
    "60",
    "--out",
    out,
  ]);
  assert.equal(status, 0, stderr);
  const [points, area, exposure, depth] = [
    "static/snow.points",
    "static/snow.area",
    "static/snow.exposure",
    "000060/snow.depth",
  ].map((name) => readNpy(join(out, `${name}.npy`)));
  assert.deepEqual(
    [points.shape, area.shape, exposure.shape, depth.shape],
    [[900, 3], [900], [900], [900]],
  );
  const total = ({ values }) => values.reduce((sum, value, i) => sum + value * area.values[i], 0);
  assert.ok(Math.abs(total(exposure) - 8) < 1e-4);
  assert.ok(Math.abs(total(depth) - 0.8) < 1e-4);
  depth.values.forEach((value, i) => {
    const [x, y, z] = points.values.subarray(3 * i);
    if (Math.hypot(x, z) < 0.2) assert.ok(Math.abs(value - 0.1 * y) < 1e-4);
  });
});
