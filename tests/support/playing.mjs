// The embedded scenes, and a finger that plays in any of them.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./fieldcast.mjs";

export const SCENES = readdirSync(join(ROOT, "server/show/embedded/scenes")).flatMap(
  (file) => file.match(/-(\w+)\.jsonc$/)?.[1] ?? [],
);

/** Returns its timer. */
export function play(client, scene) {
  const origin = scene.params["look.camera"];
  const ahead = scene.params["look.target"].map((value, axis) => value - origin[axis]);
  const reach = 0.15 * Math.hypot(...ahead);
  let step = 0;
  return setInterval(() => {
    const turn = [Math.sin(++step / 20), Math.sin(step / 31), 0];
    const ray = { origin, direction: ahead.map((value, axis) => value + reach * turn[axis]) };
    const events = {
      spray: { type: "spray", angle: 7, color: step % 120 < 60 ? "#ff4000" : "#0040ff" },
      stir: { type: "drag", velocity: turn },
      press: { type: "press" },
    };
    const event = events[scene.tools[0]] ?? (step % 20 ? null : { type: "impulse" });
    if (event) client.send({ ...event, id: 1, ray });
  }, 1000 / 60);
}
