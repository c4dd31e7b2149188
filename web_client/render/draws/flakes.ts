// Flakes that fall over an area, and end on whatever is highest beneath them. Each is a function of
// its number and the simulated time alone.
import {
  DataTexture,
  DoubleSide,
  FloatType,
  Mesh,
  RedFormat,
  ShaderMaterial,
  Vector2,
  Vector3,
} from "three";
import { arrayOf } from "../../stream/assets.ts";
import type { AssetReference, LayerDescription, Vector } from "../../stream/messages.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { LIGHT } from "../shading.ts";
import { KEPT, keptShare } from "../sight.ts";
import { SQUARES, Squares } from "../squares.ts";

interface Description extends LayerDescription {
  /** Of the area: its least X and Z, and its lowest floor. */
  corner: Vector;
  top: number;
  cell: number;
  /** A grid of the highest surface's height, with rows along +Z. */
  roofs: AssetReference;
}

// A flake takes a new path for each fall. After this many they come round again.
const PATHS = 4096;
// The rate, in metres a second, at which all flakes are in the air.
const FULL_RATE = 0.002;
// No flake falls flatter than 1 in this.
const SLANT_LIMIT = 12;
const FEWEST = 2500;

const VERTEX = /* glsl */ `
  ${LIGHT} ${SQUARES} ${KEPT}
  uniform highp sampler2D uRoofs;
  uniform vec3 uCorner, uExtent, uFlakeColor;
  uniform vec2 uSlant, uFalls; // whole falls so far, and the part of one
  uniform float uSize, uCount, uKeptShare;
  out vec3 vShown;
  out vec3 vFlake; // across it, and how solid it is

  vec4 draw(uint seed) {
    uvec4 h = (seed + uvec4(0u, 0x3c6ef372u, 0xa54ff53au, 0x510e527fu)) * 2654435761u;
    h = (h ^ h >> 15u) * 2246822519u;
    h = (h ^ h >> 13u) * 3266489917u;
    return vec4(h >> 8u) / 16777216.0;
  }

  void main() {
    uint id = uint(squareNumber()) * ${PATHS + 1}u;
    vec4 own = draw(id + ${PATHS}u);
    float progress = uFalls.y + own.x, phase = fract(progress);
    vec4 path = draw(id + (uint(uFalls.x) + uint(progress)) % ${PATHS}u);
    float size = uSize * (0.45 + own.y * own.y), fall = uExtent.y * (0.75 + 0.5 * own.y), height = fall * (1.0 - phase);
    vec2 turns = phase * (14.0 + 16.0 * own.zw) + 6.2832 * path.zw;
    vec2 flutter = 0.02 * uExtent.y * sin(turns);
    vec2 share = fract(path.xy + (uSlant * height + flutter) / uExtent.xz);
    vec3 place = uCorner + vec3(share.x * uExtent.x, height, share.y * uExtent.z);

    ivec2 cells = textureSize(uRoofs, 0);
    float roof = texelFetch(uRoofs, min(ivec2(share * vec2(cells)), cells - 1), 0).x;
    vec2 inside = smoothstep(0.0, 0.03, min(share, 1.0 - share));
    vec3 toEye = cameraPosition - place;
    float range = length(toEye);
    float solid = inside.x * inside.y * smoothstep(0.0, 0.1, phase) * smoothstep(0.0, 4.0 * uSize, place.y - roof) *
                  smoothstep(15.0 * uSize, 70.0 * uSize, range) * kept(float(squareNumber()) / uCount, uKeptShare);
    // A far one is drawn larger and fainter, so that it does not flicker between pixels.
    float drawn = max(size, 0.002 * range);
    vec3 right = normalize(vec3(toEye.z, 0.0, -toEye.x) + 1e-6), up = cross(toEye / range, right);
    vFlake = vec3(squareCorner(), solid * size / drawn);
    vec3 corner = place + (solid > 0.0 ? 0.5 * drawn : 0.0) * (vFlake.x * right + vFlake.y * up);
    gl_Position = projectionMatrix * (viewMatrix * vec4(corner, 1.0));
    vec3 light = throughHaze(uFlakeColor * (1.5 * ambientLight(vec3(0.0, 1.0, 0.0)) + 0.3 * uSunlight), place);
    vShown = uLinearOutput ? light : encoded(light);
  }`;

const FRAGMENT = /* glsl */ `
  in vec3 vShown, vFlake;
  void main() {
    gl_FragColor = vec4(vShown, 0.9 * vFlake.z * (1.0 - smoothstep(0.25, 1.0, length(vFlake.xy))));
  }`;

export const create: CreateLayer<"snowfall", Description> = (world, description, params) => {
  const { corner, cell, top } = description;
  const [rows, columns] = description.roofs.shape ?? [1, 1];
  const heights = arrayOf(world.assets, description.roofs, Float32Array);
  const roofs = world.own(new DataTexture(heights, columns, rows, RedFormat, FloatType));
  roofs.needsUpdate = true;
  const height = Math.max(1.4 * (top - corner[1]), 0.4 * cell * Math.max(rows, columns));
  const uniforms = {
    uRoofs: uniform(roofs),
    uCorner: uniform(new Vector3(...corner)),
    uExtent: uniform(new Vector3(columns * cell, height, rows * cell)),
    uSlant: uniform(new Vector2()),
    uFalls: uniform(new Vector2()),
    uSize: uniform(0),
    uCount: uniform(0),
    uKeptShare: uniform(1),
    uFlakeColor: uniform(new Vector3()),
  };
  const geometry = world.own(new Squares());
  const material = new ShaderMaterial({
    uniforms: { ...world.lighting.uniforms, ...uniforms },
    vertexShader: VERTEX,
    fragmentShader: FRAGMENT,
    side: DoubleSide,
    forceSinglePass: true,
    transparent: true,
    depthWrite: false,
  });
  const mesh = new Mesh(geometry, world.own(material));
  mesh.frustumCulled = false;
  world.scene.add(mesh);

  const speed = params.number("fall_speed");
  return {
    retune(): void {
      const wind = params.value("wind") as number[];
      const [x, y, z] = wind.length === 2 ? [wind[0], 0, wind[1]] : wind;
      const sinking = Math.max(speed - y, Math.hypot(x, z) / SLANT_LIMIT, 1e-9);
      uniforms.uSlant.value.set(-x / sinking, -z / sinking);
      uniforms.uSize.value = params.number("flake_size") || cell / 2;
      uniforms.uFlakeColor.value.fromArray(params.color("color"));
      const share = Math.min(Math.sqrt(params.number("rate") / FULL_RATE), 1);
      uniforms.uCount.value = Math.round(share * params.number("flakes"));
    },
    update(): void {
      uniforms.uKeptShare.value = keptShare(uniforms.uCount.value, FEWEST);
      geometry.setCount(Math.ceil(uniforms.uKeptShare.value * uniforms.uCount.value));
      const falls = (world.playback.moment.elapsed * speed) / height;
      uniforms.uFalls.value.set(Math.floor(falls) % PATHS, falls % 1);
    },
  };
};
