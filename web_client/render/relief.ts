// Solid things close behind the room's surfaces. A projector draws in perspective from one eye, which
// would smear them along any surface that it sees aslant, and shift them away from the finger that
// touches them. There they are pressed towards the surface, as in a relief.
import { Vector4 } from "three";
import type { RoomLayout } from "../stream/messages.ts";
import { type Uniforms, uniform } from "./lighting.ts";
import type { World } from "./world.ts";

/** The most that a thing may be seen to shift along its surface, in shares of its depth. */
const SHIFT = 0.45;

/** Each as the x and z of its two ends. A curved room has none. */
function litWalls({ corners, radius, lit }: RoomLayout): Vector4[] {
  return corners.flatMap(([x, z], wall) =>
    lit.walls[wall] && !radius ? new Vector4(x, z, ...corners[(wall + 1) % corners.length]) : [],
  );
}

const RELIEF = /* glsl */ `
struct Relief {
  vec3 place;
  mat3 squash; // for what lies round that place
  vec3 view;   // towards where the eye seems to be, for lighting; of any length
};
Relief pressed;
float totalWeight, leastSquare;

// The nearest surface counts most, so that things pass smoothly from one to the next.
void pressTowards(vec3 place, vec3 nearest, vec3 inwards) {
  vec3 offset = place - nearest, toEye = cameraPosition - nearest;
  float square = dot(offset, offset), ahead = dot(toEye, inwards);
  vec3 aside = toEye - ahead * inwards;
  float kept = clamp(${SHIFT} * abs(ahead) / max(length(aside), 1e-6), 0.02, 1.0);
  float weight = exp(-12.0 * max(square - leastSquare, 0.0)), others = exp(-12.0 * max(leastSquare - square, 0.0));
  mat3 squash = mat3(1.0) - (1.0 - kept) * outerProduct(inwards, inwards);
  pressed = Relief(others * pressed.place + weight * (nearest + squash * offset), others * pressed.squash + weight * squash,
                   others * pressed.view + weight * normalize(kept * aside + (ahead + 1e-6) * inwards));
  totalWeight = others * totalWeight + weight;
  leastSquare = min(leastSquare, square);
}

Relief reliefAt(vec3 place) {
  Relief solid = Relief(place, mat3(1.0), cameraPosition - place);
  if (!uInPicture) return solid;
  pressed = solid;
  totalWeight = 0.0;
  leastSquare = 1e9;
  float height = clamp(place.y, 0.0, uShape.x);
  for (int i = 0; i < uWallCount; i++) {
    vec2 from = uWalls[i].xy, side = uWalls[i].zw - from;
    vec2 foot = from + side * clamp(dot(place.xz - from, side) / dot(side, side), 0.0, 1.0);
    pressTowards(place, vec3(foot.x, height, foot.y), normalize(vec3(-side.y, 0.0, side.x)));
  }
  if (uShape.y > 0.0) {
    vec3 outwards = normalize(vec3(place.x + 1e-6, uShape.z * max(place.y - uShape.x, 0.0), place.z));
    pressTowards(place, vec3(0.0, height, 0.0) + uShape.y * outwards, -outwards);
  }
  if (uLevels.x) pressTowards(place, vec3(place.x, 0.0, place.z), vec3(0.0, 1.0, 0.0));
  if (uLevels.y) pressTowards(place, vec3(place.x, uShape.x, place.z), vec3(0.0, -1.0, 0.0));
  if (totalWeight == 0.0) return solid;
  return Relief(pressed.place / totalWeight, pressed.squash / totalWeight, pressed.view);
}`;

/** For a vertex shader: `reliefAt(place)`. It changes nothing unless `behindRoom`, or outside a projector's picture. */
export function relief(world: World, behindRoom: boolean): { uniforms: Uniforms; glsl: string } {
  const room = behindRoom ? world.playback.scene.room : undefined;
  const walls = room ? litWalls(room) : [];
  const radius = room?.lit.walls.includes(true) ? room.radius : 0;
  return {
    uniforms: {
      uInPicture: room ? world.roomSurfaces.inPicture : uniform(false),
      uWallCount: uniform(walls.length),
      uWalls: uniform([...walls, new Vector4()]),
      uShape: uniform([room?.wall_height ?? 0, radius, Number(room?.form === "dome")]),
      uLevels: uniform([Number(room?.lit.floor ?? 0), Number(room?.lit.ceiling ?? 0)]),
    },
    glsl: /* glsl */ `
      uniform bool uInPicture;
      uniform int uWallCount;
      uniform vec4 uWalls[${walls.length + 1}];
      uniform vec3 uShape;   // the walls' height, a curved room's radius, and 1 for a dome
      uniform bvec2 uLevels; // whether the floor and the ceiling are lit
      ${RELIEF}`,
  };
}
