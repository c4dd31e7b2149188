// Pages whose WebGL is refused, or lost for good.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { changedShare, launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { OPERATOR, serve, sphereShow, until } from "../support/fieldcast.mjs";
import { eventually } from "../support/room.mjs";

const [browser, blindBrowser] = [await launchBrowser(), await launchBrowser(["--disable-3d-apis"])];
after(() => Promise.all([browser.close(), blindBrowser.close()]));

/** three.js logs each refusal, so only other faults count. */
async function openRefused(t, from, url, options) {
  const page = await openPage(null, from, url, { level: 2, ...options });
  t.after(async () => {
    await page.context().close();
    assert.deepEqual(
      page.errors.filter((error) => !/WebGL context/.test(error)),
      [],
    );
  });
  return page;
}

/** `refused` keeps the page from getting another. */
function loseContext(page, refused = false) {
  return page.evaluate((refuse) => {
    const { prototype } = HTMLCanvasElement;
    const { getContext } = prototype;
    const context = document.querySelector("canvas").getContext("webgl2");
    if (refuse) prototype.getContext = () => null;
    window.allowContexts = () => Object.assign(prototype, { getContext }) && true;
    context.getExtension("WEBGL_lose_context").loseContext();
  }, refused);
}

test("an operator with no WebGL keeps every control", async (t) => {
  const yard = {
    objects: { ball: { shape: "sphere", segments: 20 } },
    simulations: { can: { type: "spray", on: "ball", resolution: 256 } },
  };
  const server = await serve(t, [sphereShow({}, { scenes: { porch: yard, yard } })]);
  const page = await openRefused(t, blindBrowser, `${server.url}control#token=${OPERATOR}`, {
    viewport: { width: 900, height: 700 },
  });
  await page.getByText("needs WebGL 2").waitFor();
  const stateHas = (what, check) => until(what, async () => check(await server.state()));
  await page.getByRole("button", { name: "yard" }).click();
  await page.getByRole("heading", { name: "yard" }).waitFor();
  await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download the painting" }).click(),
  ]);
  await page.getByRole("button", { name: "Blackout" }).click();
  await stateHas("the blackout", ({ blackout }) => blackout);
  await page.getByRole("tab", { name: "Tune" }).click();
  await page.getByLabel("glow, exact value").fill("0.25");
  await page.keyboard.press("Enter");
  await stateHas("the value", ({ params }) => params["can.glow"] === 0.25);
  await page.getByRole("tab", { name: "Guests" }).click();
  await page.getByLabel("Lock guests out").click();
  await stateHas("the lock", ({ locked }) => locked);
});

test("a projector that cannot draw is shown as failing, until it can", async (t) => {
  const server = await serve(t, [sphereShow()]);
  const link = (name, token) => `${server.url}projector?name=${name}#token=${token}`;
  const token = await server.projectorToken();
  const small = { viewport: { width: 64, height: 48 } };
  const operator = await openRefused(
    t,
    blindBrowser,
    `${server.url}control?tab=Room#token=${OPERATOR}`,
  );
  const row = (name) => operator.getByRole("row", { name }).waitFor();
  const failing = (count) =>
    until(`${count} failing`, async () =>
      (await server.request("metrics")).text.includes(`\nfieldcast_failing_projectors ${count}\n`),
    );
  const left = await openRefused(t, browser, link("left", token), small);
  await row(/left projector · viewer \d/);
  await failing(0);
  await loseContext(left, true);
  await row(/left .* Failing/);
  await left.evaluate(() => window.allowContexts?.());
  await row(/left projector · viewer \d/);
  await openRefused(t, blindBrowser, link("front", token), small);
  await row(/front .* Failing: no WebGL 2/);
  await failing(1);
});

test("a context that is never restored is replaced, and the new canvas can be touched", async (t) => {
  const server = await serve(t, [sphereShow({ speed: 0, restore: 0, touch_radius: 0.15 })]);
  const page = await openRefused(t, browser, server.link, {
    viewport: { width: 320, height: 300 },
  });
  await sceneShows(page);
  const still = await picture(page);
  await loseContext(page, true);
  await page.getByText("needs WebGL 2").waitFor();
  assert.equal(await page.locator("canvas").isVisible(), false);
  await page.evaluate(() => window.allowContexts());
  await page.locator("canvas").waitFor();
  await eventually(page, (shown) => assert.equal(changedShare(still, shown), 0));
  await page.mouse.click(140, 130);
  await eventually(page, (shown) => assert.ok(changedShare(still, shown) > 0.002));
});
