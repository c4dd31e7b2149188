// Cuts each triangle in four, and lifts the new vertices on to the curves that the normals imply, so
// that a coarse mesh has a round outline.

/** A mesh with more triangles is fine enough as it is. */
export const ROUNDING_LIMIT = 60000;

interface Reals {
  count: number;
  reals: Float32Array;
}

export class RoundedMesh {
  /** All three are replaced when one must grow. */
  places = new Float32Array(0);
  normals = new Float32Array(0);
  corners = new Uint32Array(0);
  vertexCount = 0;
  cornerCount = 0;

  update(places: Reals, normals: Reals, triangles: { count: number; integers: Int32Array }): void {
    const { count, integers } = triangles;
    const rounds = count <= ROUNDING_LIMIT;
    this.cornerCount = (rounds ? 12 : 3) * count;
    this.reserve(3 * places.count + (rounds ? 9 * count : 0));
    this.vertexCount = places.count;
    const { corners } = this;
    for (let i = 0; i < 3 * places.count; i++) {
      this.places[i] = places.reals[i];
      this.normals[i] = normals.reals[i];
    }
    for (let i = 0; !rounds && i < 3 * count; i++) corners[i] = integers[i];
    for (let t = 0; rounds && t < count; t++) {
      const first = this.vertexCount;
      for (let k = 0; k < 3; k++) {
        this.addMiddle(3 * integers[3 * t + k], 3 * integers[3 * t + ((k + 1) % 3)]);
        corners[12 * t + 3 * k] = integers[3 * t + k];
        corners[12 * t + 3 * k + 1] = corners[12 * t + 9 + k] = first + k;
        corners[12 * t + 3 * k + 2] = first + ((k + 2) % 3);
      }
    }
  }

  private reserve(length: number): void {
    if (length <= this.places.length && this.cornerCount <= this.corners.length) return;
    this.places = new Float32Array(3 * Math.ceil(length / 2));
    this.normals = new Float32Array(this.places.length);
    this.corners = new Uint32Array(Math.ceil(1.5 * this.cornerCount));
  }

  // The middle of a cubic. It is the same from either end, so neighbours leave no crack.
  private addMiddle(a: number, b: number): void {
    const { places, normals } = this;
    const out = 3 * this.vertexCount++;
    let liftA = 0;
    let liftB = 0;
    for (let k = 0; k < 3; k++) {
      liftA += (places[a + k] - places[b + k]) * normals[a + k];
      liftB += (places[b + k] - places[a + k]) * normals[b + k];
    }
    for (let k = 0; k < 3; k++) {
      const lift = liftA * normals[a + k] + liftB * normals[b + k];
      places[out + k] = (places[a + k] + places[b + k]) / 2 + lift / 8;
      normals[out + k] = (normals[a + k] + normals[b + k]) / 2;
    }
  }
}
