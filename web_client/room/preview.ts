// The room with each projector's picture on its wall, for designing a show with none at hand.
import {
  Frustum,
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
import { Gaze } from "./gaze.ts";
import type { RoomMessage } from "./messages.ts";
import { RoomModel } from "./model.ts";
import { RoomEye } from "./screen.ts";

// A picture's pixels, as a share of the canvas's, from outside and from the eye.
const OUTSIDE_SHARE = 0.45;
const EYE_SHARE = 1;
// All pictures together have at most this many times that.
const PICTURE_BUDGET = 6;

export class RoomPreview implements Vantage {
  fromEye = false;
  private readonly model: RoomModel;
  private readonly eye: RoomEye;
  private readonly orbit = new Orbit();
  private readonly gaze = new Gaze();
  private readonly frustum = new Frustum();
  private readonly matrix = new Matrix4();

  constructor(room: RoomMessage) {
    this.model = new RoomModel(room);
    this.eye = new RoomEye(room);
    this.goHome();
  }

  get steering(): Orbit | Gaze {
    return this.fromEye ? this.gaze : this.orbit;
  }

  goHome(): void {
    const sphere = this.model.bounds.getBoundingSphere(new Sphere());
    const position = new Vector3(0.3, 0.72, 2.6).multiplyScalar(Math.max(sphere.radius, 0.1));
    this.orbit.frame(sphere, position.add(sphere.center), sphere.center);
    this.gaze.goHome();
  }

  draw(renderer: WebGLRenderer, world: World, now: number): void {
    const { model } = this;
    const { width, height } = renderer.domElement;
    const eye = this.eye.follow(world);
    if (this.fromEye) this.gaze.update(width / height, eye);
    else this.orbit.update(width / height, now);
    const { camera } = this.steering;
    const share =
      (this.fromEye ? EYE_SHARE : OUTSIDE_SHARE) *
      Math.min(PICTURE_BUDGET / model.panels.length, 1);
    this.drawPictures(renderer, world, camera, share * width * height);
    model.head.position.copy(eye);
    model.notes.visible = !this.fromEye;
    renderer.render(model.scene, camera);
    // A scene's background stays on as the clear colour, which layers expect to be black.
    renderer.setClearColor(0);
  }

  /** A finger on a wall reaches along the ray from the eye through that point. */
  aim(place: Vector2, raycaster: Raycaster): number | null {
    raycaster.setFromCamera(place, this.steering.camera);
    const [hit] = raycaster.intersectObjects(this.model.panels.map(({ mesh }) => mesh));
    if (!hit) return null;
    raycaster.ray.origin.copy(this.eye.position);
    raycaster.ray.lookAt(hit.point);
    return hit.point.distanceTo(this.eye.position);
  }

  dispose(): void {
    this.model.dispose();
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
    for (const { picture, mesh } of this.model.panels) {
      const { screen } = picture;
      const box = mesh.geometry.boundingBox;
      mesh.visible =
        screen.distanceTo(camera.position) > 0 && (!box || this.frustum.intersectsBox(box));
      const width = Math.sqrt((pixels * screen.width) / screen.height);
      if (mesh.visible) picture.draw(renderer, world, this.eye.position, width, pixels / width);
    }
  }
}
