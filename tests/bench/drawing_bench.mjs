// The heavy scenes at the top level, beside the first release's page. The release records each scene
// while a finger plays, and both pages draw the same moments of that recording.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { Client } from "../support/client.mjs";
import { BINARY, GUEST, ROOT, scratchFolder, serve, sleep } from "../support/fieldcast.mjs";
import { play } from "../support/playing.mjs";
import { percentile, report } from "./figures.mjs";
import { peakSignalToNoise, structuralSimilarity } from "./likeness.mjs";
import { openViewer } from "./single_pictures.mjs";

const PICTURES = 3;
const folder = execFileSync(join(ROOT, "tests/bench/release"), { encoding: "utf8" });
const RELEASE = join(folder.trim().split("\n").at(-1), "build/fieldcast");

async function record(name) {
  const path = join(scratchFolder(), "scene.fieldcast");
  const options = { binary: RELEASE, env: { FIELDCAST_GL_DEBUG: "0" } };
  const server = await serve(null, ["--scene", name, "--record", path], options);
  const client = await Client.connect(null, server, { token: GUEST, decodes: false });
  const scene = await client.message("scene");
  const finger = play(client, scene);
  await client.moreFrames(120); // until the snow has settled
  clearInterval(finger);
  client.close();
  await server.stop();
  return { path, title: scene.title };
}

async function measure(binary, { path, title }) {
  const server = await serve(null, [path], { binary, command: "replay" });
  const { duration } = await server.state();
  const seek = (step) =>
    server.send([{ type: "pause" }, { type: "seek", time: duration * (0.9 + step / 60) }]);
  await seek(0);
  const viewer = await openViewer(`${server.url}?level=top`);
  await viewer.shows(title);
  const times = [];
  for (let step = 1; step <= PICTURES; step++) {
    const { tick } = await viewer.lastFrame();
    await seek(step);
    await viewer.frameAfter(tick);
    await sleep(350); // for its time to come
    times.push(await viewer.time());
  }
  const picture = await viewer.picture();
  await viewer.close();
  await server.stop();
  const median = (key) =>
    percentile(
      times.map((time) => time[key]),
      0.5,
    );
  return { picture, elapsed: median("elapsed"), processor: median("processor") };
}

for (const name of ["snowfall", "mountain", "meadow"]) {
  const recording = await record(name);
  const [before, now] = [await measure(RELEASE, recording), await measure(BINARY, recording)];
  report(`${name}: a picture in the release`, before.elapsed, "ms");
  report(`${name}: a picture now`, now.elapsed, "ms");
  report(`${name}: faster by`, before.elapsed / now.elapsed, "times", { at_least: 3 });
  report(`${name}: less processor time by`, before.processor / now.processor, "times");
  report(`${name}: likeness, PSNR`, peakSignalToNoise(before.picture, now.picture), "dB", {
    at_least: 30,
  });
  report(`${name}: likeness, SSIM`, structuralSimilarity(before.picture, now.picture), "", {
    at_least: 0.95,
  });
}
