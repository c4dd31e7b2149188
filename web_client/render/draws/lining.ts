// Ink that lines the room's real surfaces, as a picture each for the walls, the floor and the ceiling.
import {
  BufferAttribute,
  BufferGeometry,
  FrontSide,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  Mesh,
} from "three";
import { arrayOf } from "../../stream/assets.ts";
import type { AssetReference, LayerDescription } from "../../stream/messages.ts";
import { addMirrorImage } from "../floor_image.ts";
import { Ink, type InkPicture } from "../ink.ts";
import type { CreateLayer } from "../layer.ts";
import { OFF_SCREEN } from "../room_surfaces.ts";
import type { World } from "../world.ts";

interface Picture extends InkPicture {
  /** Rows of VERTEX_PARTS. */
  vertices: AssetReference;
  triangles: AssetReference;
}

interface Description extends LayerDescription {
  pictures: Picture[];
  /** The `room` objects that it takes the place of. */
  objects: string[];
  /** One of the pictures is the floor, which then mirrors nothing. */
  floor: boolean;
}

const VERTEX_PARTS = { position: 3, normal: 3, uv: 2, uphill: 2 };

const VERTEX_SHADER = /* glsl */ `
  ${OFF_SCREEN}
  in vec2 uphill;
  out vec2 vUv, vUphill;
  out vec3 vPlace;
  void main() {
    vUv = uv;
    vUphill = uphill;
    vPlace = offScreen(position, normal) ? vec3(0.0) : (modelMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * viewMatrix * vec4(vPlace, 1.0);
  }`;

const FRAGMENT_SHADER = /* glsl */ `
  in vec2 vUv, vUphill;
  in vec3 vPlace;
  void main() {
    gl_FragColor = display(inFloor(inkLight(vUv, vUphill), vPlace), 1.0);
  }`;

function createGeometry({ assets }: World, { vertices, triangles }: Picture): BufferGeometry {
  const stride = Object.values(VERTEX_PARTS).reduce((sum, size) => sum + size);
  const buffer = new InterleavedBuffer(arrayOf(assets, vertices, Float32Array), stride);
  const geometry = new BufferGeometry();
  let offset = 0;
  for (const [name, size] of Object.entries(VERTEX_PARTS)) {
    geometry.setAttribute(name, new InterleavedBufferAttribute(buffer, size, offset));
    offset += size;
  }
  return geometry.setIndex(new BufferAttribute(arrayOf(assets, triangles, Uint32Array), 1));
}

export const create: CreateLayer<"fluid", Description> = (world, description, params) => {
  const images: Mesh[] = [];
  const meshes: Mesh[] = [];
  const inks = description.pictures.map((picture) => {
    const ink = new Ink(world, picture, {
      uniforms: world.roomSurfaces.uniforms,
      vertexShader: VERTEX_SHADER,
      fragmentShader: FRAGMENT_SHADER,
      side: FrontSide,
    });
    const mesh = new Mesh(world.own(createGeometry(world, picture)), ink.material);
    world.scene.add(mesh);
    meshes.push(mesh);
    const image = description.floor ? [] : [addMirrorImage(world, mesh)];
    for (const shown of [mesh, ...image]) ink.colors.watch(shown);
    images.push(...image);
    return ink;
  });
  world.touchableEverywhere = true;

  return {
    retune(): void {
      for (const ink of inks) ink.retune(params);
      const visible = params.value("visible") !== false; // older recordings have no such parameter
      for (const mesh of meshes) mesh.visible = visible;
      for (const image of images) image.visible = visible && params.number("reflection") > 0;
      for (const name of visible ? description.objects : [])
        world.object(name).mesh.visible = false;
    },
    update(renderer): void {
      for (const ink of inks) ink.update(renderer);
    },
  };
};
