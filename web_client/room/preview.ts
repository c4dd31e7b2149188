// The room with each projector's picture on its wall, for designing a show with none at hand.
import {
  Frustum,
  MathUtils,
  Matrix4,
  type PerspectiveCamera,
  type Raycaster,
  Sphere,
  type Vector2,
  Vector3,
  type WebGLRenderer,
} from "three";
import type { World } from "../render/world.ts";
import { Orbit } from "../touch/orbit.ts";
import type { Vantage } from "../touch/vantage.ts";
import { Figures } from "./figures.ts";
import { RoomEye } from "./footprint.ts";
import { frameAll } from "./framing.ts";
import { Gaze } from "./gaze.ts";
import { type Lenses, lightsObjects } from "./lens.ts";
import type { RoomMessage } from "./messages.ts";
import { RoomModel } from "./model.ts";
import { hideRealObjects } from "./object_light.ts";
import { ObjectPreview } from "./object_preview.ts";
import type { Person } from "./people.ts";

// A picture's pixels, as a share of the canvas's, from outside and from the eye.
const OUTSIDE_SHARE = 0.45;
const EYE_SHARE = 1;
// All pictures together have at most this many times that.
const PICTURE_BUDGET = 6;

export class RoomPreview implements Vantage {
  fromEye = false;
  /** The projectors' names, the eye, and the outlines of the walls that are looked through. */
  showsNotes = true;
  private readonly model: RoomModel;
  private readonly objects: ObjectPreview | null;
  private readonly eye: RoomEye;
  private readonly figures = new Figures();
  private readonly orbit = new Orbit();
  private readonly gaze = new Gaze();
  private readonly frustum = new Frustum();
  private readonly matrix = new Matrix4();
  /** The view from outside waits for the canvas's shape. */
  private isFramed = false;

  constructor(
    private readonly room: RoomMessage,
    lenses: () => Lenses,
    private readonly people: () => Person[],
  ) {
    this.objects = room.projectors.some(lightsObjects) ? new ObjectPreview(room, lenses) : null;
    this.model = new RoomModel(room);
    this.model.scene.add(this.figures.group);
    this.eye = new RoomEye(room);
    this.goHome();
  }

  get steering(): Orbit | Gaze {
    return this.fromEye ? this.gaze : this.orbit;
  }

  goHome(): void {
    this.isFramed = false;
    this.gaze.goHome();
  }

  draw(renderer: WebGLRenderer, world: World, now: number): void {
    const { model } = this;
    const { width, height } = renderer.domElement;
    const eye = this.eye.follow(world);
    if (!this.isFramed) this.frame(width / height, now);
    if (this.fromEye) this.gaze.update(width / height, eye);
    else this.orbit.update(width / height, now);
    const { camera } = this.steering;
    const share =
      (this.fromEye ? EYE_SHARE : OUTSIDE_SHARE) *
      Math.min(PICTURE_BUDGET / model.panels.length, 1);
    hideRealObjects(world, this.room, true);
    this.drawPictures(renderer, world, camera, share * width * height);
    hideRealObjects(world, this.room, false);
    model.head.position.copy(eye);
    model.notes.visible = this.showsNotes && !this.fromEye;
    this.figures.update(this.people(), now, this.fromEye ? eye : null);
    renderer.render(model.scene, camera);
    // A scene's background stays on as the clear colour, which layers expect to be black.
    renderer.setClearColor(0);
    this.objects?.draw(renderer, world, camera);
  }

  /** A finger on a wall reaches along the ray from the eye through that point. */
  aim(place: Vector2, raycaster: Raycaster): number | null {
    raycaster.setFromCamera(place, this.steering.camera);
    const [hit] = raycaster.intersectObjects(this.model.panels.map(({ mesh }) => mesh));
    const [real] = raycaster.intersectObjects(this.objects?.meshes ?? [], false);
    if (real && real.distance < (hit?.distance ?? Infinity)) return real.distance;
    const panel = this.model.panels.find(({ mesh }) => mesh === hit?.object);
    return panel ? panel.picture.footprint.aim(this.eye.position, hit.point, raycaster.ray) : null;
  }

  dispose(): void {
    this.model.dispose();
    this.figures.dispose();
    this.objects?.dispose();
  }

  /** From behind and above, and from the side of a room that is much deeper than wide. */
  private frame(aspect: number, now: number): void {
    const { bounds, panels } = this.model;
    const beams = this.objects?.points ?? [];
    const points = beams.length && !panels.length ? beams : [...this.model.points, ...beams];
    const sphere = bounds.getBoundingSphere(new Sphere());
    const { x, y, z } = bounds.getSize(new Vector3());
    const isLong = z > 1.5 * x && aspect > 1;
    const rise = MathUtils.clamp((0.45 * Math.min(x, z)) / Math.max(y, 0.1), 0.72, 1.5);
    const towardsCamera = isLong ? new Vector3(2.2, rise, 1.4) : new Vector3(0.3, rise, 2.6);
    this.orbit.update(aspect, now);
    const { position, target } = frameAll(points, sphere.center, towardsCamera, this.orbit.camera);
    this.orbit.frame(sphere, position, target);
    this.isFramed = true;
  }

  private drawPictures(
    renderer: WebGLRenderer,
    world: World,
    camera: PerspectiveCamera,
    pixels: number,
  ): void {
    this.frustum.setFromProjectionMatrix(
      this.matrix.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse),
    );
    for (const { picture, mesh, outline } of this.model.panels) {
      const { screen, curve } = picture.footprint;
      const box = mesh.geometry.boundingBox;
      mesh.visible =
        (curve !== null || screen.distanceTo(camera.position) > 0) &&
        (!box || this.frustum.intersectsBox(box));
      outline.visible = mesh.visible || this.showsNotes;
      // A picture that goes round the eye does the work of several.
      const own = pixels * (curve ? MathUtils.clamp(curve.window.z, 1, 3) : 1);
      const width = Math.sqrt((own * screen.width) / screen.height);
      if (mesh.visible) picture.draw(renderer, world, this.eye.position, width, own / width);
    }
  }
}
