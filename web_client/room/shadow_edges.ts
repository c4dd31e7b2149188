// For each place in the projectors' depth maps, how far it is from the edge of a shadow: 0 on one,
// and 1 from REACH texels on. It is coarser than the maps, and smooth when it is filtered.
import {
  type IUniform,
  Mesh,
  OrthographicCamera,
  PlaneGeometry,
  RedFormat,
  ShaderMaterial,
  type Texture,
  Vector2,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { uniform } from "../render/lighting.ts";
import { FILLING_VERTEX } from "./object_shader.ts";

const COARSENESS = 4;
const REACH = 12;

// On a plane, depth values change evenly. One less the value is in proportion to one over the distance.
const EDGES = /* glsl */ `
uniform highp sampler2D uDepths;
uniform vec4 uLenses[COUNT];
in vec2 vUv;
const float GAP = 5.0; // the least step in depth, in texels' widths

float nearness(vec2 offset) { return 1.0 - texture(uDepths, vUv + offset).r; }

void main() {
  ivec2 tile = ivec2(vUv * float(COLUMNS));
  float texel = ${COARSENESS}.0 * uLenses[min(tile.y * COLUMNS + tile.x, COUNT - 1)].w;
  vec2 apart = vec2(${COARSENESS}.0 / float(textureSize(uDepths, 0).x), 0.0);
  float here = nearness(vec2(0.0));
  vec2 bend = vec2(nearness(apart) + nearness(-apart), nearness(apart.yx) + nearness(-apart.yx)) - 2.0 * here;
  gl_FragColor = vec4(float(length(bend) <= GAP * texel * here));
}`;

// Once along each axis, this gives the true distance.
const SPREAD = /* glsl */ `
uniform sampler2D uDistances;
uniform vec2 uStep;
in vec2 vUv;

void main() {
  float least = 1.0;
  for (float i = -${REACH}.0; i <= ${REACH}.0; i++)
    least = min(least, length(vec2(textureLod(uDistances, vUv + i * uStep, 0.0).r, i / ${REACH}.0)));
  gl_FragColor = vec4(least);
}`;

const unusedCamera = new OrthographicCamera();

export class ShadowEdges {
  private readonly targets: WebGLRenderTarget[];
  private readonly edges: ShaderMaterial;
  private readonly spread = new ShaderMaterial({
    uniforms: { uDistances: uniform<Texture | null>(null), uStep: uniform(new Vector2()) },
    vertexShader: FILLING_VERTEX,
    fragmentShader: SPREAD,
  });
  private readonly mesh = new Mesh(new PlaneGeometry(2, 2), this.spread);

  /** `side` is that of all depth maps together. */
  constructor(side: number, uniforms: Record<string, IUniform>, defines: Record<string, number>) {
    const coarse = Math.ceil(side / COARSENESS);
    this.targets = [0, 1].map(
      () => new WebGLRenderTarget(coarse, coarse, { format: RedFormat, depthBuffer: false }),
    );
    this.edges = new ShaderMaterial({
      uniforms,
      defines,
      vertexShader: FILLING_VERTEX,
      fragmentShader: EDGES,
    });
    this.mesh.frustumCulled = false;
  }

  get texture(): Texture {
    return this.targets[0].texture;
  }

  find(renderer: WebGLRenderer): void {
    const { mesh, spread, targets } = this;
    for (let pass = 0; pass < 3; pass++) {
      mesh.material = pass ? spread : this.edges;
      spread.uniforms.uDistances.value = targets[1 - (pass % 2)].texture;
      spread.uniforms.uStep.value.set(pass % 2, 1 - (pass % 2)).divideScalar(targets[0].width);
      renderer.setRenderTarget(targets[pass % 2]);
      renderer.render(mesh, unusedCamera);
    }
  }

  dispose(): void {
    for (const part of [...this.targets, this.edges, this.spread, this.mesh.geometry])
      part.dispose();
  }
}
