// Draws a curved picture: the faces of a cube round the eye, and then each pixel from one of them.
import {
  MathUtils,
  Matrix3,
  Mesh,
  PerspectiveCamera,
  PlaneGeometry,
  ShaderMaterial,
  type Texture,
  Vector2,
  Vector3,
  Vector4,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { fitSamples } from "../render/level.ts";
import { uniform } from "../render/lighting.ts";
import type { World } from "../render/world.ts";
import { type CubeFace, CubeFaces } from "./cube_faces.ts";
import { CURVE_SHADER, type Curve } from "./curve.ts";
import { NEAR, reachFrom, type Screen } from "./screen.ts";

// A face's pixels are coarsest in its middle, so it gets more than the average asks for.
const OVERSAMPLING = 1.25;
// A face keeps its size within this ratio, so that a moving eye seldom makes new buffers.
const SIZE_TOLERANCE = 1.2;
const FACES = [0, 1, 2, 3, 4, 5];

const VERTEX = /* glsl */ `
out vec2 vUv;
void main() {
  vUv = vec2(uv.x, 1.0 - uv.y);
  gl_Position = vec4(2.0 * uv - 1.0, 0.0, 1.0);
}`;

const FRAGMENT = /* glsl */ `
${CURVE_SHADER}
uniform sampler2D uFaces[6];
uniform mat3 uToCamera[6]; // zero for a face that was not drawn
uniform vec4 uWindows[6];
uniform vec3 uEye;
in vec2 vUv;

void main() {
  vec3 direction = curvePoint(vUv) - uEye, seen = vec3(0.0, 0.0, -1e-9);
  int face = 0;
  for (int i = 0; i < 6; i++) {
    vec3 other = uToCamera[i] * direction;
    if (other.z < seen.z) { seen = other; face = i; }
  }
  vec2 at = seen.xy / -seen.z;
  ${FACES.map(
    (i) =>
      `if (face == ${i}) gl_FragColor = textureLod(uFaces[${i}], (at - uWindows[${i}].xy) / uWindows[${i}].zw, 0.0);`,
  ).join("\n  ")}
}`;

export class CurvedView {
  private readonly cube: CubeFaces;
  private readonly targets = FACES.map(
    () => new WebGLRenderTarget(1, 1, { resolveDepthBuffer: false }),
  );
  private readonly uniforms = {
    uFaces: uniform<(Texture | null)[]>(FACES.map(() => null)),
    uToCamera: uniform(FACES.map(() => new Matrix3())),
    uWindows: uniform(FACES.map(() => new Vector4())),
    uEye: uniform(new Vector3()),
  };
  private readonly quad: Mesh<PlaneGeometry, ShaderMaterial>;
  private readonly camera = new PerspectiveCamera();
  /** The picture's size when the faces were chosen, for an eye where the camera is. */
  private readonly size = new Vector2();
  private readonly extent = new Vector2();

  constructor(
    private readonly curve: Curve,
    screen: Screen,
  ) {
    this.cube = new CubeFaces(curve, screen);
    const material = new ShaderMaterial({
      uniforms: { ...this.uniforms, ...curve.uniforms },
      defines: curve.defines,
      vertexShader: VERTEX,
      fragmentShader: FRAGMENT,
      depthTest: false,
    });
    this.quad = new Mesh(new PlaneGeometry(), material);
    this.quad.frustumCulled = false;
  }

  draw(renderer: WebGLRenderer, world: World, eye: Vector3, picture: WebGLRenderTarget): void {
    const { camera, cube, curve, size, uniforms } = this;
    if (!camera.position.equals(eye) || size.x !== picture.width || size.y !== picture.height)
      cube.choose(camera.position.copy(eye), size.set(picture.width, picture.height).x, size.y);
    camera.near = Math.min(NEAR, curve.distanceTo(eye) / 2);
    camera.far = reachFrom(eye, world);
    for (const index of FACES) {
      const face = cube.faces[index];
      const isNeeded = !face.window.isEmpty();
      uniforms.uToCamera.value[index].copy(face.toCamera).multiplyScalar(Number(isNeeded));
      uniforms.uFaces.value[index] = isNeeded ? this.targets[index].texture : null;
      if (!isNeeded) continue;
      const { x: width, y: height } = face.window.getSize(this.extent);
      uniforms.uWindows.value[index].set(face.window.min.x, face.window.min.y, width, height);
      this.resize(renderer, this.targets[index], width / face.pitch.x, height / face.pitch.y);
      this.lookThrough(face);
      renderer.setRenderTarget(this.targets[index]);
      world.draw(renderer, camera);
    }
    uniforms.uEye.value.subVectors(eye, curve.centre).divideScalar(curve.radius);
    renderer.setRenderTarget(picture);
    renderer.render(this.quad, camera);
  }

  dispose(): void {
    for (const part of [...this.targets, this.quad.geometry, this.quad.material]) part.dispose();
  }

  private resize(
    renderer: WebGLRenderer,
    target: WebGLRenderTarget,
    across: number,
    down: number,
  ): void {
    const limit = Math.min(
      renderer.capabilities.maxTextureSize,
      Math.ceil(1.5 * Math.max(this.size.x, this.size.y)),
    );
    const width = Math.min(Math.ceil(OVERSAMPLING * across), limit);
    const height = Math.min(Math.ceil(OVERSAMPLING * down), limit);
    const change = Math.max(
      width / target.width,
      target.width / width,
      height / target.height,
      target.height / height,
    );
    if (change > SIZE_TOLERANCE) target.setSize(width, height);
    fitSamples(target);
  }

  private lookThrough({ rotation, window: { min, max } }: CubeFace): void {
    const { camera } = this;
    const { near, far, projectionMatrix } = camera;
    camera.quaternion.copy(rotation);
    camera.updateMatrixWorld();
    projectionMatrix.makePerspective(
      near * min.x,
      near * max.x,
      near * max.y,
      near * min.y,
      near,
      far,
    );
    camera.projectionMatrixInverse.copy(projectionMatrix).invert();
    camera.aspect = (max.x - min.x) / (max.y - min.y);
    camera.fov = 2 * MathUtils.radToDeg(Math.atan((max.y - min.y) / 2));
  }
}
