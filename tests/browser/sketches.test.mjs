import assert from "node:assert/strict";
import { test } from "node:test";
import { launchBrowser, openPage, PHONE, picture, sceneShows } from "../support/browser.mjs";
import { GUEST, OPERATOR, scratchFile, serve, until } from "../support/fieldcast.mjs";

/** Of the pixels that pass the test: how many, and their mean place across the picture. */
function find({ data, width }, passes) {
  let [count, sum] = [0, 0];
  for (let at = 0; at < data.length; at += 4) {
    if (!passes(...data.subarray(at, at + 3))) continue;
    count++;
    sum += (at / 4) % width;
  }
  return { count, x: sum / count / width };
}

const isGreen = (red, green, blue) => green > 110 && green > 1.5 * Math.max(red, blue);
const isRed = (red, green, blue) => red > 130 && red > 2 * Math.max(green, blue);

test("a creature drawn on a phone swims on a wall once it is approved, until it is removed", async (t) => {
  const school = {
    type: "boids",
    count: 1,
    size: 0.001,
    shell: 0.9,
    sketches: true,
    sketch_size: 1.2,
    sketch_speed: 0.1,
  };
  const show = { scenes: { tank: { title: "Tank", simulations: { school } } } };
  const server = await serve(t, [scratchFile("show.json", show)]);
  const browser = await launchBrowser();
  const wall = await openPage(t, browser, `${server.url}projector?name=front`, {
    viewport: { width: 320, height: 200 },
    level: 4,
  });
  const phone = await openPage(t, browser, `${server.url}control#token=${GUEST}`, {
    ...PHONE,
    level: 1,
  });
  const desk = await openPage(t, browser, `${server.url}control?tab=Sketches#token=${OPERATOR}`, {
    viewport: { width: 460, height: 440 },
    level: 1,
  });
  t.after(() => browser.close());
  await sceneShows(phone);
  await desk.getByLabel("Approve each sketch first").click();
  await until("approval", async () => (await server.state()).sketches.approval);

  const tap = (name) => phone.getByRole("button", { name, exact: true }).dispatchEvent("click");
  const draw = (points) =>
    phone.getByRole("img", { name: /Paper/ }).evaluate((paper, line) => {
      const { left, top, width, height } = paper.getBoundingClientRect();
      const send = (type, [x, y]) =>
        paper.dispatchEvent(
          new PointerEvent(type, { clientX: left + width / 2 + x, clientY: top + height / 2 + y }),
        );
      for (const [i, point] of line.entries()) send(i ? "pointermove" : "pointerdown", point);
      send("pointerup", line.at(-1));
    }, points);
  await tap("Draw a creature");
  await draw([[0, 0]]);
  assert.ok(await phone.getByRole("button", { name: "Let it swim" }).isDisabled());
  await tap("Green");
  await draw(Array.from({ length: 28 }, (_, i) => [130 * Math.cos(i / 5), 70 * Math.sin(i / 5)]));
  await tap("Red");
  await draw([
    [-80, -50],
    [-85, 0],
    [-80, 50],
  ]);
  await tap("Let it swim");

  await desk.getByRole("img", { name: "Sketch 1" }).waitFor();
  assert.equal(find(await picture(wall), isGreen).count, 0);
  await desk.getByRole("button", { name: "Approve sketch 1" }).click();
  await phone.getByRole("button", { name: "Draw a creature" }).waitFor();
  const seen = async () => {
    const shown = await picture(wall);
    const [green, red] = [find(shown, isGreen), find(shown, isRed)];
    return (
      green.count > shown.width * shown.height * 0.01 && red.count > green.count / 30 && green.x
    );
  };
  const start = await until("the creature", seen);
  await until("it to swim", async () => Math.abs(((await seen()) || start) - start) > 0.03, 180);
  await desk.getByRole("button", { name: "Remove sketch 1" }).click();
  await until("it to go", async () => (await server.state()).sketches.shown.length === 0);
  await until("an empty wall", async () => find(await picture(wall), isGreen).count === 0);
});
