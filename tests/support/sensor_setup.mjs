// What the tests of the sensors' set-up share.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { scratchFolder, until } from "./fieldcast.mjs";

/** A film that stands for a camera, of one grey picture of 64 by 48. */
export function stillFilm(texels) {
  const path = join(scratchFolder(), "camera.y4m");
  const input = "-v error -f rawvideo -pix_fmt gray -s 64x48 -r 10 -i -".split(" ");
  execFileSync("ffmpeg", [...input, "-pix_fmt", "gray", "-strict", "-1", path], {
    input: Buffer.concat(Array(10).fill(texels)),
  });
  return path;
}

/** Asks an operator's client what the sensors see, and gives the plan: each sensor by its name. */
export async function planOf(client, camera) {
  const views = () => client.messages.filter(({ type }) => type === "sensor_view").length;
  const before = views();
  client.send({ type: "sensor_view", camera });
  await until("a view", () => views() > before);
  const { sensors, unsaved } = await client.message("sensor_plan");
  return { ...Object.fromEntries(sensors.map((sensor) => [sensor.name, sensor])), unsaved };
}
