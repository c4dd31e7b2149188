import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser, openPage, picture, TABLET } from "../support/browser.mjs";
import { Client } from "../support/client.mjs";
import { inkShow, OPERATOR, scratchFile, serve, until } from "../support/fieldcast.mjs";
import { ON, StandInProjector } from "../support/pjlink.mjs";

const browser = await launchBrowser();
after(() => browser.close());

test("an operator switches a projector, sets hours, and wakes a wall that came at night", async (t) => {
  const front = await StandInProjector.start(t, { errors: "000010" });
  const room = scratchFile("room.json", {
    projectors: { front: { wall: "front", pjlink: front.address } },
    hours: { week: {} },
  });
  const server = await serve(t, [inkShow(), "--room", room, "--rate", "20"]);
  const operator = await Client.connect(t, server, { token: OPERATOR, watches: false });
  const wall = await openPage(t, browser, `${server.url}projector?name=front`, {
    viewport: { width: 96, height: 60 },
    level: 1,
  });
  const page = await openPage(t, browser, `${server.url}control?tab=Power#token=${OPERATOR}`, {
    ...TABLET,
    deviceScaleFactor: 0.25,
    level: 1,
  });
  await page.getByText("Closed for now").waitFor();
  await page.getByText("Off · lamp 1,200 h").waitFor();
  await page.getByText("Warning: filter").waitFor();
  await page.getByLabel("Power of front").click();
  await page.getByLabel("Close the shutter of front").click();
  await until("the shutter", () => front.power === ON && front.mute === "31");

  await page.getByRole("button", { name: "Change the hours" }).click();
  await page.getByLabel("Friday", { exact: true }).check();
  await page.getByLabel("Add a period to Friday").click();
  await page.getByLabel("Friday closes, period 2").fill("19:00");
  await page.getByRole("button", { name: "Add a holiday" }).click();
  await page.getByLabel("First day").fill("2027-01-01");
  await page.getByLabel("Last day").fill("2027-12-31");
  await page.getByLabel("Every year").check();
  await page.getByRole("button", { name: "Save" }).click();
  await page.getByRole("alert").getByText("cannot end when it starts").waitFor();
  await page.getByLabel("Friday closes, period 2").fill("01:30");
  await page.getByRole("button", { name: "Save" }).click();
  await page.getByText("19:00 – 01:30").waitFor();
  const { hours } = await operator.message("hours", ({ edited }) => edited);
  assert.equal(hours.week.friday, "10:00-18:00, 19:00-01:30");
  assert.deepEqual(hours.exceptions, [{ from: "01-01", to: "12-31", hours: "closed" }]);

  const isLit = async () =>
    (await picture(wall)).data.some((value, at) => at % 4 < 3 && value > 20);
  assert.equal(await isLit(), false);
  await page.getByRole("button", { name: "Open now" }).click();
  await page.getByText("Open by hand").waitFor();
  await until("the wall to light up", isLit);
  await until("the shutter to open", () => front.mute === "30");
});
