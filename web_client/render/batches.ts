// Very many small things of one shape, which stay where they are. A pass draws the batches of
// neighbours that it sees, the nearest first, and at lower levels only some things of each.
import {
  Box3,
  BufferAttribute,
  DataTexture,
  DynamicDrawUsage,
  FloatType,
  Group,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  type Material,
  Mesh,
  RedFormat,
  RGBAFormat,
  Vector3,
} from "three";
import { type Uniforms, uniform } from "./lighting.ts";
import { partition } from "./partition.ts";
import { KEPT, keptShare, type Occluder, type Selective, type Sight } from "./sight.ts";
import type { World } from "./world.ts";

// An instance is many things, as no GPU is kept busy by instances of a few vertices.
const BATCH = 32;
const WIDTH = 2048;
// Shares no factor with BATCH. It shuffles a batch, so that its first things are spread over all of it.
const STRIDE = 13;

/** For a vertex shader. Things that only fill a batch have a `fullness` of 0. */
export const BATCHED = /* glsl */ `
${KEPT}
uniform highp sampler2D uThings, uThingNumbers;
uniform float uKeptShare;
in float aFirst, aSlot;

struct Thing { vec3 place; float value, number, fullness; };

Thing thisThing() {
  int at = int(aFirst + aSlot + 0.5);
  ivec2 texel = ivec2(at & ${WIDTH - 1}, at >> ${Math.log2(WIDTH)});
  vec4 thing = texelFetch(uThings, texel, 0);
  float fullness = thing.w > 0.0 ? kept(aSlot / ${BATCH}.0, uKeptShare) : 0.0;
  return Thing(thing.xyz, thing.w, texelFetch(uThingNumbers, texel, 0).x, fullness);
}`;

export interface Shape {
  /** Three numbers each, which shaders get as `position`. */
  corners: number[];
  triangles: number[];
  /** How far it is off, in heights. */
  error: number;
}

export interface Things {
  places: Float32Array;
  /** Above 0. */
  valueOf(thing: number): number;
  numberOf(thing: number): number;
  /** From the finest, which is exact. */
  shapes: Shape[];
  /** How many are left at the lowest level. */
  fewest: number;
}

const offset = new Vector3();
const local = new Box3();

function repeated({ corners, triangles }: Shape, batchCount: number): InstancedBufferGeometry {
  const count = corners.length / 3;
  const positions = new Float32Array(BATCH * corners.length).map(
    (_, at) => corners[at % corners.length],
  );
  const slots = new Float32Array(BATCH * count).map((_, at) => Math.floor(at / count));
  const index = new Uint16Array(BATCH * triangles.length).map(
    (_, at) => triangles[at % triangles.length] + count * Math.floor(at / triangles.length),
  );
  const firsts = new InstancedBufferAttribute(new Float32Array(batchCount), 1);
  const geometry = new InstancedBufferGeometry();
  geometry.setIndex(new BufferAttribute(index, 1));
  geometry.setAttribute("position", new BufferAttribute(positions, 3));
  geometry.setAttribute("aSlot", new BufferAttribute(slots, 1));
  geometry.setAttribute("aFirst", firsts.setUsage(DynamicDrawUsage));
  geometry.instanceCount = 0;
  return geometry;
}

export class Batches implements Selective {
  readonly group = new Group();
  readonly uniforms: Uniforms;
  /** Of a usual thing. */
  height = 0;
  /** Holds any thing, counted from its place. */
  readonly reach = new Box3(new Vector3(), new Vector3());
  occluder: Occluder | null = null;
  private readonly boxes: Box3[];
  private readonly geometries: InstancedBufferGeometry[];
  /** Of those in sight: the distance in millimetres, and as its fraction the batch's number. */
  private readonly order: Float64Array;
  private readonly tolerances: Float32Array;
  private readonly box = new Box3();

  constructor(
    private readonly world: World,
    private readonly things: Things,
  ) {
    const { places } = things;
    const batches = partition(
      places,
      new Uint32Array(places.length / 3).map((_, i) => i),
      BATCH,
    );
    const rows = Math.max(Math.ceil((batches.length * BATCH) / WIDTH), 1);
    const texels = new Float32Array(4 * WIDTH * rows);
    const numbers = new Float32Array(WIDTH * rows);
    const place = new Vector3();
    this.boxes = batches.map((batch, index) => {
      const box = new Box3();
      batch.forEach((thing, i) => {
        const at = index * BATCH + ((i * STRIDE) % BATCH);
        box.expandByPoint(place.fromArray(places, 3 * thing));
        place.toArray(texels, 4 * at);
        texels[4 * at + 3] = things.valueOf(thing);
        numbers[at] = things.numberOf(thing);
      });
      return box;
    });
    const [uThings, uThingNumbers] = [
      new DataTexture(texels, WIDTH, rows, RGBAFormat, FloatType),
      new DataTexture(numbers, WIDTH, rows, RedFormat, FloatType),
    ].map((texture) => uniform(Object.assign(world.own(texture), { needsUpdate: true })));
    this.uniforms = { uThings, uThingNumbers, uKeptShare: uniform(1) };
    this.order = new Float64Array(batches.length);
    this.tolerances = new Float32Array(batches.length);
    this.geometries = things.shapes.map((shape) => world.own(repeated(shape, batches.length)));
  }

  /** Call once. They cast no shadows. */
  drawWith(material: Material): void {
    for (const geometry of this.geometries) {
      const mesh = new Mesh(geometry, material);
      mesh.frustumCulled = false;
      this.group.add(mesh);
    }
    this.world.own(material);
    this.world.selective.push(this);
  }

  select(sight: Sight): void {
    const { boxes, box, reach, order, geometries, group } = this;
    const { shapes, places, fewest } = this.things;
    if (!sight.eye) return;
    group.updateWorldMatrix(true, false);
    const { elements } = group.matrixWorld;
    const isTurned = elements[0] + elements[5] + elements[10] < 3 - 1e-9;
    offset.setFromMatrixPosition(group.matrixWorld);
    let count = 0;
    for (let batch = 0; batch < boxes.length; batch++) {
      box.min.addVectors(boxes[batch].min, reach.min);
      box.max.addVectors(boxes[batch].max, reach.max);
      if (this.occluder) local.copy(box);
      if (!isTurned) box.translate(offset);
      else box.applyMatrix4(group.matrixWorld);
      if (!sight.sees(box) || this.occluder?.hides(local)) continue;
      this.tolerances[batch] = sight.tolerance(sight.distanceTo(box));
      order[count++] = Math.floor(1000 * box.distanceToPoint(sight.eye)) + batch / boxes.length;
    }
    for (const geometry of geometries) geometry.instanceCount = 0;
    const sorted = order.subarray(0, count).sort();
    for (let i = 0; i < count; i++) {
      const batch = Math.round((sorted[i] % 1) * boxes.length);
      let shape = shapes.length - 1;
      while (shapes[shape].error * this.height > this.tolerances[batch]) shape--;
      const geometry = geometries[shape];
      geometry.attributes.aFirst.array[geometry.instanceCount++] = BATCH * batch;
    }
    const share = keptShare(places.length / 3, fewest);
    this.uniforms.uKeptShare.value = share;
    for (let shape = 0; shape < shapes.length; shape++) {
      geometries[shape].setDrawRange(0, Math.ceil(share * BATCH) * shapes[shape].triangles.length);
      geometries[shape].attributes.aFirst.needsUpdate = true;
    }
  }
}
