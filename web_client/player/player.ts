// Plays the stream: keeps the scenes that it names loaded, and the one whose time it is up to date.
// It takes no frames while the page is hidden, and keeps up with them while WebGL is away.
import { PerspectiveCamera } from "three";
import { decodeImages } from "../render/images.ts";
import { World, type WorldParts } from "../render/world.ts";
import type { Assets } from "../stream/assets.ts";
import type { ParamsMessage, SceneMessage } from "../stream/messages.ts";
import { Playback } from "../stream/playback.ts";
import { Sketches } from "../stream/sketches.ts";
import type { Stream } from "../stream/stream.ts";
import type { Timeline } from "../stream/timeline.ts";
import { type DecodedFrame, localTime } from "../stream/worker_protocol.ts";
import { loadDraws } from "./draws.ts";
import type { Graphics } from "./graphics.ts";

interface LoadedScene {
  parts: WorldParts;
  world: World;
  /** Which connection it came over. Epochs start again with each. */
  connection: number;
}

export class Player {
  readonly sketches: Sketches;
  private showing: LoadedScene | null = null;
  private scenes: LoadedScene[] = [];
  private connection = 0;
  private latestChange: ParamsMessage | null = null;
  private unacknowledged: DecodedFrame | null = null;
  private readonly spareBuffers: ArrayBuffer[] = [];
  // Made in `load`, it would hold on to the scene before, and through that to all earlier ones.
  private readonly recycle = (buffer: ArrayBuffer): void => {
    this.spareBuffers.push(buffer);
  };

  constructor(
    readonly graphics: Graphics,
    readonly stream: Stream,
    private readonly timeline: Timeline,
  ) {
    this.sketches = new Sketches(stream);
    graphics.onChange(() => {
      for (const scene of this.scenes) {
        // At the loss too, since the restored context would refuse to delete what is not its own.
        scene.world.dispose();
        if (!graphics.fault) scene.world = new World(scene.parts);
      }
    });
    document.addEventListener("visibilitychange", () => this.followVisibility());
    stream.on("loaded", ({ scene, assets }) => this.load(scene, assets));
    stream.on("frame", (frame) => this.receive(frame));
    stream.on("params", (change) => {
      this.latestChange = change;
      this.find(change.epoch)?.parts.playback.addChange(change);
    });
    stream.on("closed", () => {
      this.connection++;
      this.unacknowledged = null;
      this.latestChange = null;
      this.timeline.reset();
      this.keepOnly(() => false);
    });
  }

  /** The one whose time it is. It stays, standing still, while the server is away. */
  get world(): World | null {
    return this.showing?.world ?? null;
  }

  /** Whether the room is closed, and its picture has faded out. */
  get isDark(): boolean {
    const brightness = this.showing?.parts.playback.moment.brightness;
    return brightness === 0 && this.stream.latest("status")?.resting === true;
  }

  /** A page that is dark needs a picture only when this is so. */
  get hasNewFrame(): boolean {
    return this.unacknowledged !== null;
  }

  /** Call once for each picture. Returns what to draw, if anything. */
  advance(now: number = localTime()): World | null {
    const time = this.timeline.timeAt(now);
    for (const scene of this.scenes) {
      if (scene === this.showing || scene.connection !== this.connection) continue;
      const { startTime } = scene.parts.playback;
      if (startTime > time || startTime === Infinity || Number.isNaN(time)) continue;
      this.showing = scene;
      this.keepOnly((epoch) => epoch > scene.parts.playback.scene.epoch);
      break;
    }
    const { showing } = this;
    if (showing?.connection === this.connection && !Number.isNaN(time))
      showing.parts.playback.advance(time);
    if (this.unacknowledged || this.spareBuffers.length)
      this.stream.markUsed(this.unacknowledged, this.spareBuffers);
    this.unacknowledged = null;
    this.spareBuffers.length = 0;
    this.graphics.recover(now);
    const { renderer } = this.graphics;
    if (!showing || !renderer) return null;
    if (showing.connection === this.connection) this.reviewView(showing, now);
    showing.world.update(renderer);
    return showing.world;
  }

  // What is seen is known only once a picture has been drawn.
  private reviewView({ parts, world }: LoadedScene, now: number): void {
    if (!world.wasDrawn) return;
    world.wasDrawn = false;
    const { regions, scene } = parts.playback;
    if (regions.review(now, this.stream.identity.kind !== "projector"))
      this.stream.setView(scene.epoch, regions.sizes);
  }

  private find(epoch: number): LoadedScene | undefined {
    return this.scenes.find(
      (scene) => scene.connection === this.connection && scene.parts.playback.scene.epoch === epoch,
    );
  }

  /** The one showing stays in any case. */
  private keepOnly(keep: (epoch: number, scene: LoadedScene) => boolean): void {
    this.scenes = this.scenes.filter((scene) => {
      const kept =
        scene === this.showing ||
        (scene.connection === this.connection && keep(scene.parts.playback.scene.epoch, scene));
      if (!kept) {
        scene.world.dispose();
        for (const image of scene.parts.images.values()) image.close();
      }
      return kept;
    });
  }

  private async load(scene: SceneMessage, assets: Assets): Promise<void> {
    const { connection } = this;
    const [images, draws] = await Promise.all([
      decodeImages(scene, assets),
      loadDraws(scene.layers),
    ]);
    if (connection !== this.connection) return;
    const playback = new Playback(scene, this.recycle);
    if (this.latestChange?.epoch === scene.epoch) playback.addChange(this.latestChange);
    const parts = { playback, assets, images, draws, sketches: this.sketches };
    const world = new World(parts);
    this.graphics.renderer?.compile(world.scene, new PerspectiveCamera());
    // Of those that have had no frame, only the last before this one can still get any.
    const previous = this.scenes.at(-1);
    this.keepOnly(
      (_, other) =>
        other === previous || (other.parts.playback.startTime < Infinity && !document.hidden),
    );
    this.scenes.push({ parts, world, connection });
    this.stream.setView(scene.epoch, playback.regions.sizes);
    if (!document.hidden) this.stream.send({ type: "watch", epoch: scene.epoch });
  }

  private receive(frame: DecodedFrame): void {
    this.timeline.observe(frame.header.time, frame.arrivedAt + frame.decodeSeconds);
    this.unacknowledged = frame;
    const scene = this.find(frame.header.epoch);
    if (scene) scene.parts.playback.addFrame(frame);
    else this.stream.reconnect();
  }

  private followVisibility(): void {
    if (document.hidden) this.stream.send({ type: "unwatch" });
    for (const { parts, connection } of document.hidden ? [] : this.scenes) {
      if (connection === this.connection)
        this.stream.send({ type: "watch", epoch: parts.playback.scene.epoch });
    }
  }
}
