// Image assets as textures.
import { RepeatWrapping, SRGBColorSpace, Texture } from "three";
import { type Assets, arrayOf, findReferences } from "../stream/assets.ts";
import type { SceneMessage } from "../stream/messages.ts";

/** By hash. */
export type Images = Map<string, ImageBitmap>;

/** An image that this browser cannot decode is left out, and its part is drawn plain. */
export async function decodeImages(scene: SceneMessage, assets: Assets): Promise<Images> {
  const images: Images = new Map();
  const references = [...findReferences([scene.objects, scene.layers]).values()];
  const numeric = new Set(
    scene.objects
      .flatMap(({ mesh }) => mesh.parts)
      .flatMap((part) => [part.normal_map?.image?.asset, part.roughness_map?.image?.asset]),
  );
  for (const reference of references.filter(({ type }) => type === "image")) {
    try {
      const blob = new Blob([arrayOf(assets, reference, Uint8Array) as Uint8Array<ArrayBuffer>]);
      // A colour profile would bend the numbers in a normal map.
      const colorSpaceConversion = numeric.has(reference.asset) ? "none" : "default";
      images.set(
        reference.asset,
        await createImageBitmap(blob, { premultiplyAlpha: "none", colorSpaceConversion }),
      );
    } catch (error) {
      console.warn(error);
    }
  }
  return images;
}

export function imageTexture(image: ImageBitmap): Texture {
  const texture = new Texture(image);
  texture.wrapS = texture.wrapT = RepeatWrapping;
  texture.colorSpace = SRGBColorSpace;
  texture.flipY = false;
  texture.anisotropy = 4;
  texture.needsUpdate = true;
  return texture;
}
