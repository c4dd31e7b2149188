// The water and the sea bed, painted on the room's surfaces so that they look right from anywhere.
import { BufferGeometry, Float32BufferAttribute, ShapeUtils, Vector2 } from "three";
import { OFF_SCREEN } from "../room_surfaces.ts";
import { SHADING } from "../shading.ts";
import type { Walls } from "./walls.ts";

const SKYLINE_METRES = 13;
const DOME_ROWS = 16;

/** For either shader. */
export const WATER = /* glsl */ `
uniform vec3 uWater, uShallows, uSand;
uniform vec3 uHeights; // of the room and of the sea bed's horizon, and 1 for a dome
uniform float uClock;  // from 0 to 1. All that moves does so a whole number of times in that.
uniform float uShimmer;
const float TURN = 6.2831853;

vec3 waterAt(float height) {
  float up = clamp((height - uHeights.y) / (uHeights.x - uHeights.y), 0.0, 1.0);
  return mix(uWater, uShallows, 0.16 * (1.0 - smoothstep(0.0, 0.4, up)) + up * up * (0.35 + 0.5 * up) + 0.08 * up);
}`;

// It is moved away along the line of sight, which changes nothing but what it hides.
export const BACKDROP_VERTEX = /* glsl */ `
${OFF_SCREEN}
in vec3 aWall; // the way out of the room in x and z, and skylines round it
out vec3 vPlace, vWall;
void main() {
  vPlace = position;
  vWall = aWall;
  vec3 place = offScreen(position, normal) ? vec3(0.0) : mix(cameraPosition, position, 5.0);
  gl_Position = projectionMatrix * viewMatrix * vec4(place, 1.0);
}`;

export const BACKDROP_FRAGMENT = /* glsl */ `
${SHADING}
${WATER}
uniform sampler2D uCaustics, uSkyline;
in vec3 vPlace, vWall;

float caustics(vec2 at) {
  at += 0.045 * sin(at.yx * vec2(4.3, 3.7) + TURN * uClock * vec2(47.0, 39.0));
  float one = texture(uCaustics, 0.36 * at + uClock * vec2(3.0, 2.0)).r;
  float other = texture(uCaustics, mat2(0.2, 0.17, -0.17, 0.2) * at - uClock * vec2(2.0, 3.0)).r;
  return 0.5 * one + 0.22 * other + 1.1 * one * other;
}

void main() {
  // The bed runs on from the floor to its horizon, and the water's surface from the ceiling.
  float y = vPlace.y, top = uHeights.x, horizon = uHeights.y, dome = uHeights.z;
  float bed = min(y / horizon, 1.0), under = min((top - y) / (top * mix(0.2, 0.45, dome)), 1.0);
  bool low = bed < 1.0;
  float far = low ? 1.3 * horizon * bed / (1.15 - bed) : (1.0 - dome) * 0.45 * top * under / (1.3 - under);
  vec2 at = vPlace.xz + vWall.xy * far;
  float net = uShimmer * caustics(low ? at : 0.55 * at);

  vec3 light = waterAt(y);
  vec2 ridges = horizon * (1.0 + vec2(1.3, 2.6) * textureLod(uSkyline, vec2(vWall.z, 0.5), 0.0).rg);
  vec2 behind = smoothstep(0.0, 1.0, (ridges - y) / vec2(0.025, 0.06));
  vec2 crest = smoothstep(0.9 * horizon, 2.4 * horizon, vec2(y, 0.6 * y + 0.4 * horizon));
  light *= (1.0 - behind.y * (0.06 + 0.3 * crest.y)) * (1.0 - behind.x * (0.1 + 0.55 * crest.x));

  vec3 sand = uSand * (0.62 + 0.42 * texture(uCaustics, 0.33 * at).g);
  float pool = 0.5 + 0.25 * (sin(1.3 * at.x + 2.0 * sin(0.7 * at.y)) + sin(1.1 * at.y + 2.0 * sin(0.9 * at.x)));
  sand = mix(sand, 0.35 * sand + 0.8 * uWater, smoothstep(0.3, 1.1, pool));
  sand += net * (1.25 - 0.7 * pool) * (0.6 * uSand + vec3(0.16, 0.18, 0.1));
  light = mix(sand, light, smoothstep(-0.12, 1.0, bed) * smoothstep(0.0, 0.25, bed));

  float slant = vWall.z + 0.016 * y * (1.0 - dome), sway = 0.004 * sin(TURN * 19.0 * uClock);
  float beams = textureLod(uSkyline, vec2(slant + uClock, 0.5), 0.0).b;
  beams *= 0.45 + textureLod(uSkyline, vec2(slant + sway - uClock, 0.5), 0.0).a;
  beams *= smoothstep(0.1, 1.1, y / top) * smoothstep(0.0, 0.5, length(vWall.xy));
  float surface = low ? 0.0 : (1.0 - under) * (1.0 - under);
  light += (0.55 * uShimmer * beams + surface * (0.12 + 0.9 * net)) * (uShallows + vec3(0.16, 0.3, 0.2));
  gl_FragColor = display(light, 1.0);
}`;

/** Where a flat wall is cut, so that the way out can turn smoothly round its corners. */
function cutsOf(walls: Walls, wall: number): number[] {
  const [first, last] = walls.starts.slice(wall);
  const bend = Math.min(1.2, 0.4 * (last - first));
  return walls.room.radius ? [first, last] : [first, first + bend, last - bend, last];
}

export function createBackdrop(walls: Walls): BufferGeometry {
  const { corners, wall_height: upright } = walls.room;
  const [positions, normals, ways, triangles]: number[][] = [[], [], [], []];
  const skylines = Math.max(Math.round(walls.perimeter / SKYLINE_METRES), 1);
  const rises = upright > 0 ? [0, upright] : [0];
  for (let row = 1; walls.domeRadius && row <= DOME_ROWS; row++)
    rises.push(upright + ((Math.PI / 2) * walls.domeRadius * row) / DOME_ROWS);
  for (let wall = 0; wall < corners.length; wall++) {
    const cuts = cutsOf(walls, wall);
    for (const [row, up] of rises.entries()) {
      for (const [column, along] of cuts.entries()) {
        const [own, below] = [positions.length / 3, positions.length / 3 - cuts.length];
        if (row && column) triangles.push(below - 1, below, own, below - 1, own, own - 1);
        const { point, inwards } = walls.place(along, up, wall);
        const [before, after] = [-1e-3, 1e-3].map((step) => walls.place(along + step, up).inwards);
        const mean = before.add(after).normalize();
        positions.push(...point);
        normals.push(...inwards);
        ways.push(-mean.x, -mean.z, (skylines * along) / walls.perimeter);
      }
    }
  }
  const plan = ShapeUtils.triangulateShape(
    corners.map(([x, z]) => new Vector2(x, z)),
    [],
  );
  for (const y of walls.domeRadius ? [0] : [0, upright]) {
    const first = positions.length / 3;
    for (const [x, z] of corners) {
      positions.push(x, y, z);
      normals.push(0, y ? -1 : 1, 0);
      ways.push(0, 0, 0);
    }
    for (const [a, b, c] of plan)
      triangles.push(...(y ? [a, b, c] : [c, b, a]).map((i) => first + i));
  }
  return new BufferGeometry()
    .setIndex(triangles)
    .setAttribute("position", new Float32BufferAttribute(positions, 3))
    .setAttribute("normal", new Float32BufferAttribute(normals, 3))
    .setAttribute("aWall", new Float32BufferAttribute(ways, 3));
}
