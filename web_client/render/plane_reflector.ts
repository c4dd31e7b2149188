// A flat mirror: the scene seen from the eye's image behind it. That is exact for any frustum, so
// the pictures of projectors meet.
import {
  Camera,
  Matrix4,
  Plane,
  type Texture,
  Vector3,
  Vector4,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import type { StreamedMesh } from "./geometry.ts";
import { uniform } from "./lighting.ts";
import type { ObjectView } from "./object_view.ts";
import {
  type DrawScene,
  pictureOptions,
  type Reflector,
  SteadySize,
  type Viewpoint,
} from "./reflector.ts";
import type { SurfacePatch } from "./surface.ts";
import type { World } from "./world.ts";

// Ripples near the picture's edge show things from beyond it, which the next projector shows too.
const MARGIN = 1.2;
const LARGEST_SIDE = 4096;
// Of its radius: anything thinner counts as flat.
const THICKEST = 0.08;
const FLIP = new Matrix4().makeScale(-1, 1, 1);
const FLIP_AND_WIDEN = new Matrix4().makeScale(-1 / MARGIN, 1 / MARGIN, 1);

/** The two faces of a flat mesh, as distances along its normal. */
export interface Slab {
  normal: Vector3;
  low: number;
  high: number;
}

/** Null unless the mesh is thin, and nearly all of it faces one way or the opposite. */
export function findSlab({
  pointPositions,
  points,
  triangles,
  geometry,
}: StreamedMesh): Slab | null {
  const [a, b, c, largest, sum] = Array.from({ length: 5 }, () => new Vector3());
  const crossAt = (at: number): Vector3 => {
    a.fromArray(pointPositions, 3 * points[triangles[at]]);
    b.fromArray(pointPositions, 3 * points[triangles[at + 1]]).sub(a);
    return b.cross(c.fromArray(pointPositions, 3 * points[triangles[at + 2]]).sub(a));
  };
  for (let at = 0; at < triangles.length; at += 3)
    if (crossAt(at).lengthSq() > largest.lengthSq()) largest.copy(b);
  let area = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    area += crossAt(at).length();
    // Both faces of a slab count, and its rim does not.
    const along = b.dot(largest);
    if (4 * Math.abs(along) > b.length() * largest.length())
      sum.addScaledVector(b, Math.sign(along));
  }
  if (!(sum.length() > 0.8 * area)) return null;
  const slab = { normal: sum.normalize(), low: Infinity, high: -Infinity };
  for (let at = 0; at < pointPositions.length; at += 3) {
    const height = a.fromArray(pointPositions, at).dot(slab.normal);
    slab.low = Math.min(slab.low, height);
    slab.high = Math.max(slab.high, height);
  }
  return slab.high - slab.low < THICKEST * (geometry.boundingSphere?.radius ?? 0) ? slab : null;
}

const eye = new Vector3();
const plane = new Plane();
const clip = new Vector4();
const corner = new Vector4();

export class PlaneReflector implements Reflector {
  readonly patch: SurfacePatch;
  /** The mirror image of the camera that it was last aimed for. */
  readonly camera = new Camera();
  private target: WebGLRenderTarget | null = null;
  private readonly width = new SteadySize();
  private readonly height = new SteadySize();
  private readonly uniforms = {
    uMirrorPicture: uniform<Texture | null>(null),
    uMirrorMatrix: uniform(new Matrix4()),
    uMirrorNormal: uniform(new Vector3(0, 1, 0)),
    /** Pixels to a radian; 0 while it is off. */
    uMirrorSize: uniform(0),
  };

  constructor(
    world: World,
    readonly object: ObjectView,
    private readonly slab: Slab,
  ) {
    this.camera.matrixAutoUpdate = this.camera.matrixWorldAutoUpdate = false;
    this.patch = {
      uniforms: this.uniforms,
      fragmentHead: /* glsl */ `
        ${world.scenery.glsl}
        uniform sampler2D uMirrorPicture;
        uniform mat4 uMirrorMatrix;
        uniform vec3 uMirrorNormal;
        uniform float uMirrorSize;`,
      // How far a ripple shifts the picture depends on how far away things are. They are taken to
      // lie an eighth as far beyond the mirror as the eye is before it.
      reflection: /* glsl */ `
        vec3 level = reflect(-view, uMirrorNormal), bend = mirrorDirection - level;
        bend /= 1.0 + 2.5 * length(bend);
        vec3 beyond = vPlace + (level + bend) * distance(vPlace, cameraPosition) / 8.0;
        vec4 at = uMirrorMatrix * vec4(beyond, 1.0);
        float blur = 0.3 * m.roughness * m.roughness * uMirrorSize;
        vec4 seen = textureLod(uMirrorPicture, 0.5 + 0.5 * at.xy / max(at.w, 1e-6), log2(max(blur, 1.0)));
        seen *= min(uMirrorSize, 1.0);
        mirrored = seen.rgb + max(1.0 - seen.a, 0.0) * backdrop(mirrorDirection, m.roughness);`,
    };
  }

  show(on: boolean): void {
    const { camera, uniforms } = this;
    const target = on ? this.target : null;
    uniforms.uMirrorPicture.value = target?.texture ?? null;
    uniforms.uMirrorSize.value =
      (Math.abs(camera.projectionMatrix.elements[5]) * (target?.height ?? 0)) / 2;
  }

  update(): void {
    this.width.nextPicture();
    this.height.nextPicture();
  }

  aim(original: Camera): void {
    const { camera, slab, uniforms } = this;
    const { matrixWorld } = this.object.mesh;
    eye.setFromMatrixPosition(original.matrixWorld);
    plane.set(slab.normal, -slab.high).applyMatrix4(matrixWorld);
    if (plane.distanceToPoint(eye) < 0)
      plane.set(slab.normal, -slab.low).applyMatrix4(matrixWorld).negate();
    uniforms.uMirrorNormal.value.copy(plane.normal);

    // A mirrored camera would see triangles wound backwards, so it is flipped once more.
    const { x, y, z } = plane.normal;
    const d = plane.constant;
    // biome-ignore format: a matrix
    camera.matrixWorld.set(
      1 - 2 * x * x, -2 * x * y, -2 * x * z, -2 * x * d,
      -2 * y * x, 1 - 2 * y * y, -2 * y * z, -2 * y * d,
      -2 * z * x, -2 * z * y, 1 - 2 * z * z, -2 * z * d,
      0, 0, 0, 1,
    ).multiply(original.matrixWorld).multiply(FLIP);
    camera.position.setFromMatrixPosition(camera.matrixWorld);
    camera.matrixWorldInverse.copy(camera.matrixWorld).invert();
    camera.projectionMatrix
      .multiplyMatrices(FLIP_AND_WIDEN, original.projectionMatrix)
      .multiply(FLIP);
    this.clipAtMirror();
    uniforms.uMirrorMatrix.value.multiplyMatrices(
      camera.projectionMatrix,
      camera.matrixWorldInverse,
    );
  }

  render(renderer: WebGLRenderer, sight: Viewpoint, drawScene: DrawScene): void {
    this.target ??= new WebGLRenderTarget(1, 1, pictureOptions(renderer));
    this.target.setSize(
      this.width.fit(sideFor(sight.width)),
      this.height.fit(sideFor(sight.height)),
    );
    renderer.setRenderTarget(this.target);
    drawScene(renderer, this.camera);
  }

  dispose(): void {
    this.target?.dispose();
  }

  /** Makes the mirror the near plane (Lengyel, 2005), which hides what is behind it from any shader. */
  private clipAtMirror(): void {
    const { projectionMatrix, projectionMatrixInverse, matrixWorldInverse } = this.camera;
    const { normal, constant } = plane.applyMatrix4(matrixWorldInverse);
    clip.set(normal.x, normal.y, normal.z, constant);
    projectionMatrixInverse.copy(projectionMatrix).invert();
    let farthest = 1e-9;
    for (let k = 0; k < 4; k++) {
      corner.set(k & 1 ? 1 : -1, k & 2 ? 1 : -1, 1, 1).applyMatrix4(projectionMatrixInverse);
      farthest = Math.max(farthest, clip.dot(corner));
    }
    const { elements } = projectionMatrix;
    for (let k = 0; k < 4; k++)
      elements[4 * k + 2] = (2 * clip.getComponent(k)) / farthest - elements[4 * k + 3];
    projectionMatrixInverse.copy(projectionMatrix).invert();
  }
}

function sideFor(pixels: number): number {
  return Math.min(64 * Math.ceil((MARGIN * pixels) / 64), LARGEST_SIDE);
}
