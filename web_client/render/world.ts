// One scene, ready to draw from any camera.
import {
  Box3,
  type BufferGeometry,
  type Camera,
  Mesh,
  Scene,
  type ShaderMaterialParameters,
  Sphere,
  Vector3,
  Vector4,
  type WebGLRenderer,
} from "three";
import type { Assets } from "../stream/assets.ts";
import type { Channel } from "../stream/channel.ts";
import type { ParamGroup } from "../stream/params.ts";
import type { Playback } from "../stream/playback.ts";
import type { Sketches } from "../stream/sketches.ts";
import type { Images } from "./images.ts";
import type { CreateLayer, Layer } from "./layer.ts";
import { Lighting } from "./lighting.ts";
import { ObjectView } from "./object_view.ts";
import { type PieceOptions, Pieces } from "./pieces.ts";
import { Reflections } from "./reflections.ts";
import { RoomSurfaces, type ScreenPlane } from "./room_surfaces.ts";
import { Scenery } from "./scenery.ts";
import { Shadows } from "./shadows.ts";
import { CameraSight, type Selective, type Sight } from "./sight.ts";
import { createSky } from "./sky.ts";
import { type SurfacePatch, surfaceMaterials } from "./surface.ts";

const UNSEEN_PIXELS = 0.8;

export interface WorldParts {
  playback: Playback;
  assets: Assets;
  images: Images;
  sketches: Sketches;
  draws: Map<string, CreateLayer>;
}

interface Disposable {
  dispose(): void;
}

export class World {
  readonly playback: Playback;
  readonly assets: Assets;
  readonly images: Images;
  readonly sketches: Sketches;
  readonly scene = new Scene();
  readonly look: ParamGroup<"look">;
  readonly lighting: Lighting;
  readonly scenery: Scenery;
  readonly roomSurfaces: RoomSurfaces;
  readonly shadows: Shadows | null;
  readonly objects: ObjectView[];
  /** Of the objects at the start. A layer that draws elsewhere widens it. */
  readonly bounds = new Box3();
  /** What mirrors do not show. */
  readonly unmirrored: Mesh[] = [];
  /** What each pass asks to leave out all that it does not need. */
  readonly selective: Selective[] = [];
  /** Set by a layer that answers touches which land on no object. */
  touchableEverywhere = false;
  /** Set by each `draw`, for whoever asks to clear. */
  wasDrawn = false;

  private readonly owned: Disposable[] = [];
  private readonly layers: Layer[] = [];
  private readonly reflections: Reflections;
  private readonly sky: Mesh;
  private readonly poses: Channel | null;
  private readonly shadowArea = new Sphere();
  private readonly sight = new CameraSight();
  private readonly viewport = new Vector4();
  private paramsVersion = -1;

  constructor({ playback, assets, images, sketches, draws }: WorldParts) {
    this.playback = playback;
    this.assets = assets;
    this.images = images;
    this.sketches = sketches;
    this.look = playback.params.group("look");
    this.lighting = new Lighting(this.look);
    this.scenery = new Scenery(this.look);
    this.roomSurfaces = new RoomSurfaces(playback.scene.room);
    this.lighting.uniforms.uPanorama.value = this.scenery.panorama;
    this.shadows = this.lighting.castsShadows
      ? this.own(
          new Shadows(this.lighting, this.bounds, (renderer, camera, sight) =>
            this.drawPass(renderer, camera, sight),
          ),
        )
      : null;
    this.objects = playback.scene.objects.map((description) => new ObjectView(this, description));
    this.poses = this.objects.length ? playback.channel("poses") : null;
    for (const { mesh } of this.objects) this.bounds.expandByObject(mesh);
    for (const description of playback.scene.layers) {
      const create = draws.get(description.draw);
      if (create)
        this.layers.push(create(this, description, playback.params.group(description.params)));
    }
    this.reflections = this.own(
      new Reflections(this, (renderer, camera) => this.drawReflected(renderer, camera)),
    );
    for (const object of this.objects) object.finish();
    this.sky = createSky(this.lighting, this.scenery);
    this.owned.push(this.sky.geometry, ...[this.sky.material].flat());
    this.scene.add(this.sky);
    this.unmirrored.push(this.sky);
    if (this.bounds.isEmpty())
      this.bounds.setFromCenterAndSize(new Vector3(), new Vector3(2, 2, 2));
  }

  /** Has the resource disposed of with the world. */
  own<T extends Disposable>(resource: T): T {
    this.owned.push(resource);
    return resource;
  }

  /** Has passes draw only the pieces of a mesh that they need. */
  cutIntoPieces(mesh: Mesh, options: PieceOptions): Pieces {
    const pieces = this.own(new Pieces(mesh, options));
    this.selective.push(pieces);
    return pieces;
  }

  object(name: string): ObjectView {
    const object = this.objects.find(({ description }) => description.name === name);
    if (!object) throw new Error(`the scene has no object ${name}`);
    return object;
  }

  /** Adds a lit mesh of a layer's own. It is never culled, and casts a shadow unless it is transparent. */
  addSurface(
    geometry: BufferGeometry,
    patches: SurfacePatch[],
    options: ShaderMaterialParameters = {},
  ): Mesh {
    const { lit, depth } = surfaceMaterials(this.lighting, patches, options);
    const mesh = new Mesh(this.own(geometry), this.own(lit));
    mesh.frustumCulled = false;
    this.scene.add(mesh);
    if (!options.transparent) this.shadows?.addCaster(mesh, this.own(depth));
    return mesh;
  }

  /** Once for each picture, after the playback has advanced. */
  update(renderer: WebGLRenderer): void {
    const { playback, poses, objects, layers } = this;
    if (this.paramsVersion !== playback.params.version) this.retune();
    this.lighting.uniforms.uBrightness.value = playback.moment.brightness;
    for (let i = 0; poses && i < poses.count; i++) objects[i].pose(poses.reals, 7 * i);
    for (const layer of layers) layer.update?.(renderer);
    this.reflections.update();
    this.shadows?.update(renderer);
    for (const layer of layers) layer.prepare?.(renderer);
  }

  /**
   * Draws into the renderer's present target and viewport. For a `screen` on one of the room's
   * surfaces, what lies on the others is left out, since it may stand in the way.
   */
  draw(renderer: WebGLRenderer, camera: Camera, screen?: ScreenPlane): void {
    this.wasDrawn = true;
    // A mirror may show any shadow.
    this.shadows?.render(renderer, this.reflections.any ? undefined : this.sight.aim(camera));
    this.reflections.render(renderer, camera);
    this.roomSurfaces.showOnly(screen);
    // A projector must draw what its neighbours do, whatever its own pixels.
    const { inPicture, box } = this.roomSurfaces;
    if (inPicture.value) this.sight.aim(camera, 0, box);
    else this.sight.aim(camera, this.unseenAngle(renderer, camera));
    this.drawLayers(renderer, camera);
    this.roomSurfaces.showOnly();
  }

  dispose(): void {
    for (const resource of this.owned) resource.dispose();
  }

  private drawLayers(renderer: WebGLRenderer, camera: Camera): void {
    for (const layer of this.layers) layer.beforeView?.(renderer, camera);
    this.drawPass(renderer, camera, this.sight);
  }

  private drawPass(renderer: WebGLRenderer, camera: Camera, sight: Sight): void {
    for (const part of this.selective) part.select(sight);
    renderer.render(this.scene, camera);
    for (const part of this.selective) part.restore?.();
  }

  private drawReflected(renderer: WebGLRenderer, camera: Camera): void {
    if (!renderer.autoClear) renderer.clear();
    for (const mesh of this.unmirrored) mesh.layers.disable(0);
    this.sight.aim(camera, this.unseenAngle(renderer, camera));
    this.drawLayers(renderer, camera);
    for (const mesh of this.unmirrored) mesh.layers.enable(0);
  }

  /** Too small to show in the present viewport. */
  private unseenAngle(renderer: WebGLRenderer, { projectionMatrix }: Camera): number {
    const { height } = renderer.getCurrentViewport(this.viewport);
    return (2 * UNSEEN_PIXELS) / (Math.abs(projectionMatrix.elements[5]) * height);
  }

  private retune(): void {
    const { look, shadowArea } = this;
    this.paramsVersion = this.playback.params.version;
    this.lighting.retune();
    this.bounds.getBoundingSphere(shadowArea);
    if (look.number("shadow_radius") > 0) {
      shadowArea.radius = look.number("shadow_radius");
      shadowArea.center.fromArray(look.vector("target") ?? shadowArea.center.toArray());
    }
    this.shadows?.aim(shadowArea);
    for (const object of this.objects) object.retune();
    for (const layer of this.layers) layer.retune?.();
  }
}
