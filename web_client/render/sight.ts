// What a pass sees, and how finely. How finely depends only on the eye and on the detail, which a
// room's projectors share, so that they draw the same shapes where their pictures meet.
import { type Box3, type Camera, Frustum, Layers, Matrix4, Vector3 } from "three";
import { currentLevel, LEVELS } from "./level.ts";

// At full detail: half a pixel on a wall of 1,920.
const FINEST_ANGLE = 0.0006;

export interface Sight {
  readonly layers: Layers;
  sees(box: Box3): boolean;
  /** Null for the sun, whose view has no near and far. */
  readonly eye: Vector3 | null;
  /** How near the audience may be. The sun gives 0. */
  distanceTo(box: Box3): number;
  /** By how many metres a shape that far away may be off. */
  tolerance(distance: number): number;
}

/** Something of which a pass draws only what it needs. */
export interface Selective {
  select(sight: Sight): void;
  /** After the pass. */
  restore?(): void;
}

/** Something that stands between the present camera and parts of a mesh. Places are in the mesh's space. */
export interface Occluder {
  hides(box: Box3): boolean;
  /** By the numbers of its vertices. */
  hidesTriangle(positions: Float32Array, a: number, b: number, c: number): boolean;
  /** Stays the same, above 0, while the answers do. It is 0 while the eye is on the move. */
  readonly steadyView: number;
}

/** How many times coarser than at full detail shapes may be. */
export function coarseness(): number {
  return currentLevel.detail ** -0.85;
}

/** The angle by which a shape may be off. */
export function toleratedAngle(): number {
  return FINEST_ANGLE * coarseness();
}

/** The share of `count` like things that is drawn: all at full detail, and `fewest` at the lowest. */
export function keptShare(count: number, fewest: number): number {
  const lowness = Math.log(currentLevel.detail) / Math.log(LEVELS[0].detail);
  return Math.min(fewest / count, 1) ** Math.min(lowness, 1);
}

/** For a thing's rank from 0 to 1, how much of it is left when `share` are kept. None pops. */
export const KEPT = /* glsl */ `
float kept(float rank, float share) {
  return clamp((share - rank) / (0.2 * min(share, 1.0 - share) + 1e-6), 0.0, 1.0);
}`;

// Whatever is projected inside the room, somebody stands this near to it.
const NEAREST_PERSON = 1.5;

const matrix = new Matrix4();

export class CameraSight implements Sight {
  readonly eye = new Vector3();
  layers = new Layers();
  private readonly frustum = new Frustum();
  private angle = 0;
  private room: Box3 | null = null;

  /** `leastAngle` is for a picture that is too small to show the detail, and `room` for a projector's. */
  aim(camera: Camera, leastAngle = 0, room: Box3 | null = null): this {
    this.room = room;
    if (!camera.parent && camera.matrixWorldAutoUpdate) camera.updateMatrixWorld();
    this.eye.setFromMatrixPosition(camera.matrixWorld);
    this.frustum.setFromProjectionMatrix(
      matrix.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse),
    );
    this.layers = camera.layers;
    this.angle = Math.max(toleratedAngle(), leastAngle);
    return this;
  }

  sees(box: Box3): boolean {
    return this.frustum.intersectsBox(box);
  }

  distanceTo(box: Box3): number {
    const { room } = this;
    const fromEye = box.distanceToPoint(this.eye);
    if (!room) return fromEye;
    const x = Math.max(box.min.x - room.max.x, room.min.x - box.max.x, 0);
    const y = Math.max(box.min.y - room.max.y, room.min.y - box.max.y, 0);
    const z = Math.max(box.min.z - room.max.z, room.min.z - box.max.z, 0);
    return Math.min(fromEye, NEAREST_PERSON + Math.sqrt(x * x + y * y + z * z));
  }

  tolerance(distance: number): number {
    return this.angle * distance;
  }
}
