// A page's picture, drawn with the level's pixels and samples, and then stretched over the canvas.
// A canvas's own samples are fixed for the life of its context.
import {
  Camera,
  Mesh,
  PlaneGeometry,
  ShaderMaterial,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { fitPixels, fitSamples } from "../render/level.ts";
import { uniform } from "../render/lighting.ts";
import { fitCanvas } from "./canvas.ts";

// More pixels than this for each CSS pixel cost a tablet its frame rate, and show nothing more.
const DENSITY_LIMIT = 2;

export class CanvasPicture {
  private readonly target = new WebGLRenderTarget(1, 1, { resolveDepthBuffer: false });
  private readonly camera = new Camera();
  private readonly square = new Mesh(
    new PlaneGeometry(2, 2),
    new ShaderMaterial({
      uniforms: { uPicture: uniform(this.target.texture) },
      vertexShader: "out vec2 vUv; void main() { vUv = uv; gl_Position = vec4(position, 1.0); }",
      fragmentShader: /* glsl */ `
        uniform sampler2D uPicture;
        in vec2 vUv;
        void main() { gl_FragColor = vec4(textureLod(uPicture, vUv, 0.0).rgb, 1.0); }`,
      depthTest: false,
    }),
  );

  constructor() {
    this.square.frustumCulled = false;
  }

  /** Makes it the renderer's target. */
  begin(renderer: WebGLRenderer): void {
    const { target } = this;
    fitCanvas(renderer, DENSITY_LIMIT);
    fitPixels(renderer, target, renderer.domElement.width, renderer.domElement.height);
    fitSamples(target);
    renderer.setRenderTarget(target);
  }

  show(renderer: WebGLRenderer): void {
    renderer.setRenderTarget(null);
    renderer.render(this.square, this.camera);
  }

  /** When the context has changed. It can be used again. */
  dispose(): void {
    for (const part of [this.target, this.square.geometry, this.square.material]) part.dispose();
  }
}
