// One video frame's planes as textures, and the GLSL that reads colours from them.
import {
  DataTexture,
  LinearFilter,
  type PixelFormat,
  RedFormat,
  RGBAFormat,
  RGFormat,
  type WebGLRenderer,
} from "three";
import type { RegionUpdate } from "../stream/worker_protocol.ts";

export const PLANE_FORMATS: RegionUpdate["format"][] = ["I420", "NV12", "RGBX", "BGRX"];

/** BT.709 with the full range. `uFormat` indexes PLANE_FORMATS. */
export const READ_PLANES = /* glsl */ `
  uniform int uFormat;
  uniform bool uTransparent;

  vec4 readPlanes(sampler2D first, sampler2D second, vec2 uv) {
    if (uTransparent) uv.y *= 0.5;
    vec4 texel = texture(first, uv);
    float alpha = uTransparent ? texture(first, uv + vec2(0.0, 0.5)).r : 1.0;
    if (uFormat >= 2) return vec4(uFormat == 2 ? texel.rgb : texel.bgr, alpha);
    vec2 chroma = uFormat == 1 ? texture(second, uv).rg
      : vec2(texture(second, uv * vec2(1.0, 0.5)).r, texture(second, uv * vec2(1.0, 0.5) + vec2(0.0, 0.5)).r);
    chroma -= 128.0 / 255.0;
    vec3 color = texel.r + vec3(1.5748 * chroma.y, dot(chroma, vec2(-0.187324, -0.468124)), 1.8556 * chroma.x);
    return vec4(clamp(color, 0.0, 1.0), alpha);
  }`;

function createPlane(width: number, height: number, format: PixelFormat): DataTexture {
  const texture = new DataTexture(null, width, height, format);
  texture.minFilter = texture.magFilter = LinearFilter;
  return texture;
}

export class VideoPlanes {
  /** The frame that they hold. */
  update: RegionUpdate | null = null;
  /** Luma or RGB; then chroma, in I420 as one plane after the other. */
  textures: DataTexture[] = [];

  load(renderer: WebGLRenderer, update: RegionUpdate, width: number, height: number): void {
    const { format, buffer } = update;
    if (this.update?.size !== update.size || this.update.format !== format) {
      this.dispose();
      const isRgb = format === "RGBX" || format === "BGRX";
      this.textures = [createPlane(width, height, isRgb ? RGBAFormat : RedFormat)];
      if (format === "I420") this.textures.push(createPlane(width / 2, height, RedFormat));
      if (format === "NV12") this.textures.push(createPlane(width / 2, height / 2, RGFormat));
    }
    this.update = update;
    this.textures.forEach((texture, index) => {
      texture.image.data = new Uint8Array(buffer, index * width * height);
      texture.needsUpdate = true;
      // Now, since the buffer goes back to the worker when its frame has passed.
      renderer.initTexture(texture);
    });
  }

  dispose(): void {
    for (const texture of this.textures) texture.dispose();
  }
}
