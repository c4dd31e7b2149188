// The sun's shadow map. It covers a fixed part of the world, so that all views share its texels. Only
// parts in which something has moved are drawn again, and only once a view can see their shadows.
import {
  Box3,
  DepthTexture,
  LessEqualCompare,
  LinearFilter,
  type Material,
  Matrix4,
  type Mesh,
  OrthographicCamera,
  RedFormat,
  type Sphere,
  Vector3,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { currentLevel } from "./level.ts";
import type { Lighting } from "./lighting.ts";
import { coarseness, type Sight, toleratedAngle } from "./sight.ts";

const SIZE = 2048;
// Below each of these details, the map has half as many texels along a side.
const HALVING_DETAILS = [0.25, 0.06];
const CASTER_LAYER = 1;
const CLIP_TO_TEXTURE = new Matrix4().makeScale(0.5, 0.5, 0.5).setPosition(0.5, 0.5, 0.5);
const UNIT_BOX = new Box3(new Vector3(), new Vector3(1, 1, 1));
// Each is a pass.
const MOST_REGIONS = 4;
// One box round all of a slanting shadow would be mostly empty.
const STRETCHES = 8;

interface Caster {
  mesh: Mesh;
  spare: Material | Material[];
  /** Whether a shader moves it without a word to `disturb`. */
  restless: boolean;
  pose: Matrix4;
  visible: boolean;
}

/** Draws the world for a sight. */
export type DrawPass = (renderer: WebGLRenderer, camera: OrthographicCamera, sight: Sight) => void;

const box = new Box3();
const other = new Box3();
const offset = new Vector3();

function areaOf({ min, max }: Box3): number {
  return (max.x - min.x) * (max.y - min.y);
}

export class Shadows implements Sight {
  readonly eye = null;
  /** In metres. */
  texel = 0;
  private readonly camera = new OrthographicCamera();
  readonly layers = this.camera.layers;
  private readonly target: WebGLRenderTarget;
  private readonly casters: Caster[] = [];
  private readonly toTexels = new Matrix4();
  private readonly disturbed = new Set<Box3>();
  private allStale = true;
  private drawnCoarseness = 0;
  /** To be drawn, in texels. The last is spare. */
  private readonly regions = Array.from({ length: MOST_REGIONS + 1 }, () => new Box3());
  private regionCount = 0;
  private readonly wholeMap = new Box3(new Vector3(), new Vector3());
  private region = this.wholeMap;

  constructor(
    private readonly lighting: Lighting,
    /** Of all that shadows may fall on. */
    private readonly bounds: Box3,
    private readonly drawPass: DrawPass,
  ) {
    const depthTexture = new DepthTexture(SIZE, SIZE);
    depthTexture.compareFunction = LessEqualCompare;
    depthTexture.minFilter = depthTexture.magFilter = LinearFilter;
    this.target = new WebGLRenderTarget(SIZE, SIZE, { depthTexture, format: RedFormat });
    this.target.scissorTest = true;
    this.camera.layers.set(CASTER_LAYER);
    lighting.uniforms.uShadowMap.value = depthTexture;
  }

  addCaster(mesh: Mesh, depthMaterial: Material | Material[], restless = true): void {
    mesh.layers.enable(CASTER_LAYER);
    this.casters.push({
      mesh,
      spare: depthMaterial,
      restless,
      pose: new Matrix4(),
      visible: false,
    });
  }

  /** Something has moved within a box, which is the same object each time. Without one, anywhere. */
  disturb(within?: Box3): void {
    if (within) this.disturbed.add(within);
    else this.allStale = true;
  }

  /** At the start, and whenever a parameter has changed. */
  aim({ center, radius }: Sphere): void {
    const { camera } = this;
    const { uSunDirection, uShadowMatrix } = this.lighting.uniforms;
    camera.position.copy(center).addScaledVector(uSunDirection.value, 2 * radius);
    camera.lookAt(center);
    camera.left = camera.bottom = -radius;
    camera.right = camera.top = radius;
    camera.near = 0;
    camera.far = 4 * radius;
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    uShadowMatrix.value
      .multiplyMatrices(CLIP_TO_TEXTURE, camera.projectionMatrix)
      .multiply(camera.matrixWorldInverse);
    this.allStale = true;
  }

  /** Once for each picture, after all has moved. */
  update(renderer: WebGLRenderer): void {
    for (const caster of this.casters) {
      const { matrixWorld, visible } = caster.mesh;
      const moved = visible && (caster.restless || !caster.pose.equals(matrixWorld));
      this.allStale ||= moved || visible !== caster.visible;
      caster.pose.copy(matrixWorld);
      caster.visible = visible;
    }
    this.allStale ||= coarseness() !== this.drawnCoarseness;
    this.drawnCoarseness = coarseness();
    if (this.allStale) this.fitSize();
    // A coarse form must not shade the finer one of the same surface.
    const { uShadowTexel } = this.lighting.uniforms;
    uShadowTexel.value.set(
      1 / this.target.width,
      Math.max(this.texel, 0.4 * this.tolerance()),
      0.3 * toleratedAngle(),
    );
    if (this.allStale) this.render(renderer);
  }

  /** Brings up to date what that sight can see, or with none, all. */
  render(renderer: WebGLRenderer, sight?: Sight): void {
    this.regionCount = 0;
    if (this.allStale) this.regions[this.regionCount++].copy(this.wholeMap);
    for (const within of this.disturbed) {
      if (!this.allStale && sight && !this.seesShadow(sight, within)) continue;
      this.disturbed.delete(within);
      if (!this.allStale) this.addRegion(within);
    }
    this.allStale = false;
    if (!this.regionCount) return;

    const { target } = this;
    const before = renderer.getRenderTarget();
    const { autoClear } = renderer;
    renderer.autoClear = false;
    this.swapMaterials();
    for (let i = 0; i < this.regionCount; i++) {
      this.region = this.regions[i];
      const { min, max } = this.region;
      target.scissor.set(min.x, min.y, max.x - min.x, max.y - min.y);
      renderer.setRenderTarget(target);
      renderer.state.buffers.depth.setMask(true);
      renderer.clearDepth();
      this.drawPass(renderer, this.camera, this);
    }
    this.swapMaterials();
    renderer.autoClear = autoClear;
    renderer.setRenderTarget(before);
  }

  /** Whether a shadow can fall on anything in the box. */
  covers(within: Box3): boolean {
    return box
      .copy(within)
      .applyMatrix4(this.lighting.uniforms.uShadowMatrix.value)
      .intersectsBox(UNIT_BOX);
  }

  sees(within: Box3): boolean {
    return box.copy(within).applyMatrix4(this.toTexels).intersectsBox(this.region);
  }

  distanceTo(): number {
    return 0;
  }

  tolerance(): number {
    return 0.7 * ((2 * this.camera.right) / SIZE) * coarseness();
  }

  dispose(): void {
    this.target.dispose();
  }

  private fitSize(): void {
    let size = SIZE;
    for (const detail of HALVING_DETAILS) if (currentLevel.detail < detail) size /= 2;
    this.target.setSize(size, size);
    this.wholeMap.max.set(size, size, 0);
    this.toTexels.makeScale(size, size, 0).multiply(this.lighting.uniforms.uShadowMatrix.value);
    this.texel = (2 * this.camera.right) / size;
  }

  /** Whether the sight takes in anything that something in the box can shade. */
  private seesShadow(sight: Sight, within: Box3): boolean {
    const sun = this.lighting.uniforms.uSunDirection.value;
    const drop = Math.max(within.max.y - this.bounds.min.y, 0);
    const length = Math.min(drop / Math.max(sun.y, 1e-3), this.camera.far);
    offset.copy(sun).multiplyScalar(-length / STRETCHES);
    box
      .copy(within)
      .translate(offset)
      .union(within)
      .expandByScalar(4 * this.texel);
    for (let i = 0; i < STRETCHES; i++, box.translate(offset)) if (sight.sees(box)) return true;
    return false;
  }

  /** It joins the region that it widens least, if that costs little or there is no other way. */
  private addRegion(within: Box3): void {
    const { regions } = this;
    const added = regions[this.regionCount].copy(within).applyMatrix4(this.toTexels);
    added.min.floor();
    added.max.ceil();
    if (added.intersect(this.wholeMap).isEmpty()) return;
    let nearest = -1;
    let least = this.regionCount < MOST_REGIONS ? 2 * areaOf(added) : Infinity;
    for (let i = 0; i < this.regionCount; i++) {
      const growth = areaOf(other.copy(added).union(regions[i])) - areaOf(regions[i]);
      if (growth >= least) continue;
      nearest = i;
      least = growth;
    }
    if (nearest < 0) this.regionCount++;
    else regions[nearest].union(added);
  }

  private swapMaterials(): void {
    for (const caster of this.casters) {
      const { material } = caster.mesh;
      caster.mesh.material = caster.spare;
      caster.spare = material;
    }
  }
}
