// One of the scene's objects. Layers may add patches to it until it is finished.
import { FrontSide, MathUtils, Mesh, type ShaderMaterialParameters, Vector3 } from "three";
import type { ObjectDescription } from "../stream/messages.ts";
import type { ParamGroup } from "../stream/params.ts";
import { MANNERS, type Manner } from "./coarsening.ts";
import { readMesh, type StreamedMesh } from "./geometry.ts";
import { uniform } from "./lighting.ts";
import { partPatches } from "./part_material.ts";
import { blocksPatch, clearPatch } from "./room_finishes.ts";
import type { Occluder } from "./sight.ts";
import { hideBackFaces, isSolid } from "./solid.ts";
import {
  movesVertices,
  type SurfaceMaterials,
  type SurfacePatch,
  surfaceMaterials,
  UNSHADOWED_ANGLE,
  VERTEX_LIT_ANGLE,
} from "./surface.ts";
import type { World } from "./world.ts";

// Nothing real is perfectly white, and a model that is would show no form.
const WHITEST = 0.85;
// A reflective object is at least this much a metal, or it would mirror a mere 4% of the light.
const MIRROR_METALNESS = 0.8;

// On anything smoother, light that is worked out at the vertices would miss the highlights.
const MATTE = 0.8;

/** Kinds of triangle, whose shaders each leave out what they do not need. The first does for any. */
export interface Kinds {
  defines: Record<string, boolean>[];
  kindOf(triangle: number): number;
}

const ONE_KIND: Kinds = { defines: [{}], kindOf: () => 0 };

function addReach(sum: number, { reach }: SurfacePatch): number {
  return sum + (reach?.() ?? Infinity);
}

export class ObjectView {
  readonly shape: StreamedMesh;
  readonly mesh: Mesh;
  readonly params: ParamGroup<"object">;
  readonly patches: SurfacePatch[] = [];
  kinds = ONE_KIND;
  /** How it may be coarsened, if a layer knows better. */
  manner: Manner | null = null;
  occluder: Occluder | undefined;
  private matte = false;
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

  get isMatte(): boolean {
    return this.matte;
  }

  /** Whether its back faces are hidden from outside. */
  get isClosed(): boolean {
    return !this.description.mesh.parts.some((part) => part.cutoff) && isSolid(this.shape);
  }

  /** For each part, with the patches so far. */
  materials(options: ShaderMaterialParameters): SurfaceMaterials[] {
    const { world } = this;
    const described = this.description.mesh;
    return described.parts.map((part) => {
      const { color, maps } = partPatches(world, described, part);
      const patches = [color, this.basePatch(), maps, ...this.patches];
      const made = surfaceMaterials(world.lighting, patches, options);
      for (const material of Object.values(made)) if (material) world.own(material);
      return made;
    });
  }

  finish(): void {
    const { world, mesh, kinds } = this;
    const { is_room, mesh: described } = this.description;
    const isClosed = !is_room && this.isClosed;
    const options = is_room ? this.layOnRoom() : isClosed ? { side: FrontSide } : {};
    const made = kinds.defines.flatMap((defines) => this.materials({ ...options, defines }));
    const materials = made.map(({ lit }) => lit);
    const standIns = made.map(({ vertexLit }) =>
      vertexLit ? materials.push(vertexLit) - 1 : undefined,
    );
    mesh.material = materials;
    if (isClosed) hideBackFaces(mesh);
    const movers = this.patches.filter(movesVertices);
    const moves = movers.length > 0;
    mesh.frustumCulled = !moves;
    world.scene.add(mesh);

    const partOf = new Uint32Array(this.shape.triangles.length / 3);
    described.parts.forEach(({ first, count }, part) => {
      partOf.fill(part, first, first + count);
    });
    const isPlain =
      this.patches.every(({ vertex }) => !vertex) && described.parts.every(({ image }) => !image);
    world.cutIntoPieces(mesh, {
      manner: this.manner ?? (isPlain ? MANNERS.solid : moves ? MANNERS.moving : MANNERS.mapped),
      materialOf: (triangle) => kinds.kindOf(triangle) * described.parts.length + partOf[triangle],
      standIn: ({ material, coarsening, worldBox }, distance): number | undefined => {
        const angle = world.shadows?.covers(worldBox) ? VERTEX_LIT_ANGLE : UNSHADOWED_ANGLE;
        return this.matte && coarsening.size < angle * distance ? standIns[material] : undefined;
      },
      occluder: this.occluder,
      points: this.shape.points,
      // A room's own patch takes back what the others have moved.
      reach: (): number => (is_room ? 0 : movers.reduce(addReach, 0)),
    });
    // Walls would put the whole room in shadow.
    if (!is_room)
      world.shadows?.addCaster(
        mesh,
        made.map(({ depth }) => depth),
        moves,
      );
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
    this.matte = roughness >= MATTE;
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
      vertexLitHead: "uniform vec3 uColor, uFinish;",
      material: /* glsl */ `
        m.albedo = uColor * partColor();
        m.roughness = uFinish.x;
        m.metalness = uFinish.y;
        m.emission = uFinish.z * m.albedo;`,
    };
  }
}
