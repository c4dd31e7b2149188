// A soft white cover of changing depth over cells on any number of layers.
import { BufferAttribute, BufferGeometry, Mesh, ShaderMaterial, Vector2, Vector3 } from "three";
import { arrayOf } from "../../stream/assets.ts";
import type { AssetReference, LayerDescription } from "../../stream/messages.ts";
import { type BlanketMesh, buildBlanket, type Cells } from "../blanket_mesh.ts";
import { BLANKET_MATERIALS, BlanketPieces } from "../blanket_pieces.ts";
import { BLANKET_FRAGMENT, BLANKET_VERTEX, createLumps, LIFT } from "../blanket_shading.ts";
import { ChannelTexture } from "../channel_texture.ts";
import { LAMP_LIMIT, Lamps } from "../lamps.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { surfaceMaterials } from "../surface.ts";

interface Description extends LayerDescription {
  /** A grid, in which `places` gives each cell's index. */
  depths: string;
  places: AssetReference;
  cell: number;
  points: AssetReference;
  neighbours: AssetReference;
  /** How much of the sky each cell sees, from 0 to 1. */
  openness: AssetReference;
  /** Objects that glow, and for each cell the cube roots of the solid angles that it sees of them. */
  lamps: string[];
  lamplight: AssetReference;
}

// A vertex lies in a hollow if the cover is deeper this many cells away.
const HOLLOW_REACH = 3;

/** The cells that lie `reach` further out on each vertex's diagonals, as far as they are joined. */
function cellsBeyond({ near }: BlanketMesh, { neighbours }: Cells, reach: number): Int32Array {
  return near.map((start, at) => {
    let cell = start;
    for (let step = 0; step < 2 * reach; step++) {
      const next = neighbours[4 * cell + (step % 2 ? 2 + ((at >> 1) & 1) : at & 1)];
      if (cell >= 0 && next >= 0) cell = next;
    }
    return cell;
  });
}

function atVertices(
  { near }: BlanketMesh,
  values: ArrayLike<number>,
  size: number,
): BufferAttribute {
  const means = new Float32Array((near.length / 4) * size);
  for (let at = 0; at < near.length; at++)
    for (let k = 0; near[at] >= 0 && k < size; k++)
      means[(at >> 2) * size + k] += values[near[at] * size + k] / 4;
  return new BufferAttribute(means, size);
}

export const create: CreateLayer<"snowfall", Description> = (world, description, params) => {
  const { assets } = world;
  const cells: Cells = {
    width: description.cell,
    points: arrayOf(assets, description.points, Float32Array),
    neighbours: arrayOf(assets, description.neighbours, Int32Array),
  };
  const mesh = buildBlanket(cells);
  const places = arrayOf(assets, description.places, Uint32Array);
  const placesOf = (indices: Int32Array): BufferAttribute =>
    new BufferAttribute(
      Float32Array.from(indices, (cell) => places[cell] ?? 0),
      4,
    );
  const geometry = new BufferGeometry()
    .setIndex(new BufferAttribute(mesh.triangles, 1))
    .setAttribute("position", new BufferAttribute(mesh.positions, 3))
    .setAttribute("aSlope", new BufferAttribute(mesh.slopes, 2))
    .setAttribute("aLip", new BufferAttribute(mesh.lips, 4))
    .setAttribute("aNear", placesOf(mesh.near))
    .setAttribute("aNext", placesOf(cellsBeyond(mesh, cells, 1)))
    .setAttribute("aFar", placesOf(cellsBeyond(mesh, cells, HOLLOW_REACH)))
    .setAttribute(
      "aOpenness",
      atVertices(mesh, arrayOf(assets, description.openness, Float32Array), 1),
    )
    .setAttribute(
      "aLamplight",
      atVertices(mesh, arrayOf(assets, description.lamplight, Uint8Array), LAMP_LIMIT),
    );
  geometry.computeBoundingBox();
  const middle = geometry.boundingBox?.getCenter(new Vector3()) ?? new Vector3();

  const channel = world.playback.channel(description.depths);
  const depths = world.own(new ChannelTexture(channel, false));
  const lamps = new Lamps(world, description.lamps);
  const uniforms = {
    uDepths: uniform(depths.texture),
    uLumps: uniform(world.own(createLumps())),
    uCell: uniform(description.cell),
    uMiddle: uniform(new Vector2(middle.x, middle.z)),
    uOverhang: uniform(0),
    uSurround: uniform(0),
    uSparkle: uniform(0),
    uCoverColor: uniform(new Vector3()),
    ...lamps.uniforms,
  };
  const { depth } = surfaceMaterials(world.lighting, [{ ...LIFT, uniforms }]);
  const materials = BLANKET_MATERIALS.map((defines) =>
    world.own(
      new ShaderMaterial({
        uniforms: { ...world.lighting.uniforms, ...uniforms },
        defines: { ...defines, SHADOWS: world.lighting.castsShadows },
        vertexShader: BLANKET_VERTEX,
        fragmentShader: BLANKET_FRAGMENT,
      }),
    ),
  );
  const drawn = new Mesh(world.own(geometry), materials);
  drawn.frustumCulled = false;
  world.scene.add(drawn);
  world.shadows?.addCaster(drawn, [world.own(depth), depth], false);
  const { aNear, aNext } = geometry.attributes;
  const layout = { mesh, cell: description.cell, places: [aNear.array, aNext.array], middle };
  const cutUp = (): BlanketPieces =>
    new BlanketPieces(world, drawn, layout, params.number("surround"), params.number("overhang"));
  let pieces = cutUp();
  let shownVersion = 0;

  return {
    retune(): void {
      uniforms.uOverhang.value = params.number("overhang");
      uniforms.uSurround.value = params.number("surround");
      uniforms.uSparkle.value = params.number("sparkle");
      uniforms.uCoverColor.value.fromArray(params.color("color"));
      if (
        pieces.surround !== uniforms.uSurround.value ||
        pieces.overhang !== uniforms.uOverhang.value
      ) {
        pieces.dispose();
        pieces = cutUp();
        shownVersion = 0;
      }
      lamps.retune(params.number("lamplight"));
    },
    update(renderer): void {
      depths.update(renderer);
      lamps.update();
      if (shownVersion !== channel.version) pieces.follow(channel.reals);
      shownVersion = channel.version;
    },
  };
};
