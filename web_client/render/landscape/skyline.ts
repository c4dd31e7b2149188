// How high the land stands round an eye, so that what lies behind it need not be drawn.
import { type Box3, Vector3 } from "three";
import type { Occluder } from "../sight.ts";
import type { Land } from "./land.ts";

const BEARINGS = 512;
const RINGS = 40;
// In shares of the land's side: the first ring, the last, and how far the eye may move before the
// skyline is found again.
const NEAREST = 0.04;
const FARTHEST = 0.7;
const SLACK = 0.0004;
// In slope. It covers that, notches between bearings, and a mesh that is coarser than the field.
const MARGIN = 0.02;
const GROWTH = (FARTHEST / NEAREST) ** (1 / (RINGS - 1));

function levelDistance(positions: Float32Array, vertex: number, x: number, z: number): number {
  return Math.sqrt((positions[3 * vertex] - x) ** 2 + (positions[3 * vertex + 2] - z) ** 2);
}

export class Skyline implements Occluder {
  private readonly eye = new Vector3(Infinity);
  /** By ring and bearing: the steepest slope up to any land out to there. */
  private readonly slopes = new Float32Array(RINGS * BEARINGS);
  private applies = false;
  private view = 0;
  private picturesInView = 0;

  constructor(private readonly land: Land) {}

  get steadyView(): number {
    return this.applies && this.picturesInView > 0 ? this.view : 0;
  }

  nextPicture(): void {
    this.picturesInView++;
  }

  /** In the land's space. Returns whether the eye is over the land; from elsewhere nothing is hidden. */
  lookFrom(eye: Vector3): boolean {
    const { land, slopes } = this;
    const isWithin = (x: number, z: number): boolean =>
      2 * Math.abs(x) < land.size[0] && 2 * Math.abs(z) < land.size[2];
    this.applies = isWithin(eye.x, eye.z) && eye.y > land.heightAt(eye.x, eye.z);
    if (!this.applies || eye.distanceTo(this.eye) < SLACK * land.side) return this.applies;
    this.eye.copy(eye);
    this.view++;
    this.picturesInView = 0;
    for (let bearing = 0; bearing < BEARINGS; bearing++) {
      const east = Math.cos((2 * Math.PI * bearing) / BEARINGS);
      const south = Math.sin((2 * Math.PI * bearing) / BEARINGS);
      let steepest = -Infinity;
      for (let ring = 0, run = NEAREST * land.side; ring < RINGS; ring++, run *= GROWTH) {
        const x = eye.x + run * east;
        const z = eye.z + run * south;
        if (isWithin(x, z)) steepest = Math.max(steepest, (land.heightAt(x, z) - eye.y) / run);
        slopes[ring * BEARINGS + bearing] = steepest;
      }
    }
    return true;
  }

  hides({ min, max }: Box3): boolean {
    const { eye } = this;
    if (!this.applies) return false;
    const near = Math.hypot(
      Math.max(min.x - eye.x, eye.x - max.x, 0),
      Math.max(min.z - eye.z, eye.z - max.z, 0),
    );
    const rise = max.y - eye.y;
    const slope = rise / (rise > 0 ? near : near + Math.hypot(max.x - min.x, max.z - min.z));
    const middle = Math.atan2(min.z + max.z - 2 * eye.z, min.x + max.x - 2 * eye.x);
    let left = 0;
    let right = 0;
    for (let corner = 0; corner < 4; corner++) {
      const angle = Math.atan2(
        (corner & 1 ? max.z : min.z) - eye.z,
        (corner & 2 ? max.x : min.x) - eye.x,
      );
      const aside = ((angle - middle + 3 * Math.PI) % (2 * Math.PI)) - Math.PI;
      left = Math.min(left, aside);
      right = Math.max(right, aside);
    }
    return this.standsAbove(slope, near, middle + left, middle + right);
  }

  hidesTriangle(positions: Float32Array, a: number, b: number, c: number): boolean {
    const { eye } = this;
    const x = (positions[3 * a] + positions[3 * b] + positions[3 * c]) / 3;
    const z = (positions[3 * a + 2] + positions[3 * b + 2] + positions[3 * c + 2]) / 3;
    const radius = Math.max(
      levelDistance(positions, a, x, z),
      levelDistance(positions, b, x, z),
      levelDistance(positions, c, x, z),
    );
    const away = Math.sqrt((x - eye.x) ** 2 + (z - eye.z) ** 2);
    const near = away - radius;
    const rise = Math.max(positions[3 * a + 1], positions[3 * b + 1], positions[3 * c + 1]) - eye.y;
    const slope = rise / (rise > 0 ? near : away + radius);
    const middle = Math.atan2(z - eye.z, x - eye.x);
    return (
      this.applies && this.standsAbove(slope, near, middle - radius / near, middle + radius / near)
    );
  }

  /** Whether land that is nearer than `near` rises above a slope, at all angles from `left` to `right`. */
  private standsAbove(slope: number, near: number, left: number, right: number): boolean {
    const first = NEAREST * this.land.side;
    if (near < first) return false;
    const ring = Math.min(Math.floor(Math.log(near / first) / Math.log(GROWTH)), RINGS - 1);
    const perAngle = BEARINGS / (2 * Math.PI);
    const last = Math.ceil(right * perAngle);
    for (let bearing = Math.floor(left * perAngle); bearing <= last; bearing++)
      if (this.slopes[ring * BEARINGS + (bearing & (BEARINGS - 1))] < slope + MARGIN) return false;
    return true;
  }
}
