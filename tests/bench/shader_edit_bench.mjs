// How long after a shader is saved a client has its picture.
import { writeFileSync } from "node:fs";
import { Client } from "../support/client.mjs";
import { serve, sleep, until } from "../support/fieldcast.mjs";
import { firstTexel, shaderShow } from "../support/shaders.mjs";
import { report } from "./figures.mjs";

const shade = (byte) => `void main() { gl_FragColor = vec4(${byte}.0 / 255.0); }`;
const { show, shader } = shaderShow(shade(0), { resolution: 256 });
// Without Mesa's cache, which would know these shaders from the last run.
const server = await serve(null, [show], { env: { MESA_SHADER_CACHE_DISABLE: "true" } });
const client = await Client.connect(null, server);
await client.moreFrames(5);
const times = [];
for (let byte = 1; byte <= 10; byte++) {
  await sleep(23 * byte); // so that saves fall anywhere between two looks at the file
  const saved = performance.now();
  writeFileSync(shader, shade(byte));
  await until("the edit", () => firstTexel(client)[0] === byte);
  times.push(performance.now() - saved);
}
client.close();
await server.stop();
report("From saving a shader to its frame, the slowest of 10", Math.max(...times), "ms", {
  at_most: 1000,
});
