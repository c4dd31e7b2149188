// docs/tutorial.md, followed from an empty state folder to a saved, calibrated room.
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { atLevel, changedShare, launchBrowser, openPage } from "../support/browser.mjs";
import { drawForCamera, simulatedCamera } from "../support/camera.mjs";
import { ROOT, runJson, scratchFile, scratchFolder, serve, until } from "../support/fieldcast.mjs";
import { StandInProjector } from "../support/pjlink.mjs";
import { eventually, plainScene, valueAt } from "../support/room.mjs";

const tutorial = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8").replaceAll("\n", " ");

/** Presses and types only what the tutorial names in bold. */
function following(page) {
  const named = (name) => {
    assert.ok(tutorial.includes(`**${name}**`), `the tutorial names ${name}`);
    return name;
  };
  return {
    press: (name) => page.getByRole("button", { name: named(name), exact: true }).click(),
    follow: (name) => page.getByRole("link", { name: named(name) }).click(),
    async type(label, text) {
      await page.getByLabel(named(label), { exact: true }).fill(text);
      await page.keyboard.press("Enter");
    },
  };
}

test("the tutorial leads from an empty state folder to a calibrated room that lasts", async (t) => {
  const state = scratchFolder();
  const args = [
    scratchFile("show.json", { scenes: { green: plainScene("#00c000") } }),
    "--state",
    state,
    "--rate",
    "15",
  ];
  const server = await serve(t, args);
  const browser = await launchBrowser();
  const link = await until("the set-up link", () => server.stdout.match(/Set up +(\S+)\n/)?.[1]);
  const tablet = await openPage(t, browser, link, {
    viewport: { width: 390, height: 760 },
    level: 1,
  });
  tablet.on("dialog", (dialog) => dialog.accept());
  const { press, follow, type } = following(tablet);
  const tap = (name) => tablet.getByRole("button", { name, exact: true }).click();

  await type("Width", "6");
  await type("Depth", "3,2");
  await type("Height", "2");
  await press("Save and go on");

  // The second computer is a kiosk, whose browser keeps nothing and is given its key.
  const address = `http://${await tablet.locator(".address").textContent()}`;
  const small = { viewport: { width: 192, height: 120 }, level: 1, beforeLoad: drawForCamera };
  const kioskAddress = `${address}#key=0123456789abcdef0123456789abcdef`;
  const walls = [
    await openPage(t, browser, address, small),
    await openPage(null, browser, kioskAddress, small),
  ];
  t.after(() => browser.close());
  const showsScene = (wall) =>
    eventually(wall, (shown) =>
      assert.ok(valueAt(shown, 0.5, 0.5) > 100 && valueAt(shown, 0.5, 0.5, 0) < 60),
    );
  const isNamed = (wall, name) =>
    until(name, async () => (await wall.title()) === `${name} · Fieldcast`);
  const put = async (wall, where, name) => {
    await tap(`Number ${await wall.locator("h1").textContent()}`);
    await tap(where);
    await isNamed(wall, name);
  };
  await put(walls[0], "Put it on the front wall", "front");
  await showsScene(walls[0]);
  await put(walls[1], "Put it on the floor", "floor");
  await tap("Projector floor");
  await press("Remove");
  await put(walls[1], "Put it on the front wall", "front-2");
  assert.equal(await walls[1].locator("h1").count(), 0);
  await tap("Projector front-2");
  await type("Overlap", "0.8");
  const device = await StandInProjector.start(t);
  await type("PJLink address", `${device.address}x`);
  await tablet.getByRole("alert").getByText("expected the projector's address").waitFor();
  await type("PJLink address", device.address);
  await until("the first PJLink question", () => device.received.includes("POWR"));
  assert.deepEqual(JSON.parse(readFileSync(join(state, "room.json"))).projectors, {
    front: { wall: "front", part: [1, 2], overlap: 0.8 },
    "front-2": { wall: "front", part: [2, 2], overlap: 0.8, pjlink: device.address },
  });
  await press("Move");
  await tap("Put it on the left wall");
  await isNamed(walls[1], "left");
  await walls[0].goto("about:blank"); // it would only slow the camera
  await press("Next");

  await press("Add a sensor");
  await tablet.getByLabel("Kind").selectOption("RPLIDAR");
  await type("Device", join(state, "lidar"));
  await tablet.getByRole("alert").getByText("expected one such as").waitFor();
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const listen = `127.0.0.1:${socket.address().port}`;
  await once(socket.close(), "close");
  await tablet.getByLabel("Kind").selectOption("Augmenta");
  await tablet.getByLabel("Listen on").fill(listen);
  await press("Add");
  await tablet.getByLabel("Remove augmenta").waitFor();
  await press("Next");

  const [download] = await Promise.all([tablet.waitForEvent("download"), press("Download a copy")]);
  const copy = scratchFile(download.suggestedFilename(), readFileSync(await download.path()));
  assert.deepEqual(JSON.parse(readFileSync(copy)), {
    version: 1,
    size: [6, 2, 3.2],
    sensors: { augmenta: { type: "augmenta", listen } },
    projectors: { front: { wall: "front" }, left: { wall: "left", pjlink: device.address } },
  });
  assert.equal((await runJson(["check", copy])).projectors.length, 2);

  const uncalibrated = await showsScene(walls[1]);
  await follow("Line up the projectors");
  await tablet.locator(".projectors").getByRole("button", { name: "left" }).click();
  const camera = await simulatedCamera(
    t,
    tablet,
    { left: walls[1] },
    { wall: [3.2, 2], frames: [256, 144] },
  );
  await camera.calibrate();
  await camera.stop();
  await tablet.goto("about:blank"); // which ends its grid
  const calibrated = await eventually(walls[1], ({ data }) => {
    assert.ok(
      data.every((value, at) => at % 4 !== 0 || value < 60),
      "the grid has gone",
    );
    assert.ok(data.some((value, at) => at % 4 === 1 && value > 100));
  });
  assert.ok(changedShare(uncalibrated, calibrated) > 0.05);

  await server.kill();
  await walls[1].context().close();
  await serve(t, args, { port: server.port });
  await walls[0].goto(atLevel(address, 1));
  walls[1] = await openPage(null, browser, kioskAddress, small);
  await Promise.all([isNamed(walls[0], "front"), isNamed(walls[1], "left")]);
  await showsScene(walls[0]);
  await eventually(walls[1], (shown) => assert.equal(changedShare(calibrated, shown), 0));
});
