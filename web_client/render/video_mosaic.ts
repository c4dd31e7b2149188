// Puts a picture together from its regions' video, blended between frames as channels are.
import {
  Camera,
  HalfFloatType,
  Mesh,
  NoBlending,
  PlaneGeometry,
  RepeatWrapping,
  ShaderMaterial,
  type Texture,
  UnsignedByteType,
  Vector4,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import type { Box, ChannelFormat } from "../stream/messages.ts";
import type { Region, Regions } from "../stream/regions.ts";
import type { RegionUpdate } from "../stream/worker_protocol.ts";
import { uniform } from "./lighting.ts";
import { PLANE_FORMATS, READ_PLANES, VideoPlanes } from "./video_planes.ts";

const VERTEX_SHADER = /* glsl */ `
  uniform vec4 uPlace, uSource;
  out vec2 vUv;
  void main() {
    vUv = uSource.xy + uv * uSource.zw;
    gl_Position = vec4(2.0 * (uPlace.xy + uv * uPlace.zw) - 1.0, 0.0, 1.0);
  }`;

const FRAGMENT_SHADER = /* glsl */ `
  ${READ_PLANES}
  uniform sampler2D uFirst, uSecond, uNextFirst, uNextSecond;
  uniform float uShare;
  in vec2 vUv;
  void main() {
    gl_FragColor = readPlanes(uFirst, uSecond, vUv);
    if (uShare > 0.0) gl_FragColor = mix(gl_FragColor, readPlanes(uNextFirst, uNextSecond, vUv), uShare);
  }`;

// Of a window's own texels. Its outermost ones would be filtered with another plane's.
const UNUSED_BORDER = 2;

interface Piece {
  region: Region;
  planes: [VideoPlanes, VideoPlanes];
  /** What is in the mosaic. */
  drawn: RegionUpdate | null;
  share: number;
}

export class VideoMosaic {
  private readonly target = new WebGLRenderTarget(1, 1, { depthBuffer: false });
  private readonly pieces: Piece[];
  private readonly camera = new Camera();
  private readonly uniforms = {
    uPlace: uniform(new Vector4()),
    uSource: uniform(new Vector4()),
    uFirst: uniform<Texture | null>(null),
    uSecond: uniform<Texture | null>(null),
    uNextFirst: uniform<Texture | null>(null),
    uNextSecond: uniform<Texture | null>(null),
    uShare: uniform(0),
    uFormat: uniform(0),
    uTransparent: uniform(false),
  };
  private readonly quad = new Mesh(
    new PlaneGeometry(),
    new ShaderMaterial({
      uniforms: this.uniforms,
      vertexShader: VERTEX_SHADER,
      fragmentShader: FRAGMENT_SHADER,
      blending: NoBlending,
      depthTest: false,
    }),
  );

  constructor(
    private readonly picture: NonNullable<ChannelFormat["picture"]>,
    private readonly blends: boolean,
    private readonly regions: Regions,
    own: Region[],
  ) {
    this.pieces = own.map((region) => ({
      region,
      planes: [new VideoPlanes(), new VideoPlanes()],
      drawn: null,
      share: 0,
    }));
    this.quad.frustumCulled = false;
    this.uniforms.uTransparent.value = picture.transparent;
    if (picture.wraps) this.target.texture.wrapS = RepeatWrapping;
  }

  /** Null while no region has video. */
  update(renderer: WebGLRenderer): Texture | null {
    const { pieces, target } = this;
    let divisor = Infinity;
    let changed = false;
    for (const piece of pieces) {
      const { shown } = piece.region;
      if (shown) divisor = Math.min(divisor, this.regions.divisors[shown.size]);
      changed ||= shown !== piece.drawn || this.shareOf(piece.region) !== piece.share;
    }
    if (divisor === Infinity) return null;
    if (!changed) return target.texture;
    const { extensions, capabilities } = renderer;
    // Eight bits would round the colours a second time, which shows in fine contours.
    const hasHalves =
      extensions.has("EXT_color_buffer_float") || extensions.has("EXT_color_buffer_half_float");
    target.texture.type = hasHalves ? HalfFloatType : UnsignedByteType;
    target.setSize(
      Math.min(Math.ceil(this.picture.columns / divisor), capabilities.maxTextureSize),
      Math.min(Math.ceil(this.picture.rows / divisor), capabilities.maxTextureSize),
    );
    const [before, autoClear] = [renderer.getRenderTarget(), renderer.autoClear];
    renderer.autoClear = false;
    renderer.setRenderTarget(target);
    // Margins stand in for the edges of regions that are not sent.
    const hasGaps = pieces.some(({ region }) => !region.shown);
    for (const piece of hasGaps ? pieces : []) this.draw(renderer, piece, true);
    for (const piece of pieces) this.draw(renderer, piece, false);
    renderer.setRenderTarget(before);
    renderer.autoClear = autoClear;
    return target.texture;
  }

  dispose(): void {
    for (const resource of [this.target, this.quad.geometry, this.quad.material])
      resource.dispose();
    for (const { planes } of this.pieces) for (const set of planes) set.dispose();
  }

  private shareOf({ shown, next }: Region): number {
    const alike = shown && next && next.size === shown.size && next.format === shown.format;
    return this.blends && alike ? this.regions.share : 0;
  }

  private bind(renderer: WebGLRenderer, piece: Piece, shown: RegionUpdate): void {
    const { region, planes } = piece;
    const { uniforms } = this;
    const [, , width, colorHeight] = region.layout.windows[shown.size];
    const height = this.picture.transparent ? 2 * colorHeight : colorHeight;
    if (planes[1].update === shown) planes.reverse();
    if (planes[0].update !== shown) planes[0].load(renderer, shown, width, height);
    if (piece.share > 0 && region.next && planes[1].update !== region.next)
      planes[1].load(renderer, region.next, width, height);
    const [now, next] = [planes[0].textures, planes[piece.share > 0 ? 1 : 0].textures];
    uniforms.uFirst.value = now[0];
    uniforms.uSecond.value = now.at(-1) ?? null;
    uniforms.uNextFirst.value = next[0];
    uniforms.uNextSecond.value = next.at(-1) ?? null;
    uniforms.uShare.value = piece.share;
    uniforms.uFormat.value = PLANE_FORMATS.indexOf(shown.format);
  }

  private draw(renderer: WebGLRenderer, piece: Piece, withMargin: boolean): void {
    const { shown, layout } = piece.region;
    piece.drawn = shown;
    piece.share = this.shareOf(piece.region);
    if (!shown) return;
    this.bind(renderer, piece, shown);
    const divisor = this.regions.divisors[shown.size];
    const [left, bottom, across, up] = layout.windows[shown.size];
    const [width, height, border] = [across * divisor, up * divisor, UNUSED_BORDER * divisor];
    const margined: Box = [left + border, bottom + border, width - 2 * border, height - 2 * border];
    const [x, y, w, h] = withMargin ? margined : layout.core;
    const { rows, columns, wraps } = this.picture;
    this.uniforms.uSource.value.set(
      (x - left) / width,
      (y - bottom) / height,
      w / width,
      h / height,
    );
    for (let turn = wraps ? -1 : 0; turn <= (wraps ? 1 : 0); turn++) {
      const start = x / columns + turn;
      if (start >= 1 || start + w / columns <= 0) continue;
      this.uniforms.uPlace.value.set(start, y / rows, w / columns, h / rows);
      this.quad.material.uniformsNeedUpdate = true;
      renderer.render(this.quad, this.camera);
    }
  }
}
