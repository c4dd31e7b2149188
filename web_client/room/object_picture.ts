// What one projector throws onto real objects, as a texture of display-encoded values.
import {
  Group,
  Mesh,
  PlaneGeometry,
  RGFormat,
  ShaderMaterial,
  type Texture,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { currentLevel, fitPixels, fitSamples } from "../render/level.ts";
import { uniform } from "../render/lighting.ts";
import type { World } from "../render/world.ts";
import type { Lens } from "./lens.ts";
import {
  type Correction,
  DEFAULT_GAMMA,
  type Pattern,
  type Point,
  type ProjectorDescription,
  type RoomMessage,
} from "./messages.ts";
import { MULTIPLYING, ObjectLight } from "./object_light.ts";
import { DIMMING_FRAGMENT, FILLING_VERTEX } from "./object_shader.ts";
import type { RoomState } from "./state.ts";

const MIRRORED: Point[] = [
  [1, 0],
  [0, 0],
  [0, 1],
  [1, 1],
];
const GREY = 186 / 255;
// These lie on the objects. The others fill the output, to aim and focus by.
const PATTERN_COLORS: Partial<Record<Pattern | "code", number[]>> = {
  grid: [0.3, 0.72, 1],
  grey: [GREY, GREY, GREY],
  white: [1, 1, 1],
  red: [1, 0, 0],
  green: [0, 1, 0],
  blue: [0, 0, 1],
};
const CHOSEN_GRID = [1, 0.77, 0.54];
const SAMPLED = { samples: 4, resolveDepthBuffer: false };
const NOTHING = new Group();

/** Only a render carries cleared samples into the texture, and there may be no object to draw. */
function clearTarget(renderer: WebGLRenderer, target: WebGLRenderTarget, { camera }: Lens): void {
  renderer.setRenderTarget(target);
  renderer.render(NOTHING, camera);
}

export class ObjectPicture {
  private readonly light: ObjectLight;
  private readonly target = new WebGLRenderTarget(1, 1, SAMPLED);
  private readonly shares = new WebGLRenderTarget(1, 1, { ...SAMPLED, format: RGFormat });
  private sharesVersion = -1;
  private readonly dimming = new Mesh(
    new PlaneGeometry(2, 2),
    new ShaderMaterial({
      ...MULTIPLYING,
      uniforms: { uShares: uniform(this.shares.texture), uGamma: uniform(1) },
      vertexShader: FILLING_VERTEX,
      fragmentShader: DIMMING_FRAGMENT,
      depthTest: false,
    }),
  );
  private last: { given: Correction; mirrored: boolean; made: Correction } | null = null;

  constructor(
    private readonly projector: ProjectorDescription,
    room: RoomMessage,
    private readonly state: RoomState,
  ) {
    this.light = new ObjectLight(room);
    this.dimming.frustumCulled = false;
  }

  /** Null, which is black, while the projector has not been found. */
  get texture(): Texture | null {
    return this.lens && this.target.texture;
  }

  /** The lens takes the place of warps and of edges' blends. The same object until it changes. */
  get correction(): Correction {
    const given = this.state.correction(this.projector.name);
    const mirrored = this.lens?.mirrored ?? false;
    if (given !== this.last?.given || mirrored !== this.last.mirrored) {
      const corners = mirrored ? MIRRORED : undefined;
      const made = { ...given, corners, grid: undefined, mesh: undefined, blend: [0, 0, 0, 0] };
      this.last = { given, mirrored, made };
    }
    return this.last.made;
  }

  get drawsPattern(): boolean {
    return this.lens !== null && this.state.pattern.name in PATTERN_COLORS;
  }

  private get lens(): Lens | null {
    const { light } = this;
    light.setLenses(this.state.lenses);
    return light.lenses[light.projectors.indexOf(this.projector)];
  }

  draw(renderer: WebGLRenderer, world: World, width: number, height: number): void {
    const { light, lens, projector, target } = this;
    const { name, projector: chosen } = this.state.pattern;
    if (!lens) return;
    light.update(renderer, world);
    // A pattern is lined up by, so it keeps all its pixels.
    fitPixels(renderer, target, width, height, this.drawsPattern ? 1 : currentLevel.pixels);
    fitSamples(target);
    this.findShares(renderer, lens);
    clearTarget(renderer, target, lens);
    const color = PATTERN_COLORS[name];
    if (color && name === "grid") {
      light.drawPattern(renderer, lens, chosen === projector.name ? CHOSEN_GRID : color, true);
    } else {
      if (color) light.drawPattern(renderer, lens, color);
      else light.drawObjects(renderer, lens.camera, projector);
      this.dimming.material.uniforms.uGamma.value = this.correction.gamma ?? DEFAULT_GAMMA;
      renderer.autoClear = false;
      if (light.lenses.length > 1) renderer.render(this.dimming, lens.camera);
      renderer.autoClear = true;
    }
    renderer.setRenderTarget(null);
  }

  dispose(): void {
    const { geometry, material } = this.dimming;
    for (const part of [this.light, this.target, this.shares, geometry, material]) part.dispose();
  }

  /** They are costly, but hold until something moves. */
  private findShares(renderer: WebGLRenderer, lens: Lens): void {
    const { light, shares } = this;
    const { width, height } = this.target;
    const resized = width !== shares.width || height !== shares.height;
    if (light.lenses.length === 1 || (!resized && light.version === this.sharesVersion)) return;
    this.sharesVersion = light.version;
    shares.setSize(width, height);
    clearTarget(renderer, shares, lens);
    light.drawShares(renderer, lens);
  }
}
