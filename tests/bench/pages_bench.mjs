// What each embedded scene costs the viewer page in Chromium, at 960 × 540, while a finger plays.
import assert from "node:assert/strict";
import { Client } from "../support/client.mjs";
import { GUEST, serve, sleep, until } from "../support/fieldcast.mjs";
import { openKiosk } from "../support/kiosk.mjs";
import { play, SCENES } from "../support/playing.mjs";
import { percentile, report } from "./figures.mjs";
import { installProbe } from "./page_probe.mjs";

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** Bytes allocated by and under the page's own scripts. The probe's have no address. */
function allocatedUnder({ callFrame, selfSize, children }, inside = false) {
  const own = inside || callFrame.url !== "";
  return children.reduce((sum, child) => sum + allocatedUnder(child, own), own ? selfSize : 0);
}

async function measureGarbage(name, kiosk) {
  const sampling = {
    samplingInterval: 512,
    includeObjectsCollectedByMinorGC: true,
    includeObjectsCollectedByMajorGC: true,
  };
  const threads = [kiosk.page, kiosk.worker];
  const pictures = () => kiosk.evaluate(() => window.probe.counts.pictures);
  await Promise.all(threads.map((thread) => thread("HeapProfiler.startSampling", sampling)));
  const before = await pictures();
  await sleep(1000);
  const count = (await pictures()) - before;
  const results = await Promise.all(threads.map((thread) => thread("HeapProfiler.stopSampling")));
  const bytes = results.reduce((sum, { profile }) => sum + allocatedUnder(profile.head), 0);
  report(`${name}: garbage`, bytes / count / 1000, "kB a picture");
}

for (const name of SCENES) {
  const server = await serve(null, ["--scene", name], { env: { FIELDCAST_GL_DEBUG: "0" } });
  const client = await Client.connect(null, server, { token: GUEST, watches: false });
  const finger = play(client, await client.message("scene"));
  const kiosk = await openKiosk(`${server.url}?level=top`, {
    width: 960,
    height: 540,
    beforeLoad: installProbe,
  });
  await until("frames", () => kiosk.evaluate(() => window.probe.counts.frames > 180));

  const times = await kiosk.evaluate(() => window.probe.watch(2, false));
  for (const stage of ["decode", "script", "upload"])
    report(`${name}: ${stage}`, mean(times[stage]), "ms");
  await measureGarbage(name, kiosk);

  clearInterval(finger);
  await server.send({ type: "pause" });
  const { draw } = await kiosk.evaluate(() => window.probe.watch(1, true));
  report(`${name}: draw`, percentile(draw, 0.5), "ms");
  assert.deepEqual(kiosk.errors, []);
  client.close();
  await kiosk.close();
  await server.stop();
}
