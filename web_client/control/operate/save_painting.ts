// Downloads what has been painted, with the meshes under it, as files that other programs open.
import { strToU8, zipSync } from "three/addons/libs/fflate.module.js";
import type { OverlayDescription } from "../../render/draws/overlay.ts";
import type { ObjectView } from "../../render/object_view.ts";
import type { World } from "../../render/world.ts";
import { modelText } from "./obj_text.ts";

const PADDING_TEXELS = 2;
const MATERIAL = "newmtl paint\nKd 1 1 1\nKs 0 0 0\nmap_Kd texture.png\n";
const DOWNLOAD_MILLISECONDS = 60000;

function overlaysOf(world: World): OverlayDescription[] {
  return world.playback.scene.layers.filter(
    (layer): layer is OverlayDescription => layer.draw === "overlay",
  );
}

export function hasPainting(world: World): boolean {
  return overlaysOf(world).length > 0;
}

function blankCanvas(side: number): CanvasRenderingContext2D {
  const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("this browser has no memory for the picture");
  return context;
}

async function encode({ canvas }: CanvasRenderingContext2D): Promise<Uint8Array> {
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!blob) throw new Error("this browser could not encode the picture");
  return new Uint8Array(await blob.arrayBuffer());
}

function fillCharts(context: CanvasRenderingContext2D, { shape, params }: ObjectView): void {
  const uv = shape.geometry.getAttribute("aAtlasUv");
  const side = context.canvas.width;
  context.fillStyle = context.strokeStyle = params.text("color");
  context.lineWidth = 2 * PADDING_TEXELS;
  context.lineJoin = "round";
  for (let first = 0; first < shape.triangles.length; first += 3) {
    context.beginPath();
    for (const vertex of shape.triangles.subarray(first, first + 3))
      context.lineTo(side * uv.getX(vertex), side * uv.getY(vertex));
    context.closePath();
    context.fill();
    context.stroke();
  }
}

async function filesOf(
  world: World,
  overlay: OverlayDescription,
): Promise<Record<string, Uint8Array>> {
  const { bytes, format } = world.playback.channel(overlay.picture);
  const side = format.columns;
  const objects = overlay.objects.map((name) => world.object(name));
  const paint = blankCanvas(side);
  const pixels = paint.createImageData(side, side);
  pixels.data.set(bytes);
  paint.putImageData(pixels, 0, 0);
  // Most programs ignore a texture's alpha, so theirs has the objects' own colours under the paint.
  const texture = blankCanvas(side);
  texture.fillRect(0, 0, side, side);
  for (const object of objects) fillCharts(texture, object);
  texture.drawImage(paint.canvas, 0, 0);
  return {
    "painting.obj": strToU8(modelText(objects, "painting.mtl", "paint")),
    "painting.mtl": strToU8(MATERIAL),
    "painting.png": await encode(paint),
    "texture.png": await encode(texture),
  };
}

/** A zip file with a folder for each of the scene's paintings. Rejects if it has none. */
export async function packPainting(world: World): Promise<Blob> {
  if (!hasPainting(world)) throw new Error("this scene has no painting");
  const folders: Record<string, Record<string, Uint8Array>> = {};
  for (const overlay of overlaysOf(world)) folders[overlay.params] = await filesOf(world, overlay);
  const zip = zipSync(folders, { level: 1 }) as Uint8Array<ArrayBuffer>;
  return new Blob([zip], { type: "application/zip" });
}

export async function savePainting(world: World): Promise<void> {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await packPainting(world));
  link.download = `${world.playback.scene.name}-painting.zip`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MILLISECONDS);
}
