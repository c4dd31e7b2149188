// Each embedded scene at a page's lowest level, while a finger plays. The server stands still while a
// picture is timed, and moves on between pictures.
import { Client } from "../support/client.mjs";
import { GUEST, serve, sleep } from "../support/fieldcast.mjs";
import { play, SCENES } from "../support/playing.mjs";
import { percentile, report } from "./figures.mjs";
import { openViewer } from "./single_pictures.mjs";

const PICTURES = 5;

const server = await serve(null, [], { env: { FIELDCAST_GL_DEBUG: "0" } });
const client = await Client.connect(null, server, { token: GUEST, watches: false });
const viewer = await openViewer(`${server.url}?level=1`);
for (const name of SCENES) {
  await server.send([{ type: "scene", name, fade: 0 }, { type: "pause" }]);
  const scene = await client.message("scene", (message) => message.name === name);
  await viewer.shows(scene.title);
  const finger = play(client, scene);
  const times = [];
  for (let i = 0; i < PICTURES; i++) {
    const { tick } = await viewer.lastFrame();
    await server.send({ type: "resume" });
    await viewer.frameAfter(tick + 1);
    await server.send({ type: "pause" });
    await sleep(200); // for the frames' time to come
    times.push(await viewer.time());
  }
  clearInterval(finger);
  const median = (key) =>
    percentile(
      times.map((time) => time[key]),
      0.5,
    );
  report(`${name}: a picture`, median("elapsed"), "ms", { at_most: 60 });
  report(`${name}: processor time for it`, median("processor"), "ms");
}
client.close();
await viewer.close();
await server.stop();
