import { join } from "node:path";
import { test } from "node:test";
import { changedShare, launchBrowser, openPage, picture, sceneShows } from "../support/browser.mjs";
import { ROOT, serve, until } from "../support/fieldcast.mjs";

// The first release recorded this show, with only the mesh.
const FIXTURE = join(ROOT, "tests/fixtures/recording/isosurface-mesh");

test("the small form draws what a recording of the mesh does", async (t) => {
  const live = await serve(t, [`${FIXTURE}.json`]);
  const replay = await serve(t, [`${FIXTURE}.fieldcast`], { command: "replay" });
  await until("the recording's end", async () => (await replay.state()).paused);
  const browser = await launchBrowser();
  const options = { viewport: { width: 160, height: 120 } };
  const rebuilt = await openPage(t, browser, live.url, options);
  const recorded = await openPage(t, browser, replay.url, options);
  t.after(() => browser.close());
  await Promise.all([rebuilt, recorded].map(sceneShows));
  const difference = async () => changedShare(await picture(rebuilt), await picture(recorded));

  await until("the same picture", async () => (await difference()) < 0.005);
  await live.send({ type: "set", path: "ring.core", value: "none" });
  await until("the ring to be missing from one", async () => (await difference()) > 0.1);
  await live.send({ type: "set", path: "ring.core", value: "torus" });
  await until("the same picture again", async () => (await difference()) < 0.005);
});
