// The page that sets up sensors, its projected marks, and the preview's people.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser, openPage } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import { GUEST, OPERATOR, scratchFile, serve, until } from "../support/fieldcast.mjs";
import { hokuyo, LidarRoom } from "../support/lidars.mjs";
import { assertNear, drawSlowly, eventually, plainScene } from "../support/room.mjs";
import { planOf, stillFilm } from "../support/sensor_setup.mjs";

const browser = await launchBrowser();
after(() => browser.close());

const SMALL = { viewport: { width: 320, height: 240 }, level: 1, beforeLoad: drawSlowly };
const hall = new LidarRoom({ size: [6, 4], pace: 2 });
const lidar = await hokuyo({ after }, hall, { position: [0.5, 1.9], heading: -20, rate: 20 });
const film = stillFilm(Buffer.alloc(64 * 48, 200));
const bead = { shape: "sphere", segments: 8, size: 0.01, position: [0, 9, 0] };
const show = scratchFile("show.json", {
  scenes: { plain: plainScene("#003060", { bead }) },
  room: {
    size: [6, 2.5, 4],
    projectors: { floor: { wall: "floor" }, front: { wall: "front" } },
    sensors: {
      door: { ...lidar.sensor, position: [0, 0], heading: 0 },
      lens: { type: "camera", device: film, wall: "front" },
    },
  },
});
const server = await serve({ after }, [show]);
const operator = await Client.connect({ after }, server, { token: OPERATOR, watches: false });
const open = (t, path, options, token = OPERATOR) =>
  openPage(t, browser, `${server.url}${path}#token=${token}`, options);
const openSetup = (t) => open(t, "sensors", { viewport: { width: 1000, height: 760 } });
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const placementOf = (name, passes) =>
  until(`the placement of ${name}`, async () => {
    const { placement } = (await planOf(operator))[name];
    return passes(placement) && placement;
  });

async function middleOf(page, name) {
  const { x, y, width, height } = await page.locator(`circle[aria-label="${name}"]`).boundingBox();
  return [x + width / 2, y + height / 2];
}

async function drag(page, name, to) {
  await page.mouse.move(...(await middleOf(page, name)));
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
}

/** The middle of the pixels that are brightly red, from 0 to 1, and their number. */
function brightSpot({ width, height, data }) {
  const found = [...Array(width * height).keys()].filter((at) => data[4 * at] > 128);
  const mean = (of) => found.reduce((sum, at) => sum + of(at) + 0.5, 0) / found.length;
  return [
    mean((at) => at % width) / width,
    mean((at) => Math.floor(at / width)) / height,
    found.length,
  ];
}

test("a lidar is placed by marks and by hand, ignores an area, and a tap follows a person", async (t) => {
  const page = await openSetup(t);
  await page.getByText("door works.").waitFor();
  await press(page, "Place it by standing on marks");
  let spot;
  let person;
  for (let mark = 1; mark <= 4; mark++) {
    await page.getByText(`Mark ${mark} of 4`).waitFor();
    spot = await until("the next mark", async () => {
      const { point } = await operator.message("mark");
      return point && String([point[0], point[2]]) !== String(spot) && [point[0], point[2]];
    });
    hall.people.delete(person);
    person = hall.stand(spot);
    await press(page, "Measure");
  }
  await page.getByText(/Placed. The marks agree within about \d cm/).waitFor();
  const fitted = await placementOf("door", ({ heading }) => heading);
  assertNear(Math.hypot(fitted.position[0] - 0.5, fitted.position[1] - 1.9), 0, 0.1, "the place");
  assertNear(fitted.heading, -20, 2, "the heading");
  await until("the mark to end", async () => !(await operator.message("mark")).point);

  const floor = await page.locator(".surface").evaluate((path) => {
    const [{ x, y, width }, { left, top }] = [
      path.getBBox(),
      path.ownerSVGElement.getBoundingClientRect(),
    ];
    return { left: left + x, top: top + y, scale: width / 6 };
  });
  const onPlan = (x, z) => [floor.left + (x + 3) * floor.scale, floor.top + (z + 2) * floor.scale];
  await drag(page, "door", onPlan(-1, 1));
  await drag(page, "Turn door", onPlan(1, 1));
  await placementOf(
    "door",
    ({ position: [x, z], heading }) =>
      Math.hypot(x + 1, z - 1) < 0.03 && Math.abs(heading - 90) < 1,
  );
  for (const _ of ["the turn", "the move"]) await press(page, "Undo");
  await placementOf(
    "door",
    ({ position, heading }) =>
      String([position, heading]) === String([fitted.position, fitted.heading]),
  );

  const isThere = ({ position: [x, , z] }) => Math.hypot(x - spot[0], z - spot[1]) < 0.2;
  const peopleThere = (count) =>
    until(`${count} people`, async () => {
      const { people } = await server.state();
      return people.length === count && people.every(isThere);
    });
  await peopleThere(1);
  await press(page, "Draw an area");
  for (const [x, z] of [
    [-0.7, -0.5],
    [0.7, -0.5],
    [0, 0.8],
  ])
    await page.mouse.click(...onPlan(spot[0] + x, spot[1] + z));
  await press(page, "Done");
  await peopleThere(0);
  await drag(page, "Add a corner after 1", onPlan(spot[0], spot[1] - 0.9));
  await placementOf("door", ({ ignore }) => ignore[0].length === 4);
  await press(page, "Delete the area");
  await peopleThere(1);
  await page.locator(".person .reach").click({ force: true });
  await until("the eye", async () => isThere({ position: (await server.state()).eye }));
  await press(page, "The eye follows a person");

  await press(page, "Save");
  await page.getByRole("button", { name: "Saved" }).waitFor();
  hall.people.clear();
  await press(page, "Learn the empty room again");
  await until("it to learn", async () => (await server.state()).sensors[0].state === "learning");
  await lidar.unplug();
  await page.getByText(/door is unplugged: /).waitFor();

  await press(page, "lens");
  await press(page, "Place it on its picture");
  const [[left, top], [right, bottom]] = [
    await middleOf(page, "Top left"),
    await middleOf(page, "Bottom right"),
  ];
  assert.equal(
    await page
      .locator("canvas")
      .evaluate((canvas) => canvas.getContext("2d").getImageData(9, 9, 1, 1).data[0] > 150),
    true,
  );
  await drag(page, "Top right", [(left + 3 * right) / 4, top]);
  await drag(page, "Bottom right", [(left + 3 * right) / 4, bottom]);
  // The wall's 6 m now take three quarters of the picture.
  const wanted = [0, 2.5, 8, 2.5, 8, 0, 0, 0];
  await placementOf("lens", ({ corners }) =>
    corners.flat().every((value, i) => Math.abs(value - wanted[i]) < 0.05),
  );
});

test("a mark lies at its true place, through the projector's correction", async (t) => {
  const corners = [
    [0.5, 0],
    [1, 0],
    [1, 1],
    [0.5, 1],
  ];
  await operator.ask({ type: "calibrate", projector: "floor", correction: { corners } });
  await operator.ask({ type: "mark", sensor: "door", spot: [1.5, -1] });
  const page = await open(t, "projector?name=floor", SMALL);
  await eventually(page, (shown) => {
    assertNear(brightSpot(shown)[0], 0.5 + 0.5 * 0.75, 0.005);
    assertNear(brightSpot(shown)[1], 0.25, 0.005);
  });
  await operator.ask({ type: "mark", sensor: "lens", spot: [4.5, 0.1] });
  await eventually(page, (shown) => assert.equal(brightSpot(shown)[2], 0));
});

test("walkers are people while an operator's preview is open, and a guest sees but cannot add them", async (t) => {
  await lidar.unplug();
  const count = (wanted) =>
    until(`${wanted} people`, async () => (await server.state()).people.length === wanted);
  const guest = await open(t, "?walkers=5", SMALL, GUEST);
  await guest.getByText(/needs the Preview link/).waitFor();
  const empty = brightSpot(
    await eventually(guest, ({ data }) =>
      assert.ok(data.some((value, at) => at % 4 === 2 && value > 80)),
    ),
  )[2];
  await count(0);
  const page = await open(t, "?walkers=5", { ...SMALL, viewport: { width: 480, height: 240 } });
  await count(5);
  await press(page, "More walkers");
  await count(6);
  await eventually(guest, (shown) => assert.ok(brightSpot(shown)[2] > empty + 200));
  await page.goto(`${server.url}control#token=${OPERATOR}`);
  await count(0);
  await page.getByText(/Sensor door is unplugged/).waitFor();
});
