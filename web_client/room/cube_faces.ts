// Which faces of a cube round the eye a curved picture needs, and how much of each.
import { Box2, Matrix3, Matrix4, Quaternion, Vector2, Vector3 } from "three";
import type { Curve } from "./curve.ts";
import { type Triangulation, triangulateCurve } from "./footprint_geometry.ts";
import type { Screen } from "./screen.ts";

// A picture within this tangent of its middle is drawn as one face that reaches farther.
const WIDEST_SINGLE = 1.75;
// For the curve between the mesh's points.
const MARGIN = 0.01;
const LEAST_DEPTH = 1e-6;

export class CubeFace {
  readonly rotation = new Quaternion();
  /** From a direction in the room to one before a camera that looks through the face. */
  readonly toCamera = new Matrix3();
  /** What is needed of it, in tangents. Empty if nothing is. */
  readonly window = new Box2();
  /** Tangents from one pixel of the picture to the next, on average. */
  readonly pitch = new Vector2();

  constructor(right: Vector3, back: Vector3) {
    const basis = new Matrix4().makeBasis(right, back.clone().cross(right), back);
    this.rotation.setFromRotationMatrix(basis);
    this.toCamera.setFromMatrix4(basis).transpose();
  }
}

export class CubeFaces {
  /** The first looks at the picture's middle. */
  readonly faces: CubeFace[];
  private readonly mesh: Triangulation;
  private readonly points: Vector3[];
  /** For each point, in the face at hand: its tangents, and as z its depth. */
  private readonly seen: Vector3[];
  /** A bit for each side of that face's frustum that the point is beyond. */
  private readonly beyond: Uint8Array;
  private readonly corner = new Vector2();
  private readonly low = new Vector2();
  private readonly high = new Vector2();

  constructor(curve: Curve, { x, y, normal }: Screen) {
    const minus = (axis: Vector3): Vector3 => axis.clone().negate();
    this.faces = [
      new CubeFace(x, normal),
      new CubeFace(normal, minus(x)),
      new CubeFace(minus(normal), x),
      new CubeFace(x, minus(y)),
      new CubeFace(x, y),
      new CubeFace(minus(x), minus(normal)),
    ];
    this.mesh = triangulateCurve(curve);
    this.points = this.mesh.places.map((place) => curve.pointAt(place.x, place.y));
    this.seen = this.points.map(() => new Vector3());
    this.beyond = new Uint8Array(this.points.length);
  }

  /** For a picture of that many pixels. */
  choose(eye: Vector3, width: number, height: number): void {
    const { faces } = this;
    const isSingle = this.project(faces[0], eye, WIDEST_SINGLE);
    for (const face of faces) {
      face.window.makeEmpty();
      if (isSingle && face !== faces[0]) continue;
      if (!isSingle) this.project(face, eye, 1);
      this.measure(face, isSingle ? WIDEST_SINGLE : 1, width, height);
    }
  }

  /** Returns whether all points are within that tangent of the face's middle. */
  private project(face: CubeFace, eye: Vector3, limit: number): boolean {
    const { points, seen, beyond } = this;
    let any = 0;
    for (let i = 0; i < points.length; i++) {
      const { x, y, z } = seen[i].subVectors(points[i], eye).applyMatrix3(face.toCamera);
      const edge = -z * limit - LEAST_DEPTH;
      beyond[i] = +(x > edge) | (+(-x > edge) << 1) | (+(y > edge) << 2) | (+(-y > edge) << 3);
      any |= beyond[i];
      seen[i].set(x / -z, y / -z, -z);
    }
    return !any;
  }

  private measure({ window, pitch }: CubeFace, limit: number, width: number, height: number): void {
    const { seen, beyond, corner, low, high } = this;
    const { places, triangles } = this.mesh;
    low.setScalar(-limit);
    high.setScalar(limit);
    pitch.setScalar(0);
    let pixels = 0;
    for (const triangle of triangles) {
      const a = triangle[0];
      const b = triangle[1];
      const c = triangle[2];
      if (beyond[a] & beyond[b] & beyond[c]) continue;
      if (Math.min(seen[a].z, seen[b].z, seen[c].z) < LEAST_DEPTH) {
        window.set(low, high);
        continue;
      }
      for (const at of triangle)
        window.expandByPoint(corner.set(seen[at].x, seen[at].y).clamp(low, high));
      // The tangents' gradients over the triangle's pixels, weighted by its area.
      const bx = (places[b].x - places[a].x) * width;
      const by = (places[b].y - places[a].y) * height;
      const cx = (places[c].x - places[a].x) * width;
      const cy = (places[c].y - places[a].y) * height;
      pixels += Math.abs(bx * cy - by * cx);
      for (let axis = 0; axis < 2; axis++) {
        const toB = seen[b].getComponent(axis) - seen[a].getComponent(axis);
        const toC = seen[c].getComponent(axis) - seen[a].getComponent(axis);
        const slope = Math.hypot(toB * cy - toC * by, toC * bx - toB * cx);
        pitch.setComponent(axis, pitch.getComponent(axis) + slope);
      }
    }
    if (pixels > 0) pitch.divideScalar(pixels);
    else pitch.setScalar(2 / Math.min(width, height));
    if (!window.isEmpty()) window.expandByVector(corner.copy(pitch).addScalar(MARGIN));
  }
}
