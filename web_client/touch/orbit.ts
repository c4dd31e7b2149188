// A camera that circles a target: turned by one finger, moved and zoomed by two.
import {
  MathUtils,
  PerspectiveCamera,
  type Raycaster,
  Sphere,
  Spherical,
  type Vector2,
  Vector3,
  type WebGLRenderer,
} from "three";
import type { World } from "../render/world.ts";
import type { Steering, Vantage } from "./vantage.ts";

const FIELD_DEGREES = 42;
// On a narrower screen the field widens, so that as much is seen across as at this aspect.
const NARROWEST_ASPECT = 0.85;
const EASING_SECONDS = 0.07;

export class Orbit implements Steering, Vantage {
  readonly steering: Steering = this;
  readonly camera = new PerspectiveCamera();
  private readonly target = new Vector3();
  private readonly wanted = new Spherical();
  private readonly shown = new Spherical();
  private readonly scratch = new Vector3();
  private homeDistance = 1;
  private sceneRadius = 1;
  private lastTime = 0;

  get distance(): number {
    return this.shown.radius;
  }

  /** Goes to the scene's own view, or to one that frames all of it. */
  goHome(world: World): void {
    const sphere = world.bounds.getBoundingSphere(new Sphere());
    const target = new Vector3(...(world.look.vector("target") ?? sphere.center.toArray()));
    const camera = world.look.vector("camera");
    this.frame(
      sphere,
      camera
        ? new Vector3(...camera)
        : new Vector3(0.5, 0.9, 2.5).multiplyScalar(sphere.radius).add(target),
      target,
    );
  }

  /** `sphere` holds all that there is to see. */
  frame(sphere: Sphere, position: Vector3, target: Vector3): void {
    this.sceneRadius = sphere.radius + sphere.center.distanceTo(target);
    this.target.copy(target);
    this.wanted.setFromVector3(this.scratch.subVectors(position, target));
    this.homeDistance = this.wanted.radius = Math.max(this.wanted.radius, 1e-3);
    this.shown.copy(this.wanted.makeSafe());
  }

  draw(renderer: WebGLRenderer, world: World, now: number): void {
    this.update(renderer.domElement.width / renderer.domElement.height, now);
    world.draw(renderer, this.camera);
  }

  aim(place: Vector2, raycaster: Raycaster): number {
    raycaster.setFromCamera(place, this.camera);
    return this.distance;
  }

  turn(right: number, down: number): void {
    this.wanted.theta -= right * Math.PI;
    this.wanted.phi = MathUtils.clamp(this.wanted.phi - down * Math.PI, 0.02, Math.PI - 0.02);
  }

  pan(right: number, down: number): void {
    const height = 2 * this.distance * Math.tan(MathUtils.degToRad(this.camera.fov / 2));
    this.target.add(
      this.scratch.set(-right * height, down * height, 0).applyQuaternion(this.camera.quaternion),
    );
  }

  zoom(factor: number): void {
    this.wanted.radius = MathUtils.clamp(
      this.wanted.radius * factor,
      this.homeDistance / 12,
      this.homeDistance * 6,
    );
  }

  update(aspect: number, now: number): void {
    const { camera, shown, wanted } = this;
    const share = -Math.expm1((this.lastTime - now) / EASING_SECONDS);
    this.lastTime = now;
    shown.set(
      MathUtils.lerp(shown.radius, wanted.radius, share),
      MathUtils.lerp(shown.phi, wanted.phi, share),
      MathUtils.lerp(shown.theta, wanted.theta, share),
    );
    camera.position.setFromSpherical(shown).add(this.target);
    camera.lookAt(this.target);
    const slope =
      Math.tan(MathUtils.degToRad(FIELD_DEGREES / 2)) * Math.max(1, NARROWEST_ASPECT / aspect);
    camera.fov = 2 * MathUtils.radToDeg(Math.atan(slope));
    camera.aspect = aspect;
    camera.near = shown.radius / 50;
    camera.far = 8 * (shown.radius + this.sceneRadius);
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
  }
}
