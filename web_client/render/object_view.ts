// One of the scene's objects. Layers may add patches to it until it is finished.
import { FrontSide, MathUtils, Mesh, type ShaderMaterialParameters, Vector3 } from "three";
import type { ObjectDescription } from "../stream/messages.ts";
import type { ParamGroup } from "../stream/params.ts";
import { readMesh, type StreamedMesh } from "./geometry.ts";
import { uniform } from "./lighting.ts";
import { partPatches } from "./part_material.ts";
import { blocksPatch, clearPatch } from "./room_finishes.ts";
import { hideBackFaces, isSolid } from "./solid.ts";
import { type SurfacePatch, surfaceMaterials } from "./surface.ts";
import type { World } from "./world.ts";

// Nothing real is perfectly white, and a model that is would show no form.
const WHITEST = 0.85;
// A reflective object is at least this much a metal, or it would mirror a mere 4% of the light.
const MIRROR_METALNESS = 0.8;

export class ObjectView {
  readonly shape: StreamedMesh;
  readonly mesh: Mesh;
  readonly params: ParamGroup<"object">;
  readonly patches: SurfacePatch[] = [];
  private readonly uniforms = { uColor: uniform(new Vector3()), uFinish: uniform(new Vector3()) };

  constructor(
    private readonly world: World,
    readonly description: ObjectDescription,
  ) {
    this.shape = readMesh(description.mesh, world.assets);
    this.mesh = new Mesh(world.own(this.shape.geometry));
    this.params = world.playback.params.group(description.name);
    const [x, y, z] = this.params.vector("position") ?? [0, 0, 0];
    this.mesh.position.set(x, y, z);
  }

  finish(): void {
    const { world, mesh } = this;
    const described = this.description.mesh;
    const { is_room } = this.description;
    const options = is_room ? this.layOnRoom() : {};
    const parts = described.parts.map((part) => {
      const { color, maps } = partPatches(world, described, part);
      const patches = [color, this.basePatch(), maps, ...this.patches];
      return surfaceMaterials(world.lighting, patches, options);
    });
    const hasHoles = described.parts.some((part) => part.cutoff);
    mesh.material = parts.map(({ lit }) => world.own(lit));
    if (!is_room && !hasHoles && isSolid(this.shape)) hideBackFaces(mesh);
    // A patch may move vertices out of their bounds.
    mesh.frustumCulled = !this.patches.some((patch) => patch.vertex);
    world.scene.add(mesh);
    const depths = parts.map(({ depth }) => world.own(depth));
    // Walls would put the whole room in shadow.
    if (!is_room) world.shadows?.addCaster(mesh, hasHoles ? depths : depths[0]);
  }

  retune(): void {
    const { params, uniforms } = this;
    const ownColors = this.description.own_colors;
    uniforms.uColor.value
      .fromArray(ownColors ? [1, 1, 1] : params.color("color"))
      .multiplyScalar(WHITEST);
    const roughness = params.number("roughness");
    const metalness = ownColors ? 0 : params.number("metalness");
    const mirror = params.flag("reflective");
    uniforms.uFinish.value.set(
      mirror ? roughness ** 2 : roughness,
      mirror ? MathUtils.lerp(MIRROR_METALNESS, 1, metalness) : metalness,
      params.number("glow"),
    );
    this.mesh.visible = params.flag("visible");
  }

  /** From position and quaternion, at `first`. */
  pose(poses: Float32Array, first: number): void {
    this.mesh.position.fromArray(poses, first);
    this.mesh.quaternion.fromArray(poses, first + 3).normalize();
    this.mesh.updateMatrixWorld();
  }

  private layOnRoom(): ShaderMaterialParameters {
    const { world, patches } = this;
    const shape = world.playback.params.group<"room">(this.description.name);
    patches.push(world.roomSurfaces.placing);
    if (shape.flag("clear")) {
      patches.push(clearPatch(world.scenery));
      world.unmirrored.push(this.mesh);
      // It is the very surface that the picture is on, so nothing hides it.
      return { side: FrontSide, transparent: true, depthTest: false, depthWrite: false };
    }
    if (shape.number("blocks") > 0)
      patches.push(blocksPatch(shape.number("blocks"), world.playback.scene.room));
    // What a mirror shows must depend on the eye.
    if (!this.params.flag("reflective")) patches.push(world.roomSurfaces.lighting);
    return { side: FrontSide };
  }

  // The mesh's own maps and emission come after it, and so have the last word.
  private basePatch(): SurfacePatch {
    return {
      uniforms: this.uniforms,
      fragmentHead: "uniform vec3 uColor, uFinish;",
      material: /* glsl */ `
        m.albedo = uColor * partColor();
        m.roughness = uFinish.x;
        m.metalness = uFinish.y;
        m.emission = uFinish.z * m.albedo;`,
    };
  }
}
