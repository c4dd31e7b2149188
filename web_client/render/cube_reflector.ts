// A curved mirror: six views from its centre, after Shiono and Kono.
import {
  Box3,
  CubeCamera,
  MathUtils,
  type PerspectiveCamera,
  Sphere,
  type Texture,
  Vector3,
  Vector4,
  WebGLCubeRenderTarget,
  type WebGLRenderer,
} from "three";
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

const SMALLEST_FACE = 32;
// The middle of a ball shows a whole face in 0.4 of its width; flatter things need more.
const FACE_PER_WIDTH = 0.6;
// In the object's radii. A sphere this large corrects nothing.
const FAR_AWAY = 1000;

const box = new Box3();
const other = new Sphere();
const scratch = new Vector3();

export class CubeReflector implements Reflector {
  readonly patch: SurfacePatch;
  private views: CubeCamera | null = null;
  private drawnSize = 0;
  private readonly size = new SteadySize();
  private readonly bounds = new Sphere();
  private readonly uniforms = {
    uMirrorCube: uniform<Texture | null>(null),
    uMirrorSphere: uniform(new Vector4(0, 0, 0, 1)),
    /** Of a face; 0 while it is off. */
    uMirrorSize: uniform(0),
  };

  constructor(
    private readonly world: World,
    readonly object: ObjectView,
    private readonly largestFace: number,
  ) {
    this.patch = {
      uniforms: this.uniforms,
      fragmentHead: /* glsl */ `
        ${world.scenery.glsl}
        uniform samplerCube uMirrorCube;
        uniform vec4 uMirrorSphere;
        uniform float uMirrorSize;`,
      reflection: /* glsl */ `
        vec3 start = (vPlace - uMirrorSphere.xyz) / uMirrorSphere.w;
        float along = dot(start, mirrorDirection);
        float reach = sqrt(max(along * along - dot(start, start) + 1.0, 0.0)) - along;
        vec3 lookup = normalize(start + reach * mirrorDirection);
        float blur = max(0.5 * length(fwidth(lookup)), m.roughness * m.roughness);
        vec4 seen = textureLod(uMirrorCube, lookup, log2(max(0.64 * blur * uMirrorSize, 1.0)));
        seen *= min(uMirrorSize, 1.0);
        vec3 beyond = backdrop(mirrorDirection, m.roughness) + studioLamps(mirrorDirection, m.roughness);
        mirrored = seen.rgb + max(1.0 - seen.a, 0.0) * beyond;`,
    };
  }

  show(on: boolean): void {
    const picture = on && this.drawnSize ? this.views?.renderTarget.texture : null;
    this.uniforms.uMirrorCube.value = picture ?? null;
    this.uniforms.uMirrorSize.value = picture ? this.drawnSize : 0;
  }

  update(): void {
    this.drawnSize = 0;
    this.size.nextPicture();
    const { center } = boundsOf(this.object, this.bounds);
    this.uniforms.uMirrorSphere.value.set(center.x, center.y, center.z, this.sphereRadius());
  }

  /** All views of a picture share the six, unless a later one needs them larger. */
  render(renderer: WebGLRenderer, sight: Viewpoint, drawScene: DrawScene): void {
    const size = this.size.fit(this.faceSize(sight));
    if (size <= this.drawnSize) return;
    const views = this.viewsOfSize(renderer, size);
    const target = views.renderTarget;
    const mipmaps = target.texture.generateMipmaps;
    views.position.copy(this.bounds.center);
    views.updateMatrixWorld();
    for (let face = 0; face < 6; face++) {
      target.texture.generateMipmaps = mipmaps && face === 5;
      renderer.setRenderTarget(target, face);
      drawScene(renderer, views.children[face] as PerspectiveCamera);
    }
    this.drawnSize = size;
  }

  dispose(): void {
    this.views?.renderTarget.dispose();
  }

  private faceSize({ camera, height }: Viewpoint): number {
    const { center, radius } = this.bounds;
    const distance = scratch.setFromMatrixPosition(camera.matrixWorld).distanceTo(center);
    const width =
      (Math.abs(camera.projectionMatrix.elements[5]) * height * radius) /
      Math.max(distance, radius);
    return MathUtils.ceilPowerOfTwo(
      MathUtils.clamp(FACE_PER_WIDTH * width, SMALLEST_FACE, this.largestFace),
    );
  }

  private viewsOfSize(renderer: WebGLRenderer, size: number): CubeCamera {
    if (this.views?.renderTarget.width === size) return this.views;
    this.dispose();
    const { radius } = this.bounds;
    const far = Math.max(4 * this.world.bounds.getSize(scratch).length(), 100 * radius);
    const target = new WebGLCubeRenderTarget(size, pictureOptions(renderer));
    this.views = new CubeCamera(radius / 10, far, target);
    this.views.coordinateSystem = renderer.coordinateSystem;
    this.views.updateCoordinateSystem();
    return this.views;
  }

  /**
   * The correction is exact for what lies on the sphere. On the object's own bounding sphere a ball
   * would show no perspective at all, so it grows to where the neighbours are: the mean of their
   * nearness, by how much of the view each fills.
   */
  private sphereRadius(): number {
    const { center, radius } = this.bounds;
    let nearness = 0;
    let weights = 1e-9;
    for (const neighbour of this.world.objects) {
      const local = neighbour.shape.geometry.boundingBox;
      if (neighbour === this.object || !neighbour.mesh.visible || !local) continue;
      const size = boundsOf(neighbour, other).radius;
      const gap = box.copy(local).applyMatrix4(neighbour.mesh.matrixWorld).distanceToPoint(center);
      // Most of a wide floor lies well beyond its nearest point, and has no detail to misplace.
      const distance = Math.max(gap + Math.min(size / 2, 2 * gap + radius), radius);
      const weight = Math.min(size / distance, 0.2) ** 2;
      nearness += weight / distance;
      weights += weight;
    }
    const corrected = this.world.look.flag("reflection_correction");
    return Math.min(corrected ? weights / nearness : Infinity, FAR_AWAY * radius);
  }
}

function boundsOf({ shape, mesh }: ObjectView, out: Sphere): Sphere {
  return out.copy(shape.geometry.boundingSphere ?? out).applyMatrix4(mesh.matrixWorld);
}
