// Times touches by what they do to the decoded heights, not by anything that the server says of them.
import { once } from "node:events";
import { arrayOf, fetchAssets } from "../../web_client/stream/assets.ts";
import { sleep } from "../support/fieldcast.mjs";

// Far more than any passing wave moves a point in one frame.
const STRENGTH = 0.2;

/** Milliseconds from each of `count` impulses to the first frame in which its point has jumped. */
export async function measureLatencies(client, simulation, count) {
  const scene = await client.message("scene");
  const reference = scene.statics[`${simulation}.points`];
  const assets = await fetchAssets(
    { objects: [reference], layers: [], channels: [] },
    client.server.url,
    client.token,
  );
  const points = arrayOf(assets, reference, Float32Array);
  const channel = client.channel(`${simulation}.height`);
  const latencies = [];
  for (let touch = 0; touch < count; touch++) {
    await sleep(20 + ((touch * 7.3) % 17)); // at every phase of the tick
    const index = (touch * 7919) % channel.count;
    const sign = touch % 2 ? 1 : -1;
    const height = () => sign * channel.now[index] * channel.format.step;
    const sentAt = performance.now();
    client.send({
      type: "impulse",
      point: [...points.subarray(3 * index, 3 * index + 3)],
      radius: 0.05,
      strength: sign * STRENGTH,
    });
    for (let before = height(); performance.now() - sentAt < 1000; before = height()) {
      await once(client, "frame");
      if (height() - before > STRENGTH / 2) break;
    }
    latencies.push(client.frames.at(-1).arrivedAt - sentAt);
  }
  return latencies;
}
