// A channel as a texture that follows it.
import {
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
  private uploaded = false;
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
    texture.onUpdate = (): void => {
      this.uploaded = texture.image.data !== blank;
    };
    this.texture = texture;
  }

  update(): void {
    const { channel, texture } = this;
    if (channel.version === this.shownVersion) return;
    texture.image.data = channel.format.type === "byte" ? channel.bytes : channel.reals;
    if (this.uploaded && channel.format.type === "byte" && channel.format.components === 4)
      this.markChangedTiles();
    else texture.clearUpdateRanges();
    texture.needsUpdate = true;
    this.uploaded = false;
    this.shownVersion = channel.version;
  }

  dispose(): void {
    this.texture.dispose();
  }

  // three.js uploads ranges a row at a time, which pays only while few tiles have changed.
  private markChangedTiles(): void {
    const { format, tileVersions, count } = this.channel;
    let changed = 0;
    for (const version of tileVersions) changed += Number(version > this.shownVersion);
    for (
      let index = 0;
      8 * changed <= tileVersions.length && index < tileVersions.length;
      index++
    ) {
      if (tileVersions[index] <= this.shownVersion) continue;
      const { x, y, width, height } = locateTile(format, count, index, this.tile);
      for (let row = y; row < y + height; row++)
        this.texture.addUpdateRange(4 * (row * format.columns + x), 4 * width);
    }
  }
}
