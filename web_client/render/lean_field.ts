// A coarse field that says how plants lean, as a texture that shaders can read at any place.
import { Data3DTexture, FloatType, LinearFilter, RGBAFormat, Vector3, Vector4 } from "three";
import type { Channel } from "../stream/channel.ts";
import type { Vector } from "../stream/messages.ts";
import { type Uniforms, uniform } from "./lighting.ts";
import type { World } from "./world.ts";

export interface LeanFieldDescription {
  channel: string;
  layers: number;
  centre: Vector;
  /** How far from the centre the cells are even. */
  even?: Vector;
  /** The grid's box, warped as leanAt() does it. */
  low: Vector;
  extent: Vector;
  focus: number;
}

// Every flutter's frequency is a whole number of turns in this many seconds.
const FLUTTER_PERIOD = 8;

/** For vertex and fragment shaders. */
export const LEAN_FIELD = /* glsl */ `
uniform mediump sampler3D uLeans;
uniform vec4 uLeanCentre; // and the focus
uniform vec3 uLeanEven, uLeanLow, uLeanScale;
uniform float uFlutterPhase;

// From the box in which cells are even.
vec3 beyondEven(vec3 place) {
  vec3 at = place - uLeanCentre.xyz;
  return at - clamp(at, -uLeanEven, uLeanEven);
}

// The way to lean, as long as the angle in radians, and how trampled. It dies away outside the grid.
vec4 leanAt(vec3 place) {
  vec3 at = place - uLeanCentre.xyz, beyond = beyondEven(place);
  if (uLeanCentre.w > 0.0) at = (at - beyond) / uLeanCentre.w + sign(at) * asinh(abs(beyond) / uLeanCentre.w);
  at = (at - uLeanLow) * uLeanScale;
  vec3 offCentre = abs(at - 0.5);
  return textureLod(uLeans, at.xzy, 0.0) * (1.0 - smoothstep(0.5, 0.56, max(offCentre.x, offCentre.z)));
}

// A quiver from -1 to 1, at a pace and phase of its own for each chance from 0 to 1.
float flutter(float chance) {
  return sin(uFlutterPhase * floor(9.0 + 14.0 * chance) + 400.0 * chance);
}
`;

/** Four numbers from 0 to 1 that are the same on every device. */
export const CHANCES = /* glsl */ `
vec4 chances(uint key) {
  uvec4 bits = (key * 747796405u + 2891336453u) * uvec4(1u, 48271u, 69621u, 16807u);
  bits = ((bits >> ((bits >> 28u) + 4u)) ^ bits) * 277803737u;
  return vec4(((bits >> 22u) ^ bits) >> 8u) / 16777216.0;
}
`;

const made = new WeakMap<World, Map<string, LeanField>>();

export class LeanField {
  readonly uniforms: Uniforms;
  private readonly channel: Channel;
  private readonly texture: Data3DTexture;
  private shownVersion = 0;

  /** Layers that name the same channel share one. */
  static of(world: World, description: LeanFieldDescription): LeanField {
    const fields = made.get(world) ?? new Map<string, LeanField>();
    const field = fields.get(description.channel) ?? new LeanField(world, description);
    made.set(world, fields.set(description.channel, field));
    return field;
  }

  private constructor(
    private readonly world: World,
    { channel, layers, centre, even = [0, 0, 0], low, extent, focus }: LeanFieldDescription,
  ) {
    this.channel = world.playback.channel(channel);
    const { rows, columns } = this.channel.format;
    const blank = new Float32Array(4 * rows * columns);
    const texture = world.own(new Data3DTexture(blank, columns, rows / layers, layers));
    texture.format = RGBAFormat;
    texture.type = FloatType;
    texture.internalFormat = "RGBA16F";
    texture.minFilter = texture.magFilter = LinearFilter;
    texture.needsUpdate = true;
    this.texture = texture;
    // Along an axis with one cell, every place reads that cell.
    const cells = [columns, layers, rows / layers];
    const scale = extent.map((length, axis) => (cells[axis] > 1 ? 1 / length : 0));
    this.uniforms = {
      uLeans: uniform(texture),
      uLeanCentre: uniform(new Vector4(...centre, focus)),
      uLeanEven: uniform(new Vector3(...even)),
      uLeanLow: uniform(new Vector3(...low)),
      uLeanScale: uniform(new Vector3().fromArray(scale)),
      uFlutterPhase: uniform(0),
    };
  }

  update(): void {
    const turns = this.world.playback.moment.elapsed / FLUTTER_PERIOD;
    this.uniforms.uFlutterPhase.value = 2 * Math.PI * (turns % 1);
    if (this.shownVersion === this.channel.version) return;
    this.shownVersion = this.channel.version;
    this.texture.image.data = this.channel.reals;
    this.texture.needsUpdate = true;
  }
}
