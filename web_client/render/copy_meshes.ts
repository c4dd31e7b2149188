// Copies of a mesh at a list of points. A pass draws those that it sees, each in a form that suits its
// distance. Shaders get `aCopy`: the point, and its number in the list.
import {
  Box3,
  BufferAttribute,
  DynamicDrawUsage,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  Mesh,
  Vector3,
} from "three";
import type { Channel } from "../stream/channel.ts";
import { Coarsening, MANNERS } from "./coarsening.ts";
import type { ObjectView } from "./object_view.ts";
import type { Selective, Sight } from "./sight.ts";
import { type SurfaceMaterials, VERTEX_LIT_ANGLE } from "./surface.ts";
import type { World } from "./world.ts";

// The first grade is exact. The second may be off by this share of the mesh's radius, and each later
// one by STEP times as much.
const FIRST_TOLERANCE = 1 / 256;
const STEP = Math.SQRT2;
const GRADES = 16;

/** A copy's rank, from 0 to 1, for thinning them out evenly. */
export const COPY_RANK = "float(int(aCopy.w) * 633 & 1023) / 1024.0";
const rankOf = (copy: number): number => ((copy * 633) & 1023) / 1024;

const box = new Box3();
const place = new Vector3();

interface Bucket {
  mesh: Mesh<InstancedBufferGeometry>;
  copies: InstancedBufferAttribute;
  lit: SurfaceMaterials["lit"][];
}

export class CopyMeshes implements Selective {
  /** Holds any copy, counted from its point. */
  readonly reach = new Box3();
  visible = true;
  castsShadows = true;
  /** Copies of a higher rank are left out. */
  share = 1;
  /** For each grade: lit at its pixels, and at its vertices. */
  private readonly buckets: (Bucket | undefined)[] = new Array(2 * GRADES).fill(undefined);
  private readonly parts: Coarsening[];
  private readonly depths: SurfaceMaterials["depth"][];
  private readonly firstTolerance: number;
  private readonly triangleSize: number;

  constructor(
    private readonly world: World,
    private readonly model: ObjectView,
    private readonly materials: SurfaceMaterials[],
    private readonly points: Channel,
  ) {
    const { geometry, triangles } = model.shape;
    const positions = geometry.attributes.position.array as Float32Array;
    this.parts = model.description.mesh.parts.map(
      ({ first, count, image }) =>
        new Coarsening(
          triangles.subarray(3 * first, 3 * (first + count)),
          positions,
          image ? MANNERS.mapped : MANNERS.solid,
        ),
    );
    this.depths = materials.map(({ depth }) => depth);
    // Just over a power of STEP, as the forms are made for those.
    this.firstTolerance =
      1.001 * 2 ** Math.floor(Math.log2(FIRST_TOLERANCE * (geometry.boundingSphere?.radius || 1)));
    this.triangleSize = Math.max(...this.parts.map(({ size }) => size));
    // Now, so that their shaders are compiled with the scene's.
    this.bucket(0);
    this.bucket(1);
  }

  select(sight: Sight): void {
    const { buckets, reach, points } = this;
    for (const bucket of buckets) if (bucket) bucket.mesh.geometry.instanceCount = 0;
    const count = this.visible && (sight.eye || this.castsShadows) ? points.count : 0;
    const fineFrom = this.model.isMatte ? this.triangleSize / VERTEX_LIT_ANGLE : Infinity;
    for (let copy = 0; copy < count; copy++) {
      if (rankOf(copy) >= this.share) continue;
      if (!sight.sees(box.copy(reach).translate(place.fromArray(points.reals, 3 * copy)))) continue;
      // Its middle counts, as most of it is no nearer than that.
      const distance = sight.distanceTo(box.set(box.getCenter(place), place));
      const steps = 2 * Math.log2(sight.tolerance(distance) / this.firstTolerance);
      const grade = steps >= 0 ? Math.min(Math.floor(steps) + 1, GRADES - 1) : 0;
      const { mesh, copies } = this.bucket(2 * grade + Number(distance > fineFrom));
      const at = 4 * mesh.geometry.instanceCount++;
      for (let axis = 0; axis < 3; axis++) copies.array[at + axis] = points.reals[3 * copy + axis];
      copies.array[at + 3] = copy;
    }
    for (const bucket of buckets) {
      if (!bucket) continue;
      const { mesh, copies, lit } = bucket;
      mesh.visible = mesh.geometry.instanceCount > 0;
      if (!mesh.visible) continue;
      mesh.material = sight.eye ? lit : this.depths;
      copies.addUpdateRange(0, 4 * mesh.geometry.instanceCount);
      copies.needsUpdate = true;
    }
  }

  private bucket(number: number): Bucket {
    this.buckets[number] ??= this.makeBucket(number >> 1, number % 2 === 1);
    return this.buckets[number];
  }

  private makeBucket(grade: number, atVertices: boolean): Bucket {
    const tolerance = this.firstTolerance * STEP ** (grade - 1);
    const forms = this.parts.map((part) => part.within(grade && tolerance));
    const index = new Uint32Array(forms.reduce((sum, { length }) => sum + length, 0));
    const geometry = this.world.own(new InstancedBufferGeometry());
    let start = 0;
    forms.forEach((triangles, part) => {
      index.set(triangles, start);
      geometry.addGroup(start, triangles.length, part);
      start += triangles.length;
    });
    const copies = new InstancedBufferAttribute(
      new Float32Array(4 * this.points.format.columns),
      4,
    );
    const { attributes, boundingSphere } = this.model.shape.geometry;
    geometry.attributes = { ...attributes, aCopy: copies.setUsage(DynamicDrawUsage) };
    geometry.boundingSphere = boundingSphere;
    geometry.setIndex(new BufferAttribute(index, 1)).instanceCount = 0;
    const lit = this.materials.map((made) => (atVertices && made.vertexLit) || made.lit);
    const mesh = new Mesh(geometry, lit);
    mesh.frustumCulled = false;
    mesh.layers.enableAll();
    this.world.scene.add(mesh);
    return { mesh, copies, lit };
  }
}
