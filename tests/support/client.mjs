// A stream client for Node, on the pages' own decoder.
import { createHash } from "node:crypto";
import { EventEmitter, once } from "node:events";
import WebSocket from "ws";
import { fetchAssets } from "../../web_client/stream/assets.ts";
import { Decoder, prepareDecoding } from "../../web_client/stream/decoder.ts";
import { readFrameHeader, readVideoHeader } from "../../web_client/stream/frame.ts";
import { until } from "./fieldcast.mjs";

/** Emits "frame" with each one's header. `frames`, `videos` and `messages` keep all that came. */
export class Client extends EventEmitter {
  messages = [];
  frames = [];
  videos = [];
  decoders = new Map();
  closed = false;

  /**
   * Set `acknowledges` to false to hold acknowledgements back, and `watches` to take no frames.
   * `view` has the fields of a view message, which is then sent for each scene.
   */
  static async connect(t, server, { token = "", hello = {}, headers = {}, ...options } = {}) {
    await prepareDecoding();
    const client = Object.assign(
      new Client(),
      { server, token, watches: true, acknowledges: true, decodes: true },
      options,
    );
    client.socket = new WebSocket(server.stream, { headers });
    client.socket.on("message", (data, binary) =>
      binary ? client.takeFrame(data) : client.takeText(data),
    );
    client.socket.on("close", () => {
      client.closed = true;
    });
    t?.after(() => client.close());
    await once(client.socket, "open");
    client.socket.on("error", () => {}); // it closes as well
    client.send({ type: "hello", protocol: 1, token, ...hello });
    return client;
  }

  send(message) {
    this.socket.send(typeof message === "string" ? message : JSON.stringify(message));
  }

  close() {
    this.socket.terminate();
  }

  /** Sends an event and gives the server's answer. */
  ask(event) {
    const ref = `question ${Math.random()}`;
    this.send({ ...event, ref });
    return until("an answer", () => this.messages.find((message) => message.ref === ref));
  }

  message(type, test = () => true) {
    return until(`a ${type} message`, () =>
      this.messages.findLast((message) => message.type === type && test(message)),
    );
  }

  async moreFrames(count) {
    const wanted = this.frames.length + count;
    await until(`${count} frames`, () => this.frames.length >= wanted);
  }

  acknowledge() {
    this.send({ type: "ack", sequence: this.frames.at(-1)?.sequence ?? 0 });
  }

  channel(name) {
    return this.decoder.channels.find(({ format }) => format.name === name);
  }

  /** A channel's present values, in its own unit. */
  values(name) {
    const { now, count, components, format } = this.channel(name);
    const step = (format.step ?? 1) * 2 ** (format.coarsens ? this.frames.at(-1).coarseness : 0);
    return Float64Array.from(now.subarray(0, count * components), (sample) => sample * step);
  }

  async takeText(data) {
    const message = JSON.parse(data);
    this.messages.push(message);
    if (message.type !== "scene" || !this.watches) return;
    if (this.decodes) {
      const needed = { ...message, objects: [], layers: [] };
      const assets = await fetchAssets(needed, this.server.url, this.token).catch(() => null);
      if (!assets) return; // the scene, or the server, has gone
      this.decoders.set(message.epoch, new Decoder(message, assets));
    }
    if (this.view) this.send({ type: "view", epoch: message.epoch, ...this.view });
    this.send({ type: "watch", epoch: message.epoch });
  }

  takeFrame(data) {
    const arrivedAt = performance.now();
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const video = readVideoHeader(view);
    if (video) {
      const [index, tick] = [data.readUInt32LE(12), data.readUInt32LE(24)];
      this.videos.push({ ...video, data: null, index, tick, frame: this.frames.length });
      this.videoBytes = (this.videoBytes ?? 0) + data.length;
      return;
    }
    const frame = {
      ...readFrameHeader(view),
      bytes: data.length + (this.videoBytes ?? 0),
      arrivedAt,
    };
    this.videoBytes = 0;
    if (this.decodes) {
      this.decoder = this.decoders.get(frame.epoch);
      this.decoder.apply(frame, view);
      const hash = createHash("md5");
      for (const { now, count, components } of this.decoder.channels)
        hash.update(now.subarray(0, count * components));
      frame.digest = hash.digest("hex");
    }
    this.frames.push(frame);
    if (this.acknowledges) this.acknowledge();
    this.emit("frame", frame, data);
  }
}
