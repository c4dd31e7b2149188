// The light of all of a room's projectors on its real objects.
import {
  type Camera,
  CustomBlending,
  DepthTexture,
  DoubleSide,
  type Material,
  Matrix4,
  type Mesh,
  RedFormat,
  ShaderMaterial,
  SrcColorFactor,
  type Texture,
  Vector3,
  Vector4,
  type WebGLRenderer,
  WebGLRenderTarget,
  ZeroFactor,
} from "three";
import { uniform } from "../render/lighting.ts";
import type { ObjectView } from "../render/object_view.ts";
import type { World } from "../render/world.ts";
import type { ObjectDescription } from "../stream/messages.ts";
import { Lens, type Lenses, lightsObjects } from "./lens.ts";
import type { ProjectorDescription, RoomMessage } from "./messages.ts";
import { OBJECT_VERTEX, PATTERN_FRAGMENT, SHARE_FRAGMENT } from "./object_shader.ts";
import { ShadowEdges } from "./shadow_edges.ts";

const TILE_LIMIT = 1024;
const ATLAS_LIMIT = 4096;
const CLIP_TO_PICTURE = new Matrix4().makeScale(0.5, 0.5, 0.5).setPosition(0.5, 0.5, 0.5);

/** For a material whose colour multiplies what is already drawn. */
export const MULTIPLYING = {
  blending: CustomBlending,
  blendSrc: ZeroFactor,
  blendDst: SrcColorFactor,
  depthWrite: false,
};

export function lights({ objects }: ProjectorDescription, object: ObjectDescription): boolean {
  return objects ? objects.includes(object.name) : !object.is_room;
}

/** Takes the objects that projectors name out of the world's own pictures, or puts them back. */
export function hideRealObjects(world: World, room: RoomMessage | null, hidden: boolean): void {
  for (const { objects } of room?.projectors ?? []) {
    if (!objects) continue;
    for (const { description, mesh } of world.objects)
      if (objects.includes(description.name)) mesh.layers[hidden ? "disable" : "enable"](0);
  }
}

function drawWith(renderer: WebGLRenderer, mesh: Mesh, camera: Camera, material: Material): void {
  const { material: own, onBeforeRender } = mesh;
  mesh.material = material;
  mesh.onBeforeRender = ignore;
  renderer.render(mesh, camera);
  mesh.material = own;
  mesh.onBeforeRender = onBeforeRender;
}

function ignore(): void {}

/** Its methods draw onto what the target holds, without clearing it. */
export class ObjectLight {
  /** By the order of `projectors`. Null for one that has not been found. */
  lenses: (Lens | null)[] = [];
  /** Rises whenever a lens or an object has moved. */
  version = 0;
  readonly projectors: ProjectorDescription[];
  private described: Lenses | null = null;
  private readonly columns: number;
  private readonly tile: number;
  private readonly depths: WebGLRenderTarget;
  private readonly shadowEdges: ShadowEdges;
  private readonly share: ShaderMaterial;
  private readonly reach: ShaderMaterial;
  private readonly pattern = new ShaderMaterial({
    uniforms: { uColor: uniform(new Vector3()), uGridStep: uniform(0) },
    vertexShader: OBJECT_VERTEX,
    fragmentShader: PATTERN_FRAGMENT,
    side: DoubleSide,
  });
  private world: World | null = null;
  /** The objects that some projector lights, and how they stood when the depths were drawn. */
  private real: { object: ObjectView; pose: Matrix4; visible: boolean }[] = [];
  private stale = true;
  private gridStep = 1;

  constructor(room: RoomMessage) {
    this.projectors = room.projectors.filter(lightsObjects);
    const count = this.projectors.length;
    this.columns = Math.ceil(Math.sqrt(count));
    this.tile = Math.min(TILE_LIMIT, Math.floor(ATLAS_LIMIT / this.columns));
    const side = this.columns * this.tile;
    const depthTexture = new DepthTexture(side, side);
    this.depths = new WebGLRenderTarget(side, side, { depthTexture, format: RedFormat });
    const shared = {
      uniforms: {
        uDepths: uniform(depthTexture),
        uToPicture: uniform(this.projectors.map(() => new Matrix4())),
        uLenses: uniform(this.projectors.map(() => new Vector4())),
        uLights: uniform(new Float32Array(count)),
        uShadowEdges: uniform<Texture | null>(null),
        uOwn: uniform(0),
      },
      vertexShader: OBJECT_VERTEX,
      fragmentShader: SHARE_FRAGMENT,
      side: DoubleSide,
    };
    const defines = { COUNT: count, COLUMNS: this.columns };
    this.shadowEdges = new ShadowEdges(side, shared.uniforms, defines);
    shared.uniforms.uShadowEdges.value = this.shadowEdges.texture;
    this.share = new ShaderMaterial({ ...shared, defines });
    this.reach = new ShaderMaterial({
      ...shared,
      ...MULTIPLYING,
      defines: { ...defines, REACH: true },
      polygonOffset: true,
      polygonOffsetUnits: -2,
    });
  }

  setLenses(described: Lenses): void {
    if (described === this.described) return;
    this.described = described;
    this.stale = true;
    this.lenses = this.projectors.map((projector) => Lens.of(projector, described));
    const widths = this.lenses.map((lens) => lens?.screen.width ?? Infinity);
    this.gridStep = 2 ** Math.round(Math.log2(Math.min(...widths) / 24));
    const { uToPicture, uLenses } = this.share.uniforms;
    this.lenses.forEach((lens, index) => {
      if (!lens) return;
      const { camera, screen } = lens;
      uToPicture.value[index]
        .multiplyMatrices(CLIP_TO_PICTURE, camera.projectionMatrix)
        .multiply(camera.matrixWorldInverse);
      const field = Math.max(screen.width, screen.height) / screen.distanceTo(camera.position);
      uLenses.value[index].set(...camera.position.toArray(), field / this.tile);
    });
  }

  /** Before drawing. */
  update(renderer: WebGLRenderer, world: World): void {
    if (world !== this.world) {
      this.world = world;
      this.stale = true;
      this.real = world.objects
        .filter(({ description }) => this.projectors.some((one) => lights(one, description)))
        .map((object) => ({ object, pose: new Matrix4(), visible: false }));
    }
    for (const entry of this.real) {
      const { matrixWorld, visible } = entry.object.mesh;
      this.stale ||= visible !== entry.visible || !entry.pose.equals(matrixWorld);
      entry.pose.copy(matrixWorld);
      entry.visible = visible;
    }
    world.shadows?.render(renderer);
    if (this.stale) this.drawDepths(renderer);
  }

  get meshes(): Mesh[] {
    return this.real.filter(({ visible }) => visible).map(({ object }) => object.mesh);
  }

  /** As the scene has them. Those that `projector` does not light are black, and stand in the way. */
  drawObjects(renderer: WebGLRenderer, camera: Camera, projector?: ProjectorDescription): void {
    const uniforms = this.world?.lighting.uniforms;
    if (!uniforms) return;
    uniforms.uOnRealObject.value = true;
    this.pattern.uniforms.uColor.value.setScalar(0);
    this.forEach(renderer, ({ mesh, description }) => {
      if (!projector || lights(projector, description)) renderer.render(mesh, camera);
      else drawWith(renderer, mesh, camera, this.pattern);
    });
    uniforms.uOnRealObject.value = false;
  }

  /** In one colour, or as a grid of it. */
  drawPattern(renderer: WebGLRenderer, lens: Lens, color: number[], grid = false): void {
    const { uColor, uGridStep } = this.pattern.uniforms;
    uGridStep.value = grid ? this.gridStep : 0;
    this.forEach(renderer, ({ mesh, description }) => {
      uColor.value.fromArray(color).multiplyScalar(Number(lights(lens.projector, description)));
      drawWith(renderer, mesh, lens.camera, this.pattern);
    });
  }

  /** As SHARE_FRAGMENT has them. */
  drawShares(renderer: WebGLRenderer, lens: Lens): void {
    this.share.uniforms.uOwn.value = this.lenses.indexOf(lens);
    this.drawWeights(renderer, lens.camera, this.share);
  }

  /** Dims those parts of the objects, already drawn, that no projector reaches. */
  dimUnreached(renderer: WebGLRenderer, camera: Camera): void {
    this.drawWeights(renderer, camera, this.reach);
  }

  dispose(): void {
    for (const part of [this.depths, this.shadowEdges, this.share, this.reach, this.pattern])
      part.dispose();
  }

  private forEach(renderer: WebGLRenderer, draw: (object: ObjectView) => void): void {
    const { autoClear } = renderer;
    renderer.autoClear = false;
    for (const { object } of this.real) draw(object);
    renderer.autoClear = autoClear;
  }

  private drawWeights(renderer: WebGLRenderer, camera: Camera, material: ShaderMaterial): void {
    const { uLights } = material.uniforms;
    this.forEach(renderer, ({ mesh, description }) => {
      this.lenses.forEach((one, index) => {
        uLights.value[index] = Number(one !== null && lights(one.projector, description));
      });
      drawWith(renderer, mesh, camera, material);
    });
  }

  private drawDepths(renderer: WebGLRenderer): void {
    const { depths, columns, tile } = this;
    this.stale = false;
    this.version++;
    const before = renderer.getRenderTarget();
    renderer.setRenderTarget(depths);
    renderer.clear();
    this.lenses.forEach((lens, index) => {
      if (!lens) return;
      depths.viewport.set((index % columns) * tile, Math.floor(index / columns) * tile, tile, tile);
      renderer.setRenderTarget(depths);
      this.drawPattern(renderer, lens, [0, 0, 0]);
    });
    this.shadowEdges.find(renderer);
    renderer.setRenderTarget(before);
  }
}
