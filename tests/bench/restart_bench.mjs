// How long an open projector waits for its picture after kill -9, once the server is started again.
import { scratchFolder, serve, sleep, until } from "../support/fieldcast.mjs";
import { openKiosk } from "../support/kiosk.mjs";
import { report } from "./figures.mjs";
import { installProbe } from "./page_probe.mjs";

const env = { FIELDCAST_GL_DEBUG: "0" };
const args = ["--state", scratchFolder()];
let server = await serve(null, args, { env });
await server.send({ type: "scene", name: "spray", fade: 0 });
const page = `${server.url}projector?level=top&name=front`;
const kiosk = await openKiosk(page, { width: 480, height: 270, beforeLoad: installProbe });
const counts = () => kiosk.evaluate(() => window.probe.counts);
await until("frames", async () => (await counts()).frames > 300);

const waits = [];
for (let round = 0; round < 3; round++) {
  await server.kill();
  await sleep(4000); // by when the page tries least often
  const before = await counts();
  const started = performance.now();
  server = await serve(null, args, { env, port: server.port });
  const first = await until("a frame", async () => {
    const now = await counts();
    return now.frames > before.frames && now;
  });
  await until("its picture", async () => (await counts()).pictures > first.pictures + 10);
  waits.push((performance.now() - started) / 1000);
  if ((await server.state()).scene !== "spray") throw new Error("another scene came back");
}
report("From starting the server to the picture, worst of three", Math.max(...waits), "s", {
  at_most: 5,
});
await kiosk.close();
await server.stop();
