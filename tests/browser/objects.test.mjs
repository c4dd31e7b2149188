// Projection onto real objects, measured in the projectors' pixels.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Euler, Vector3 } from "../../web_client/node_modules/three/build/three.module.js";
import { launchBrowser, openPage, picture, TABLET } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import { OPERATOR, scratchFile, scratchFolder, serve, until } from "../support/fieldcast.mjs";
import { boxCorners, distance, pinhole } from "../support/pinhole.mjs";
import { assertNear, eventually, lightOf, plainScene, valueAt } from "../support/room.mjs";

const resolution = [480, 360];
const target = [0, 1, 0];
const CORNERS = boxCorners(target, [0.8, 0.7, 0.6]);
const PROJECTORS = {
  left: pinhole({ position: [-1.6, 1.5, 2.4], target, resolution, shift: [0.3, 0.1] }),
  right: pinhole({ position: [1.6, 1.2, 2.4], target, resolution, roll: 90 }),
  rear: pinhole({ position: [0.4, 2, -3], target, resolution, mirrored: true, roll: 10 }),
};
const given = ({ pointsAt }) => ({ resolution, points: pointsAt(CORNERS) });

const BEADS = [
  [-0.3, 1.3, 0.2],
  [0.25, 0.7, 0.3],
  [0.1, 1.05, -0.4],
];
const beads = Object.fromEntries(
  BEADS.map((position, i) => [`bead${i}`, { shape: "sphere", size: 0.05, position, glow: 2 }]),
);
const ball = { shape: "sphere", segments: 120, size: 1, position: target, color: "#b0b0b0" };
// It throws the left projector's shadow on the ball, where the right one reaches.
const post = { shape: "box", size: [0.1, 0.3, 0.1], position: [-0.48, 1.15, 1.1] };
const TURN = [10, 25, -15];
const block = {
  shape: "box",
  size: [0.8, 0.7, 0.6],
  position: target,
  rotation: TURN,
  color: "#ff0000",
  glow: 1,
};
const show = scratchFile("show.json", {
  scenes: {
    beads: plainScene("#808080", { ...beads, walls: { shape: "room" } }),
    ball: {
      objects: { ball: { ...ball, roughness: 0.2, metalness: 0.5 }, post },
      simulations: { waves: { type: "wave", on: "ball", resolution: 24, speed: 0, restore: 0 } },
    },
    block: plainScene("#808080", { block }),
  },
  room: {
    size: [8, 3, 8],
    eye: [0, 1.6, 3],
    projectors: {
      new: { resolution, objects: ["bead0", "block"] },
      ...Object.fromEntries(Object.entries(PROJECTORS).map(([name, one]) => [name, given(one)])),
      front: { wall: "front" },
    },
  },
});

/** Waits for each picture to be finished, or on a busy machine they would queue up without end. */
function drawInTurn() {
  let waiting = [];
  window.requestAnimationFrame = (callback) => waiting.push(callback);
  const draw = () => {
    const callbacks = waiting;
    waiting = [];
    for (const callback of callbacks) callback(performance.now());
    const gl = callbacks.length && document.querySelector("canvas").getContext("webgl2");
    if (gl) gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    setTimeout(draw, 100);
  };
  draw();
}

function pixelsWhere({ width, height, data }, chosen) {
  return Array.from({ length: width * height }, (_, i) => i)
    .filter((i) => chosen(data[4 * i], data[4 * i + 1]))
    .map((i) => [(i % width) + 0.5, Math.floor(i / width) + 0.5]);
}

const inPixels = ([u, v]) => [u * resolution[0], v * resolution[1]];
const middleOf = (pixels) =>
  [0, 1].map((axis) => pixels.reduce((sum, pixel) => sum + pixel[axis], 0) / pixels.length);

/** Between the four nearest pixels. */
function lightAt(shown, place) {
  const [x, y] = inPixels(place).map((value) => value - 0.5);
  let light = 0;
  for (const column of [Math.floor(x), Math.floor(x) + 1])
    for (const row of [Math.floor(y), Math.floor(y) + 1])
      if (column >= 0 && column < shown.width)
        light +=
          (1 - Math.abs(x - column)) *
          (1 - Math.abs(y - row)) *
          lightOf(shown.data[4 * (row * shown.width + column) + 1]);
  return light;
}

const onBall = (degrees, height) => {
  const [angle, radius] = [(degrees * Math.PI) / 180, Math.sqrt(0.25 - height ** 2)];
  return [radius * Math.sin(angle), 1 + height, radius * Math.cos(angle)];
};

test("projection onto objects", async (all) => {
  const args = [show, "--state", scratchFolder()];
  let server = await serve(all, args);
  const browser = await launchBrowser();
  all.after(() => browser.close());
  const project = (t, name) =>
    openPage(t, browser, `${server.url}projector?name=${name}`, {
      viewport: { width: resolution[0], height: resolution[1] },
      beforeLoad: drawInTurn,
    });
  const showScene = async (name) => {
    await server.send({ type: "scene", name, fade: 0 });
    await until(name, async () => (await server.state()).scene === name);
  };

  await all.test("known places land on their pixels, and all else is black", async (t) => {
    await server.send({ type: "pattern", name: "none" });
    for (const [name, projector] of Object.entries(PROJECTORS)) {
      const page = await project(t, name);
      await eventually(page, (shown) => {
        const lit = pixelsWhere(shown, (_, green) => green > 0);
        const expected = BEADS.map((bead) => inPixels(projector.project(bead)));
        const stray = lit.filter((pixel) => expected.every((one) => distance(one, pixel) > 9));
        assert.deepEqual(stray, []);
        for (const place of expected) {
          const bead = lit.filter((pixel) => distance(place, pixel) <= 9);
          assertNear(distance(middleOf(bead), place), 0, 0.7, name);
        }
      });
      await page.close();
    }
  });

  await all.test("two projectors on a ball", async (t) => {
    await showScene("ball");
    const names = ["left", "right"];
    const pages = [await project(t, "left"), await project(t, "right")];
    const both = (check) => Promise.all(pages.map((page) => eventually(page, check)));
    const lightsAt = (pictures, place) =>
      names.map((name, i) => lightAt(pictures[i], PROJECTORS[name].project(place)));
    const brightest = ({ data }) => data.reduce((a, b, i) => (i % 4 === 1 && b > a ? b : a), 0);

    await t.test("their light sums flat, through a shadow and past a picture's edge", async () => {
      await server.send({ type: "pattern", name: "white" });
      const pictures = await both((shown) => {
        assert.ok(pixelsWhere(shown, (_, green) => green === 255).length > 3000);
        assert.equal(valueAt(shown, 0.02, 0.02), 0);
      });
      // Whether the post, grown by `margin`, stands between a projector and a place.
      const isShaded = ({ position }, place, margin) =>
        Array.from({ length: 400 }, (_, step) => step / 400).some((share) =>
          place.every(
            (value, i) =>
              Math.abs(value + share * (position[i] - value) - post.position[i]) <
              post.size[i] / 2 + margin,
          ),
        );
      let [worst, shared, shaded, beyond] = [0, 0, 0, 0];
      for (const height of [-0.3, -0.25, -0.1, 0.05, 0.2, 0.3]) {
        for (let degrees = -35; degrees <= 40; degrees++) {
          const place = onBall(degrees, height);
          const hidden = isShaded(PROJECTORS.left, place, 0);
          if (isShaded(PROJECTORS.left, place, 0.008) !== isShaded(PROJECTORS.left, place, -0.008))
            continue;
          const [left, right] = lightsAt(pictures, place);
          worst = Math.max(worst, Math.abs((hidden ? 0 : left) + right - 1));
          shared += !hidden && Math.min(left, right) > 0.2;
          shaded += hidden;
          beyond += PROJECTORS.left.project(place)[0] > 1;
        }
      }
      t.diagnostic(`the sum is off by at most ${(100 * worst).toFixed(1)}%`);
      assert.ok(shared > 30 && shaded > 10 && beyond > 5, `${shared}, ${shaded}, ${beyond}`);
      assertNear(worst, 0, 0.02);
    });

    await t.test("a wave shades the surface alike for both, and does not move it", async () => {
      const [whiteLeft, whiteRight] = await Promise.all(pages.map(picture));
      await server.send({ type: "pattern", name: "none" });
      const calm = await both((shown) =>
        assert.ok(
          brightest(shown) > 60 &&
            !shown.data.equals(whiteLeft.data) &&
            !shown.data.equals(whiteRight.data),
        ),
      );
      for (const point of [onBall(-30, -0.15), onBall(20, 0.49)])
        await server.send({ type: "impulse", point, radius: 0.2, strength: 0.8 });
      const centre = PROJECTORS.right.project(onBall(-18, -0.15));
      await eventually(pages[1], (shown) =>
        assert.ok(Math.abs(lightAt(shown, centre) - lightAt(calm[1], centre)) > 0.01),
      );
      await server.send({ type: "pause" });
      await until(
        "both to agree",
        async () => {
          const pictures = await Promise.all(pages.map(picture));
          const outside = pixelsWhere(pictures[1], (_, green) => green > 0).filter(
            ([x, y]) => !whiteRight.data[4 * (Math.floor(y) * resolution[0] + Math.floor(x)) + 1],
          );
          assert.ok(outside.length < 20, `${outside.length} pixels are lit beside the ball`);
          return [-16, -14, -12, -10].every((degrees) => {
            const place = onBall(degrees, -0.25);
            const shares = lightsAt([whiteLeft, whiteRight], place);
            const [left, right] = lightsAt(pictures, place).map((light, i) => light / shares[i]);
            return Math.abs(left - right) < 0.06 * right + 0.003;
          });
        },
        20,
      );
      await server.send({ type: "resume" });
    });
  });

  await all.test("a wall leaves a real object out, and the preview shows it", async (t) => {
    await showScene("block");
    const isBlock = (red, green) => red > green + 40;
    const wall = await project(t, "front");
    const shown = await eventually(wall, (one) => assertNear(valueAt(one, 0.1, 0.1), 0x80, 2));
    assert.deepEqual(pixelsWhere(shown, isBlock), []);
    await wall.close();
    const preview = await openPage(t, browser, `${server.url}?room=eye`, {
      beforeLoad: drawInTurn,
    });
    await eventually(preview, (one) => assert.ok(pixelsWhere(one, isBlock).length > 2000));
  });

  await all.test("the tablet's flow gives a saved projector", async (t) => {
    await showScene("block");
    const truth = pinhole({ position: [1.9, 2.3, 2.2], target, resolution, shift: [0, 0.1] });
    const turn = new Euler(...TURN.map((degrees) => (degrees * Math.PI) / 180), "ZYX");
    const corners = boxCorners([0, 0, 0], block.size).map((corner) =>
      new Vector3(...corner)
        .applyEuler(turn)
        .add(new Vector3(...target))
        .toArray(),
    );
    const wall = await project(t, "new");
    const operator = await Client.connect(t, server, { token: OPERATOR, watches: false });
    const tablet = await openPage(t, browser, `${server.url}calibrate#token=${OPERATOR}`, TABLET);
    const press = (name) => tablet.getByRole("button", { name, exact: true }).click();
    const sees = (text) => tablet.getByText(text).first().waitFor();
    const pairsWhere = async (test) =>
      (await operator.message("adjustment", ({ correction }) => test(correction.points ?? [])))
        .correction.points;
    const drag = async (number, [u, v]) => {
      const output = await tablet.locator(".output").boundingBox();
      const ring = await tablet.getByLabel(`Point ${number}`, { exact: true }).boundingBox();
      await tablet.mouse.move(ring.x + ring.width / 2, ring.y + ring.height / 2);
      await tablet.mouse.down();
      await tablet.mouse.move(output.x + u * output.width, output.y + v * output.height);
      await tablet.mouse.up();
    };
    await sees("0 of 6 points");
    await tablet.locator(".stage canvas").waitFor();
    await tablet.getByText("Loading the scene").waitFor({ state: "hidden" });

    // Where the corners are drawn, by the view that the page starts with.
    const stage = await tablet.locator(".stage").boundingBox();
    const reach = [0, 1, 2].map((i) => Math.max(...corners.map((c) => c[i] - target[i])));
    const eye = new Vector3(0.45, 0.4, 1).setLength(2.9 * Math.hypot(...reach));
    const view = pinhole({
      position: eye.add(new Vector3(...target)).toArray(),
      target,
      resolution: [stage.width, stage.height],
      throwRatio: stage.height / stage.width / 2 / Math.tan((21 * Math.PI) / 180),
    });
    const wanted = [4, 5, 6, 7, 3, 2].map((index) => corners[index]);
    for (const [index, corner] of wanted.entries()) {
      const [u, v] = view.project(corner);
      await tablet.touchscreen.tap(stage.x + u * stage.width + 9, stage.y + v * stage.height - 7);
      await sees(`Set point ${index + 1}`);
      await drag(index + 1, truth.project(corner));
      const pairs = await pairsWhere(({ length }) => length === index + 1);
      assertNear(distance(pairs[index].slice(0, 3), corner), 0, 1e-4, "the snapped corner");
      if (index > 0) continue;
      await eventually(wall, (shown) => {
        const cross = middleOf(pixelsWhere(shown, (red) => red > 100));
        assertNear(distance(cross, inPixels(truth.project(corner))), 0, 1, "the cross");
      });
    }
    await sees(/Found, with an error of 0\.\d px/);
    assert.equal(await tablet.getByRole("button", { name: /^\d\s*0\.\d px$/ }).count(), 6);

    await drag(4, [0.05, 0.95]);
    await sees("Not found");
    await press("Save");
    await sees(/not saved/);
    await press("Undo");
    await sees(/Found/);
    await press("Save");
    await tablet.getByRole("button", { name: "Saved" }).waitFor();

    const failing = await Client.connect(t, server, { hello: { kind: "projector", name: "left" } });
    failing.send({ type: "health", fault: "no_webgl" });
    await tablet.getByRole("button", { name: /left/ }).getByTitle("Failing").waitFor();
    await tablet.getByRole("button", { name: /new/ }).getByTitle("Connected").waitFor();

    await server.kill();
    await Promise.all([wall.close(), tablet.close()]);
    server = await serve(all, [...args, "--scene", "beads"]);
    await eventually(await project(t, "new"), (shown) => {
      const place = inPixels(truth.project(BEADS[0]));
      const bead = pixelsWhere(shown, (red) => red > 0).filter((one) => distance(one, place) < 12);
      assertNear(distance(middleOf(bead), place), 0, 1.5);
    });
  });
});
