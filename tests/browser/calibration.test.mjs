// Output correction and the calibration page, measured in the projectors' pixels.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PNG } from "pngjs";
import { launchBrowser, openPage, TABLET } from "../support/browser.mjs";
import { GUEST, OPERATOR, scratchFile, scratchFolder, serve } from "../support/fieldcast.mjs";
import {
  assertNear,
  drawSlowly,
  eventually,
  lightOf,
  plainScene,
  valueAt,
} from "../support/room.mjs";

const GREY = 0x90;
// A bright bead at the middle of the front wall, on a grey sky.
const bead = {
  shape: "sphere",
  segments: 12,
  size: 0.16,
  position: [0, 1.25, -2],
  color: "#ff0000",
  glow: 3,
};
const show = scratchFile("show.json", {
  scenes: { bead: plainScene("#909090", { bead }) },
  room: {
    eye: [0, 1.25, 0],
    projectors: {
      a: { wall: "front" },
      b: { wall: "front" },
      c: { wall: "left", across: [0, 0.6] },
      d: { wall: "left", across: [0.3, 1] },
    },
  },
});

function pixelsWhere({ width, height, data }, chosen) {
  const found = [];
  for (let i = 0; i < width * height; i++)
    if (chosen(data[4 * i], data[4 * i + 1]))
      found.push([(i % width) + 0.5, Math.floor(i / width) + 0.5]);
  return found;
}

function assertBeadAt(shown, x, y) {
  const red = pixelsWhere(shown, (r, g) => r > g + 40);
  const mean = (axis) => red.reduce((sum, pixel) => sum + pixel[axis], 0) / red.length;
  assertNear(mean(0), x * shown.width, 1, "the bead's x");
  assertNear(mean(1), y * shown.height, 1, "the bead's y");
}

/** Pixels more than one away from the outline are lit if, and only if, they are inside it. */
function assertOutline(shown, corners) {
  const points = corners.map(([x, y]) => [x * shown.width, y * shown.height]);
  const depth = ([x, y]) =>
    Math.min(
      ...points.map(([ax, ay], i) => {
        const [bx, by] = points[(i + 1) % 4];
        return ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / Math.hypot(bx - ax, by - ay);
      }),
    );
  assert.equal(
    pixelsWhere(shown, (r) => r > 0).filter((pixel) => depth(pixel) < -1).length,
    0,
    "lit outside",
  );
  assert.equal(
    pixelsWhere(shown, (r) => r < GREY - 2).filter((pixel) => depth(pixel) > 1).length,
    0,
    "dark inside",
  );
}

function maskFile(...values) {
  const image = new PNG({ width: 1, height: values.length });
  image.data.set(values.flatMap((value) => [value, value, value, 255]));
  return { name: "mask.png", mimeType: "image/png", buffer: PNG.sync.write(image) };
}

test("calibration", async (all) => {
  const args = [show, "--state", scratchFolder()];
  let server = await serve(all, args);
  const browser = await launchBrowser();
  all.after(() => browser.close());
  const project = (t, name, width, height) =>
    openPage(t, browser, `${server.url}projector?name=${name}`, {
      viewport: { width, height },
      beforeLoad: drawSlowly,
    });
  const operate = (t, token = OPERATOR) =>
    openPage(t, browser, `${server.url}calibrate#token=${token}`, TABLET);
  const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
  const correct = (projector, correction) =>
    server.send({ type: "calibrate", projector, correction });

  await all.test("each step of the correction does what its formula says", async (t) => {
    const page = await project(t, "a,c", 402, 100);
    const shows = (x, y, value, channel) => (shown) =>
      assertNear(valueAt(shown, x / 2, y, channel), value, 1.5);
    await correct("a", {
      corners: [
        [0.25, 0],
        [0.75, 0],
        [1, 0.9],
        [0, 0.9],
      ],
    });
    await eventually(page, (shown) => assertBeadAt(shown, 0.25, 0.3));
    const still = [
      [0, 0],
      [0, 0],
      [0, 0],
    ];
    await correct("a", {
      grid: [
        still,
        [
          [0, 0],
          [0.1, -0.05],
          [0, 0],
        ],
        still,
      ],
      masks: [
        [
          [0, 0],
          [0.3, 0],
          [0, 0.6],
        ],
      ],
    });
    await eventually(page, (shown) => {
      assertBeadAt(shown, 0.3, 0.45);
      shows(0.1, 0.3, 0)(shown);
      shows(0.2, 0.3, GREY)(shown);
    });

    await server.send({ type: "pattern", name: "white" });
    await correct("a", { blend: [1, null, null, null] });
    await eventually(page, shows(0.5, 0.5, 186));
    await correct("a", { blend: [null, null, 0.5, null], gamma: 2, power: 3, gain: [0.25, 1, 1] });
    await eventually(page, (shown) => {
      shows(0.5, 0.125, 255 * Math.sqrt(0.5 * 0.5 ** 3))(shown);
      shows(0.5, 0.75, 127.5, 0)(shown);
    });
    await server.send({ type: "pattern", name: "black" });
    await correct("c", { black: 0.02 });
    await eventually(page, (shown) => {
      assertNear(lightOf(valueAt(shown, 0.6, 0.5)), 0.02, 0.001);
      assert.equal(valueAt(shown, 0.9, 0.5), 0, "the overlap is not lifted");
    });
    await server.send({ type: "pattern", name: "none" });
    await server.send({ type: "revert_calibration" });
  });

  await all.test(
    "a mesh and masks are imported from the tablet, and a bad one changes nothing",
    async (t) => {
      const wall = await project(t, "a", 160, 100);
      const tablet = await operate(t);
      await press(tablet, "Files");
      const choose = (name, file) => tablet.getByLabel(name, { exact: true }).setInputFiles(file);
      // The picture's upper left three quarters, at half intensity, with one cell left out.
      const nodes = [-1, 0, 1].flatMap((y) =>
        [-1, 0, 1].map(
          (x) =>
            `${1.6 * x} ${y} ${0.375 * (x + 1)} ${0.625 + 0.375 * y} ${x + y === -2 ? -1 : 0.5}`,
        ),
      );
      const mesh = (lines) => ({
        name: "warp.data",
        mimeType: "text/plain",
        buffer: Buffer.from(`2\n3 3\n${lines.join("\n")}`),
      });
      const warped = (shown) => {
        assertBeadAt(shown, 2 / 3, 2 / 3);
        assertNear(valueAt(shown, 0.2, 0.2), GREY / 2, 1.5);
        assert.equal(valueAt(shown, 0.2, 0.8), 0);
      };
      await choose("Warp mesh", mesh(nodes));
      await eventually(wall, warped);
      await choose("Warp mesh", mesh(nodes.slice(2)));
      await tablet
        .getByRole("alert")
        .getByText(/warp.data: .*7 of its 9 nodes/)
        .waitFor();
      assert.match(tablet.errors.pop(), /status of 400/);
      await eventually(wall, warped);
      await press(tablet, "Undo");
      await choose("Blend mask", maskFile(64, 64, 255, 0));
      await eventually(wall, (shown) => assertNear(valueAt(shown, 0.1, 0.2), GREY / 4, 1.5));
      await choose("Black level mask", maskFile(20));
      await eventually(wall, (shown) => assertNear(valueAt(shown, 0.1, 0.95), 20, 1));
      await press(tablet, "Revert");
      await eventually(wall, (shown) => assertNear(valueAt(shown, 0.1, 0.95), GREY, 1));
    },
  );

  const pinned = {
    a: [
      [0.2, 0.1],
      [1, 0],
      [1, 1],
      [0, 1],
    ],
    b: [
      [0, 0],
      [1, 0],
      [0.75, 0.97],
      [0, 1],
    ],
  };

  await all.test("the wall follows the tablet's drags, nudges and undo", async (t) => {
    const [a, b] = [await project(t, "a", 200, 125), await project(t, "b", 200, 125)];
    const tablet = await operate(t);
    const drag = async (label, right, down) => {
      const output = await tablet.locator(".output").boundingBox();
      const handle = await tablet.getByLabel(label).boundingBox();
      const [x, y] = [handle.x + handle.width / 2, handle.y + handle.height / 2];
      await tablet.mouse.move(x, y);
      await tablet.mouse.down();
      await tablet.mouse.move(x + right * output.width, y + down * output.height, { steps: 4 });
    };
    await drag("Top left corner", 0.2, 0.1);
    await eventually(a, (shown) => assertOutline(shown, pinned.a));
    await tablet.mouse.up();
    await drag("Top right corner", -0.3, 0.3);
    await tablet.mouse.up();
    await eventually(a, (shown) => assert.equal(valueAt(shown, 0.9, 0.1), 0));
    await press(tablet, "Undo");

    await press(tablet, "identify pattern");
    await tablet.getByRole("button", { name: /\bb$/ }).click();
    await eventually(b, (shown) => assert.ok(valueAt(shown, 0.22, 0.84, 0) > 200));
    await eventually(a, (shown) => assert.ok(valueAt(shown, 0.22, 0.84, 0) < 150));
    await press(tablet, "The show");
    await drag("Bottom right corner", -0.25, 0);
    await tablet.mouse.up();
    await press(tablet, "Coarse");
    for (let i = 0; i < 3; i++) await press(tablet, "Nudge up");
    await press(tablet, "Save");
    await tablet.getByRole("button", { name: "Saved" }).waitFor();
    await eventually(a, (shown) => assertOutline(shown, pinned.a));
    await eventually(b, (shown) => assertOutline(shown, pinned.b));
  });

  await all.test(
    "after a power cut each projector has its own, at another window size",
    async (t) => {
      await server.kill();
      server = await serve(all, args);
      await eventually(await project(t, "a", 333, 150), (shown) => assertOutline(shown, pinned.a));
      await eventually(await project(t, "b", 120, 260), (shown) => assertOutline(shown, pinned.b));
      await (await operate(t, GUEST)).getByText("Calibration is for the operator").waitFor();
    },
  );
});
