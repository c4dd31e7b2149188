// The background: a box that travels with the eye, drawn last and behind everything.
import { BackSide, BoxGeometry, Mesh, ShaderMaterial } from "three";
import type { Lighting } from "./lighting.ts";
import type { Scenery } from "./scenery.ts";
import { SHADING } from "./shading.ts";

export function createSky(lighting: Lighting, scenery: Scenery): Mesh {
  const material = new ShaderMaterial({
    uniforms: lighting.uniforms,
    side: BackSide,
    depthWrite: false,
    vertexShader: /* glsl */ `
      out vec3 vDirection;
      void main() {
        vDirection = position;
        vec4 projected = projectionMatrix * vec4(mat3(viewMatrix) * position, 0.0);
        gl_Position = vec4(projected.xy, 0.9999999 * projected.w, projected.w);
      }`,
    fragmentShader: /* glsl */ `
      ${SHADING}
      ${scenery.glsl}
      in vec3 vDirection;
      void main() {
        gl_FragColor = display(backdrop(normalize(vDirection), 0.0), 1.0);
      }`,
  });
  const sky = new Mesh(new BoxGeometry(), material);
  sky.frustumCulled = false;
  sky.renderOrder = 1000;
  return sky;
}
