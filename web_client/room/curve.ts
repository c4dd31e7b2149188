// A picture on a sphere or a cylinder. The server's curve.c agrees.
import { Euler, MathUtils, Matrix3, Matrix4, Vector2, Vector3, Vector4 } from "three";
import { uniform } from "../render/lighting.ts";
import type { CurveDescription } from "./messages.ts";
import { LEAST_EYE_DISTANCE } from "./screen.ts";

// Cells of this many radians stray from the surface by 0.05% of its radius.
const CELL_ANGLE = MathUtils.degToRad(3.75);

/** The same formulas for shaders, which take a curve's `uniforms` and `defines`. */
export const CURVE_SHADER = /* glsl */ `
#ifdef CURVED
uniform mat3 uCurveFrame;
uniform vec4 uCurveWindow;
uniform float uCurveRim;

vec2 unrolled(vec2 uv) { return uCurveWindow.xy + uv * uCurveWindow.zw; }

// In radii from the centre.
vec3 curvePoint(vec2 uv) {
  vec2 at = unrolled(uv);
#if defined(FISHEYE)
  float away = max(length(at), 1e-6);
  return uCurveFrame * vec3(at / away * sin(away), cos(away)).xzy;
#elif defined(CYLINDRICAL)
  return uCurveFrame * vec3(sin(at.x), at.y, -cos(at.x));
#else
  return uCurveFrame * vec3(cos(at.y) * sin(at.x), sin(at.y), -cos(at.y) * cos(at.x));
#endif
}
#endif`;

const local = new Vector3();

export class Curve {
  readonly centre: Vector3;
  readonly radius: number;
  readonly isFisheye: boolean;
  readonly isCylinder: boolean;
  /** The left and top edges, and the way to the right and bottom ones, in radians or radii. */
  readonly window: Vector4;
  /** The angle from a fisheye's pole to its circle. */
  readonly rim: number;
  /** How finely a mesh must follow it. */
  readonly columns: number;
  readonly rows: number;
  private readonly frame: Matrix3;
  private readonly inverse: Matrix3;

  constructor(readonly description: CurveDescription) {
    const { degToRad } = MathUtils;
    const { projection, centre, radius, tilt, heading, across, up } = description;
    this.centre = new Vector3(...centre);
    this.radius = radius;
    this.isFisheye = projection === "fisheye";
    this.isCylinder = projection === "cylindrical";
    const [left, right] = across.map(degToRad);
    const [bottom, top] = up.map((value) => (this.isCylinder ? value / radius : degToRad(value)));
    this.window = new Vector4(left, top, right - left, bottom - top);
    this.rim = degToRad(description.field_of_view ?? 360) / 2;
    this.columns = MathUtils.clamp(Math.ceil((right - left) / CELL_ANGLE), 2, 96);
    this.rows = MathUtils.clamp(Math.ceil((top - bottom) / CELL_ANGLE), 2, 96);
    this.frame = new Matrix3().setFromMatrix4(
      new Matrix4().makeRotationFromEuler(new Euler(-degToRad(tilt), -degToRad(heading), 0, "YXZ")),
    );
    this.inverse = this.frame.clone().transpose();
  }

  get uniforms(): Record<string, { value: unknown }> {
    return {
      uCurveFrame: uniform(this.frame),
      uCurveWindow: uniform(this.window),
      uCurveRim: uniform(this.rim),
    };
  }

  get defines(): Record<string, boolean> {
    return { CURVED: true, FISHEYE: this.isFisheye, CYLINDRICAL: this.isCylinder };
  }

  /** How far a place is from a fisheye's pole: 1 on its circle. 0 in other projections. */
  reach(u: number, v: number): number {
    const { x, y, z, w } = this.window;
    return this.isFisheye ? Math.hypot(x + u * z, y + v * w) / this.rim : 0;
  }

  /** Moves a place beyond that reach towards the pole. */
  keepWithin(place: Vector2, reach = 1): Vector2 {
    const { x, y, z, w } = this.window;
    const beyond = this.reach(place.x, place.y) / reach;
    if (beyond <= 1) return place;
    return place.set(((x + place.x * z) / beyond - x) / z, ((y + place.y * w) / beyond - y) / w);
  }

  /** u and v run from 0 to 1 from the top left. */
  pointAt(u: number, v: number, out = new Vector3()): Vector3 {
    const { window } = this;
    const x = window.x + u * window.z;
    const y = window.y + v * window.w;
    if (this.isFisheye) {
      const away = Math.max(Math.hypot(x, y), 1e-9);
      out.set((x / away) * Math.sin(away), Math.cos(away), (y / away) * Math.sin(away));
    } else {
      const level = this.isCylinder ? 1 : Math.cos(y);
      out.set(level * Math.sin(x), this.isCylinder ? y : Math.sin(y), -level * Math.cos(x));
    }
    return out.applyMatrix3(this.frame).multiplyScalar(this.radius).add(this.centre);
  }

  /** The reverse, for a point of the surface. The place may be off the picture. */
  placeOf(point: Vector3, out = new Vector2()): Vector2 {
    const { window } = this;
    this.toLocal(point);
    const level = Math.max(Math.hypot(local.x, local.z), 1e-12);
    const away = Math.atan2(level, local.y);
    if (this.isFisheye) out.set(local.x, local.z).multiplyScalar(away / level);
    else
      out.set(
        window.x + MathUtils.euclideanModulo(Math.atan2(local.x, -local.z) - window.x, 2 * Math.PI),
        this.isCylinder ? local.y : Math.PI / 2 - away,
      );
    return out.set((out.x - window.x) / window.z, (out.y - window.y) / window.w);
  }

  /** Negative outside the sphere or cylinder. */
  distanceTo(point: Vector3): number {
    this.toLocal(point);
    return this.radius * (1 - Math.hypot(local.x, this.isCylinder ? 0 : local.y, local.z));
  }

  keepInFront(eye: Vector3): Vector3 {
    const distance = this.distanceTo(eye);
    if (distance >= LEAST_EYE_DISTANCE) return eye;
    const scale = (this.radius - LEAST_EYE_DISTANCE) / (this.radius - distance);
    eye.set(local.x * scale, local.y * (this.isCylinder ? 1 : scale), local.z * scale);
    return eye.applyMatrix3(this.frame).multiplyScalar(this.radius).add(this.centre);
  }

  private toLocal(point: Vector3): void {
    local.subVectors(point, this.centre).divideScalar(this.radius).applyMatrix3(this.inverse);
  }
}
