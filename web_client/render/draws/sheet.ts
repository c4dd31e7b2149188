// Ink on a flat or folded sheet. One whose ends are joined is seen from the inside only.
import {
  BufferGeometry,
  DoubleSide,
  Float32BufferAttribute,
  FrontSide,
  Mesh,
  Vector3,
} from "three";
import type { LayerDescription, Vector } from "../../stream/messages.ts";
import { addMirrorImage } from "../floor_image.ts";
import { Ink, type InkPicture } from "../ink.ts";
import type { CreateLayer } from "../layer.ts";

interface Description extends LayerDescription, InkPicture {
  /** The corners of the lower edge, from left to right. */
  edge: Vector[];
  /** From the lower edge to the upper. */
  rise: Vector;
}

const VERTEX_SHADER = /* glsl */ `
  out vec2 vUv;
  out vec3 vPlace;
  void main() {
    vUv = uv;
    vPlace = (modelMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`;

const FRAGMENT_SHADER = /* glsl */ `
  in vec2 vUv;
  in vec3 vPlace;
  void main() {
    vec3 light = inkLight(vUv, vec2(0.0, 1.0));
    gl_FragColor = display(throughHaze(inFloor(light, vPlace), vPlace), 1.0);
  }`;

function createGeometry({ edge, rise }: Description): BufferGeometry {
  const corners = edge.map((corner) => new Vector3(...corner));
  const along = [0];
  for (let i = 1; i < corners.length; i++)
    along.push(along[i - 1] + corners[i].distanceTo(corners[i - 1]));
  const points = corners.flatMap((corner) => [corner, new Vector3(...rise).add(corner)]);
  const uvs = along.flatMap((distance) =>
    [0, 1].flatMap((v) => [distance / Math.max(...along), v]),
  );
  return new BufferGeometry()
    .setFromPoints(points)
    .setAttribute("uv", new Float32BufferAttribute(uvs, 2))
    .setIndex(corners.slice(1).flatMap((_, i) => [0, 2, 3, 0, 3, 1].map((k) => 2 * i + k)));
}

export const create: CreateLayer<"fluid", Description> = (world, description, params) => {
  const ink = new Ink(world, description, {
    vertexShader: VERTEX_SHADER,
    fragmentShader: FRAGMENT_SHADER,
    side: description.closed ? FrontSide : DoubleSide,
  });
  const mesh = new Mesh(world.own(createGeometry(description)), ink.material);
  world.scene.add(mesh);
  world.bounds.expandByObject(mesh);
  world.touchableEverywhere = true;
  const image = addMirrorImage(world, mesh);
  for (const shown of [mesh, image]) ink.colors.watch(shown);

  return {
    retune(): void {
      ink.retune(params);
      mesh.visible = params.value("visible") !== false; // older recordings have no such parameter
      image.visible = mesh.visible && params.number("reflection") > 0;
    },
    update(renderer): void {
      ink.update(renderer);
    },
  };
};
