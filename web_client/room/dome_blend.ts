// Blends on a dome, where pictures of any projection and turn may overlap. Each has a weight that
// falls to nothing at its edges, and shows its own share of the sum.
import {
  DataTexture,
  DataUtils,
  HalfFloatType,
  LinearFilter,
  RedFormat,
  Vector2,
  Vector3,
} from "three";
import { Curve } from "./curve.ts";
import type { ProjectorDescription, RoomMessage } from "./messages.ts";

const SIDE = 256;
// Just within a fisheye's circle, where pictures that share it still have weights to compare.
const NEAR_RIM = 0.999;
const CLOSED = 1e-6;

function weightAt(curve: Curve, { x: u, y: v }: Vector2): number {
  const { window, isFisheye } = curve;
  const across = Math.max(u, 0) * Math.max(1 - u, 0);
  if (isFisheye) {
    const round = Math.max(1 - curve.reach(u, v) ** 2, 0);
    return (16 * across * Math.max(v, 0) * Math.max(1 - v, 0) * round) ** 2;
  }
  // A ring has no ends, and a pole is no edge.
  const isRing = window.z > 2 * Math.PI - CLOSED;
  const top = window.y > Math.PI / 2 - CLOSED ? 1 : Math.max(2 * v, 0);
  const bottom = window.y + window.w < CLOSED - Math.PI / 2 ? 1 : Math.max(2 - 2 * v, 0);
  return ((isRing ? 1 : 4 * across) * top * bottom) ** 2;
}

function isOnDome({ curve }: ProjectorDescription): boolean {
  return Boolean(curve?.on_room && curve.projection !== "cylindrical");
}

/** Its share of the light at each place of a square grid, from the top left; null if it is alone. */
export function domeShares(room: RoomMessage, own: ProjectorDescription): Float32Array | null {
  if (!own.curve || !isOnDome(own)) return null;
  // Those with the same picture are stacked for brightness, or one is a monitor.
  const pictures = new Map(
    room.projectors
      .filter((other) => isOnDome(other) && other.stereo === own.stereo)
      .map(({ curve }) => [JSON.stringify(curve), curve]),
  );
  pictures.delete(JSON.stringify(own.curve));
  const others = [...pictures.values()].flatMap((other) => (other ? new Curve(other) : []));
  if (!others.length) return null;
  const curve = new Curve(own.curve);
  const [place, point] = [new Vector2(), new Vector3()];
  return Float32Array.from({ length: SIDE * SIDE }, (_, at) => {
    place.set(((at % SIDE) + 0.5) / SIDE, (Math.floor(at / SIDE) + 0.5) / SIDE);
    const weight = weightAt(curve, curve.keepWithin(place, NEAR_RIM));
    curve.pointAt(place.x, place.y, point);
    let sum = weight;
    for (const other of others) sum += weightAt(other, other.placeOf(point, place));
    return sum > 0 ? weight / sum : 1;
  });
}

export function sharesTexture(shares: Float32Array): DataTexture {
  const halves = Uint16Array.from(shares, DataUtils.toHalfFloat);
  const texture = new DataTexture(halves, SIDE, SIDE, RedFormat, HalfFloatType);
  texture.minFilter = texture.magFilter = LinearFilter;
  texture.needsUpdate = true;
  return texture;
}
