import { arrayOf, fetchAssets } from "../../web_client/stream/assets.ts";

/** The points of a client's simulation, three numbers each. */
export async function pointsOf(client, simulation = "ripples") {
  const reference = (await client.message("scene")).statics[`${simulation}.points`];
  const assets = await fetchAssets(
    { objects: [reference], layers: [], channels: [] },
    client.server.url,
    client.token,
  );
  return arrayOf(assets, reference, Float32Array);
}

/** The height of `ripples` at the point nearest to each place. */
export async function bumps(client, places) {
  client.points ??= await pointsOf(client);
  const heights = client.values("ripples.height");
  return places.map((place) => {
    const distances = heights.map((_, at) =>
      Math.hypot(...place.map((value, axis) => value - client.points[3 * at + axis])),
    );
    return heights[distances.indexOf(Math.min(...distances))];
  });
}
