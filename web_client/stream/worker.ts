// Holds the connection and decodes frames, away from the thread that draws.
import { fetchAssets } from "./assets.ts";
import { Connection } from "./connection.ts";
import { Decoder, prepareDecoding } from "./decoder.ts";
import { readFrameHeader, readVideoHeader } from "./frame.ts";
import type { SceneMessage, ServerMessage } from "./messages.ts";
import { UpdateMaker } from "./updates.ts";
import { canDecodeVideo, VideoReceiver } from "./video_receiver.ts";
import {
  type ChannelUpdate,
  type DecodedFrame,
  type FromWorker,
  type Identity,
  localTime,
  type ToWorker,
} from "./worker_protocol.ts";

// The server is told when a frame waited longer than this in the page, and not on the link.
const NOTABLE_WAIT_SECONDS = 0.02;

const unpacking = prepareDecoding();
const decoders = new Map<number, Decoder>();
const videos = new Map<number, VideoReceiver>();
const loads = new Map<number, AbortController>();
const updateMaker = new UpdateMaker();
let identity: Identity;
let connection: Connection | undefined;
let currentEpoch = 0;
let newestEpoch = 0;
let videoBytes = 0;
/** Frames wait here, in order, until their video has been decoded. */
const unfinished: { frame: DecodedFrame; ready: boolean }[] = [];

function tell(message: FromWorker, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

function forgetScenes(keep: (epoch: number) => boolean): void {
  for (const [epoch, load] of loads) {
    if (keep(epoch)) continue;
    load.abort();
    loads.delete(epoch);
    decoders.delete(epoch);
    videos.get(epoch)?.close();
    videos.delete(epoch);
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
    const usesVideo = scene.video !== undefined && (await canDecodeVideo());
    if (load.signal.aborted) return;
    videos.set(
      scene.epoch,
      new VideoReceiver(scene, usesVideo, (message) => connection?.send(message)),
    );
    decoders.set(scene.epoch, new Decoder(scene, assets));
    tell({ type: "loaded", scene, assets });
  } catch (error) {
    // An older scene's assets may simply be gone.
    if (load.signal.aborted || scene.epoch !== newestEpoch) return;
    console.warn(error);
    connection?.reconnect();
  }
}

function tellFinishedFrames(): void {
  for (; unfinished[0]?.ready; unfinished.shift()) {
    const { frame } = unfinished[0];
    frame.decodeSeconds = localTime() - frame.arrivedAt;
    const buffers = [...frame.updates, ...(frame.regions ?? [])].map(({ buffer }) => buffer);
    tell({ type: "frame", frame }, buffers);
  }
}

async function finishFrame(frame: DecodedFrame): Promise<void> {
  const entry = { frame, ready: false };
  unfinished.push(entry);
  const regions = videos.get(frame.header.epoch)?.collect(frame.header.time) ?? null;
  frame.regions = regions instanceof Promise ? await regions : regions;
  entry.ready = true;
  tellFinishedFrames();
}

function receiveFrame(data: ArrayBuffer, arrivedAt: number): void {
  const view = new DataView(data);
  const video = readVideoHeader(view);
  if (video) {
    videoBytes += data.byteLength;
    videos.get(video.epoch)?.receive(video);
  }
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
  const bytes = data.byteLength + videoBytes;
  videoBytes = 0;
  finishFrame({ header, updates, regions: null, bytes, arrivedAt, decodeSeconds: 0 });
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
      unfinished.length = 0;
      forgetScenes(() => false);
      identity = wanted;
      currentEpoch = newestEpoch = 0;
      tell({ type: "closed" });
    },
  });
}

function acknowledge(sequence: number, seconds: number): void {
  const waited = seconds > NOTABLE_WAIT_SECONDS ? Math.round(1000 * seconds) / 1000 : undefined;
  connection?.send({ type: "ack", sequence, waited });
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>): void => {
  if (data.type === "connect") connect(data.identity);
  else if (data.type === "reconnect") connection?.reconnect();
  else if (data.type === "send") connection?.send(data.message);
  else if (data.type === "view") videos.get(data.epoch)?.setView(data.regions);
  else {
    if (data.sequence) acknowledge(data.sequence, localTime() - data.readyAt);
    for (const buffer of data.buffers)
      if (!videos.get(currentEpoch)?.recycle(buffer)) updateMaker.recycle(buffer);
  }
});
