// A take is a few seconds of a scene as a server sent them, while a finger played.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findReferences } from "../../web_client/stream/assets.ts";
import { Client } from "../support/client.mjs";
import { GUEST, serve, until } from "../support/fieldcast.mjs";
import { play } from "../support/playing.mjs";

/** Gives the scene's message, its guides by hash as they came, and `count` frames. */
export async function recordTake(binary, args, count) {
  const server = await serve(null, args, { binary, env: { FIELDCAST_GL_DEBUG: "0" } });
  const player = await Client.connect(null, server, { token: GUEST, decodes: false });
  const scene = await player.message("scene");
  const finger = play(player, scene);
  await player.moreFrames(count / 2);
  const client = await Client.connect(null, server, { decodes: false });
  const frames = [];
  client.on("frame", (_, data) => frames.push(new Uint8Array(data)));
  await until("the frames", () => frames.length >= count, 180);
  const assets = new Map();
  for (const hash of findReferences(scene.channels).keys()) {
    const response = await fetch(`${server.url}assets/${hash}`);
    assets.set(hash, new Uint8Array(await response.arrayBuffer()));
  }
  clearInterval(finger);
  player.close();
  client.close();
  await server.stop();
  return { scene, assets, frames: frames.slice(0, count) };
}

/** As encoding_timer.c reads it. */
export function writeTake(folder, { scene, assets, frames }) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "scene"), JSON.stringify(scene));
  for (const [hash, packed] of assets) writeFileSync(join(folder, hash), packed);
  for (const [i, frame] of frames.entries()) writeFileSync(join(folder, String(i)), frame);
}
