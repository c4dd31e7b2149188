// A channel as a texture that follows it.
import {
  Box2,
  DataTexture,
  FloatType,
  LinearFilter,
  NearestFilter,
  type PixelFormat,
  type PixelFormatGPU,
  RedFormat,
  RGBAFormat,
  RGBFormat,
  RGFormat,
  UnsignedByteType,
  type WebGLRenderer,
} from "three";
import type { Channel } from "../stream/channel.ts";
import { locateTile, type Tile } from "../stream/frame.ts";

const LAYOUTS = [RedFormat, RGFormat, RGBFormat, RGBAFormat];

/**
 * For a grid of 1 to 4 components; its row 0 is at v = 0. Smooth reals are held as half floats,
 * which every device can filter. Read the others with texelFetch.
 */
export class ChannelTexture {
  readonly texture: DataTexture;
  private shownVersion = 0;
  /** Never uploaded itself; changed tiles are copied out of it. */
  private readonly whole = new DataTexture();
  private readonly region = new Box2();
  private readonly tile: Tile = { x: 0, y: 0, width: 0, height: 0 };

  constructor(
    private readonly channel: Channel,
    smooth: boolean,
  ) {
    const { rows, columns, components, type } = channel.format;
    const bytes = type === "byte";
    const blank = new (bytes ? Uint8Array : Float32Array)(rows * columns * components);
    const texture = new DataTexture(
      blank,
      columns,
      rows,
      LAYOUTS[components - 1] as PixelFormat,
      bytes ? UnsignedByteType : FloatType,
    );
    texture.internalFormat =
      `${"RGBA".slice(0, components)}${bytes ? "8" : smooth ? "16F" : "32F"}` as PixelFormatGPU;
    texture.minFilter = texture.magFilter = smooth ? LinearFilter : NearestFilter;
    texture.needsUpdate = true;
    this.whole.image = texture.image;
    this.texture = texture;
  }

  update(renderer: WebGLRenderer): void {
    const { channel, texture } = this;
    if (channel.version === this.shownVersion) return;
    const bytes = channel.format.type === "byte";
    texture.image.data = bytes ? channel.bytes : channel.reals;
    if (bytes && this.shownVersion) this.uploadChangedTiles(renderer);
    else texture.needsUpdate = true;
    this.shownVersion = channel.version;
  }

  dispose(): void {
    this.texture.dispose();
  }

  // Changed tiles that lie side by side go in one call.
  private uploadChangedTiles(renderer: WebGLRenderer): void {
    const { region, tile, shownVersion } = this;
    const { format, tileVersions, count } = this.channel;
    for (let index = 0; index < tileVersions.length; index++) {
      if (tileVersions[index] <= shownVersion) continue;
      locateTile(format, count, index, tile);
      region.min.set(tile.x, tile.y);
      while (tile.x + tile.width < format.columns && tileVersions[index + 1] > shownVersion)
        locateTile(format, count, ++index, tile);
      region.max.set(tile.x + tile.width, tile.y + tile.height);
      renderer.copyTextureToTexture(this.whole, this.texture, region, region.min);
    }
  }
}
