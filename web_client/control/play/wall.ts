// One projector's picture, flat, as a wall shows it.
import {
  Mesh,
  OrthographicCamera,
  type Raycaster,
  ShaderMaterial,
  Vector2,
  type WebGLRenderer,
} from "three";
import { uniform } from "../../render/lighting.ts";
import type { World } from "../../render/world.ts";
import { Footprint, RoomEye } from "../../room/footprint.ts";
import { footprintGeometry } from "../../room/footprint_geometry.ts";
import type { ProjectorDescription, RoomMessage } from "../../room/messages.ts";
import { Picture } from "../../room/picture.ts";
import type { Vantage } from "../../touch/vantage.ts";

const VERTEX = /* glsl */ `
uniform vec2 uCover;
out vec2 vUv;
void main() {
  vUv = uv;
  gl_Position = vec4((2.0 * uv - 1.0) * uCover, 0.0, 1.0);
}`;

const FRAGMENT = /* glsl */ `
uniform sampler2D uPicture;
in vec2 vUv;
void main() { gl_FragColor = vec4(texture(uPicture, vUv).rgb, 1.0); }`;

const unusedCamera = new OrthographicCamera();

export class WallVantage implements Vantage {
  readonly steering = null;
  private readonly picture: Picture;
  private readonly eye: RoomEye;
  /** The share of the canvas's width and height that the picture covers. */
  private readonly cover = new Vector2(1, 1);
  private readonly material: ShaderMaterial;
  private readonly mesh: Mesh;

  constructor(room: RoomMessage, projector: ProjectorDescription) {
    this.picture = new Picture(new Footprint(projector, room.layout));
    this.eye = new RoomEye(room);
    this.material = new ShaderMaterial({
      uniforms: { uPicture: uniform(this.picture.texture), uCover: uniform(this.cover) },
      vertexShader: VERTEX,
      fragmentShader: FRAGMENT,
    });
    this.mesh = new Mesh(footprintGeometry(this.picture.footprint), this.material);
    this.mesh.frustumCulled = false;
  }

  goHome(): void {}

  draw(renderer: WebGLRenderer, world: World): void {
    const { width, height } = renderer.domElement;
    const { picture, cover } = this;
    const { screen } = picture.footprint;
    const wider = screen.width / screen.height / (width / height);
    cover.set(Math.min(wider, 1), Math.min(1 / wider, 1));
    picture.draw(renderer, world, this.eye.follow(world), width * cover.x, height * cover.y);
    renderer.render(this.mesh, unusedCamera);
  }

  aim(place: Vector2, { ray }: Raycaster): number | null {
    const { footprint } = this.picture;
    const [u, v] = [0.5 + place.x / this.cover.x / 2, 0.5 - place.y / this.cover.y / 2];
    if (!footprint.covers(u, v)) return null;
    return footprint.aim(this.eye.position, footprint.pointAt(u, v), ray);
  }

  dispose(): void {
    for (const part of [this.picture, this.material, this.mesh.geometry]) part.dispose();
  }
}
