// One of the scene's objects. Layers may add patches to it until it is finished.
import { MathUtils, Mesh, Vector3 } from "three";
import type { MeshPart, ObjectDescription } from "../stream/messages.ts";
import type { ParamGroup } from "../stream/params.ts";
import { readMesh, type StreamedMesh } from "./geometry.ts";
import { imageTexture } from "./images.ts";
import { uniform } from "./lighting.ts";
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
    const parts = this.description.mesh.parts.map((part) =>
      surfaceMaterials(world.lighting, [this.basePatch(part), ...this.patches]),
    );
    mesh.material = parts.map(({ lit }) => world.own(lit));
    if (isSolid(this.shape)) hideBackFaces(mesh);
    // A patch may move vertices out of their bounds.
    mesh.frustumCulled = !this.patches.some((patch) => patch.vertex);
    world.scene.add(mesh);
    world.shadows?.addCaster(mesh, world.own(parts[0].depth));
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

  private basePatch(part: MeshPart): SurfacePatch {
    const image = part.image && this.world.images.get(part.image.asset);
    const texture = image && this.world.own(imageTexture(image));
    const painted = this.description.mesh.colors;
    return {
      uniforms: {
        ...this.uniforms,
        uPartColor: uniform(new Vector3(...part.color)),
        uImage: uniform(texture),
      },
      vertexHead: `out vec3 vColor; ${painted ? "in vec3 aColor;" : ""} ${texture ? "out vec2 vUv;" : ""}`,
      vertex: `vColor = ${painted ? "aColor" : "vec3(1.0)"}; ${texture ? "vUv = uv;" : ""}`,
      fragmentHead: `uniform vec3 uColor, uPartColor, uFinish; in vec3 vColor;
        ${texture ? "uniform sampler2D uImage; in vec2 vUv;" : ""}`,
      material: /* glsl */ `
        m.albedo = uColor * uPartColor * vColor ${texture ? "* texture(uImage, vUv).rgb" : ""};
        m.roughness = uFinish.x;
        m.metalness = uFinish.y;
        m.emission = uFinish.z * m.albedo;`,
    };
  }
}
