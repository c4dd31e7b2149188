// What projectors show of the world, measured in their pixels.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  PerspectiveCamera,
  Vector3,
} from "../../web_client/node_modules/three/build/three.module.js";
import { frameAll } from "../../web_client/room/framing.ts";
import { launchBrowser, openPage } from "../support/browser.mjs";
import { GUEST, scratchFile, serve, until } from "../support/fieldcast.mjs";
import {
  assertNear,
  drawSlowly,
  eventually,
  lightOf,
  plainScene,
  valueAt,
} from "../support/room.mjs";

// A glowing rod outside the room, which falls as it passes the corner of the front and right walls.
const ROD_MIDDLE = [3, 1.3, -3];
const radians = (degrees) => (degrees * Math.PI) / 180;
const rod = {
  shape: "box",
  size: [0.08, 0.08, 12],
  position: ROD_MIDDLE,
  rotation: [14, 45, 0],
  glow: 1,
};
const ROD_DIRECTION = [Math.SQRT1_2, -Math.tan(radians(14)), Math.SQRT1_2];

const hidden = { speck: { shape: "box", visible: false } };
const pond = {
  objects: { water: { shape: "plane", size: 60 } },
  simulations: { waves: { type: "wave", on: "water", resolution: 2 } },
};
const show = scratchFile("show.json", {
  scenes: { rod: plainScene("#000000", { rod }), grey: plainScene("#b0b0b0", hidden), pond },
  room: {
    eye_separation: 0.5,
    projectors: {
      front: { wall: "front" },
      right: { wall: "right" },
      one: { wall: "back", part: [1, 2], overlap: 1 },
      two: { wall: "back", part: [2, 2], overlap: 1 },
    },
  },
});

/** The height, in metres, at which the rod's axis is seen from `eye` over the place (x, z) of a wall. */
function rodHeight(eye, x, z) {
  const [a, b] = [ROD_MIDDLE.map((value, i) => value - eye[i]), ROD_DIRECTION];
  const normal = [0, 1, 2].map(
    (i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3],
  );
  return eye[1] - (normal[0] * (x - eye[0]) + normal[2] * (z - eye[2])) / normal[1];
}

/** Where the lit line crosses the boundary `edge` between columns, from 0 at the top to 1. */
function crossing({ width, data, height }, edge, inwards, [top, bottom] = [0, height]) {
  const middleOf = (first) => {
    let [sum, moment] = [0, 0];
    for (let column = first; column < first + 6; column++) {
      const x = inwards > 0 ? edge + column : edge - 1 - column;
      for (let y = top; y < bottom; y++) {
        const value = data[4 * (y * width + x) + 1];
        if (value < 8) continue;
        sum += value;
        moment += value * (y - top + 0.5);
      }
    }
    return moment / sum;
  };
  return (1.5 * middleOf(0) - 0.5 * middleOf(6)) / (bottom - top);
}

test("projectors", async (all) => {
  let server = await serve(all, [show]);
  const browser = await launchBrowser();
  all.after(() => browser.close());
  const open = (t, path, width, height, options) =>
    openPage(t, browser, server.url + path, {
      viewport: { width, height },
      beforeLoad: drawSlowly,
      ...options,
    });
  const moveHead = (position) => server.send({ type: "head", position });

  await all.test("a line meets itself in the corner, wherever the eye is", async (t) => {
    const front = await open(t, "projector?name=front", 320, 200);
    const right = await open(t, "projector?name=right", 120, 100, { deviceScaleFactor: 2 });
    for (const eye of [
      [0, 1.6, 0],
      [1.2, 0.9, 0.8],
      [-1.1, 2.1, -1.4],
    ]) {
      await moveHead(eye);
      const expected = 200 * (1 - rodHeight(eye, 2, -2) / 2.5);
      const ends = [];
      for (const [page, width, edge, inwards] of [
        [front, 320, 320, -1],
        [right, 240, 0, 1],
      ]) {
        const end = (shown) => 200 * crossing(shown, edge, inwards);
        await eventually(page, (shown) => assertNear(end(shown), expected, 1, `from ${eye}`));
        const shown = await eventually(page, (next) => assertNear(end(next), expected, 0.5));
        assert.deepEqual([shown.width, shown.height], [width, 200]);
        ends.push(end(shown));
      }
      t.diagnostic(
        `from ${eye} the ends are ${Math.abs(ends[0] - ends[1]).toFixed(2)} pixels apart`,
      );
      assertNear(ends[0], ends[1], 1);
    }
    assert.equal(
      await front.evaluate(() => getComputedStyle(document.querySelector("canvas")).cursor),
      "none",
    );
  });

  await all.test("one window spans two walls, also with the eye on or behind one", async (t) => {
    const page = await open(t, "projector?name=front,right", 480, 150);
    for (const [head, eye] of [
      [[0, 1.2, 0]],
      [
        [2, 2, 1],
        [1.98, 2, 1],
      ],
      [
        [7, 0.6, 1],
        [1.98, 0.6, 1],
      ],
    ]) {
      await moveHead(head);
      const expected = 1 - rodHeight(eye ?? head, 2, -2) / 2.5;
      await eventually(page, (shown) => {
        assertNear(crossing(shown, 240, -1), expected, 1 / 150);
        assert.ok(valueAt(shown, 0.501, expected) > 100, "the right wall goes on with the line");
      });
    }
  });

  await all.test("stereo shows each eye's own view", async (t) => {
    await moveHead([0, 1.6, 0]);
    const [left, right] = [-0.25, 0.25].map((x) => 1 - rodHeight([x, 1.6, 0], 0, -2) / 2.5);
    assert.ok(Math.abs(left - right) > 3 / 300);
    for (const [order, first, second] of [
      ["", left, right],
      ["-inverted", right, left],
    ]) {
      const page = await open(t, `projector?name=front&stereo=side-by-side${order}`, 300, 300);
      await eventually(page, (shown) => {
        assertNear(crossing(shown, 75, 1), first, 1 / 300);
        assertNear(crossing(shown, 225, 1), second, 1 / 300);
      });
      await page.setViewportSize({ width: 150, height: 600 });
      await page.goto(`${server.url}projector?level=top&name=front&stereo=top-bottom${order}`);
      await eventually(page, (shown) => {
        assertNear(crossing(shown, 75, 1, [0, 300]), first, 1 / 300);
        assertNear(crossing(shown, 75, 1, [300, 600]), second, 1 / 300);
      });
      await page.goto("about:blank");
    }
  });

  await all.test("the preview from the eye shows the world where it is", async (t) => {
    const page = await open(t, "?room=eye", 300, 300);
    // The gaze starts 0.15 radians down, and is 75° high.
    const angle = Math.atan((rodHeight([0, 1.6, 0], 0, -2) - 1.6) / 2) + 0.15;
    const expected = 0.5 - Math.tan(angle) / Math.tan(radians(37.5)) / 2;
    await eventually(page, (shown) => {
      const column = Array.from({ length: 300 }, (_, y) => valueAt(shown, 0.5, y / 300));
      const lit = column.flatMap((value, y) => (value > 120 ? y + 0.5 : []));
      assertNear((lit[0] + lit.at(-1)) / 2, 300 * expected, 1.5);
    });
    await page.getByLabel("From the eye").click();
    await eventually(page, (shown) => assert.deepEqual([...shown.data.subarray(0, 3)], [5, 7, 12]));
  });

  await all.test("without a name the page offers the list", async (t) => {
    const page = await open(t, "projector", 480, 360);
    await page.getByRole("link", { name: "right" }).click();
    await page.waitForURL(/name=right/);
  });

  await all.test("a finger on a wall of the preview reaches out from the eye", async (t) => {
    await server.send({ type: "scene", name: "pond", fade: 0 });
    const page = await open(t, `?room#token=${GUEST}`, 480, 360);
    await page.evaluate(() => {
      const post = Worker.prototype.postMessage;
      Worker.prototype.postMessage = function (data, transfer) {
        window.touched ??= data.message?.ray;
        post.call(this, data, transfer);
      };
    });
    await page.getByRole("heading", { name: "pond" }).waitFor();
    await eventually(page, (shown) => assert.deepEqual([...shown.data.subarray(0, 3)], [5, 7, 12]));
    const { origin, direction } = await until("a touch", async () => {
      await page.mouse.click(240, 180);
      return page.evaluate(() => window.touched);
    });
    // The room fills the view from behind and above. Its walls reach all eight corners.
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map(
      (i) => new Vector3(i & 1 ? 2 : -2, i & 2 ? 2.5 : 0, i & 4 ? 2 : -2),
    );
    const back = new Vector3(0.3, 0.72, 2.6);
    const { position } = frameAll(corners, new Vector3(), back, new PerspectiveCamera(42, 4 / 3));
    const expected = position.addScaledVector(back, (-2 - position.z) / back.z).toArray();
    for (const [axis, value] of [0, 1.6, 0].entries()) {
      assertNear(origin[axis], value, 1e-3);
      assertNear(value + (direction[axis] * -2) / direction[2], expected[axis], 0.01);
    }
  });

  await server.send({ type: "scene", name: "grey", fade: 0 });

  await all.test("two blended pictures add up to flat light", async (t) => {
    // Each is 2.5 m wide, at 100 pixels a metre, and they share 1 m.
    const pages = [
      await open(t, "projector?name=one", 250, 32),
      await open(t, "projector?name=two", 250, 32),
    ];
    const one = await eventually(pages[0], (shown) =>
      assertNear(valueAt(shown, 0.1, 0.5), 0xb0, 1),
    );
    const two = await eventually(pages[1], (shown) =>
      assertNear(valueAt(shown, 0.9, 0.5), 0xb0, 1),
    );
    const light = (shown, x) => {
      const column = Array.from({ length: 32 }, (_, y) =>
        lightOf(shown.data[4 * (y * 250 + x) + 1]),
      );
      return x >= 0 && x < 250 ? column.reduce((a, b) => a + b) / 32 / lightOf(0xb0) : 0;
    };
    const errors = Array.from({ length: 400 }, (_, x) =>
      Math.abs(light(one, x) + light(two, x - 150) - 1),
    );
    t.diagnostic(`the sum is flat to ${(100 * Math.max(...errors)).toFixed(2)}%`);
    assertNear(Math.max(...errors), 0, 0.02);
    assertNear(light(two, 24), 0.5 * (2 * 0.245) ** 2, 0.005);
  });

  await all.test("with the server away it holds, fades to black, and comes back", async (t) => {
    const page = await open(t, "projector?name=front", 64, 40);
    const shows = (value) =>
      eventually(page, (shown) => assertNear(valueAt(shown, 0.5, 0.5), value, 1));
    await shows(0xb0);
    await server.kill();
    await shows(0);
    assert.equal(await page.evaluate(() => document.body.textContent.trim()), "");
    server = await serve(all, [show, "--scene", "grey"], { port: server.port });
    await shows(0xb0);
    await page.evaluate(async () => {
      const canvas = document.querySelector("canvas");
      const extension = canvas.getContext("webgl2").getExtension("WEBGL_lose_context");
      const event = (name) =>
        new Promise((resolve) => canvas.addEventListener(name, () => setTimeout(resolve)));
      extension.loseContext();
      await event("webglcontextlost");
      extension.restoreContext();
      await event("webglcontextrestored");
    });
    await shows(0xb0);
  });
});
