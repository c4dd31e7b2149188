// A picture's surface as a mesh and as a line round it.
import { BufferGeometry, Float32BufferAttribute, ShapeUtils, Vector2, type Vector3 } from "three";
import type { Curve } from "./curve.ts";
import type { Footprint } from "./footprint.ts";
import { FULL_CORNERS } from "./warp.ts";

export interface Triangulation {
  /** In the picture, from its top left. */
  places: Vector2[];
  /** They face the audience. */
  triangles: number[][];
}

export function triangulateCurve(curve: Curve): Triangulation {
  const { columns, rows } = curve;
  const places = Array.from(
    { length: (columns + 1) * (rows + 1) },
    (_, at) => new Vector2((at % (columns + 1)) / columns, Math.floor(at / (columns + 1)) / rows),
  );
  const triangles: number[][] = [];
  for (let cell = 0; cell < columns * rows; cell++) {
    const top = cell + Math.floor(cell / columns);
    const bottom = top + columns + 1;
    const corners = [top, top + 1, bottom, bottom + 1];
    if (corners.some((at) => curve.reach(places[at].x, places[at].y) < 1))
      triangles.push([top, bottom, top + 1], [top + 1, bottom, bottom + 1]);
  }
  return { places: places.map((place) => curve.keepWithin(place)), triangles };
}

function triangulate({ curve, plan }: Footprint): Triangulation {
  if (curve) return triangulateCurve(curve);
  const places = (plan ?? FULL_CORNERS).map((place) => new Vector2(...place));
  const triangles = ShapeUtils.triangulateShape(places, []).map((corners) =>
    ShapeUtils.isClockWise(corners.map((at) => places[at])) ? corners : corners.reverse(),
  );
  return { places, triangles };
}

/** Its texture coordinates count from the picture's lower left. */
export function footprintGeometry(footprint: Footprint): BufferGeometry {
  const { places, triangles } = triangulate(footprint);
  const coordinates = places.flatMap(({ x, y }) => [x, 1 - y]);
  return new BufferGeometry()
    .setFromPoints(places.map(({ x, y }) => footprint.pointAt(x, y)))
    .setAttribute("uv", new Float32BufferAttribute(coordinates, 2))
    .setIndex(triangles.flat());
}

export function footprintOutline(footprint: Footprint): Vector3[] {
  const { curve, plan } = footprint;
  const steps = curve ? Math.max(curve.columns, curve.rows) : 1;
  const corners = (plan ?? FULL_CORNERS).map((place) => new Vector2(...place));
  return corners.flatMap((corner, index) =>
    Array.from({ length: steps }, (_, step) => {
      const place = corner.clone().lerp(corners[(index + 1) % corners.length], step / steps);
      curve?.keepWithin(place);
      return footprint.pointAt(place.x, place.y);
    }),
  );
}
