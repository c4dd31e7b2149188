// Plants on the room's real surfaces. Seen from the eye at a low angle, a standing plant would be
// smeared far across the floor. So it is pressed flatter there, until it looks as it does from near by.
import {
  Box2,
  DataTexture,
  Line3,
  LinearFilter,
  RedFormat,
  Vector2,
  Vector3,
  Vector4,
} from "three";
import type { RoomLayout } from "../stream/messages.ts";
import { type Uniforms, uniform } from "./lighting.ts";
import type { World } from "./world.ts";

const SIDE = 128;
/** Metres beyond the walls in which plants regain their height. */
const MARGIN = 0.8;

export interface Underfoot {
  /** `realShare(place)` is 1 on a real surface and 0 away from them. With `pressed`, for any shader. */
  glsl: string;
  uniforms: Uniforms;
}

const PRESSED = /* glsl */ `
// What to take from an offset to a root. The normal is of unit length.
vec3 pressed(vec3 offset, vec3 normal, vec3 toEye, float share) {
  float above = dot(toEye, normal), aside = length(toEye - above * normal);
  return normal * dot(offset, normal) * share * (1.0 - clamp(1.2 * above / max(aside, 1e-4), 0.12, 1.0));
}`;

function constant(share: string): Underfoot {
  return { glsl: `float realShare(vec3 place) { return ${share}; } ${PRESSED}`, uniforms: {} };
}

export const NOWHERE = constant("0.0");
export const EVERYWHERE = constant("1.0");

function floorShares({ corners }: RoomLayout, box: Box2): Uint8Array {
  const points = corners.map(([x, z]) => new Vector3(x, 0, z));
  const walls = points.map((start, i) => new Line3(start, points[(i + 1) % points.length]));
  const size = box.getSize(new Vector2());
  const [place, nearest] = [new Vector3(), new Vector3()];
  return Uint8Array.from({ length: SIDE * SIDE }, (_, texel) => {
    place.x = box.min.x + (size.x * ((texel % SIDE) + 0.5)) / SIDE;
    place.z = box.min.y + (size.y * (Math.floor(texel / SIDE) + 0.5)) / SIDE;
    let [inside, distance] = [false, MARGIN];
    for (const wall of walls) {
      const { start, end } = wall;
      const along = (place.z - start.z) / (end.z - start.z);
      if (start.z > place.z !== end.z > place.z && start.x + along * (end.x - start.x) > place.x)
        inside = !inside;
      distance = Math.min(
        distance,
        wall.closestPointToPoint(place, true, nearest).distanceTo(place),
      );
    }
    return inside ? 255 : 255 * (1 - distance / MARGIN);
  });
}

const made = new WeakMap<World, Underfoot>();

/** For ground that runs through the room at the level of its floor. */
export function onTheFloor(world: World): Underfoot {
  const { room } = world.playback.scene;
  const known = made.get(world);
  if (!room || known) return known ?? NOWHERE;
  const box = new Box2().setFromPoints(room.corners.map(([x, z]) => new Vector2(x, z)));
  const size = box.expandByScalar(1.5 * MARGIN).getSize(new Vector2());
  const texture = world.own(new DataTexture(floorShares(room, box), SIDE, SIDE, RedFormat));
  texture.minFilter = texture.magFilter = LinearFilter;
  texture.needsUpdate = true;
  const underfoot = {
    glsl: /* glsl */ `
      uniform sampler2D uFloorShares;
      uniform vec4 uFloorBox;
      float realShare(vec3 place) {
        return smoothstep(0.0, 1.0, textureLod(uFloorShares, (place.xz - uFloorBox.xy) / uFloorBox.zw, 0.0).x);
      }
      ${PRESSED}`,
    uniforms: {
      uFloorShares: uniform(texture),
      uFloorBox: uniform(new Vector4(box.min.x, box.min.y, size.x, size.y)),
    },
  };
  made.set(world, underfoot);
  return underfoot;
}
