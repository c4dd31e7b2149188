// The warp meshes and masks that the room and its calibration name.
import { DataTexture, LinearFilter, RedFormat, RGBAFormat } from "three";
import { fetchAssets } from "../stream/assets.ts";
import type { AssetReference, SceneMessage } from "../stream/messages.ts";
import type { Stream } from "../stream/stream.ts";
import type { Identity } from "../stream/worker_protocol.ts";
import { prepareUnpacking } from "../stream/zstd.ts";
import type { WarpMesh } from "./warp_geometry.ts";

const RETRY_SECONDS = 2;
const KEPT = 12;

export class RoomFiles {
  /** Null while it is on its way. */
  private readonly buffers = new Map<string, ArrayBuffer | null>();

  constructor(
    private readonly stream: Stream,
    private readonly identity: Identity,
  ) {}

  /** Null until it has come; ask again. */
  get(reference: AssetReference): ArrayBuffer | null {
    if (!this.buffers.has(reference.asset) && this.stream.role) this.fetch(reference);
    return this.buffers.get(reference.asset) ?? null;
  }

  private async fetch(reference: AssetReference): Promise<void> {
    const { buffers, identity } = this;
    const token = this.stream.role === "viewer" ? "" : identity.token;
    const holder = { objects: [reference], layers: [], channels: [] } as unknown as SceneMessage;
    buffers.set(reference.asset, null);
    try {
      await prepareUnpacking();
      const assets = await fetchAssets(holder, identity.base, token);
      for (const [hash, buffer] of buffers) if (buffer && buffers.size > KEPT) buffers.delete(hash);
      buffers.set(reference.asset, assets.get(reference.asset) ?? null);
    } catch (error) {
      console.warn(error);
      setTimeout(() => buffers.delete(reference.asset), 1000 * RETRY_SECONDS);
    }
  }
}

export function readWarpMesh({ shape = [] }: AssetReference, buffer: ArrayBuffer): WarpMesh {
  return { rows: shape[0], columns: shape[1], nodes: new Float32Array(buffer) };
}

export function maskTexture({ shape = [] }: AssetReference, buffer: ArrayBuffer): DataTexture {
  const [rows, columns, channels] = shape;
  const texture = new DataTexture(
    new Uint8Array(buffer),
    columns,
    rows,
    channels === 1 ? RedFormat : RGBAFormat,
  );
  texture.minFilter = texture.magFilter = LinearFilter;
  texture.needsUpdate = true;
  return texture;
}
