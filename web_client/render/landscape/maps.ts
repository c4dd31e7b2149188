// Maps of a height field that are too costly to work out for each pixel: its relief, drawn once,
// and its shadows, drawn again when the sun moves.
import {
  Camera,
  DataTexture,
  FloatType,
  LinearFilter,
  LinearMipmapLinearFilter,
  Mesh,
  MirroredRepeatWrapping,
  PlaneGeometry,
  RedFormat,
  ShaderMaterial,
  Vector2,
  Vector3,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { type Uniforms, uniform } from "../lighting.ts";
import type { World } from "../world.ts";
import type { Land } from "./land.ts";

const SHADOW_SIDE = 1024;

/** For any shader. A `spot` runs from 0 to 1, east and south. Lengths are metres of landscape. */
export const LAND_MAPS = /* glsl */ `
uniform sampler2D uLevels, uRelief, uLandShadows;
uniform vec2 uPoints;
uniform vec3 uLandSize, uLandSun;

vec2 onPoints(vec2 spot, vec2 points) { return (spot * (points - 1.0) + 0.5) / points; }
float heightAt(vec2 spot) {
  return (0.5 + 0.5 * textureLod(uLevels, onPoints(spot, uPoints), 0.0).x) * uLandSize.y;
}
vec3 reliefNormal(vec4 relief) {
  vec2 level = (relief.xy * 255.0 - 128.0) / 127.0;
  return vec3(level.x, sqrt(max(1.0 - dot(level, level), 0.01)), level.y);
}
`;

// The normal's x and z, how much of the sky is seen, and whether it is level enough to be water.
const RELIEF = /* glsl */ `
uniform highp sampler2D uExactLevels;
float levelAt(int east, int south) {
  return texelFetch(uExactLevels, clamp(ivec2(gl_FragCoord.xy) + ivec2(east, south), ivec2(0), ivec2(uPoints) - 1), 0).x;
}
void main() {
  vec2 spot = floor(gl_FragCoord.xy) / (uPoints - 1.0), cell = uLandSize.xz / (uPoints - 1.0);
  vec2 slope = vec2(levelAt(1, 0) - levelAt(-1, 0), levelAt(0, 1) - levelAt(0, -1)) * uLandSize.y / (4.0 * cell);
  vec3 normal = normalize(vec3(-slope.x, 1.0, -slope.y));
  float height = heightAt(spot), hidden = 0.0, uneven = 0.0;
  for (int way = 0; way < 8; way++) {
    vec2 direction = vec2(cos(0.785398 * float(way)), sin(0.785398 * float(way)));
    float horizon = 0.0, run = 1.5 * cell.x;
    for (int i = 0; i < 4; i++, run *= 3.5)
      horizon = max(horizon, (heightAt(spot + direction * run / uLandSize.xz) - height) / run);
    hidden += horizon * inversesqrt(1.0 + horizon * horizon);
    ivec2 beside = ivec2(round(2.0 * direction));
    uneven += abs(levelAt(beside.x, beside.y) - levelAt(0, 0));
  }
  gl_FragColor = vec4((normal.xz * 127.0 + 128.0) / 255.0, 1.0 - hidden / 8.0, float(uneven == 0.0));
}`;

// How far the sun stands above the skyline. Storing that, not light or dark, keeps edges smooth.
const SHADOWS = /* glsl */ `
in vec2 vSpot;
void main() {
  float level = max(length(uLandSun.xz), 1e-4), height = heightAt(vSpot), skyline = -10.0;
  float run = 1.5 * uLandSize.x / uPoints.x, growth = pow(0.4 * uLandSize.x / run, 1.0 / 40.0);
  for (int i = 0; i < 40; i++, run *= growth)
    skyline = max(skyline, (heightAt(vSpot + uLandSun.xz / level * run / uLandSize.xz) - height) / run);
  gl_FragColor = vec4(0.5 + 1.5 * (atan(uLandSun.y, level) - atan(skyline)));
}`;

function levelTexture({ levels, columns, rows }: Land, smooth: boolean): DataTexture {
  const texture = new DataTexture(levels, columns, rows, RedFormat, FloatType);
  if (smooth) {
    texture.internalFormat = "R16F";
    texture.minFilter = texture.magFilter = LinearFilter;
    texture.wrapS = texture.wrapT = MirroredRepeatWrapping;
  }
  texture.needsUpdate = true;
  return texture;
}

function mapTarget(width: number, height: number): WebGLRenderTarget {
  return new WebGLRenderTarget(width, height, {
    depthBuffer: false,
    generateMipmaps: true,
    minFilter: LinearMipmapLinearFilter,
  });
}

export class LandMaps {
  readonly uniforms: Uniforms;
  /** Towards the sun, in the object's space. */
  readonly sun = new Vector3();
  private readonly drawnSun = new Vector3(9, 9, 9);
  private readonly relief: { mesh: Mesh; target: WebGLRenderTarget };
  private readonly shadows: { mesh: Mesh; target: WebGLRenderTarget };
  private readonly camera = new Camera();
  private hasRelief = false;

  constructor(world: World, land: Land) {
    const inputs = {
      uLevels: uniform(world.own(levelTexture(land, true))),
      uPoints: uniform(new Vector2(land.columns, land.rows)),
      uLandSize: uniform(new Vector3(...land.size).multiplyScalar(land.scale)),
      uLandSun: uniform(this.sun),
    };
    const uExactLevels = uniform(world.own(levelTexture(land, false)));
    const square = world.own(new PlaneGeometry(2, 2));
    const pass = (body: string): Mesh => {
      const material = new ShaderMaterial({
        uniforms: { ...inputs, uExactLevels },
        vertexShader:
          "out vec2 vSpot; void main() { vSpot = uv; gl_Position = vec4(position, 1.0); }",
        fragmentShader: LAND_MAPS + body,
      });
      const mesh = new Mesh(square, world.own(material));
      mesh.frustumCulled = false;
      return mesh;
    };
    this.relief = { mesh: pass(RELIEF), target: world.own(mapTarget(land.columns, land.rows)) };
    this.shadows = { mesh: pass(SHADOWS), target: world.own(mapTarget(SHADOW_SIDE, SHADOW_SIDE)) };
    this.uniforms = {
      ...inputs,
      uRelief: uniform(this.relief.target.texture),
      uLandShadows: uniform(this.shadows.target.texture),
    };
  }

  draw(renderer: WebGLRenderer): void {
    if (this.sun.equals(this.drawnSun)) return;
    const before = renderer.getRenderTarget();
    if (!this.hasRelief) {
      renderer.setRenderTarget(this.relief.target);
      renderer.render(this.relief.mesh, this.camera);
    }
    renderer.setRenderTarget(this.shadows.target);
    renderer.render(this.shadows.mesh, this.camera);
    renderer.setRenderTarget(before);
    this.drawnSun.copy(this.sun);
    this.hasRelief = true;
  }
}
