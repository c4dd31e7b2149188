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

// What one surface does to a place.
struct Press {
  vec3 move, view;
  mat3 squash;  // less the identity
  float inside; // how far the place is in front of it
};

Press pressTowards(vec3 place, vec3 nearest, vec3 inwards) {
  vec3 toEye = cameraPosition - nearest;
  float ahead = dot(toEye, inwards), inside = dot(place - nearest, inwards);
  vec3 aside = toEye - ahead * inwards;
  float kept = clamp(${SHIFT} * abs(ahead) / max(length(aside), 1e-6), 0.02, 1.0);
  return Press((kept - 1.0) * inside * inwards, normalize(kept * aside + (ahead + 1e-6) * inwards),
               (kept - 1.0) * outerProduct(inwards, inwards), inside);
}

// The nearest wall counts most, so that things pass smoothly from one to the next.
Press pressToWalls(vec3 place) {
  float height = clamp(place.y, 0.0, uShape.x), total = 0.0, least = 1e9;
  if (uShape.y > 0.0) {
    vec3 outwards = normalize(vec3(place.x + 1e-6, uShape.z * max(place.y - uShape.x, 0.0), place.z));
    return pressTowards(place, vec3(0.0, height, 0.0) + uShape.y * outwards, -outwards);
  }
  Press mean = Press(vec3(0.0), vec3(0.0), mat3(0.0), 1e3);
  for (int i = 0; i < uWallCount; i++) {
    vec2 from = uWalls[i].xy, side = uWalls[i].zw - from;
    vec2 foot = from + side * clamp(dot(place.xz - from, side) / dot(side, side), 0.0, 1.0);
    Press own = pressTowards(place, vec3(foot.x, height, foot.y), normalize(vec3(-side.y, 0.0, side.x)));
    float square = dot(place.xz - foot, place.xz - foot), weight = exp(-12.0 * max(square - least, 0.0));
    total = total * exp(-12.0 * max(least - square, 0.0)) + weight;
    least = min(least, square);
    float share = weight / total;
    mean = Press(mix(mean.move, own.move, share), mix(mean.view, own.view, share),
                 (1.0 - share) * mean.squash + share * own.squash, mix(mean.inside, own.inside, share));
  }
  return mean;
}

Relief reliefAt(vec3 place) {
  if (!uInPicture) return Relief(place, mat3(1.0), cameraPosition - place);
  Press wall = pressToWalls(place), level = Press(vec3(0.0), vec3(0.0), mat3(0.0), 1e3);
  bool above = uLevels.y && (!uLevels.x || place.y > 0.5 * uShape.x);
  if (any(uLevels))
    level = pressTowards(place, vec3(place.x, above ? uShape.x : 0.0, place.z), vec3(0.0, above ? -1.0 : 1.0, 0.0));
  // Each presses all that is behind it, and of what is in front only what is nearer to it than to the other.
  vec2 inside = vec2(wall.inside, level.inside), front = max(inside, 0.0);
  vec2 acts = exp(-30.0 * max(front * front - front.yx * front.yx, 0.0)), lights = acts * (0.05 + front - inside);
  return Relief(place + acts.x * wall.move + acts.y * level.move,
                (mat3(1.0) + acts.x * wall.squash) * (mat3(1.0) + acts.y * level.squash),
                lights.x * wall.view + lights.y * level.view + 1e-6);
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
