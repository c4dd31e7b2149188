// The two ways in which heights reach a vertex shader. Each defines vec4 heightAndGradient().
import { BufferAttribute, DataTexture, DynamicDrawUsage, FloatType, RGBAFormat } from "three";
import { arrayOf } from "../stream/assets.ts";
import type { AssetReference } from "../stream/messages.ts";
import { type StreamedMesh, spreadToVertices } from "./geometry.ts";
import { type Uniforms, uniform } from "./lighting.ts";
import { Slopes } from "./slopes.ts";
import type { World } from "./world.ts";

export interface VertexHeights {
  glsl: string;
  uniforms?: Uniforms;
  /** The object's heights start at `first`. */
  update(heights: Float32Array, first: number): void;
}

/** A height for each point of the mesh. */
export function heightsAtPoints(shape: StreamedMesh): VertexHeights {
  const slopes = new Slopes(shape);
  const values = new Float32Array(4 * shape.points.length);
  const attribute = new BufferAttribute(values, 4).setUsage(DynamicDrawUsage);
  shape.geometry.setAttribute("aWave", attribute);
  return {
    glsl: "in vec4 aWave; vec4 heightAndGradient() { return aWave; }",
    update(heights, first): void {
      slopes.update(heights, first);
      spreadToVertices(shape.points, slopes.result, 4, values);
      attribute.needsUpdate = true;
    },
  };
}

export interface TextureDescription {
  /** Where each texel lies on the object, and triangles between texels. */
  positions: AssetReference;
  triangles: AssetReference;
  /** For each point of the mesh, the four texels that it blends. */
  texels: AssetReference;
  weights: AssetReference;
}

/** A height for each of some other points: the texels of an atlas, or a lighter copy's vertices. */
export function heightsInTexture(
  world: World,
  shape: StreamedMesh,
  description: TextureDescription,
): VertexHeights {
  const { assets } = world;
  const positions = arrayOf(assets, description.positions, Float32Array);
  const count = positions.length / 3;
  const columns = Math.ceil(Math.sqrt(count));
  const rows = Math.ceil(count / columns);
  const slopes = new Slopes(
    {
      pointPositions: positions,
      points: Uint32Array.from({ length: count }, (_, texel) => texel),
      triangles: arrayOf(assets, description.triangles, Uint32Array),
    },
    columns * rows,
  );
  const texture = world.own(new DataTexture(slopes.result, columns, rows, RGBAFormat, FloatType));
  texture.needsUpdate = true;
  for (const [name, values] of Object.entries({
    aHeightTexels: Float32Array.from(arrayOf(assets, description.texels, Uint32Array)),
    aHeightWeights: arrayOf(assets, description.weights, Float32Array),
  }))
    shape.geometry.setAttribute(
      name,
      new BufferAttribute(spreadToVertices(shape.points, values, 4), 4),
    );
  return {
    uniforms: { uHeights: uniform(texture) },
    glsl: /* glsl */ `
      uniform highp sampler2D uHeights;
      in vec4 aHeightTexels, aHeightWeights;
      vec4 heightAndGradient() {
        ivec4 y = ivec4((aHeightTexels + 0.5) / ${columns}.0), x = ivec4(aHeightTexels) - y * ${columns};
        return mat4(texelFetch(uHeights, ivec2(x[0], y[0]), 0), texelFetch(uHeights, ivec2(x[1], y[1]), 0),
                    texelFetch(uHeights, ivec2(x[2], y[2]), 0), texelFetch(uHeights, ivec2(x[3], y[3]), 0)) *
               aHeightWeights;
      }`,
    update(heights, first): void {
      slopes.update(heights, first);
      texture.needsUpdate = true;
    },
  };
}
