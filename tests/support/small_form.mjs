// An isosurface's small form, from a client's decoder, as a page's channels would hold it.
export function smallFormOf(client, layer) {
  const integers = (name) =>
    name && { count: client.channel(name).count, integers: client.channel(name).now.slice() };
  const reals = (name) =>
    name && { count: client.channel(name).count, reals: Float32Array.from(client.values(name)) };
  return {
    crossings: integers(layer.crossings),
    shapes: integers(layer.shapes),
    shares: reals(layer.shares),
  };
}
