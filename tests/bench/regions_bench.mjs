// What one wall's projector is sent of ink, beside a client that takes the whole room at the same time.
import { join } from "node:path";
import { ROOT, runJson, scratchFile, serve, until } from "../support/fieldcast.mjs";
import { report } from "./figures.mjs";

const walls = ["front", "right", "back", "left"];
const rooms = {
  "The default room": [],
  "Four walls and no floor": [
    "--room",
    scratchFile("room.json", {
      size: [4, 2.5, 4],
      projectors: Object.fromEntries(walls.map((wall) => [wall, { wall }])),
    }),
  ],
  "The hall": ["--room", join(ROOT, "docs/examples/rooms/hall.json")],
};

for (const [name, room] of Object.entries(rooms)) {
  const server = await serve(null, ["--scene", "ink", "--quality", "low", ...room], {
    env: { FIELDCAST_GL_DEBUG: "0" },
  });
  await until("ink on the walls", async () => (await server.state()).tick > 240);
  for (const [form, flags] of [
    ["video", ["--video"]],
    ["exact frames", []],
  ]) {
    const take = (...more) => runJson(["tap", server.stream, "--frames", "120", ...flags, ...more]);
    const [whole, ...each] = await Promise.all([
      take(),
      ...walls.map((wall) => take("--projector", wall)),
    ]);
    const share = Math.max(...each.map(({ bytes }) => bytes)) / whole.bytes;
    report(`${name}: the busiest wall's share, as ${form}`, 100 * share, "%", { at_most: 40 });
  }
  await server.stop();
}
