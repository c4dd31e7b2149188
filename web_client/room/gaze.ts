import { MathUtils, PerspectiveCamera, type Vector3 } from "three";
import type { Steering } from "../touch/vantage.ts";

const FIELD_DEGREES = 75;

/** A camera that stands at the eye and looks around. The room moves with the finger. */
export class Gaze implements Steering {
  readonly camera = new PerspectiveCamera(FIELD_DEGREES, 1, 0.01, 4000);

  goHome(): void {
    this.camera.rotation.set(-0.15, 0, 0, "YXZ");
    this.camera.fov = FIELD_DEGREES;
  }

  turn(right: number, down: number): void {
    const { rotation, fov } = this.camera;
    const field = MathUtils.degToRad(fov);
    rotation.y += right * field;
    rotation.x = MathUtils.clamp(rotation.x + down * field, -Math.PI / 2, Math.PI / 2);
  }

  pan(right: number, down: number): void {
    this.turn(right, down);
  }

  zoom(factor: number): void {
    this.camera.fov = MathUtils.clamp(this.camera.fov * factor, 25, 120);
  }

  update(aspect: number, eye: Vector3): void {
    this.camera.position.copy(eye);
    this.camera.aspect = aspect;
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
  }
}
