// Many squares that a vertex shader places. Instances of four vertices would keep no GPU busy.
import { BufferAttribute, BufferGeometry, Sphere } from "three";

/** For the vertex shader. Corners run from -1 to 1. */
export const SQUARES = /* glsl */ `
int squareNumber() { return gl_VertexID >> 2; }
vec2 squareCorner() { return vec2(gl_VertexID & 1, gl_VertexID >> 1 & 1) * 2.0 - 1.0; }`;

const CORNERS = [0, 1, 3, 0, 3, 2];

export class Squares extends BufferGeometry {
  constructor() {
    super();
    this.boundingSphere = new Sphere();
    this.setCount(0);
  }

  setCount(count: number): void {
    this.setDrawRange(0, 6 * count);
    if (this.index && this.index.count >= 6 * count) return;
    this.dispose(); // nothing else frees the old index
    const index = new Uint32Array(6 * 2 ** Math.ceil(Math.log2(count + 1)));
    for (let at = 0; at < index.length; at++) index[at] = 4 * Math.floor(at / 6) + CORNERS[at % 6];
    this.setIndex(new BufferAttribute(index, 1));
  }
}
