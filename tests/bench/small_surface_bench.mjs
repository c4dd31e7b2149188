// An isosurface's small form beside the first release's mesh, for the same seconds of the same scene.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { SurfaceRebuilder } from "../../web_client/render/rebuilt_surface.ts";
import { Client } from "../support/client.mjs";
import { BINARY, GUEST, ROOT, scratchFile, serve, sleep, until } from "../support/fieldcast.mjs";
import { play } from "../support/playing.mjs";
import { slowLink } from "../support/slow_link.mjs";
import { smallFormOf } from "../support/small_form.mjs";
import { percentile, report } from "./figures.mjs";

const TICKS = 120;
const env = { FIELDCAST_GL_DEBUG: "0" };
const release = execFileSync(join(ROOT, "tests/bench/release"), { encoding: "utf8" }).trim();

/** As a page does. The release ignores the view. */
async function watch(server, options) {
  const client = await Client.connect(null, server, options);
  const scene = await client.message("scene");
  client.send({ type: "view", epoch: scene.epoch });
  return { client, scene, layer: scene.layers.find(({ draw }) => draw === "changing_mesh") };
}

function bytesOfSurface(scene, layer, frame, data) {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  let bytes = 0;
  for (let at = frame.size, size; at < data.length; at += size) {
    size = 36 + view.getUint32(at + 8, true);
    if (scene.channels[view.getUint32(at, true)].name.startsWith(`${layer.params}.`)) bytes += size;
  }
  return bytes;
}

async function measure(binary, args) {
  const server = await serve(null, args, { binary, env });
  const { client, scene, layer } = await watch(server);
  await client.moreFrames(10);
  const rebuilder = await SurfaceRebuilder.create();
  const frames = [];
  client.on("frame", (frame, data) => {
    const form = layer.crossings && smallFormOf(client, layer);
    const started = performance.now();
    if (form) rebuilder.rebuild(layer, form);
    const time = performance.now() - started;
    const { count } = form ? rebuilder.triangles : client.channel(layer.triangles);
    frames.push({ time, triangles: count, bytes: bytesOfSurface(scene, layer, frame, data) });
  });
  await server.send({ type: "reset" });
  await until("the frames", () => frames.length >= TICKS + 10);
  client.close();
  await server.stop();
  const median = (key) =>
    percentile(
      frames.slice(10).map((frame) => frame[key]),
      0.5,
    );
  return { time: median("time"), triangles: median("triangles"), bytes: median("bytes") };
}

async function compare(name, simulations) {
  const show = scratchFile("show.json", { version: 1, scenes: { surface: { simulations } } });
  const old = await measure(join(release, "build/fieldcast"), [show]);
  const now = await measure(BINARY, [show]);
  report(`${name}: the release's mesh`, old.triangles, "triangles");
  report(`${name}: today's`, now.triangles, "triangles");
  report(`${name}: a frame`, now.bytes / 1000, "kB");
  report(`${name}: the release's bytes over that`, old.bytes / now.bytes, "×", { at_least: 5 });
  report(`${name}: rebuilding the mesh for a page`, now.time, "ms");
}

async function measurePoorLink() {
  const server = await serve(null, ["--scene", "metaballs", "--quality", "medium"], { env });
  const link = await slowLink(server, { roundTrip: 150, bitsASecond: 5e6 });
  const { client, scene } = await watch(link, { token: GUEST, decodes: false });
  const finger = play(client, scene);
  await sleep(5000);
  const first = client.frames.length;
  await sleep(5000);
  const frames = client.frames.slice(first);
  const name = "The scene at medium, at 150 ms and 5 Mbit/s";
  report(`${name}: frames`, frames.length / 5, "a second", { at_least: 30 });
  report(
    `${name}: a frame`,
    percentile(
      frames.map(({ bytes }) => bytes),
      0.5,
    ) / 1000,
    "kB",
  );
  clearInterval(finger);
  client.close();
  await server.stop();
}

// The first release's embedded scene, which was not yet fitted to a room.
await compare("Metaballs", {
  balls: {
    type: "isosurface",
    resolution: 68,
    bounds: [6.4, 3.8, 6.4],
    position: [0, 1.05, 0],
    core: "none",
    count: 56,
    radius: 0.34,
    blend: 0.11,
    clearing: 1.7,
    bits: 6,
  },
});
await compare("A liquid", {
  water: { type: "sph", dimensions: 3, count: 4000, draw: "none" },
  skin: { type: "isosurface", particles: "water" },
});
await measurePoorLink();
