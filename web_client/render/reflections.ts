// Draws what reflective objects show. No picture depends on an earlier one or on another view, so
// all projectors agree: flat mirrors show curved ones, and any other mirror in a mirror shows sky.
import { type Camera, Color, Frustum, Matrix4, Vector4, type WebGLRenderer } from "three";
import { CubeReflector } from "./cube_reflector.ts";
import { currentLevel } from "./level.ts";
import { findSlab, PlaneReflector } from "./plane_reflector.ts";
import { type DrawScene, isInSight, type Reflector, type Viewpoint } from "./reflector.ts";
import type { World } from "./world.ts";

// Texels on one face of all cubes together: about 130 MB.
const FACE_TEXEL_BUDGET = 2 * 1024 * 1024;

export class Reflections {
  private readonly cubes: CubeReflector[] = [];
  private readonly planes: PlaneReflector[] = [];
  private readonly all: Reflector[];
  private readonly frustum = new Frustum();
  private readonly matrix = new Matrix4();
  private readonly viewport = new Vector4();
  private readonly clearColor = new Color();
  private sight: Viewpoint | null = null;

  /** Adds a patch to each reflective object. */
  constructor(
    private readonly world: World,
    private readonly drawScene: DrawScene,
  ) {
    const objects = world.objects.filter(({ params }) => params.flag("reflective"));
    const slabs = objects.map(({ shape }) => findSlab(shape));
    const fairShare = Math.sqrt(FACE_TEXEL_BUDGET / slabs.filter((slab) => !slab).length);
    objects.forEach((object, index) => {
      const slab = slabs[index];
      if (slab) this.planes.push(new PlaneReflector(world, object, slab));
      else this.cubes.push(new CubeReflector(world, object, 2 ** Math.floor(Math.log2(fairShare))));
    });
    this.all = [...this.cubes, ...this.planes];
    for (const { object, patch } of this.all) object.patches.push(patch);
  }

  get any(): boolean {
    return this.all.length > 0;
  }

  /** Once for each picture, after the objects have moved. */
  update(): void {
    for (const reflector of this.all) reflector.update();
  }

  /** Before each view. It leaves the renderer as it found it. */
  render(renderer: WebGLRenderer, camera: Camera): void {
    for (const reflector of this.all) reflector.show(false);
    const detail =
      this.all.length && currentLevel.reflections * this.world.look.number("reflection_detail");
    if (!detail) return;
    if (!camera.parent && camera.matrixWorldAutoUpdate) camera.updateMatrixWorld();
    renderer.getCurrentViewport(this.viewport);
    this.sight ??= { camera, width: 0, height: 0 };
    this.sight.camera = camera;
    this.sight.width = detail * this.viewport.width;
    this.sight.height = detail * this.viewport.height;

    const { uLinearOutput } = this.world.lighting.uniforms;
    const wasLinear = uLinearOutput.value;
    const target = renderer.getRenderTarget();
    const clearAlpha = renderer.getClearAlpha();
    renderer.getClearColor(this.clearColor);
    renderer.setClearColor(0, 0);
    uLinearOutput.value = true;
    this.renderPictures(renderer, this.sight);
    uLinearOutput.value = wasLinear;
    renderer.setRenderTarget(target);
    renderer.setClearColor(this.clearColor, clearAlpha);
  }

  dispose(): void {
    for (const reflector of this.all) reflector.dispose();
  }

  private renderPictures(renderer: WebGLRenderer, sight: Viewpoint): void {
    const { cubes, planes } = this;
    for (const plane of planes) plane.aim(sight.camera);
    for (const cube of cubes) {
      let wanted = this.sees(sight.camera, cube);
      for (const plane of planes)
        wanted ||= this.sees(sight.camera, plane) && this.sees(plane.camera, cube);
      if (wanted) this.renderWithout(cube, renderer, sight);
    }
    for (const cube of cubes) cube.show(true);
    for (const plane of planes)
      if (this.sees(sight.camera, plane)) this.renderWithout(plane, renderer, sight);
    for (const plane of planes) plane.show(true);
  }

  private sees(camera: Camera, { object }: Reflector): boolean {
    this.matrix.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse);
    return isInSight(object, this.frustum.setFromProjectionMatrix(this.matrix));
  }

  private renderWithout(
    reflector: CubeReflector | PlaneReflector,
    renderer: WebGLRenderer,
    sight: Viewpoint,
  ): void {
    reflector.object.mesh.visible = false;
    reflector.render(renderer, sight, this.drawScene);
    reflector.object.mesh.visible = true;
  }
}
