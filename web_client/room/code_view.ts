// Draws a code into the viewport, pixel for pixel.
import {
  DataTexture,
  Mesh,
  OrthographicCamera,
  PlaneGeometry,
  RedFormat,
  ShaderMaterial,
  type WebGLRenderer,
} from "three";
import { uniform } from "../render/lighting.ts";
import { type Code, codePicture } from "./codes.ts";

const VERTEX = /* glsl */ `
out vec2 vPlace;
void main() {
  vPlace = vec2(uv.x, 1.0 - uv.y);
  gl_Position = vec4(position.xy, 0.0, 1.0);
}`;

const FRAGMENT = /* glsl */ `
uniform sampler2D uCode;
uniform float uLevel;
in vec2 vPlace;
void main() {
  gl_FragColor = vec4(texture(uCode, vPlace).rrr * uLevel, 1.0);
}`;

const unusedCamera = new OrthographicCamera();

export class CodeView {
  private readonly uniforms = { uCode: uniform<DataTexture | null>(null), uLevel: uniform(0) };
  private readonly mesh = new Mesh(
    new PlaneGeometry(2, 2),
    new ShaderMaterial({
      uniforms: this.uniforms,
      vertexShader: VERTEX,
      fragmentShader: FRAGMENT,
      depthTest: false,
    }),
  );
  private shown = { code: null as Code | null, width: 0, height: 0 };

  draw(renderer: WebGLRenderer, code: Code, width: number, height: number, level: number): void {
    const { uCode, uLevel } = this.uniforms;
    const { shown } = this;
    if (shown.code !== code || shown.width !== width || shown.height !== height) {
      const picture = codePicture(code, width, height);
      uCode.value?.dispose();
      uCode.value = new DataTexture(picture.values, picture.width, picture.height, RedFormat);
      uCode.value.needsUpdate = true;
      this.shown = { code, width, height };
    }
    uLevel.value = level;
    this.mesh.frustumCulled = false;
    renderer.render(this.mesh, unusedCamera);
  }

  dispose(): void {
    for (const part of [this.uniforms.uCode.value, this.mesh.geometry, this.mesh.material])
      part?.dispose();
  }
}
