// The particles of a liquid, summed into a grid that is fixed in the tank. Every view draws its
// surface from this one grid, so projectors agree where they meet, as no screen-space blur would.
import {
  BufferAttribute,
  BufferGeometry,
  Camera,
  CustomBlending,
  DoubleSide,
  HalfFloatType,
  Mesh,
  OneFactor,
  RepeatWrapping,
  RGFormat,
  ShaderMaterial,
  Vector2,
  Vector3,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { INSTANCE, type Instances } from "../instances.ts";
import { type Uniforms, uniform } from "../lighting.ts";
import type { World } from "../world.ts";

export interface Tank {
  low: Vector3;
  /** A sheet has no depth. */
  size: Vector3;
  spacing: number;
  /** A sheet whose two ends are joined. Its instances have their places on it as `aUnrolled`. */
  isRing?: boolean;
}

const REACH_IN_SPACINGS = 2.3;

const LAYOUT = /* glsl */ `
uniform vec3 uLow, uSize, uCells;
uniform vec2 uTiles; // a volume's slices lie side by side
uniform float uSpacing, uReach;

vec2 inAtlas(vec2 cell, float slice) {
  float row = floor((slice + 0.5) / uTiles.x);
  return (cell / uCells.xy + vec2(slice - row * uTiles.x, row)) / uTiles;
}
`;

/** `fieldAt` gives how full a place in the tank is, 1 in the bulk, and that times its speed. */
export const FIELD = /* glsl */ `
${LAYOUT}
uniform sampler2D uField;
const float SURFACE = 0.42;

vec3 cellAt(vec3 place) {
  vec3 cell = (place - uLow) / max(uSize, 1e-9) * uCells, kept = clamp(cell, vec3(0.5), uCells - 0.5);
  return RING == 1 ? vec3(cell.x, kept.yz) : kept;
}

vec2 fieldAt(vec3 place) {
  vec3 cell = cellAt(place);
  float slice = floor(cell.z - 0.5);
  vec2 near = textureLod(uField, inAtlas(cell.xy, slice), 0.0).xy;
#if VOLUME
  return mix(near, textureLod(uField, inAtlas(cell.xy, min(slice + 1.0, uCells.z - 1.0)), 0.0).xy, cell.z - 0.5 - slice);
#else
  return near;
#endif
}
`;

const SPLAT_VERTEX = /* glsl */ `
${INSTANCE}
${LAYOUT}
out vec3 vOffset, vInside;
out float vSpeed;
#if RING
in vec2 aUnrolled;
#endif
void main() {
  vec3 cellSize = max(uSize, 1e-9) / uCells, centre = aCentre - uLow;
#if RING
  // Its other squares lie once round the room each way, and show only at the join.
  centre = vec3(aUnrolled.x + position.z * uSize.x, aUnrolled.y, 0.0);
#endif
  float slice = VOLUME == 1 ? floor(centre.z / cellSize.z) + position.z : 0.0;
  vInside = vec3(clamp(centre.xy + position.xy * uReach, vec2(0.0), uSize.xy), (slice + 0.5) * cellSize.z);
  vOffset = (vInside - centre) / uReach * vec3(1.0, 1.0, VOLUME);
  vSpeed = min(length(aVelocity), 1000.0);
  bool shows = slice >= 0.0 && slice < uCells.z && abs(vOffset.z) < 1.0;
  gl_Position = vec4(shows ? 2.0 * inAtlas(vInside.xy / cellSize.xy, slice) - 1.0 : vec2(2.0), 0.0, 1.0);
}`;

// Near a wall part of the kernel lies outside. Making up for it lets the liquid wet the wall.
const SPLAT_FRAGMENT = /* glsl */ `
${LAYOUT}
in vec3 vOffset, vInside;
in float vSpeed;
void main() {
  float inside = max(1.0 - dot(vOffset, vOffset), 0.0), share = uSpacing / uReach;
  vec3 kept = smoothstep(-0.7, 0.7, vInside / uReach) + smoothstep(-0.7, 0.7, (uSize - vInside) / uReach) - 1.0;
  float peak = (VOLUME == 1 ? 1.567 * share / kept.z : 1.273) * share * share / ((RING == 1 ? 1.0 : kept.x) * kept.y);
  gl_FragColor = vec4(1.0, vSpeed, 0.0, 0.0) * peak * inside * inside * inside;
}`;

/** A square for each slice from -reach to reach, with the slice as its z. */
export function squares(reach = 0): BufferGeometry {
  const corners: number[] = [];
  const indices: number[] = [];
  for (let z = -reach; z <= reach; z++) {
    indices.push(...[0, 1, 2, 2, 1, 3].map((corner) => corner + corners.length / 3));
    corners.push(-1, -1, z, 1, -1, z, -1, 1, z, 1, 1, z);
  }
  const positions = new BufferAttribute(new Float32Array(corners), 3);
  return new BufferGeometry().setIndex(indices).setAttribute("position", positions);
}

/** Draws a mesh into a two-channel target of its own, with no camera. */
export class Pass {
  readonly target: WebGLRenderTarget;
  private readonly mesh: Mesh;
  private readonly camera = new Camera();

  constructor(world: World, size: Vector2, geometry: BufferGeometry, material: ShaderMaterial) {
    const options = { type: HalfFloatType, format: RGFormat, depthBuffer: false } as const;
    this.target = world.own(new WebGLRenderTarget(size.x, size.y, options));
    if (material.defines.RING) this.target.texture.wrapS = RepeatWrapping;
    this.mesh = new Mesh(world.own(geometry), world.own(material));
    this.mesh.frustumCulled = false;
  }

  render(renderer: WebGLRenderer): void {
    const before = renderer.getRenderTarget();
    renderer.setRenderTarget(this.target);
    renderer.clear();
    renderer.render(this.mesh, this.camera);
    renderer.setRenderTarget(before);
  }
}

export class Field {
  readonly uniforms: Uniforms;
  readonly defines: { VOLUME: number; RING: number };
  readonly cells: Vector3;
  readonly pass: Pass;

  constructor(world: World, instances: Instances, { low, size, spacing, isRing = false }: Tank) {
    const volume = size.z > 0;
    const longest = Math.max(size.x, size.y, size.z);
    const cell = volume
      ? Math.max(spacing / 2, longest / 144)
      : Math.max(spacing / 4, longest / (isRing ? 4096 : 1536));
    const reach = Math.max(REACH_IN_SPACINGS * spacing, 2 * cell);
    const cells = size
      .clone()
      .divideScalar(cell)
      .ceil()
      .max(new Vector3(1, 1, 1));
    const columns = Math.ceil(Math.sqrt(cells.z));
    const tiles = new Vector2(columns, Math.ceil(cells.z / columns));
    const layout = {
      uLow: uniform(low),
      uSize: uniform(size),
      uCells: uniform(cells),
      uTiles: uniform(tiles),
      uSpacing: uniform(spacing),
      uReach: uniform(reach),
    };
    this.cells = cells;
    this.defines = { VOLUME: Number(volume), RING: Number(isRing) };
    const slices = volume
      ? Math.min(Math.round((reach * cells.z) / size.z), cells.z)
      : Number(isRing);
    this.pass = new Pass(
      world,
      new Vector2(cells.x, cells.y).multiply(tiles),
      instances.repeat(squares(slices)),
      new ShaderMaterial({
        uniforms: layout,
        defines: this.defines,
        vertexShader: SPLAT_VERTEX,
        fragmentShader: SPLAT_FRAGMENT,
        side: DoubleSide,
        blending: CustomBlending,
        blendSrc: OneFactor,
        blendDst: OneFactor,
      }),
    );
    this.uniforms = { ...layout, uField: uniform(this.pass.target.texture) };
  }
}
