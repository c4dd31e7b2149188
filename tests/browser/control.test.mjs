import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser, openPage, PHONE, sceneShows, TABLET } from "../support/browser.mjs";
import { bumps } from "../support/bumps.mjs";
import { Client } from "../support/client.mjs";
import { GUEST, OPERATOR, scratchFolder, serve, sphereShow, until } from "../support/fieldcast.mjs";

const browser = await launchBrowser();
after(() => browser.close());

const FROZEN = { speed: 0, restore: 0, touch_radius: 0.08, touch_strength: 1 };

async function openControl(t, server, token, device, query = "") {
  // The pages have their real layout, but few pixels to draw.
  const page = await openPage(t, browser, `${server.url}control${query}#token=${token}`, {
    ...device,
    deviceScaleFactor: 0.25,
    level: 1,
  });
  await sceneShows(page);
  const session = await page.context().newCDPSession(page);
  page.touch = (type, ...points) =>
    session.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: points.map(([x, y], id) => ({ x, y, id })),
    });
  page.session = session;
  return page;
}

function smallTargets(page) {
  return page.evaluate(() =>
    [...document.querySelectorAll("button, input, select, a")]
      .filter((element) => element.checkVisibility())
      .filter((element) => Math.min(element.offsetWidth, element.offsetHeight) < 44)
      .map((element) => element.outerHTML),
  );
}

for (const [name, device] of Object.entries({ phone: PHONE, iPad: TABLET })) {
  test(`on a ${name}, a guest's two fingers make two ripples, and nothing scrolls or zooms`, async (t) => {
    const server = await serve(t, [sphereShow(FROZEN)]);
    const client = await Client.connect(t, server);
    const page = await openControl(t, server, GUEST, device);
    const { width, height } = device.viewport;
    await page.getByRole("button", { name: "Ripple" }).waitFor();
    await page.touch("touchStart", [0.28 * width, height / 2], [0.72 * width, height / 2]);
    assert.equal(await page.locator(".mark").count(), 2);
    await page.touch("touchEnd");
    const along = Array.from({ length: 13 }, (_, at) => [
      Math.sin(0.1 * (at - 6)),
      0,
      Math.cos(0.1 * (at - 6)),
    ]);
    await until("a ripple on either side", async () => {
      const heights = await bumps(client, along);
      return (
        Math.max(...heights.slice(0, 5)) > 0.04 &&
        Math.max(...heights.slice(8)) > 0.04 &&
        heights[6] < 0.001
      );
    });

    await page.touch("touchStart", [150, 200], [200, 200]);
    await page.touch("touchMove", [40, 100], [340, 120]);
    await page.touch("touchEnd");
    assert.deepEqual(
      await page.evaluate(() => [visualViewport.scale, scrollX, scrollY]),
      [1, 0, 0],
    );
    assert.deepEqual(await smallTargets(page), []);
    assert.equal(await page.getByRole("tab").count(), 0);
    const tryToSet = async (token) => {
      const body = JSON.stringify({ type: "set", path: "ripples.speed", value: 9 });
      const socket = new WebSocket(location.href.replace(/^http(.*)control.*/, "ws$1stream"));
      socket.onopen = () =>
        [JSON.stringify({ type: "hello", token }), `[${body}]`].map((text) => socket.send(text));
      const refusal = new Promise((resolve) =>
        socket.addEventListener(
          "message",
          ({ data }) => data.includes('"type":"error"') && resolve(JSON.parse(data).code),
        ),
      );
      return [
        (
          await fetch("api/events", {
            method: "POST",
            headers: { Authorization: `Bearer ${token}` },
            body,
          })
        ).status,
        await refusal,
      ];
    };
    page.removeAllListeners("console"); // the browser logs the refusal
    assert.deepEqual(await page.evaluate(tryToSet, GUEST), [403, "forbidden"]);
    assert.equal((await server.state()).params["ripples.speed"], 0);
  });
}

test("a guest touches a flat wall, and points the tablet", async (t) => {
  const scene = {
    objects: { ball: { shape: "sphere", size: 8, segments: 80 } },
    simulations: {
      ripples: { type: "wave", on: "ball", resolution: 2, ...FROZEN, touch_radius: 0.4 },
    },
  };
  const room = { size: [2, 2, 2], eye: [0, 1, 0], projectors: { left: { wall: "left" } } };
  const server = await serve(t, [sphereShow({}, { scenes: { scene }, room })]);
  const client = await Client.connect(t, server);
  const page = await openControl(t, server, GUEST, PHONE);
  const tapUntil = (place) =>
    until(`a ripple at ${place}`, async () => {
      await page.evaluate(
        () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
      );
      await page.touchscreen.tap(195, 422);
      await client.moreFrames(5);
      return (await bumps(client, [place]))[0] > 0.25;
    });
  await page.getByLabel("View").selectOption("left");
  await tapUntil([-Math.sqrt(15), 1, 0]);

  await page.getByLabel("View").selectOption({ label: "Point the tablet" });
  await page.getByRole("button", { name: "Centre" }).waitFor();
  await page.evaluate(
    () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 100))),
  );
  // Upright, and then a quarter turn to the right.
  for (const alpha of [130, 40])
    await page.evaluate(
      (angles) => dispatchEvent(new DeviceOrientationEvent("deviceorientation", angles)),
      { alpha, beta: 90, gamma: 0 },
    );
  await tapUntil([Math.sqrt(15), 1, 0]);
});

test("an operator's slider reaches a second operator and survives a restart", async (t) => {
  const args = [sphereShow(), "--state", scratchFolder()];
  const server = await serve(t, args);
  const first = await openControl(
    t,
    server,
    OPERATOR,
    TABLET,
    `?name=${encodeURIComponent("<img src=x>")}`,
  );
  const second = await openControl(t, server, OPERATOR, PHONE, "?tab=Tune");
  await first.getByLabel("Name of a new preset").fill("<i>mine</i>");
  await first.keyboard.press("Enter");
  await first.getByRole("button", { name: "Delete <i>mine</i>" }).waitFor();
  assert.deepEqual(await smallTargets(first), []);

  await first.getByRole("tab", { name: "Show" }).press("ArrowRight");
  const slider = first.getByRole("slider", { name: "speed", exact: true });
  await slider.scrollIntoViewIfNeeded();
  const box = await slider.boundingBox();
  await first.touchscreen.tap(box.x + 0.6 * box.width, box.y + box.height / 2);
  await slider.press("ArrowRight");
  const value = Number(await first.getByLabel("speed, exact value").inputValue());
  assert.ok(value > 1 && value < 10, `it is ${value}`);
  const shows = (wanted) =>
    until(
      `${wanted} for the second`,
      async () =>
        (await second
          .getByRole("slider", { name: "speed", exact: true })
          .getAttribute("aria-valuetext")) === `${wanted} m/s`,
    );
  await shows(value);
  assert.deepEqual(await smallTargets(second), []);

  await second.getByRole("tab", { name: /Room/ }).tap();
  await second.getByRole("row", { name: /front projector Missing/ }).waitFor();
  await second.getByRole("rowheader", { name: "<img src=x>" }).waitFor();
  await second.getByRole("tab", { name: "Tune" }).tap();
  await server.stop();
  await second.getByText("Reconnecting").waitFor();
  const again = await serve(t, args, { port: server.port });
  assert.equal((await again.state()).params["ripples.speed"], value);
  await shows(value);
});
