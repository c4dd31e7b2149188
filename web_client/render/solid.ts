// The back faces of a solid are hidden from outside, and leaving them out nearly halves its cost.
import { DoubleSide, FrontSide, type Mesh, Vector3 } from "three";
import type { StreamedMesh } from "./geometry.ts";

const eye = new Vector3();

function edgeHash(from: number, to: number): number {
  const mixed = Math.imul(from, 0x9e3779b1) ^ Math.imul(to + 1, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
}

/** Whether every edge is run along once each way, and the faces look outwards. */
export function isSolid({ pointPositions, points, triangles }: StreamedMesh): boolean {
  const corners = [new Vector3(), new Vector3(), new Vector3()];
  let unmatched = 0;
  let volume = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    for (let k = 0; k < 3; k++) {
      const from = points[triangles[at + k]];
      const to = points[triangles[at + ((k + 1) % 3)]];
      unmatched = (unmatched + edgeHash(from, to) - edgeHash(to, from)) | 0;
      corners[k].fromArray(pointPositions, 3 * from);
    }
    volume += corners[0].dot(corners[1].cross(corners[2]));
  }
  return unmatched === 0 && volume > 0;
}

/** For materials with `FrontSide`. Back faces still show to an eye that may be inside, as in a box that is a room. */
export function hideBackFaces(mesh: Mesh): void {
  mesh.onBeforeRender = (_renderer, _scene, camera, { boundingBox }, material): void => {
    mesh.worldToLocal(eye.setFromMatrixPosition(camera.matrixWorld));
    if (material.colorWrite)
      material.side = boundingBox?.containsPoint(eye) ? DoubleSide : FrontSide;
  };
}
