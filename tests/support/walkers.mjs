// The preview's simulated walkers, in step with a server's ticks.
import { Walkers } from "../../web_client/room/walkers.ts";
import { Client } from "./client.mjs";

/** Gives a function that walks them on to a tick, counted from their start. It returns events. */
export async function walkersFor(server, count, seed = 1) {
  const client = await Client.connect(null, server, { watches: false });
  const [{ layout }, { rate }] = [await client.message("room"), await client.message("scene")];
  client.close();
  const walkers = new Walkers(layout, "walker ", seed);
  walkers.setCount(count);
  let reached = 0;
  return (tick) => {
    walkers.advance((tick - reached) / rate);
    reached = tick;
    return walkers.takeEvents();
  };
}
