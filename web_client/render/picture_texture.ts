// A picture channel as a texture, whether it comes as video or exactly. Any other grid works too.
import {
  type IUniform,
  type Mesh,
  RepeatWrapping,
  type Texture,
  Vector2,
  Vector4,
  type WebGLRenderer,
} from "three";
import type { Region } from "../stream/regions.ts";
import { ChannelTexture } from "./channel_texture.ts";
import { magnificationOf } from "./region_sight.ts";
import { VideoMosaic } from "./video_mosaic.ts";
import type { World } from "./world.ts";

const viewport = new Vector4();

/** Row 0 is at v = 0. The texture, and with it its size, can change at each update. */
export class PictureTexture {
  readonly uniform: IUniform<Texture>;
  /** Of the whole picture, in texels. */
  readonly size: Vector2;
  private readonly exact: ChannelTexture;
  private readonly mosaic: VideoMosaic | null;
  private readonly regions: Region[];

  constructor(world: World, name: string, wraps = false) {
    const { playback } = world;
    const channel = playback.channel(name);
    const { picture, discrete } = channel.format;
    const { rows, columns } = picture ?? channel.format;
    const index = playback.channels.indexOf(channel);
    this.size = new Vector2(columns, rows);
    this.regions = playback.regions.all.filter(({ layout }) => layout.channel === index);
    this.exact = world.own(new ChannelTexture(channel, true));
    if (wraps || picture?.wraps) this.exact.texture.wrapS = RepeatWrapping;
    this.mosaic = picture
      ? world.own(new VideoMosaic(picture, !discrete, playback.regions, this.regions))
      : null;
    this.uniform = { value: this.exact.texture };
  }

  /** Call for each mesh that shows it. Only what cameras see of those is sent, and only so large. */
  watch(mesh: Mesh): void {
    const before = mesh.onBeforeRender;
    const span = Math.max(this.size.x, this.size.y);
    mesh.onBeforeRender = (renderer, scene, camera, ...rest): void => {
      before.call(mesh, renderer, scene, camera, ...rest);
      renderer.getCurrentViewport(viewport);
      for (const region of this.regions) {
        const seen = magnificationOf(region.layout, span, mesh, camera, viewport);
        region.magnification = Math.max(region.magnification, seen);
        region.leastDivisor = span / renderer.capabilities.maxTextureSize;
      }
    };
  }

  /** Once for each picture, before it is drawn. */
  update(renderer: WebGLRenderer): void {
    const video = this.mosaic?.update(renderer);
    if (!video) this.exact.update(renderer);
    this.uniform.value = video ?? this.exact.texture;
  }
}
