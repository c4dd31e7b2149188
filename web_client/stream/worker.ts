// Holds the connection and decodes frames, away from the thread that draws.
import { fetchAssets } from "./assets.ts";
import { Connection } from "./connection.ts";
import { Decoder, prepareDecoding } from "./decoder.ts";
import { readFrameHeader } from "./frame.ts";
import type { SceneMessage, ServerMessage } from "./messages.ts";
import { UpdateMaker } from "./updates.ts";
import {
  type ChannelUpdate,
  type FromWorker,
  type Identity,
  localTime,
  type ToWorker,
} from "./worker_protocol.ts";

const unpacking = prepareDecoding();
const decoders = new Map<number, Decoder>();
const loads = new Map<number, AbortController>();
const updateMaker = new UpdateMaker();
let identity: Identity;
let connection: Connection | undefined;
let currentEpoch = 0;
let newestEpoch = 0;

function tell(message: FromWorker, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

function forgetScenes(keep: (epoch: number) => boolean): void {
  for (const [epoch, load] of loads) {
    if (keep(epoch)) continue;
    load.abort();
    loads.delete(epoch);
    decoders.delete(epoch);
  }
  updateMaker.forget();
}

async function loadScene(scene: SceneMessage): Promise<void> {
  // Frames of the one announced before may already be on their way.
  const previousEpoch = newestEpoch;
  newestEpoch = scene.epoch;
  forgetScenes((epoch) => epoch === currentEpoch || epoch === previousEpoch);
  const load = new AbortController();
  loads.set(scene.epoch, load);
  try {
    await unpacking;
    const assets = await fetchAssets(scene, identity.base, identity.token, load.signal);
    if (load.signal.aborted) return;
    decoders.set(scene.epoch, new Decoder(scene, assets));
    tell({ type: "loaded", scene, assets });
  } catch (error) {
    // An older scene's assets may simply be gone.
    if (load.signal.aborted || scene.epoch !== newestEpoch) return;
    console.warn(error);
    connection?.reconnect();
  }
}

function receiveFrame(data: ArrayBuffer, arrivedAt: number): void {
  const view = new DataView(data);
  const header = readFrameHeader(view);
  if (!header) return;
  const decoder = decoders.get(header.epoch);
  if (!decoder) throw new Error("a frame came for a scene that is not loaded");
  if (header.epoch !== currentEpoch) forgetScenes((epoch) => epoch >= header.epoch);
  currentEpoch = header.epoch;
  decoder.apply(header, view);
  const updates: ChannelUpdate[] = [];
  decoder.channels.forEach((channel, index) => {
    if (channel.changedCount) updates.push(updateMaker.make(channel, index));
  });
  const frame = {
    header,
    updates,
    bytes: data.byteLength,
    arrivedAt,
    decodeSeconds: localTime() - arrivedAt,
  };
  tell(
    { type: "frame", frame },
    updates.map((update) => update.buffer),
  );
}

function receive(data: string | ArrayBuffer): void {
  const arrivedAt = localTime();
  try {
    if (typeof data !== "string") {
      receiveFrame(data, arrivedAt);
      return;
    }
    const message: ServerMessage = JSON.parse(data);
    tell({ type: "message", message, arrivedAt });
    if (message.type === "scene") loadScene(message);
    // A wrong token must not spoil the requests for assets, which a viewer may make without one.
    // The server says so before it sends the scene.
    if (message.type === "error" && message.code === "unauthorized")
      identity = { ...identity, token: "" };
  } catch (error) {
    // Starting afresh brings a key frame, so a wrong picture is never shown.
    console.warn(error);
    connection?.reconnect();
  }
}

function connect(wanted: Identity): void {
  identity = wanted;
  connection = new Connection(wanted, {
    message: receive,
    closed(): void {
      forgetScenes(() => false);
      identity = wanted;
      currentEpoch = newestEpoch = 0;
      tell({ type: "closed" });
    },
  });
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>): void => {
  if (data.type === "connect") connect(data.identity);
  else if (data.type === "reconnect") connection?.reconnect();
  else if (data.type === "send") connection?.send(data.message);
  else {
    if (data.sequence) connection?.send({ type: "ack", sequence: data.sequence });
    for (const buffer of data.buffers) updateMaker.recycle(buffer);
  }
});
